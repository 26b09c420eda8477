package condition

import (
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/solver/automata"
)

// An Origin says that a computed string is the text captured by a wildcard or regex group, or the whole match if Group is 0. It only helps
// to build examples; no proof relies on it.
type Origin struct {
	Capture
	Group int
	// IsLength says that the string is the length of the captured text.
	IsLength bool
}

// A Capture is a test with :matches or :regex that has set the match variables.
type Capture struct {
	Subject       Subject
	Part, Pattern string
	Matcher       Matcher
}

// SetOrigin records the origin of the [Computed] subject with the given name. Only the first call for a name counts.
func (s *Space) SetOrigin(name string, origin Origin) {
	s.subject(origin.Subject) // register the source first, so that it gets the lower number
	if computed := s.subject(Subject{Kind: Computed, Name: name}); computed.origin == nil {
		computed.origin, computed.shape = &origin, origin.shape()
	}
}

// A hint proposes a value for a subject, such that the strings captured from it get the values chosen for them.
type hint struct {
	*atom
	capture Capture
	need    need
}

// A need ranks how much the value of a computed string matters, from least to most.
type need uint8

const (
	avoidsKeys need = iota
	isSupposed
	matchesKey
)

func (d *demand) need() need {
	if slices.ContainsFunc(d.wanted, func(a *atom) bool { return !a.isSupposed }) {
		return matchesKey
	}
	return need(min(1, len(d.wanted)))
}

// hintLists returns lists of hints to try, each asking less than the one before.
func (d *demand) hintLists() [][]*atom {
	if d.hints == nil && d.subject.shape == nil {
		return nil
	}
	lists := make([][]*atom, matchesKey+1)
	for _, h := range d.hints {
		for least := range h.need + 1 {
			lists[least] = append(lists[least], h.atom)
		}
		if h.need == matchesKey {
			lists = append(lists, []*atom{h.atom})
		}
	}
	lists = slices.CompactFunc(lists, slices.Equal)
	if shape := d.subject.shape; shape != nil {
		lists = slices.CompactFunc(append(lists, nil), slices.Equal)
		for i := range lists {
			lists[i] = append(slices.Clip(lists[i]), shape)
		}
	}
	return slices.DeleteFunc(lists, func(list []*atom) bool { return len(list) == 0 })
}

// editRegex returns the capture's regular expression as edit leaves it, or nil.
func (c Capture) editRegex(edit func(tree *syntax.Regexp, symbols func(string) []rune) *syntax.Regexp) *matcher {
	m := newMatcher(c.Matcher.canonical(c.Pattern), c.Pattern, false)
	if m == nil || m.Type != "regex" {
		return nil
	}
	tree, err := syntax.Parse(m.source, syntax.Perl)
	if err != nil {
		return nil
	}
	symbols := func(text string) []rune { return []rune(text) }
	if m.reading == readsBytes {
		symbols = automata.Bytes
	}
	return m.withPattern(edit(tree, symbols).String(), m.reading)
}

func eachGroup(tree *syntax.Regexp, visit func(*syntax.Regexp)) {
	if tree.Op == syntax.OpCapture {
		visit(tree)
	}
	for _, sub := range tree.Sub {
		eachGroup(sub, visit)
	}
}

// shape returns an atom that matches the texts that the origin's regex group can capture, or nil.
func (o Origin) shape() *atom {
	m := o.editRegex(func(tree *syntax.Regexp, _ func(string) []rune) *syntax.Regexp {
		inner := tree
		eachGroup(tree, func(group *syntax.Regexp) {
			if group.Cap == o.Group {
				inner = group
			}
		})
		return &syntax.Regexp{Op: syntax.OpConcat, Sub: []*syntax.Regexp{{Op: syntax.OpBeginText}, inner, {Op: syntax.OpEndText}}}
	})
	if m == nil || o.IsLength {
		return nil
	}
	return &atom{matcher: m}
}

// maxLength bounds the text that is generated to satisfy a test on a :length.
const maxLength = 900

// passBack adds a hint to the subject that d's computed string was captured from. The hint proposes a text that gives this string, and the
// others from the same capture, their chosen values.
func (t *theory) passBack(d *demand, demands []*demand) {
	h, given := hint{capture: d.subject.origin.Capture}, map[int]string{}
	at := slices.IndexFunc(demands, func(source *demand) bool { return source.subject.Subject == h.capture.Subject })
	if at < 0 || !t.steps.Spend(len(demands)+10*len(h.capture.Pattern)) {
		return
	}
	for _, other := range demands {
		o := other.subject.origin
		if o == nil || o.Capture != h.capture || len(other.values) == 0 {
			continue
		}
		text := other.values[0][whole]
		length, err := strconv.ParseUint(text, 10, 31)
		if o.IsLength && err == nil {
			text = strings.Repeat("x", min(int(length), maxLength))
		}
		if _, known := given[o.Group]; !known || other.need() > avoidsKeys && other.need() >= h.need {
			given[o.Group], h.need = text, max(h.need, other.need())
		}
	}
	if m := h.capture.matcherFor(given, max(1, t.style)); m != nil {
		h.atom = &atom{part: partNamed(h.capture.Subject.Kind, h.capture.Part), matcher: m}
		demands[at].hints = append(slices.DeleteFunc(demands[at].hints, func(old hint) bool { return old.capture == h.capture }), h)
	}
}

// matcherFor returns a matcher for the values from which the numbered groups capture the given texts, or nil.
func (c Capture) matcherFor(given map[int]string, style Style) *matcher {
	text, isWhole := given[0]
	if !isWhole && c.Matcher.Type == "regex" {
		return c.editRegex(func(tree *syntax.Regexp, symbols func(string) []rune) *syntax.Regexp {
			eachGroup(tree, func(group *syntax.Regexp) {
				if text, isGiven := given[group.Cap]; isGiven && text == "" {
					group.Sub[0] = &syntax.Regexp{Op: syntax.OpEmptyMatch}
				} else if isGiven {
					group.Sub[0] = &syntax.Regexp{Op: syntax.OpLiteral, Rune: symbols(text)}
				}
			})
			return tree
		})
	} else if !isWhole {
		text = fill(match.Pieces(c.Pattern), style, given)
	}
	m := Matcher{Type: "is", Comparator: match.Octet}
	// Compare date parts as numbers, since they have leading zeros.
	if kind := c.Subject.Kind; (kind == Date || kind == Now) && text != "" && match.LeadingDigits(text) == text {
		m.Comparator = match.ASCIINumeric
	}
	return newMatcher(m.canonical(text), text, false)
}
