package interp

import (
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/mail/message"
)

// A State supplies the variables, flags and header for [Filter.Evaluate], which runs without a message.
type State struct {
	Variable func(syntax.Ref) string
	Flags    string // the internal variable of RFC 5232 §3
	Header   message.Header
}

// An Evaluation is what came of one command or test.
type Evaluation struct {
	// Holds is the result of a test, and Matches the match variables that it set.
	Holds   bool
	Matches []string
	// Assigned is the value that a command gave to a variable, and Flags the internal variable after it.
	Assigned, Flags string
	// Failed says that the evaluation ended in an error or was undecided, so that the other fields are not valid.
	Failed bool
}

// Evaluate runs a single test, or a command without a block, on a state. The solver uses it for everything constant, so that solver and
// interpreter cannot disagree.
func (f *Filter) Evaluate(p Place, isTest bool, state State) Evaluation {
	m := &Machine{
		filter: f, settings: &Settings{}, frame: frame{script: p.Script}, result: &Result{}, step: -1,
		given: &state, flags: state.Flags, header: state.Header,
	}
	holds := false
	if isTest {
		holds = m.test(p.Node)
	} else {
		m.command(p.Node)
	}
	return Evaluation{Holds: holds, Matches: m.matches, Assigned: m.lastAssigned,
		Flags: m.flags, Failed: m.result.Error != nil || m.costlyMatch != nil}
}

// ServerLimits returns the limits of the filter's server.
func (f *Filter) ServerLimits() Limits { return limitsOf(f.server) }

// LeastLimits is like [Filter.ServerLimits], but without a profile it returns the limits of the strictest measured server.
func (f *Filter) LeastLimits() Limits {
	if f.server.Name == "" {
		return limitsOf(fallbackServer())
	}
	return f.ServerLimits()
}

// Server returns the server that the filter was loaded for.
func (f *Filter) Server() *spec.Server { return f.server }

// Alone returns a checked script as a filter that includes nothing.
func Alone(program *sema.Program) *Filter {
	return &Filter{Scripts: []*Script{{File: program.File, Program: program}}, server: program.Server}
}
