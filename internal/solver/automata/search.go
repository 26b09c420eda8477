package automata

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A Part is one of the texts that a value is made of, such as an address's domain. Parts is a set of them.
type (
	Part  uint8
	Parts uint16
)

// Of returns the set of some parts.
func Of(parts ...Part) (set Parts) {
	for _, part := range parts {
		set |= 1 << part
	}
	return set
}

// Has reports whether a part is in the set.
func (p Parts) Has(part Part) bool { return p&(1<<part) != 0 }

// A Shape is a graph that relates the parts of a value. Each path from node 0 to a final node spells all the parts at once, which ensures,
// for example, that a domain is the end of its address.
type Shape []Node

// A Node is a node of a [Shape]. A value may end at it if Final is not empty, and then has exactly the parts in Final.
type Node struct {
	Final Parts
	Edges []Edge
}

// An Edge appends one symbol out of Symbols to each of Parts. An edge without symbols appends nothing.
type Edge struct {
	// Symbols lists ranges, each as its first and its last symbol.
	Symbols string
	Parts   Parts
	To      int
}

// Any is the range of all symbols.
const Any = "\x00\U0010ffff"

// A Constraint requires that a value has the part and the automaton accepts it. If Want is false, it requires the opposite.
type Constraint struct {
	Part Part
	Automaton
	Want bool
}

// A Value holds the symbols of each part that it has.
type Value map[Part][]rune

// A Result is the outcome of [Search].
type Result uint8

// The results.
const (
	Undecided Result = iota
	Found
	None
)

// Search looks for a shortest value that meets all constraints, with no symbol beyond highest.
func Search(shape Shape, constraints []Constraint, highest rune, steps *sat.Budget) (Value, Result) {
	s := &searcher{shape: shape, constraints: constraints, seen: map[string]bool{}}
	s.splitAlphabet(highest)
	s.visit(position{from: -1}, make([]State, len(constraints)))
	states := make([]State, len(constraints))
	for at := 0; at < len(s.queue); at++ {
		node := shape[s.queue[at].node]
		if s.satisfies(node.Final, s.statesAt(at)) {
			return s.valueAt(at), Found
		}
		for _, edge := range node.Edges {
			symbols := s.symbolsOf(edge)
			if !steps.Spend(len(symbols) * (1 + len(constraints))) {
				return nil, Undecided
			}
			for _, symbol := range symbols {
				if s.advance(states, at, edge.Parts, symbol) {
					s.visit(position{at, edge.To, edge.Parts, symbol}, states)
				}
			}
		}
	}
	return nil, None
}

// A position is a node of the shape, and the move that led there.
type position struct {
	from, node int
	parts      Parts
	symbol     rune
}

type searcher struct {
	shape       Shape
	constraints []Constraint
	alphabet    []rune // one representative of each range of equivalent symbols, the most readable first
	byEdge      map[string][]rune
	queue       []position
	states      []State // of each constraint, for each position
	seen        map[string]bool
	key         []byte
}

// readable ranks the symbols that examples are best made of.
const readable = "abcdefghijklmnopqrstuvwxyz1234567890 .-@_ABCDEFGHIJKLMNOPQRSTUVWXYZ+!#$%&'*/=?^`{|}~()<>[]:;,\"\\é"

func (s *searcher) splitAlphabet(highest rune) {
	starts := []rune{0, highest + 1}
	split := func(first, last rune) { starts = append(starts, min(first, highest+1), min(last+1, highest+1)) }
	for _, c := range s.constraints {
		c.ranges(split)
	}
	for _, node := range s.shape {
		for _, edge := range node.Edges {
			for pair := range slices.Chunk([]rune(edge.Symbols), 2) {
				split(pair[0], pair[1])
			}
		}
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	for i, first := range starts[:len(starts)-1] {
		symbol := first
		if at := strings.IndexFunc(readable, func(r rune) bool { return first <= r && r < starts[i+1] }); at >= 0 {
			symbol = []rune(readable[at:])[0]
		}
		s.alphabet = append(s.alphabet, symbol)
	}
	rank := func(r rune) uint {
		if at := strings.IndexRune(readable, r); at >= 0 {
			return uint(at)
		} else if unicode.IsLetter(r) {
			return uint(len(readable))
		}
		return uint(len(readable)) + 1
	}
	slices.SortStableFunc(s.alphabet, func(a, b rune) int { return cmp.Compare(rank(a), rank(b)) })
	s.byEdge = map[string][]rune{"": {0}}
}

func (s *searcher) symbolsOf(edge Edge) []rune {
	symbols, known := s.byEdge[edge.Symbols]
	if !known {
		for _, symbol := range s.alphabet {
			for pair := range slices.Chunk([]rune(edge.Symbols), 2) {
				if pair[0] <= symbol && symbol <= pair[1] {
					symbols = append(symbols, symbol)
				}
			}
		}
		s.byEdge[edge.Symbols] = symbols
	}
	return symbols
}

func (s *searcher) statesAt(at int) []State {
	return s.states[at*len(s.constraints):][:len(s.constraints)]
}

// advance fills in the states after a move, and reports whether all constraints can still be met.
func (s *searcher) advance(states []State, from int, parts Parts, symbol rune) bool {
	copy(states, s.statesAt(from))
	for i, c := range s.constraints {
		if !parts.Has(c.Part) {
			continue
		}
		states[i] = step(c.Automaton, states[i], symbol)
		if states[i] == verdict(!c.Want) {
			return false
		}
	}
	return true
}

func (s *searcher) visit(p position, states []State) {
	s.key = binary.AppendUvarint(s.key[:0], uint64(p.node))
	for _, state := range states {
		s.key = binary.AppendVarint(s.key, int64(state))
	}
	if !s.seen[string(s.key)] {
		s.seen[string(s.key)] = true
		s.queue, s.states = append(s.queue, p), append(s.states, states...)
	}
}

func (s *searcher) satisfies(parts Parts, states []State) bool {
	for i, c := range s.constraints {
		if parts == 0 || (parts.Has(c.Part) && isFinal(c.Automaton, states[i])) != c.Want {
			return false
		}
	}
	return parts != 0
}

func (s *searcher) valueAt(end int) Value {
	value := Value{}
	for part := range Part(16) {
		if !s.shape[s.queue[end].node].Final.Has(part) {
			continue
		}
		symbols := []rune{}
		for at := end; at > 0; at = s.queue[at].from {
			if s.queue[at].parts.Has(part) {
				symbols = append(symbols, s.queue[at].symbol)
			}
		}
		slices.Reverse(symbols)
		value[part] = symbols
	}
	return value
}
