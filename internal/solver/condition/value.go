package condition

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/solver/automata"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// The step limits for finding one value. A pleasant value is optional, so it gets fewer steps.
const (
	pleasantSteps = 300_000
	exactSteps    = 2_000_000
)

// findValue returns a value that matches all wanted atoms and no unwanted atom. If it finds none, it returns nil and an objection.
func (t *theory) findValue(f *form, wanted, unwanted []*atom) (value, sat.Objection) {
	if v := t.findCandidate(f, wanted, unwanted); v != nil {
		return v, sat.Objection{}
	}
	if literals := t.findImplied(wanted, unwanted); literals != nil {
		return nil, sat.Objection{Literals: literals, Proven: true}
	}
	var odd value
	for _, group := range byReading(wanted, unwanted) {
		v, active, result := t.findExact(f, group)
		if result == automata.None {
			literals := t.core(f, group.wanted, active)
			if len(group.wanted) == 0 && len(wanted) > 0 { // the conflict needs a literal that forces the subject to have a value
				literals = append(literals, wanted[0].formula)
			}
			return nil, sat.Objection{Literals: literals, Proven: true}
		}
		if v != nil && group.reading == readsBytes && fits(v, wanted, unwanted) {
			odd = v
		}
	}
	if v := t.findPleasant(f, wanted, unwanted); v != nil {
		return v, sat.Objection{}
	}
	if odd == nil && f.pleasant.shape == nil {
		odd = value{} // a date is put together later
	}
	if len(wanted) > 0 {
		unwanted = nil
	}
	return odd, sat.Objection{Literals: formulasOf(wanted, unwanted)}
}

// core minimises a conflict by dropping the wanted atoms that it does not need, so that the objection rules out more assignments.
func (t *theory) core(f *form, wanted, unwanted []*atom) []sat.Formula {
	for i := len(wanted) - 1; i >= 0 && len(wanted) > 1; i-- {
		fewer := slices.Delete(slices.Clone(wanted), i, i+1)
		if _, _, result := t.findExact(f, readingGroup{fewer[0].matcher.reading, fewer, unwanted}); result == automata.None {
			wanted = fewer
		}
	}
	return formulasOf(wanted, unwanted)
}

func fits(v value, wanted, unwanted []*atom) bool {
	return !slices.ContainsFunc(wanted, func(a *atom) bool { return !a.takes(v) }) &&
		!slices.ContainsFunc(unwanted, func(a *atom) bool { return a.takes(v) })
}

// findCandidate tries the texts that the keys suggest.
func (t *theory) findCandidate(f *form, wanted, unwanted []*atom) value {
	if f.candidates == nil {
		return nil
	}
	for choice := range 3 {
		samples := map[automata.Part]string{}
		for _, a := range wanted {
			texts := a.matcher.samples(t.style)
			if len(texts) > 0 && (samples[a.part] == "" || !a.matcher.takes(samples[a.part])) {
				samples[a.part] = strings.TrimPrefix(samples[a.part]+" ", " ") + texts[choice%len(texts)]
			}
		}
		if len(wanted) == 0 {
			samples[whole] = []string{[]string{"other", "x", "AbC", "5"}[t.style], "0", "zz"}[choice]
		}
		for _, v := range f.candidates(samples) {
			t.steps.Spend(1 + len(unwanted)/4)
			if utf8.ValidString(v[whole]) && f.pleasant.allows(v) && fits(v, wanted, unwanted) {
				return v
			}
		}
	}
	return nil
}

// findPleasant returns a value that makes a good example, or nil.
func (t *theory) findPleasant(f *form, wanted, unwanted []*atom) value {
	if v := t.findCandidate(f, wanted, unwanted); v != nil || f.pleasant.shape == nil || t.isProof {
		return v
	}
	s := search{language: f.pleasant, automatonOf: (*matcher).onCharacters, highest: unicode.MaxRune, steps: pleasantSteps}
	v, _, _ := t.search(s, wanted, unwanted)
	return v
}

// A readingGroup holds atoms with the same reading, whose automata can therefore run in one search.
type readingGroup struct {
	reading          reading
	wanted, unwanted []*atom
}

// byReading groups atoms by reading. Only the byte group spans several parts, since folding can turn another character into an "@".
func byReading(wanted, unwanted []*atom) []readingGroup {
	groups := []readingGroup{{reading: readsBytes}}
	numbers := map[[2]uint8]int{}
	groupOf := func(a *atom) *readingGroup {
		key := [2]uint8{uint8(a.matcher.reading), uint8(a.part)}
		if a.matcher.reading != readsBytes && numbers[key] == 0 {
			numbers[key], groups = len(groups), append(groups, readingGroup{reading: a.matcher.reading})
		}
		return &groups[numbers[key]]
	}
	for _, a := range wanted {
		group := groupOf(a)
		group.wanted = append(group.wanted, a)
	}
	for _, a := range unwanted {
		group := groupOf(a)
		group.unwanted = append(group.unwanted, a)
	}
	return groups
}

// findExact searches the exact language for a value. If there is none, it returns the unwanted atoms that the proof needs.
func (t *theory) findExact(f *form, group readingGroup) (v value, active []*atom, result automata.Result) {
	s := search{automatonOf: (*matcher).automaton, highest: 0xff, steps: exactSteps}
	languages := f.exact
	if group.reading != readsBytes {
		if len(group.wanted) == 0 { // the value may lack the part
			return nil, nil, automata.Undecided
		}
		part := automata.Of(group.wanted[0].part)
		languages = []language{{shape: automata.Shape{{Final: part, Edges: []automata.Edge{{Symbols: automata.Any, Parts: part}}}}}}
	}
	if group.reading == readsCharacters || group.reading == readsComposed {
		s.highest = unicode.MaxRune
	}
	result = automata.None
	for _, l := range languages {
		s.language = l
		v, needed, one := t.search(s, group.wanted, group.unwanted)
		switch one {
		case automata.Found:
			return v, nil, one
		case automata.Undecided:
			result = one
		}
		active = append(active, needed...)
	}
	return nil, active, result
}

type search struct {
	language
	automatonOf func(*matcher) automata.Automaton
	highest     rune
	steps       int
}

// search starts without the unwanted atoms, and adds one as a constraint only when it matches the value found so far. This keeps lists of
// thousands of keys cheap, and a proof names only the few keys that it needs.
func (t *theory) search(s search, wanted, unwanted []*atom) (v value, active []*atom, result automata.Result) {
	steps, constraints := t.steps.Part(s.steps), slices.Clone(s.constraints)
	for _, a := range wanted {
		constraints = append(constraints, automata.Constraint{Part: a.part, Automaton: s.automatonOf(a.matcher), Want: true})
	}
	for {
		symbols, result := automata.Search(s.shape, constraints, s.highest, steps)
		if result != automata.Found {
			return nil, active, result
		}
		v = valueOf(symbols, s.highest)
		steps.Spend(len(unwanted) / 4)
		at := slices.IndexFunc(unwanted, func(a *atom) bool { return a.takes(v) })
		if at < 0 {
			return v, active, result
		} else if slices.Contains(active, unwanted[at]) { // its automaton disagrees with takes, so there is no progress
			return nil, active, automata.Undecided
		}
		a := unwanted[at]
		active, constraints = append(active, a), append(constraints, automata.Constraint{Part: a.part, Automaton: s.automatonOf(a.matcher)})
	}
}

func valueOf(found automata.Value, highest rune) value {
	v := value{}
	for part, symbols := range found {
		if highest > 0xff {
			v[part] = string(symbols)
			continue
		}
		text := make([]byte, len(symbols))
		for i, symbol := range symbols {
			text[i] = byte(symbol)
		}
		v[part] = string(text)
	}
	return v
}
