package sat

import (
	"slices"
)

// A literal is 2×variable, plus 1 if it is negated.
type literal int32

func (l literal) variable() int32 { return int32(l >> 1) }

// A clause is a range of search.literals. Its first two literals are watched, and next links it into the watch list of each. Clause 0 ends
// a list.
type clause struct {
	start, end int32
	next       [2]int32
}

// A search is conflict-driven clause learning with two watched literals. It keeps its arrays for the next use.
type search struct {
	literals []literal
	clauses  []clause
	watchers []int32 // by literal: the head of its watch list
	truth    []bool  // by literal
	levels   []int32 // by variable
	reasons  []int32 // by variable: the clause that forced it
	seen     []bool  // by variable, while a conflict is analysed

	trail      []literal
	levelStart []int // where on the trail each decision stands
	propagated int

	decisions    []literal // in the order in which they are tried
	nextDecision int
	recent       []literal // literals of the latest conflicts, decided first after easyConflicts
	conflicts    int
	refuted      bool
}

// easyConflicts is the number of conflicts for which a search keeps the decision order that gives the smallest example.
const easyConflicts = 200

func cleared[T any](old []T, size int) []T {
	old = slices.Grow(old[:0], size)[:size]
	clear(old)
	return old
}

func (s *search) reset(variables int) {
	*s = search{
		literals: slices.Grow(s.literals[:0], 7*variables), clauses: append(slices.Grow(s.clauses[:0], 3*variables), clause{}),
		watchers: cleared(s.watchers, 2*variables), truth: cleared(s.truth, 2*variables),
		levels: cleared(s.levels, variables), reasons: cleared(s.reasons, variables), seen: cleared(s.seen, variables),
		trail: slices.Grow(s.trail[:0], variables), levelStart: s.levelStart[:0], decisions: s.decisions[:0],
	}
}

func (s *search) isTrue(l literal) bool     { return s.truth[l] }
func (s *search) isFalse(l literal) bool    { return s.truth[l^1] }
func (s *search) isAssigned(l literal) bool { return s.truth[l] || s.truth[l^1] }

// addClause adds a clause. It must be called at decision level 0.
func (s *search) addClause(literals ...literal) {
	if slices.ContainsFunc(literals, s.isTrue) {
		return
	}
	switch literals = slices.DeleteFunc(literals, s.isFalse); len(literals) {
	case 0:
		s.refuted = true
	case 1:
		s.assign(literals[0], 0)
	default:
		s.attach(literals...)
	}
}

func (s *search) attach(literals ...literal) int32 {
	number, start := int32(len(s.clauses)), int32(len(s.literals))
	s.literals = append(s.literals, literals...)
	s.clauses = append(s.clauses, clause{start, int32(len(s.literals)), [2]int32{s.watchers[literals[0]], s.watchers[literals[1]]}})
	s.watchers[literals[0]], s.watchers[literals[1]] = number, number
	return number
}

func (s *search) assign(l literal, reason int32) {
	s.truth[l] = true
	s.levels[l.variable()], s.reasons[l.variable()] = int32(len(s.levelStart)), reason
	s.trail = append(s.trail, l)
}

// run searches until every variable is assigned, the clauses are refuted, or the budget runs out.
func (s *search) run(steps *Budget) Verdict {
	for !s.refuted {
		before := s.propagated
		conflict := s.propagate()
		switch {
		case !steps.Spend(1 + s.propagated - before):
			return Unknown
		case conflict != 0 && len(s.levelStart) == 0:
			s.refuted = true
		case conflict != 0:
			s.learn(conflict)
		case !s.decide():
			return Satisfiable
		}
	}
	return Unsatisfiable
}

func (s *search) decide() bool {
	for len(s.recent) > 0 && s.isAssigned(s.recent[len(s.recent)-1]) {
		s.recent = s.recent[:len(s.recent)-1]
	}
	for s.nextDecision < len(s.decisions) && s.isAssigned(s.decisions[s.nextDecision]) {
		s.nextDecision++
	}
	if s.nextDecision == len(s.decisions) { // the atoms force every other variable
		return false
	}
	s.levelStart = append(s.levelStart, len(s.trail))
	if len(s.recent) > 0 {
		s.assign(s.recent[len(s.recent)-1], 0)
	} else {
		s.assign(s.decisions[s.nextDecision], 0)
	}
	return true
}

// propagate does unit propagation, and returns the conflicting clause, or 0 if there is none.
func (s *search) propagate() int32 {
	for ; s.propagated < len(s.trail); s.propagated++ {
		falsified := s.trail[s.propagated] ^ 1
		for link := &s.watchers[falsified]; *link != 0; {
			number := *link
			c := &s.clauses[number]
			literals := s.literals[c.start:c.end]
			if literals[0] == falsified { // keep the falsified watch in second place
				literals[0], literals[1] = literals[1], literals[0]
				c.next[0], c.next[1] = c.next[1], c.next[0]
			}
			spare := 2
			for !s.isTrue(literals[0]) && spare < len(literals) && s.isFalse(literals[spare]) {
				spare++
			}
			switch {
			case s.isTrue(literals[0]):
			case spare < len(literals):
				literals[1], literals[spare] = literals[spare], literals[1]
				*link, c.next[1], s.watchers[literals[1]] = c.next[1], s.watchers[literals[1]], number
				continue
			case s.isFalse(literals[0]):
				return number
			default:
				s.assign(literals[0], number)
			}
			link = &c.next[1]
		}
	}
	return 0
}

// learn derives the first-UIP clause from a conflict, and backjumps to the level at which that clause forces a value.
func (s *search) learn(conflict int32) {
	learnt, level := []literal{0}, int32(len(s.levelStart))
	at, open := len(s.trail), 0
	for resolved := literal(-1); ; {
		c := s.clauses[conflict]
		for _, l := range s.literals[c.start:c.end] {
			v := l.variable()
			if l == resolved || s.seen[v] || s.levels[v] == 0 {
				continue
			}
			s.seen[v] = true
			if s.levels[v] == level {
				open++
			} else {
				learnt = append(learnt, l)
			}
		}
		at--
		for !s.seen[s.trail[at].variable()] {
			at--
		}
		resolved = s.trail[at]
		s.seen[resolved.variable()], conflict = false, s.reasons[resolved.variable()]
		open--
		if open == 0 {
			learnt[0] = resolved ^ 1
			break
		}
	}
	level = 0
	for i := 1; i < len(learnt); i++ {
		v := learnt[i].variable()
		s.seen[v] = false
		if s.levels[v] > level {
			level, learnt[1], learnt[i] = s.levels[v], learnt[i], learnt[1]
		}
	}
	s.backtrack(int(level))
	reason := int32(0)
	if len(learnt) > 1 {
		reason = s.attach(learnt...)
	}
	s.assign(learnt[0], reason)
	s.conflicts++
	if s.conflicts > easyConflicts {
		for _, l := range learnt {
			s.recent = append(s.recent, l^1)
		}
	}
}

func (s *search) backtrack(level int) {
	if level >= len(s.levelStart) {
		return
	}
	start := s.levelStart[level]
	for _, l := range s.trail[start:] {
		s.truth[l] = false
	}
	s.trail, s.levelStart, s.propagated, s.nextDecision = s.trail[:start], s.levelStart[:level], start, 0
}
