// Package inspect finds, for the linter, the mistakes that involve several tests or rules of a script.
//
// It considers only ordinary messages ([condition.OrdinaryMessage]). An index of the keys selects the few rules that may affect each other,
// and only those go to the solver. Whatever the solver cannot decide within its budget is not reported.
package inspect

import (
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
	"github.com/sievexml/sievexml/sieve"
)

// A Kind is a sort of mistake.
type Kind uint8

// The kinds. Each comment says what the finding's Node and Other are.
const (
	DeadRule          Kind = iota // a branch, and an earlier one that takes all its mail
	Contradiction                 // a branch, and the one around it that rules its test out
	ShadowedKey                   // a test, and an earlier branch that takes all mail with its Key
	NeverTrue                     // a branch
	AlwaysTrue                    // a branch
	DiscardUndone                 // a discard, and a later command that stores the message
	RedirectLosesCopy             // a redirect, and a later command that stores only some of its mail
)

// A Finding is one mistake.
type Finding struct {
	Kind        Kind
	Node, Other *sema.Node
	Key         sieve.Arg
	// Branch is the one whose test the finding is about, or nil.
	Branch *sema.Node
	// Mild says that the mistake may be intended or harmless: the two rules do the same, only some discarded mail is stored, or only some
	// mail is redirected.
	Mild bool
}

// A script's step budget grows with its size. One solver call gets at most questionSteps of it.
const (
	leastSteps    = 2_000_000
	bytesPerStep  = 4
	questionSteps = 500_000
	// overheadSteps is the fixed cost of a solver call, and keySteps the cost of translating one key.
	overheadSteps = 500
	keySteps      = 50
)

// Script returns the findings for a script that has no errors.
func Script(program *sema.Program) []Finding {
	in := &inspector{program: program, edits: editsOf(program), index: index{size: len(program.File.Text)}}
	steps := leastSteps + len(program.File.Text)/bytesPerStep
	in.steps = sat.NewBudget(steps / 2)
	in.block(program.Commands)
	in.steps = sat.NewBudget(steps / 2)
	if in.mayLose { // these findings claim that a message exists, which a proof model's unknowns cannot show
		in.space, in.mode = nil, symbolic.ForExamples
		in.findLosses(program.Commands, nil)
	}
	return in.findings
}

type inspector struct {
	program  *sema.Program
	edits    edits
	steps    *sat.Budget
	findings []Finding
	mayLose  bool // there is a discard or a redirect

	// These are created for the first solver call, which most scripts never need.
	space      *symbolic.Context
	mode       symbolic.Mode
	translator symbolic.Translator
	formulas   map[*sema.Node]sat.Formula

	constants *constants // made for the first test with a variable

	index     index
	enclosing []enclosing
	leaves    []leaf // of the test at hand
	hits      []hit  // of the key at hand
}

func (in *inspector) report(f Finding) { in.findings = append(in.findings, f) }

// ready sets up the solver on first use, and reports whether there are steps left for a call.
func (in *inspector) ready() bool {
	if in.space == nil {
		in.space, in.formulas = symbolic.NewContext(0), map[*sema.Node]sat.Formula{}
		in.translator = in.space.Translator(in.program, in.mode, sat.NewBudget(symbolicSteps))
	}
	return in.steps.Spend(overheadSteps)
}

// symbolicSteps is effectively unlimited, since translation is charged separately with keySteps.
const symbolicSteps = 1 << 60

func (in *inspector) check(goal sat.Formula) sat.Verdict {
	if !in.steps.Spend(overheadSteps) {
		return sat.Unknown
	}
	verdict, _ := in.space.Check(goal, condition.OrdinaryMessage, in.steps.Part(questionSteps))
	return verdict
}

func (in *inspector) isImpossible(goal sat.Formula) bool { return in.check(goal) == sat.Unsatisfiable }

func (in *inspector) isPossible(goal sat.Formula) bool { return in.check(goal) == sat.Satisfiable }
