package symbolic

// This file finds the places where a server may behave differently from the interpreter. A proof treats the result there as unknown.

import (
	"cmp"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/posixre"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// departs reports whether the model must allow for quirk q at the current site. A proof must hold on the named server, or on every measured
// server if none is named. Examples follow the interpreter, so for them it is false.
func (x *run) departs(q spec.Quirk) bool {
	server := x.filter.Server()
	if !server.MayHaveQuirk(q) && (server.KnowsQuirks() || x.assumes(FollowsRFCs)) {
		return false
	}
	x.HidesExamples = true
	if x.mode == ForExamples {
		return false
	}
	if server.HasQuirk(q) {
		x.opaque(server.Title + " " + string(q))
	} else {
		x.opaque(spec.MeasuredWith(q) + " " + string(q) + "; if your server is another, name it with --profile")
	}
	return true
}

// mayHave returns the condition that the server has a quirk which the interpreter does not follow.
func (x *run) mayHave(q spec.Quirk) sat.Formula {
	if !x.departs(q) {
		return sat.False
	}
	return x.Unknown(string(q))
}

// follows is mayHave for a quirk that the interpreter follows.
func (x *run) follows(q spec.Quirk) sat.Formula {
	if x.filter.Server().HasQuirk(q) {
		return sat.True
	}
	return x.mayHave(q)
}

// keyDeparts reports whether a server may match key against different values than the interpreter does.
func (x *run) keyDeparts(m condition.Matcher, of condition.Subject, part, key string) bool {
	switch {
	case isSymbolic(key):
		return false
	case x.isOrdinary && of.Kind == condition.Addresses && hasOddLocalPart(part, key) && x.departs(spec.OwnOddAddresses):
		return true // under AnyMessage the solver models such addresses itself
	}
	switch m.Type {
	case "is":
		return m.Comparator == match.ASCIINumeric && match.LeadingDigits(key) == "" && x.departs(spec.UnequalNonNumbers)
	case "matches":
		return match.MixesWildcards(key) && x.departs(spec.LooseWildcards) ||
			(len(key)-len(strings.TrimRight(key, `\`)))%2 == 1 && x.departs(spec.TrailingBackslash)
	case "regex":
		return x.patternDeparts(m, of, key)
	}
	return x.sortsOddly(m, key)
}

func hasOddLocalPart(part, key string) bool {
	local, _, isWhole := strings.Cut(key, "@")
	if part == "domain" {
		return false
	} else if isWhole || part != "all" {
		local = "." + local + "."
	}
	return len(local) > 2 && strings.Contains(local, "..") || !strutil.IsASCII(local)
}

func (x *run) patternDeparts(m condition.Matcher, of condition.Subject, key string) bool {
	hasLines := !x.isOrdinary || of.Kind == condition.Body
	if m.Perl { // its $ also matches before a last line break, where package regexp's does not
		return hasLines && strings.Contains(key, "$") && x.departs(spec.PerlPatterns)
	}
	pattern, problem := posixre.Parse(key, posixre.Options{})
	if problem != nil {
		return false
	}
	return hasLines && pattern.HasInnerAnchor() && x.departs(spec.InnerAnchors) ||
		(hasLines && !posixre.IsPortable(key) || len(pattern.Perlisms) > 0) && x.departs(spec.PerlPatterns)
}

func isOrdering(m condition.Matcher) bool {
	return (m.Type == "value" || m.Type == "count") && m.Relation != "eq" && m.Relation != "ne" && m.Comparator != match.ASCIINumeric
}

// sortsOddly reports whether m compares by order and text has a character that a server may sort differently.
func (x *run) sortsOddly(m condition.Matcher, text string) bool {
	isOdd := func() bool {
		return !strutil.IsASCII(text) || m.Comparator != match.Octet && strings.ContainsAny(text, "[\\]^_`")
	}
	return isOrdering(m) && isOdd() && x.departs(spec.OwnTextOrder)
}

// viewOf returns the subject and part to match against. It sets a separate View where a server may see other values or another order.
func (x *run) viewOf(m condition.Matcher, of condition.Subject, part string) (condition.Subject, string) {
	isDate := of.Kind == condition.Date || of.Kind == condition.Now
	switch {
	case (part == "user" || part == "detail") && !x.assumes(PlusStartsDetail):
		of.View, part = part, "localpart"
	case isOrdering(m) && !isDate && !of.IsRating() && x.departs(spec.OwnTextOrder):
		of.View = "ordered by " + m.Comparator
	case m.Type == "regex" && of.Kind == condition.Body && !x.isOrdinary && x.departs(spec.RegexStopsAtNUL):
		of.View = "up to a NUL"
	}
	return of, part
}

// someKeyDeparts is keyDeparts for a test of the filter's own strings or flags.
func (x *run) someKeyDeparts(n *sema.Node, values ...string) bool {
	m := x.matcher(n)
	for _, key := range x.keys(n) {
		if x.keyDeparts(m, condition.Subject{Kind: condition.Computed}, "", key) {
			return true
		}
	}
	return x.sortsOddly(m, strings.Join(values, ""))
}

// isDecided returns the condition that a compiler can fold a test to the given result, from true, false and ihave alone.
func (x *run) isDecided(n *sema.Node, result bool) sat.Formula {
	if !n.IsKnown() {
		return sat.False
	}
	switch n.Name {
	case "true", "false", "ihave":
		return x.Xor(x.constantTest(n), sat.Constant(!result))
	case "not":
		return x.isDecided(n.Tests[0], !result)
	case "anyof", "allof":
		some, all := sat.False, sat.True
		for _, member := range n.Tests {
			one := x.isDecided(member, result)
			some, all = x.Or(some, one), x.And(all, one)
		}
		return x.If(sat.Constant((n.Name == "anyof") == result), some, all)
	}
	return sat.False
}

// isLeftOut returns the condition that the server folds an anyof or allof to a constant, and so skips members that have side effects.
func (x *run) isLeftOut(n *sema.Node) sat.Formula {
	shows := func(n *sema.Node) bool {
		return x.matches != nil && setsMatches(n) || x.editsHeader ||
			!n.IsKnown() || n.Name == "duplicate" || spec.Known().Commands[n.Name] != nil
	}
	decided := x.isDecided(n, n.Name == "anyof")
	if decided == sat.False || !sema.Contains(n.Tests, shows) {
		return sat.False
	}
	return x.And(decided, x.mayHave(spec.FoldsConstantTests))
}

// readParts records that the MIME parts are read here. A server that caches them may miss a later edit.
func (x *run) readParts() {
	if x.editsHeader && x.script.Used["mime"] && x.departs(spec.CachesParts) {
		x.partsHistory = x.symbol("parts", x.partsHistory, x.editHistory, formulaName(x.isEvaluated()))
	}
}

// itemName returns an environment item's name in lower case, or unchanged if the server may be case-sensitive.
func (x *run) itemName(name string) string {
	if lower := strutil.LowerASCII(name); lower == name || !x.departs(spec.ExactItemNames) {
		return lower
	}
	return name
}

// isRespelled reports whether a flag or target first appeared with another spelling, which a server may treat as a different name.
func (x *run) isRespelled(name, written string) bool {
	x.spellings[name] = cmp.Or(x.spellings[name], written)
	return x.spellings[name] != written
}
