package symbolic

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// stringTest models the string test (RFC 5229 §5).
func (x *run) stringTest(n *sema.Node) result {
	r := x.compareStrings(n)
	if n.Tag("comparator") != nil || x.mode == ForExamples {
		return r
	}
	other := x.compareStrings(WithOctet(n))
	if other.holds == r.holds && (x.matches == nil || !setsMatches(n)) {
		return r
	}
	byOctet := x.mayHave(spec.OctetStrings)
	return result{x.If(byOctet, other.holds, r.holds), choose(byOctet, other.ifTrue, r.ifTrue), r.ifFalse}
}

// WithOctet returns a copy of a test that has no comparator, with :comparator "i;octet" added.
func WithOctet(n *sema.Node) *sema.Node {
	exact := *n
	exact.Tags = append(slices.Clip(n.Tags),
		sema.Tagged{Tag: n.Spec.Tag("comparator"), Value: sema.Value{{Kind: sieve.String, Value: match.Octet}}})
	return &exact
}

func (x *run) compareStrings(n *sema.Node) result {
	values := x.texts(n, n.Params[0])
	hasNUL := x.values.isConstant() && slices.ContainsFunc(slices.Concat(values, x.keys(n)), isSymbolic) // a NUL may end a server's string
	if x.someKeyDeparts(n, values...) || hasNUL && (x.departs(spec.RegexStopsAtNUL) || x.departs(spec.StringsEndAtNUL)) {
		return x.unknownOfVariables(n)
	} else if x.values.isConstant() && n.MatchType() != "list" {
		return x.testOfVariables(n)
	}
	x.opaque("it compares text that the filter has made")
	holds, keys := sat.False, x.keys(n)
	if n.MatchType() == "count" {
		return x.countStrings(n, values, keys)
	}
	for _, text := range values {
		holds = x.Or(holds, x.compareText(n, text, keys))
	}
	return x.withCapture(n, holds, func() *choice { return x.captureOf(n, x.computed(values[0]), "", "") })
}

// countStrings models string :count, which counts the non-empty strings (RFC 5229 §5).
func (x *run) countStrings(n *sema.Node, texts, keys []string) result {
	var counters []counter
	for _, text := range texts {
		counters = append(counters, once(x.isText(x.computed(text), "").Not()))
	}
	holds, ok := x.count(n, counters, keys, "")
	if !ok {
		return x.testOfVariables(n)
	}
	return x.plainResult(holds)
}

func (x *run) isText(of condition.Subject, text string) sat.Formula {
	if of.Kind == condition.Computed && isConstant(of.Name) {
		return sat.Constant(of.Name == text)
	}
	holds, _ := x.Match(of, "", condition.Matcher{Type: "is", Comparator: match.Octet}, []string{text})
	return holds
}

// compareText returns the condition that text, which may hold symbols, matches one of the keys.
func (x *run) compareText(n *sema.Node, text string, keys []string) sat.Formula {
	m, pieces := x.matcher(n), splitSymbols(text)
	switch {
	case x.isSameText(n, text, keys):
		return sat.True
	case m.Type == "list" || slices.ContainsFunc(keys, isSymbolic):
	case len(pieces) == 1:
		holds, ok := false, true
		for _, key := range keys {
			takes, known := m.Takes(text, key)
			holds, ok = holds || takes, ok && known
		}
		if ok {
			return sat.Constant(holds)
		}
	case len(pieces) == 3 && m.ReadsBytes():
		m.Before, text, m.After = pieces[0], pieces[1], pieces[2]
	case len(pieces) > 3 && x.mode == ForExamples:
		return x.shareOut(m, pieces, keys)
	default:
		x.HidesExamples = true
	}
	return x.compare(m, x.computed(text), "", keys)
}

// shareOut returns a condition under which a string with several symbols matches a key. It misses some matches, so it serves only examples.
func (x *run) shareOut(m condition.Matcher, pieces, keys []string) (holds sat.Formula) {
	if m.Type != "is" {
		m.Before, m.After = pieces[0], pieces[2]
		return x.compare(m, x.computed(pieces[1]), "", keys)
	}
	pattern, quote := "", strings.NewReplacer(`\`, `\\`, `*`, `\*`, `?`, `\?`)
	for i := 0; i < len(pieces); i += 2 {
		pattern += "*" + quote.Replace(strutil.LowerASCII(pieces[i]))
	}
	for _, key := range keys {
		if groups := match.Wildcards(key, strutil.LowerASCII(key), pattern[1:]); groups != nil {
			all := sat.True
			for i, group := range groups[1:] {
				all = x.And(all, x.compare(m, x.computed(pieces[2*i+1]), "", []string{group}))
			}
			holds = x.Or(holds, all)
		}
	}
	return holds
}

func (x *run) isSameText(n *sema.Node, text string, keys []string) bool {
	_, known := x.matcher(n).Takes("", "")
	return known && (n.MatchType() == "is" || n.MatchType() == "contains") && slices.Contains(keys, text)
}
