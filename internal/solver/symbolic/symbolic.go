// Package symbolic runs a filter on all messages at once. Where package interp takes one
// way through a script, this takes every way, and notes the condition for each effect.
//
// It must never take two things for the same that may differ. So whatever it cannot
// see into becomes an unknown, named after all that it may depend on.
package symbolic

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/solver/budget"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A Context holds what the models that are compared have in common. It is not safe for concurrent use.
type Context struct {
	*condition.Space
	// Questions are the tests that only a server can answer, in all models.
	Questions []*Question
	// Doubted, if it is set, is what the models must not assume.
	Doubted Assumption

	questions map[sat.Formula]*Question
	symbols   map[string]string
	origins   map[string]origin // by symbol
}

// NewContext returns a context for filters of about size bytes in all.
func NewContext(size int) *Context {
	return &Context{
		Space: condition.NewSpace(size / 8), questions: map[sat.Formula]*Question{},
		symbols: map[string]string{}, origins: map[string]origin{},
	}
}

// A Mode says what a model is for.
type Mode uint8

// The modes.
const (
	// ForProof leaves open all that is not sure.
	ForProof Mode = iota
	// ForExamples runs each loop once, as for a message of one part, and each script as the interpreter does.
	ForExamples
)

// A Model is what a filter does with every message.
type Model struct {
	// Effects has the condition for each thing that can happen, unless the run fails. Names are equal for equal things.
	Effects map[string]sat.Formula
	// Names lists the keys of Effects in the order of the script.
	Names []string
	// Fails is where the run ends with an error, and Undecided where the interpreter cannot finish it.
	Fails, Undecided sat.Formula
	// Sites holds the commands in the order in which they are met.
	Sites []Site
	// Asks holds the questions that this filter has.
	Asks map[*Question]bool
	// HidesExamples says that the model [ForExamples] is another.
	HidesExamples bool
	// GaveUp, unless nil, says why the model is not whole. Nothing follows from it then.
	GaveUp *interp.Note

	// Losses has the condition for each way to lose the message: no copy, a refusal, and each redirect.
	Losses map[string]sat.Formula
}

// A Site is one time that a command is met.
type Site struct {
	interp.Place
	// Reached is the condition that the run gets here. Test is that of an if or elsif, and else true.
	Reached, Test sat.Formula
	// Within is the test of the branch that the command stands in, and Spelling the command with its arguments in one form.
	Within   sat.Formula
	Spelling string
	// Opaque, unless "", says what is not known about it.
	Opaque string
	// Assumes holds what the model takes for granted here.
	Assumes []Assumption
}

// IsBranch reports whether the command is an if, elsif or else.
func (s Site) IsBranch() bool { return s.Node.IsBranch() }

// Run makes the model of a filter that has no findings. If like is the model of a similar
// filter, the new one takes over its formulas where it can prove that they mean the same.
func (c *Context) Run(filter *interp.Filter, mode Mode, like *Model, steps *budget.Budget) *Model {
	x := c.newRun(filter, mode, steps)
	x.guide = newGuide(like, steps)
	x.isEmbedded = isEmbedded(filter)
	if x.isEmbedded {
		x.HidesExamples, x.isEmbedded = true, mode == ForProof
	}
	x.mayMeetLimit = mayMeetLimit(filter)
	x.editsHeader = slices.ContainsFunc(filter.Scripts, func(s *interp.Script) bool { return s.Used["editheader"] })
	x.receive()
	x.checkRequires()
	x.block(x.script.Commands)
	x.leaveScript()
	x.handBackVariables()
	return x.Model
}

// A run is one model in the making.
type run struct {
	*Context
	*Model
	filter *interp.Filter
	mode   Mode
	steps  *budget.Budget
	guide  *guide
	// isEmbedded says that the script is part of another that we do not have.
	isEmbedded bool
	// isOrdinary says that the conditions need to hold only for a [condition.OrdinaryMessage].
	isOrdinary bool
	// These say what the filter may do anywhere.
	editsHeader, mayMeetLimit bool

	usage     map[*cell]usage
	leftovers []leftover

	// here is the condition that the run gets to the command at hand.
	here sat.Formula
	// within is the test of the branch at hand.
	within sat.Formula
	// evaluating holds what else must be so for the test at hand to be looked at.
	evaluating []sat.Formula
	site       int     // the one at hand
	values     binding // of the command or test at hand
	// numbers stand for the local variables while a loop is summed up, so that their names do not count.
	numbers map[variable]string

	*frame
	open  []*interp.Script
	stops int // how many were met
	state
	targetFlags  map[string][]string // all that were ever stored to each
	firstHistory map[string]string   // the editHistory at the first action for each target
	spellings    map[string]string   // the first of each flag and each recipient
	mixesCase    bool                // a flag has had a second
}

func (c *Context) newRun(filter *interp.Filter, mode Mode, steps *budget.Budget) *run {
	x := &run{
		Context: c, filter: filter, mode: mode, steps: steps, here: sat.True, within: sat.True,
		Model: &Model{Effects: map[string]sat.Formula{}, Losses: map[string]sat.Formula{}, Asks: map[*Question]bool{}},
		usage: map[*cell]usage{}, targetFlags: map[string][]string{}, spellings: map[string]string{},
		firstHistory: map[string]string{}, open: filter.Scripts[:1:1],
	}
	x.frame = x.newFrame(filter.Scripts[0])
	return x
}

func (x *run) place() interp.Place { return x.Sites[x.site].Place }

func (x *run) giveUp(reason string) {
	if x.GaveUp == nil {
		x.GaveUp = &interp.Note{Place: x.place(), Message: reason}
	}
}

// opaque notes why the site at hand is not fully understood.
func (x *run) opaque(reason string) {
	if len(x.Sites) > 0 && x.Sites[x.site].Opaque == "" {
		x.Sites[x.site].Opaque = reason
	}
}

// effect says that something happens here, if a condition holds as well.
func (x *run) effect(name string, when sat.Formula) {
	if now := x.And(x.here, when); now != sat.False {
		x.setEffect(name, x.Or(x.Effects[name], now))
	}
}

// overrideEffect says that a condition decides here whether something happens, whatever did before.
func (x *run) overrideEffect(name string, when sat.Formula) {
	x.setEffect(name, x.If(x.here, when, x.Effects[name]))
}

func (x *run) setEffect(name string, when sat.Formula) {
	x.steps.Spend(1)
	if _, known := x.Effects[name]; !known {
		x.Names = append(x.Names, name)
	}
	x.Effects[name] = when
}

// fail says that the run ends with an error here, if a condition holds. It must be sure to.
func (x *run) fail(when sat.Formula) { x.Fails = x.Or(x.Fails, x.And(x.here, when)) }

// Differs returns the condition that two models treat a message differently.
func (c *Context) Differs(a, b *Model) sat.Formula {
	var differences []sat.Formula
	for _, name := range a.Names {
		differences = append(differences, c.Xor(a.Effects[name], b.Effects[name]))
	}
	for _, name := range b.Names {
		if _, shared := a.Effects[name]; !shared {
			differences = append(differences, b.Effects[name])
		}
	}
	return c.Or(c.Xor(a.Fails, b.Fails), c.And(a.Fails.Not(), c.AnyOf(differences)))
}
