package posixre

import (
	"encoding/binary"
	"math"
	"regexp/syntax"
	"slices"
)

// A dfa runs a program as a deterministic automaton, and builds its states lazily. Package regexp does work for every live thread at every
// character. Here that work is done once per state, and is counted, so that a hopeless match can be abandoned.
type dfa struct {
	program *syntax.Prog
	states  []dfaState
	numbers map[string]int32   // of the states, by their contents
	moves   map[uint64]dfaMove // by state and character
	size    int                // of the states and moves that are kept, in words
	work    int                // instructions visited

	visited []int // for each instruction, the work at the start of the last move that reached it
	stack   []uint32
}

type dfaState struct {
	threads []uint32 // instructions that follow the last character
	before  rune     // the class of the previous character, for anchors, or -1 at the start
	matched bool     // a match has ended, so that no other starts
}

type dfaMove struct{ to, work int32 }

// maxDFASize is the size at which the automaton starts afresh.
const maxDFASize = 1 << 20

// runDFA reports whether the program matches, unless that takes more work than the budget.
// With toEnd it follows the match as far as it can go, and then regexpWork is the
// number of instructions that package regexp would visit.
func runDFA(program *syntax.Prog, text string, toEnd bool, budget int64) (matched bool, regexpWork int64, ok bool) {
	d := &dfa{program: program, numbers: map[string]int32{}, moves: map[uint64]dfaMove{}, visited: make([]int, len(program.Inst))}
	at := d.number(dfaState{before: -1})
	for _, c := range text {
		key := uint64(at)<<32 | uint64(c)
		move, known := d.moves[key]
		if !known {
			move = d.move(at, c)
			d.moves[key] = move
		}
		at, regexpWork = move.to, regexpWork+int64(move.work)
		state := &d.states[at]
		switch {
		case state.matched && (!toEnd || len(state.threads) == 0):
			return true, regexpWork, true
		case int64(d.work) > budget:
			return state.matched, math.MaxInt64, state.matched
		case d.size > maxDFASize:
			kept := *state
			clear(d.numbers)
			clear(d.moves)
			d.states, d.size = d.states[:0], 0
			at = d.number(kept)
		}
	}
	last := d.move(at, -1)
	return d.states[last.to].matched, regexpWork, true
}

// move takes a state over a character, or over the end of the text, which is -1.
func (d *dfa) move(from int32, c rune) dfaMove {
	state := d.states[from]
	next := dfaState{before: ' ', matched: state.matched}
	if c == '\n' {
		next.before = c
	} else if syntax.IsWordChar(c) {
		next.before = 'a'
	}
	d.stack = append(d.stack[:0], state.threads...)
	if !state.matched {
		d.stack = append(d.stack, uint32(d.program.Start))
	}
	d.work++
	start, anchors := d.work, syntax.EmptyOpContext(state.before, c)
	for len(d.stack) > 0 {
		pc := d.stack[len(d.stack)-1]
		d.stack = d.stack[:len(d.stack)-1]
		if d.visited[pc] == start {
			continue
		}
		d.visited[pc] = start
		d.work++
		switch inst := &d.program.Inst[pc]; inst.Op {
		case syntax.InstFail:
		case syntax.InstMatch:
			next.matched = true
		case syntax.InstAlt, syntax.InstAltMatch:
			d.stack = append(d.stack, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			d.stack = append(d.stack, inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^anchors == 0 {
				d.stack = append(d.stack, inst.Out)
			}
		default:
			if c >= 0 && inst.MatchRune(c) {
				next.threads = append(next.threads, inst.Out)
			}
		}
	}
	d.size += 4
	return dfaMove{to: d.number(next), work: int32(d.work - start)}
}

// number finds or adds a state.
func (d *dfa) number(state dfaState) int32 {
	slices.Sort(state.threads)
	state.threads = slices.Compact(state.threads)
	key := append(make([]byte, 0, 2+4*len(state.threads)), byte(state.before), 0)
	if state.matched {
		key[1] = 1
	}
	for _, pc := range state.threads {
		key = binary.LittleEndian.AppendUint32(key, pc)
	}
	number, known := d.numbers[string(key)]
	if !known {
		number = int32(len(d.states))
		d.states, d.numbers[string(key)] = append(d.states, state), number
		d.size += 12 + len(state.threads)
	}
	return number
}
