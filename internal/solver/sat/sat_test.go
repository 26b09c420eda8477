package sat

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func acceptAll([]Formula) []Objection { return nil }

func atomsOf(g *Graph, count int) (atoms []Formula) {
	for range count {
		atoms = append(atoms, g.Atom(PreferFalse))
	}
	return atoms
}

// Each formula is kept beside its truth table over six atoms, which fits in a uint64.
func TestSolveAgreesWithTruthTables(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	unsatisfiable := 0
	for range 300 {
		g := NewGraph(0)
		atoms, solver := atomsOf(g, 6), NewSolver(g)
		formulas := slices.Clone(atoms)
		tables := []uint64{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
			0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000}
		allowed := ^(tables[0] & tables[1])
		for range 40 {
			a, b, c := dice.IntN(len(formulas)), dice.IntN(len(formulas)), dice.IntN(len(formulas))
			f, table := g.And(formulas[a], formulas[b].Not()), tables[a]&^tables[b]
			switch dice.IntN(5) {
			case 0:
				f, table = g.Or(formulas[a], formulas[b]), tables[a]|tables[b]
			case 1:
				f, table = g.Xor(formulas[a], formulas[b]), tables[a]^tables[b]
			case 2:
				f, table = g.If(formulas[a], formulas[b], formulas[c]), tables[a]&tables[b]|^tables[a]&tables[c]
			}
			formulas, tables = append(formulas, f), append(tables, table)
			verdict := solver.Solve(f, func(literals []Formula) []Objection {
				if !holds(g, literals, f) {
					t.Fatal("the values do not satisfy the goal")
				}
				if slices.Contains(literals, atoms[0]) && slices.Contains(literals, atoms[1]) {
					return []Objection{{atoms[:2], true}}
				}
				return nil
			}, NewBudget(1e6))
			if verdict == Unknown || (verdict == Satisfiable) != (table&allowed != 0) {
				t.Fatalf("verdict %d for the table %x", verdict, table)
			}
			if verdict == Unsatisfiable && f != False {
				unsatisfiable++
			}
		}
	}
	if unsatisfiable < 100 {
		t.Errorf("only %d goals needed a proof", unsatisfiable)
	}
}

// pigeonholes says that each pigeon has a hole of its own.
func pigeonholes(g *Graph, pigeons, holes int) Formula {
	all, taken := True, make([]Formula, holes)
	for range pigeons {
		placed := False
		for hole, sits := range atomsOf(g, holes) {
			all, placed = g.And(all, g.And(sits, taken[hole]).Not()), g.Or(placed, sits)
			taken[hole] = g.Or(taken[hole], sits)
		}
		all = g.And(all, placed)
	}
	return all
}

func TestHardGoalsEndWithTheBudget(t *testing.T) {
	for _, c := range []struct {
		pigeons, holes, steps int
		want                  Verdict
	}{{8, 7, 1e7, Unsatisfiable}, {8, 7, 1000, Unknown}, {8, 8, 1e7, Satisfiable}} {
		g := NewGraph(0)
		if got := NewSolver(g).Solve(pigeonholes(g, c.pigeons, c.holes), acceptAll, NewBudget(c.steps)); got != c.want {
			t.Errorf("%v: got %d", c, got)
		}
	}
}

func TestAnObjectionWithoutProofProvesNothing(t *testing.T) {
	g := NewGraph(0)
	atom, solver := g.Atom(PreferFalse), NewSolver(g)
	doubt := func(literals []Formula) []Objection { return []Objection{{Literals: literals}} }
	if got := solver.Solve(atom, doubt, NewBudget(100)); got != Unknown {
		t.Errorf("got %d", got)
	}
	if got := solver.Solve(atom, acceptAll, NewBudget(100)); got != Satisfiable {
		t.Errorf("the objection is remembered: got %d", got)
	}
}

func TestPreferences(t *testing.T) {
	g := NewGraph(0)
	costly, first, second, usual := g.Atom(InsistOnFalse), g.Atom(PreferFalse), g.Atom(PreferFalse), g.Atom(PreferTrue)
	var got []Formula
	NewSolver(g).Solve(g.And(g.Or(g.Or(costly, first), second), g.Or(usual, first)), func(literals []Formula) []Objection {
		got = literals
		return nil
	}, NewBudget(100))
	if want := []Formula{costly.Not(), first, second.Not(), usual}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// holds returns the value of a formula if just the atoms that some literals name are true.
func holds(g *Graph, literals []Formula, f Formula) bool {
	values := make([]bool, len(g.nodes))
	of := func(f Formula) bool { return values[f.Node()] != f.Negated() }
	for _, l := range literals {
		values[l.Node()] = !l.Negated()
	}
	for i, n := range g.nodes {
		if n.left != False {
			values[i] = of(n.left) && of(n.right)
		}
	}
	return of(f)
}
