// Package automata finds a text that some patterns accept and others do not, or proves that there is none.
package automata

// A State is a state of an automaton. The start state is 0.
type State int32

// The sink states, which no further input can leave.
const (
	rejected State = -1
	accepted State = -2
)

// An Automaton reads a text a symbol at a time. It makes its states as they are
// needed, so it is not safe for concurrent use.
type Automaton interface {
	next(s State, symbol rune) State
	accepts(s State) bool
	// ranges yields the symbol ranges that the automaton distinguishes. Symbols that lie in the same ranges have the same transitions.
	ranges(yield func(first, last rune))
}

// Accepts runs an automaton on symbols.
func Accepts(a Automaton, symbols []rune) bool { return isFinal(a, run(a, 0, symbols)) }

func run(a Automaton, s State, symbols []rune) State {
	for _, symbol := range symbols {
		s = step(a, s, symbol)
	}
	return s
}

func step(a Automaton, s State, symbol rune) State {
	if s < 0 {
		return s
	}
	return a.next(s, symbol)
}

func isFinal(a Automaton, s State) bool { return s == accepted || s >= 0 && a.accepts(s) }

func verdict(holds bool) State {
	if holds {
		return accepted
	}
	return rejected
}

// Bytes returns a text as the symbols of an automaton that reads bytes.
func Bytes(text string) []rune {
	symbols := make([]rune, len(text))
	for i := range len(text) {
		symbols[i] = rune(text[i])
	}
	return symbols
}

// Encoded returns an automaton that reads characters and feeds the encoding of each to a. It distinguishes only the listed non-ASCII
// characters, so it can find a text but cannot prove that there is none.
func Encoded(a Automaton, encode func(rune) []rune, listed []rune) Automaton {
	return encoded{a, encode, listed}
}

type encoded struct {
	Automaton
	encode func(rune) []rune
	listed []rune
}

func (e encoded) next(s State, character rune) State {
	for _, symbol := range e.encode(character) {
		s = step(e.Automaton, s, symbol)
	}
	return s
}

func (e encoded) ranges(yield func(first, last rune)) {
	e.Automaton.ranges(func(first, last rune) {
		yield(first, last)
		if 'A' <= first && first <= 'Z' { // encode may map a lower-case letter to this capital
			yield(first+'a'-'A', last+'a'-'A')
		}
	})
	for _, character := range e.listed {
		yield(character, character)
	}
}

// Between returns an automaton that accepts the bytes of a text if a accepts before+text+after.
func Between(before string, a Automaton, after string) Automaton {
	return between{a, run(a, 0, Bytes(before)), Bytes(after)}
}

// A between numbers the inner automaton's states from 1, so that its own state 0 can stand for start.
type between struct {
	Automaton
	start State
	after []rune
}

func (b between) inner(s State) State {
	if s == 0 {
		return b.start
	}
	return s - 1
}

func (b between) next(s State, symbol rune) State {
	s = step(b.Automaton, b.inner(s), symbol)
	if s < 0 {
		return s
	}
	return s + 1
}

func (b between) accepts(s State) bool {
	return isFinal(b.Automaton, run(b.Automaton, b.inner(s), b.after))
}
