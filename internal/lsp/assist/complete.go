package assist

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/sieve"
)

// A Completion is what may replace the word at the cursor, the likeliest first.
type Completion struct {
	// Span lies on one line, and reaches the cursor.
	sieve.Span
	Candidates []Candidate
}

// A Candidate is one thing that may be typed.
type Candidate struct {
	Label string
	// Text is the label as it is written at this place.
	Text string
	// Kind is one of the protocol's kinds of completion item.
	Kind           int
	Usage, Summary string
	// Requires lists the capabilities that the script must gain with it.
	Requires []string
}

// placeholder is typed at the cursor, so that there is always a word whose place in the tree says what fits.
const placeholder = "_"

type completer struct {
	*Filter // with the placeholder
	cursor  int
	call    *tolerant.Call
}

// Complete returns what fits at an offset.
func (f *Filter) Complete(cursor int) Completion {
	marked := *f
	marked.Script = tolerant.Parse(f.Text[:cursor] + placeholder + f.Text[cursor:])
	c := completer{Filter: &marked, cursor: cursor, call: marked.CallAt(cursor)}
	if c.call == nil || marked.XML != f.XML {
		return Completion{}
	}
	found := c.complete()
	if len(found.Candidates) == 0 || !tolerant.Covers(found.Span, cursor) || strings.ContainsAny(marked.Text[found.Pos:found.End], "\r\n") {
		return Completion{}
	}
	found.End -= len(placeholder)
	slices.SortStableFunc(found.Candidates, func(a, b Candidate) int { return rank(a) - rank(b) })
	for i, candidate := range found.Candidates {
		found.Candidates[i].Text = cmp.Or(candidate.Text, candidate.Label)
	}
	// Requiring variables changes what each ${name} means, which is for lint's fix to judge.
	if strings.Contains(f.Text, "${") {
		for i, candidate := range found.Candidates {
			found.Candidates[i].Requires = slices.DeleteFunc(candidate.Requires, func(name string) bool { return name == "variables" })
		}
	}
	return found
}

// rank puts first what the script can use already, and last what only one vendor has.
func rank(c Candidate) int {
	switch {
	case len(c.Requires) == 0:
		return 0
	case strings.HasPrefix(c.Requires[0], "vnd."):
		return 2
	}
	return 1
}

func (c completer) complete() Completion {
	if tolerant.Covers(c.call.NameSpan, c.cursor) {
		return Completion{c.call.NameSpan, c.names()}
	}
	index, arg := c.call.ArgAt(c.cursor)
	s := c.specOf(c.call)
	if index < 0 || !tolerant.Covers(arg.Inner, c.cursor) {
		return Completion{}
	}
	if ref, ok := c.referenceAtCursor(arg); ok {
		return c.references(ref)
	}
	if s == nil {
		return Completion{}
	}
	roles := c.rolesOf(c.call)
	// Tags come first, and not between another and its value (RFC 5228 §2.6.2).
	tagFits := !slices.ContainsFunc(roles[:index], func(r role) bool { return r.positional }) && !roles[index].afterTag
	switch {
	case arg.Kind == sieve.Tag && tagFits && c.XML:
		return Completion{arg.Inner, c.tags(s, index, "")}
	case arg.Kind == sieve.Tag && tagFits:
		return Completion{arg.Span, c.tags(s, index, ":")}
	case arg.Kind == tolerant.Word && tagFits && len(s.Tags) > 0 && c.call.Args[index].Kind != sieve.List:
		var folders []Candidate
		if param := roles[index].param; param != nil && param.Holds == spec.Mailbox {
			folders = c.values(param, arg).Candidates
		}
		return Completion{arg.Span, append(folders, c.tags(s, index, ":")...)}
	case roles[index].param != nil && (arg.Kind == tolerant.Word || arg.Kind == sieve.String && !arg.Multiline):
		return c.values(roles[index].param, arg)
	}
	return Completion{}
}

// names returns the commands or tests.
func (c completer) names() (all []Candidate) {
	if c.call.IsTest && c.call.Parent != nil && c.specOf(c.call.Parent) == nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(c.index(c.call.IsTest))) {
		s := c.specNamed(name, c.call.IsTest)
		needs := slices.Concat([]string{s.Capability}, s.Needs)
		for _, param := range s.Params {
			if !param.Optional {
				needs = append(needs, param.Needs)
			}
		}
		requires, possible := c.missing(needs...)
		if !possible || slices.Contains(c.Server.Lacks, name) || !c.call.IsTest && !c.mayStandHere(s) {
			continue
		}
		kind := protocol.CompletionFunction
		if s.Block || s.Takes != spec.NoTest || name == "require" {
			kind = protocol.CompletionKeyword
		}
		all = append(all, Candidate{Label: name, Kind: kind, Usage: c.usage(s, c.call.IsTest, false),
			Summary: s.Describe().Summary, Requires: requires})
	}
	return all
}

func (c completer) mayStandHere(s *spec.Spec) bool {
	above := c.call.Previous
	if n := len(c.Before); above == nil && c.call.Parent == nil && n > 0 && len(c.Before[n-1].Commands) > 0 {
		above = c.Before[n-1].Commands[len(c.Before[n-1].Commands)-1]
	}
	switch {
	case s.Name == "require":
		return c.call.Parent == nil && (above == nil || above.Name == "require")
	case s.Name == "elsif" || s.Name == "else":
		return above != nil && (above.Name == "if" || above.Name == "elsif")
	case s.InLoop:
		loop := c.call.Parent
		for loop != nil && (loop.Name == "if" || loop.Name == "elsif" || loop.Name == "else") {
			loop = loop.Parent
		}
		return loop != nil
	}
	return true
}

// missing returns those of some capabilities, and of the ones they build on, that the script
// does not have yet. It also reports whether the script could require them all.
func (f *Filter) missing(capabilities ...string) (missing []string, possible bool) {
	for i := 0; i < len(capabilities); i++ {
		name := capabilities[i]
		switch {
		case name == "" || slices.Contains(missing, name):
		case !f.Server.Has(name) && (!f.enabled[name] || !f.isImplied(name)):
			return nil, false
		case f.enabled[name]:
		case f.isSuperseded(name):
			return nil, false
		default:
			missing = append(missing, name)
			if e := f.Server.Extension(name); e != nil {
				capabilities = append(capabilities, e.Needs...)
			}
		}
	}
	return missing, true
}

// isImplied reports whether a capability comes with another that the server has.
func (f *Filter) isImplied(capability string) bool {
	return slices.ContainsFunc(f.Server.Extensions, func(e spec.Extension) bool {
		return slices.Contains(e.Implies, capability) && f.Server.Has(e.Capability)
	})
}

// isSuperseded reports a draft whose successor the server has, or the successor of a draft that the script requires.
func (f *Filter) isSuperseded(capability string) bool {
	return slices.ContainsFunc(f.Server.Extensions, func(e spec.Extension) bool {
		return e.Capability == capability && e.Successor != "" && f.Server.Has(e.Successor) ||
			e.Successor == capability && f.enabled[e.Capability]
	})
}

// tags returns those that may be the argument at an index.
func (c completer) tags(s *spec.Spec, index int, colon string) (all []Candidate) {
	others := &tolerant.Call{Args: slices.Delete(slices.Clone(c.call.Args), index, index+1)}
	for i := range s.Tags {
		tag := &s.Tags[i]
		requires, possible := c.missing(tag.Capability, tag.Value.Needs)
		if possible && !slices.Contains(c.Server.Lacks, ":"+tag.Name) && !clashes(s, tag, others) {
			all = append(all, Candidate{
				Label: colon + tag.Name, Kind: protocol.CompletionProperty,
				Usage: tagUsage(tag), Summary: s.DescribeTag(tag).Summary, Requires: requires,
			})
		}
	}
	return all
}

// clashes reports whether a tag is wrong beside the arguments of a call.
func clashes(s *spec.Spec, tag *spec.Tag, call *tolerant.Call) bool {
	comparator := tagValue(call, "comparator")
	switch {
	case tag.With != "" && !hasTag(call, tag.With):
		return true
	case tag.Name == "comparator" && hasTag(call, "list"), tag.Name == "list" && hasTag(call, "comparator"): // RFC 6134 §2.2
		return true
	case comparator == numericComparator && slices.Contains(substringMatches, tag.Name):
		return true
	}
	return slices.ContainsFunc(s.Tags, func(other spec.Tag) bool {
		return (other.Name == tag.Name || tag.Group != "" && other.Group == tag.Group) && hasTag(call, other.Name)
	})
}

// The numeric comparator has no substring operation (RFC 4790 §9.1.1).
const numericComparator = "i;ascii-numeric"

var substringMatches = []string{"contains", "matches", "regex"}

// wordEnd returns where the word at the cursor ends, within a string.
func (c completer) wordEnd(in sieve.Span) int {
	end := c.cursor
	for end < in.End && (tolerant.IsNameByte(c.Text[end]) || c.Text[end] >= utf8.RuneSelf || strings.IndexByte("-./;", c.Text[end]) >= 0) {
		end++
	}
	return end
}
