package sat

import (
	"slices"
)

// A Verdict is the answer to whether a formula can hold.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Satisfiable
	Unsatisfiable
)

// An Objection is a theory's reason to reject an assignment: a set of literals that it does not accept together.
type Objection struct {
	Literals []Formula
	// Proven says that the literals cannot all be true. After an unproven objection, a search can no longer end in Unsatisfiable.
	Proven bool
}

// A Theory knows what the atoms mean. It receives an assignment as one literal per atom, and accepts it by returning no objection.
type Theory func(literals []Formula) []Objection

// maxRetries bounds the objections without proof in one search.
const maxRetries = 12

// A Solver answers questions about the formulas of one graph. It keeps proven objections as lemmas for later calls, so they must be valid
// in every theory that it is given.
type Solver struct {
	graph  *Graph
	lemmas [][]Formula
	search
	variables []literal // by node: its variable in the search at hand, or 0
	nodes     []int     // by variable
}

// NewSolver returns a solver for a graph.
func NewSolver(g *Graph) *Solver { return &Solver{graph: g} }

// Solve looks for an assignment that satisfies goal and that the theory accepts. Atoms take their preferred value where possible; in a
// conflict, the newer atom keeps its preference.
func (s *Solver) Solve(goal Formula, theory Theory, steps *Budget) Verdict {
	if goal == False {
		return Unsatisfiable
	}
	if steps.Left() == 0 { // return early, since loading the goal is itself costly
		steps.Spend(1)
		return Unknown
	}
	atoms := s.load(goal)
	defer s.unload()
	if !steps.Spend(len(s.nodes) + len(s.lemmas)) {
		return Unknown
	}
	literals := make([]Formula, len(atoms))
	for retries := 0; retries <= maxRetries; {
		if verdict := s.run(steps); verdict != Satisfiable {
			if retries > 0 {
				return Unknown
			}
			return verdict
		}
		for i, atom := range atoms {
			literals[i] = atom
			if !s.isTrue(s.literalOf(atom)) {
				literals[i] = atom.Not()
			}
		}
		objections := theory(literals)
		if len(objections) == 0 {
			return Satisfiable
		}
		s.backtrack(0)
		for _, o := range objections {
			s.forbid(o.Literals)
			if o.Proven {
				s.lemmas = append(s.lemmas, o.Literals)
			}
		}
		if slices.ContainsFunc(objections, func(o Objection) bool { return !o.Proven }) {
			retries++
		}
	}
	return Unknown
}

func (s *Solver) literalOf(f Formula) literal { return s.variables[f.Node()] ^ literal(f&1) }

// load turns the part of the graph below a goal into clauses, and returns its atoms, oldest first.
func (s *Solver) load(goal Formula) (atoms []Formula) {
	s.collect(goal)
	s.reset(len(s.nodes))
	s.addClause(s.literalOf(True))
	for _, number := range s.nodes[1:] {
		n, self := s.graph.nodes[number], s.variables[number]
		if n.left == False {
			atoms = append(atoms, Formula(number)<<1)
			continue
		}
		left, right := s.literalOf(n.left), s.literalOf(n.right)
		s.attach(self^1, left)
		s.attach(self^1, right)
		s.attach(self, left^1, right^1)
	}
	slices.Sort(atoms)
	for _, insists := range []bool{true, false} {
		for _, atom := range slices.Backward(atoms) {
			switch preference := s.graph.nodes[atom.Node()].preference; {
			case insists != (preference == InsistOnFalse):
			case preference == PreferTrue:
				s.decisions = append(s.decisions, s.literalOf(atom))
			default:
				s.decisions = append(s.decisions, s.literalOf(atom)^1)
			}
		}
	}
	for _, lemma := range s.lemmas {
		if !slices.ContainsFunc(lemma, func(f Formula) bool { return s.variables[f.Node()] == 0 }) {
			s.forbid(lemma)
		}
	}
	s.addClause(s.literalOf(goal))
	return atoms
}

// collect assigns a search variable to each node that goal depends on. Variable 0 stands for the constants.
func (s *Solver) collect(goal Formula) {
	s.variables = append(s.variables, make([]literal, len(s.graph.nodes)-len(s.variables))...)
	s.nodes = append(s.nodes[:0], 0)
	visit := func(f Formula) {
		if number := f.Node(); number != 0 && s.variables[number] == 0 {
			s.variables[number] = literal(len(s.nodes)) << 1
			s.nodes = append(s.nodes, number)
		}
	}
	visit(goal)
	for i := 1; i < len(s.nodes); i++ {
		n := s.graph.nodes[s.nodes[i]]
		visit(n.left)
		visit(n.right)
	}
}

func (s *Solver) unload() {
	for _, number := range s.nodes {
		s.variables[number] = 0
	}
}

func (s *Solver) forbid(together []Formula) {
	clause := make([]literal, len(together))
	for i, f := range together {
		clause[i] = s.literalOf(f) ^ 1
	}
	slices.Sort(clause)
	s.addClause(slices.Compact(clause)...)
}
