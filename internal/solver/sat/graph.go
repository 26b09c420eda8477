// Package sat represents Boolean formulas, and finds a satisfying assignment or proves that there is none.
//
// The solvers available in Go, such as gophersat, stop by the clock and cannot consult a theory about their atoms. This solver counts steps
// instead, and consults a [Theory] (DPLL(T)).
package sat

import (
	"math/bits"
	"slices"
)

// A Formula is a node of a [Graph] or its negation. Formulas that are built alike are equal.
type Formula int32

// The constants.
const (
	False Formula = 0
	True  Formula = 1
)

// Not returns the negation.
func (f Formula) Not() Formula { return f ^ 1 }

// Negated reports whether f is the negation of its node.
func (f Formula) Negated() bool { return f&1 == 1 }

// Node returns the index of f's node, which f shares with its negation. Nodes are numbered from 0 in order of creation.
func (f Formula) Node() int { return int(f >> 1) }

// Constant returns True or False.
func Constant(value bool) Formula {
	if value {
		return True
	}
	return False
}

// A Preference says which value an atom takes if either will do.
type Preference uint8

// The preferences.
const (
	PreferFalse Preference = iota
	PreferTrue
	// InsistOnFalse is a stronger PreferFalse: the solver sacrifices the preferences of the other two kinds first.
	InsistOnFalse
)

// A node is the conjunction of two formulas, or an atom if left is False.
type node struct {
	left, right Formula
	preference  Preference
}

// A Graph holds formulas as an and-inverter graph. It keeps the order of operands,
// so that the formulas of two similar filters line up node by node.
type Graph struct {
	nodes        []node
	conjunctions map[uint64]Formula
}

// NewGraph returns a graph with room for about size nodes.
func NewGraph(size int) *Graph {
	return &Graph{nodes: make([]node, 1, size+1), conjunctions: make(map[uint64]Formula, size)}
}

// Size returns the number of nodes.
func (g *Graph) Size() int { return len(g.nodes) }

// Atom returns a new variable.
func (g *Graph) Atom(preference Preference) Formula { return g.add(node{preference: preference}) }

func (g *Graph) add(n node) Formula {
	g.nodes = append(g.nodes, n)
	return Formula(len(g.nodes)-1) << 1
}

// And returns the conjunction.
func (g *Graph) And(a, b Formula) Formula {
	switch {
	case a == False || b == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	case b == True:
		return a
	}
	if n := g.nodes[a.Node()]; !a.Negated() && n.left != False {
		switch b {
		case n.left, n.right:
			return a
		case n.left.Not(), n.right.Not():
			return False
		}
	}
	key := uint64(a)<<32 | uint64(b)
	f, known := g.conjunctions[key]
	if !known {
		f = g.add(node{left: a, right: b})
		g.conjunctions[key] = f
	}
	return f
}

// Or returns the disjunction.
func (g *Graph) Or(a, b Formula) Formula { return g.And(a.Not(), b.Not()).Not() }

// AnyOf returns the disjunction of formulas, which it sorts in place. The shape of the resulting tree depends only on the formulas'
// numbers, so two long lists that differ in one element share nearly all their nodes.
func (g *Graph) AnyOf(formulas []Formula) Formula {
	slices.Sort(formulas)
	return g.anyOfSorted(formulas)
}

func (g *Graph) anyOfSorted(formulas []Formula) Formula {
	if len(formulas) == 0 {
		return False
	}
	first, last := formulas[0], formulas[len(formulas)-1]
	if first == last {
		return first
	}
	shared := bits.Len32(uint32(first^last)) - 1
	middle, _ := slices.BinarySearch(formulas, last>>shared<<shared)
	return g.Or(g.anyOfSorted(formulas[:middle]), g.anyOfSorted(formulas[middle:]))
}

// Xor returns the formula that holds where a and b differ.
func (g *Graph) Xor(a, b Formula) Formula { return g.If(a, b.Not(), b) }

// If returns a formula that equals then where condition is true, and equals otherwise where it is false.
func (g *Graph) If(condition, then, otherwise Formula) Formula {
	switch then {
	case otherwise:
		return then
	case True:
		return g.Or(otherwise, condition)
	case False:
		return g.And(otherwise, condition.Not())
	}
	return g.Or(g.And(otherwise, condition.Not()), g.And(condition, then))
}

// Unusual returns the literals that go against their atom's preference.
func (g *Graph) Unusual(literals []Formula) (unusual []Formula) {
	for _, l := range literals {
		if l.Negated() == (g.nodes[l.Node()].preference == PreferTrue) {
			unusual = append(unusual, l)
		}
	}
	return unusual
}
