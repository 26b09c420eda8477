package automata

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode"
)

// Regexp returns an automaton that accepts the texts containing a match of pattern, which has the syntax of package regexp.
func Regexp(pattern string) (Automaton, error) {
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return nil, err
	}
	return &subsets{
		program: program, anchored: program.StartCond()&syntax.EmptyBeginText != 0,
		states: []subset{{before: -1}}, numbers: map[string]State{}, moves: map[[2]int32]State{},
		visited: make([]int, len(program.Inst)),
	}, nil
}

// MustRegexp is like [Regexp], but panics if the pattern is invalid.
func MustRegexp(pattern string) Automaton {
	a, err := Regexp(pattern)
	if err != nil {
		panic(err)
	}
	return a
}

// A subset is a DFA state: the instructions waiting for the next symbol, and the class of the previous symbol, which \b and ^ depend on.
type subset struct {
	waiting []uint32
	before  rune
}

// subsets is the subset construction on a compiled pattern.
type subsets struct {
	program  *syntax.Prog
	anchored bool
	states   []subset
	numbers  map[string]State
	moves    map[[2]int32]State
	visited  []int // by instruction: the last closure that reached it
	closures int
}

// closure returns the instructions that can consume the next symbol in state s, or reports that the pattern has already matched.
func (a *subsets) closure(s State, after rune) (reading []uint32, matched bool) {
	from := a.states[s]
	context := syntax.EmptyOpContext(from.before, after)
	pending := append(slices.Clone(from.waiting), uint32(a.program.Start))
	a.closures++
	for len(pending) > 0 {
		pc := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if a.visited[pc] == a.closures {
			continue
		}
		a.visited[pc] = a.closures
		switch inst := &a.program.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			return nil, true
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			pending = append(pending, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			pending = append(pending, inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^context == 0 {
				pending = append(pending, inst.Out)
			}
		default:
			reading = append(reading, pc)
		}
	}
	return reading, false
}

func (a *subsets) next(s State, symbol rune) State {
	move := [2]int32{int32(s), symbol}
	to, known := a.moves[move]
	if !known {
		to = a.follow(s, symbol)
		a.moves[move] = to
	}
	return to
}

func (a *subsets) follow(s State, symbol rune) State {
	reading, matched := a.closure(s, symbol)
	if matched {
		return accepted
	}
	to := subset{before: ' '}
	if syntax.IsWordChar(symbol) {
		to.before = 'a'
	} else if symbol == '\n' {
		to.before = '\n'
	}
	for _, pc := range reading {
		if inst := &a.program.Inst[pc]; inst.MatchRune(symbol) {
			to.waiting = append(to.waiting, inst.Out)
		}
	}
	if len(to.waiting) == 0 && a.anchored {
		return rejected
	}
	slices.Sort(to.waiting)
	to.waiting = slices.Compact(to.waiting)
	key := []byte{byte(to.before)}
	for _, pc := range to.waiting {
		key = binary.AppendUvarint(key, uint64(pc))
	}
	number, known := a.numbers[string(key)]
	if !known {
		number, a.states = State(len(a.states)), append(a.states, to)
		a.numbers[string(key)] = number
	}
	return number
}

func (a *subsets) accepts(s State) bool {
	_, matched := a.closure(s, -1)
	return matched
}

func (a *subsets) ranges(yield func(first, last rune)) {
	for _, inst := range a.program.Inst {
		switch {
		case inst.Op == syntax.InstEmptyWidth:
			for _, r := range [][2]rune{{'0', '9'}, {'A', 'Z'}, {'a', 'z'}, {'_', '_'}, {'\n', '\n'}} {
				yield(r[0], r[1])
			}
		case len(inst.Rune) == 1:
			yield(inst.Rune[0], inst.Rune[0])
			for r := unicode.SimpleFold(inst.Rune[0]); r != inst.Rune[0] &&
				syntax.Flags(inst.Arg)&syntax.FoldCase != 0; r = unicode.SimpleFold(r) {
				yield(r, r)
			}
		default:
			for pair := range slices.Chunk(inst.Rune, 2) {
				yield(pair[0], pair[1])
			}
		}
	}
}
