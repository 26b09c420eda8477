// Package symbolic runs a filter on all messages at once. Where package interp follows one path through a script, this package follows
// every path, and records the condition under which each effect happens.
//
// It must never treat two things as equal if they may differ. So whatever it cannot model becomes an unknown, keyed by everything that it
// may depend on.
package symbolic

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A Context holds what the models that are compared have in common. It is not safe for concurrent use.
type Context struct {
	*condition.Space
	// Questions are the tests that only a server can answer, in all models.
	Questions []*Question
	// Doubted, if set, is an assumption that the models must not make.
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
	// ForProof models everything uncertain as an unknown.
	ForProof Mode = iota
	// ForExamples runs each loop once, as for a message of one part, and each script as the interpreter does.
	ForExamples
)

// A Model is what a filter does with every message.
type Model struct {
	// Effects maps each possible effect to the condition that it happens, unless the run fails. Equal effects have equal names.
	Effects map[string]sat.Formula
	// Names lists the keys of Effects in the order of the script.
	Names []string
	// Fails is the condition that the run ends with an error, and Undecided the condition that the interpreter cannot finish it.
	Fails, Undecided sat.Formula
	// Sites holds the commands in the order in which they are met.
	Sites []Site
	// Asks holds the questions that this filter has.
	Asks map[*Question]bool
	// HidesExamples says that the [ForExamples] model differs from the [ForProof] model, so finding examples needs a run of its own.
	HidesExamples bool
	// GaveUp, unless nil, says why the model is incomplete. No conclusion may then be drawn from it.
	GaveUp *interp.Note

	// Losses has the condition for each way to lose the message: no copy, a refusal, and each redirect.
	Losses map[string]sat.Formula
}

// A Site is one visit to a command. A command in a script that is included twice has two sites.
type Site struct {
	interp.Place
	// Reached is the condition that the run gets here. Test is the condition of an if or elsif, and true for other commands.
	Reached, Test sat.Formula
	// Within is the test of the enclosing branch. Spelling is the command with its arguments in canonical form.
	Within   sat.Formula
	Spelling string
	// Opaque, unless "", says why the command is not modelled exactly.
	Opaque string
	// Assumes holds what the model takes for granted here.
	Assumes []Assumption
}

// IsBranch reports whether the command is an if, elsif or else.
func (s Site) IsBranch() bool { return s.Node.IsBranch() }

// Run builds the model of a filter that has no findings. If like is the model of a similar filter, the new model reuses its formulas where
// they are proved equivalent.
func (c *Context) Run(filter *interp.Filter, mode Mode, like *Model, steps *sat.Budget) *Model {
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

// A run holds the state of building one model.
type run struct {
	*Context
	*Model
	filter *interp.Filter
	mode   Mode
	steps  *sat.Budget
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
	// evaluating holds the conditions, besides here, under which the current test is evaluated.
	evaluating []sat.Formula
	site       int     // the index of the current site in Sites
	values     binding // of the command or test at hand
	// numbers replace the names of local variables while a loop is summarised, so that renaming a variable makes no difference.
	numbers map[variable]string

	*frame
	open  []*interp.Script
	stops int // how many commands that end the run were met
	state
	targetFlags  map[string][]string // by target: every flag that any action has stored with it
	firstHistory map[string]string   // the editHistory at the first action for each target
	spellings    map[string]string   // the first spelling of each flag and recipient
	mixesCase    bool                // some flag was written in two letter cases
}

func (c *Context) newRun(filter *interp.Filter, mode Mode, steps *sat.Budget) *run {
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

// overrideEffect replaces the condition of an effect with when, for the messages that reach this point.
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

// fail records that the run ends with an error here under a condition. The failure must be certain, not merely possible.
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
