// Package interp runs a filter on a message and says what would happen. It sends,
// stores and executes nothing. Where the RFCs leave a choice, it does as Dovecot does.
package interp

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
)

// Options say what a run takes beyond the settings, and what it records.
type Options struct {
	// Sender is the envelope's sender as a mailbox file gave it, or "".
	Sender string
	// Memory is that of earlier messages, or nil. The run adds to it.
	Memory *Memory
	// Trace fills Result.Steps.
	Trace bool
	// Visit, if set, is told of each command that runs.
	Visit func(Place)
	// Host, if set, is asked first about each command and test.
	Host Host
}

// A Host adds commands and tests to the language, as a test suite does.
type Host interface {
	Command(m *Machine, n *sema.Node) (handled bool)
	Test(m *Machine, n *sema.Node) (result, handled bool)
}

// A Result is what a filter does with one message.
type Result struct {
	// Actions are in the order of the script, with the implicit keep last.
	Actions []*Action
	// Error is what ended the run, or nil.
	Error *Error
	// Taken holds the if, elsif and else commands whose blocks ran, each once.
	Taken []Place
	// Notes say what was assumed.
	Notes []Note
	Steps []Step
}

// An Error ends a run. After a runtime error in the filter, the only action is the implicit keep.
type Error struct {
	Place
	Message string
	// Undecided says that a server would continue, but the interpreter cannot tell how. The result then has no actions.
	Undecided bool
}

// A Note is a remark on one place.
type Note struct {
	Place
	Message string
}

// flow says how a command ended.
type flow uint8

const (
	flowNext flow = iota
	flowBreak
	flowReturn
	flowStop
)

// A Machine is one run in progress.
type Machine struct {
	filter   *Filter
	settings *Settings
	options  Options
	message  *message.Message
	header   message.Header // as edited so far

	frame
	node     *sema.Node // the command or test at hand
	flow     flow
	breaking *sema.Node    // the break command that is leaving loops
	part     *message.Part // the MIME part of the innermost loop, or nil
	loops    int
	open     []*Script // the scripts that are running
	depth    int       // of includes
	included map[*Script]bool
	globals  map[string]string
	flags    string // the internal variable of RFC 5232 §3

	index    *keyIndex // or nil
	searches []search  // for each of its groups
	edition  int       // counts the changes of message and header

	lastMatch    *regexMatch
	given        *State // set by [Filter.Evaluate]
	lastAssigned string

	deliveries
	result  *Result
	taken   map[*sema.Node]bool
	noted   map[*sema.Node]bool
	seen    []memo
	steps   int
	nesting int // of the trace
	step    int // the trace's entry for the test at hand, or -1
}

// A frame is the state that is local to one script, main or included.
type frame struct {
	script    *Script
	variables map[string]string
	repeating bool            // the script has run before
	declared  map[string]bool // the names that stand for global variables
	matches   []string
	// costlyMatch is the last match, if its groups took too much work to find.
	costlyMatch *regexMatch
}

// Run runs a filter that has no findings.
func (f *Filter) Run(msg *message.Message, settings *Settings, options Options) *Result {
	return f.run(msg, settings, options, f.indexForRun()).Result()
}

func (f *Filter) run(msg *message.Message, settings *Settings, options Options, index *keyIndex) *Machine {
	m := &Machine{
		filter: f, settings: settings, options: options, frame: frame{script: f.Scripts[0]}, open: f.Scripts[:1:1],
		result: &Result{}, step: -1, index: index,
	}
	m.SetMessage(msg)
	m.runScript()
	return m
}

// runScript runs the current script.
func (m *Machine) runScript() {
	if m.script.Enabled("imapsieve") && m.hasQuirk(spec.IMAPSieveOnlyInIMAP) && !m.settings.isInIMAP() {
		if require := m.script.RequireOf("imapsieve"); require != nil {
			m.node = require
			m.fail("%s %s; for a run in IMAP, %s", m.filter.server.Title,
				spec.IMAPSieveOnlyInIMAP, howToSet("environment", "imap.cause=APPEND"))
		}
	}
	m.Block(m.script.Commands)
}

// SetMessage replaces the current message.
func (m *Machine) SetMessage(msg *message.Message) {
	m.message, m.header = msg, msg.Header
	m.edition++
}

// Result ends the run and returns its result. A host may go on from there with no actions taken.
func (m *Machine) Result() *Result {
	result := m.result
	switch {
	case result.Error == nil:
		result.Actions = m.finalActions()
		m.options.Memory.add(m.seen) // only after a run that succeeds (RFC 7352 §3)
	case !result.Error.Undecided: // RFC 5228 §2.10.6
		result.Actions = []*Action{{Name: "keep", Implicit: true, Header: m.message.Header}}
	}
	if m.options.Host != nil {
		m.result, m.deliveries, m.seen = &Result{}, deliveries{}, nil
	}
	return result
}

func (m *Machine) place() Place { return Place{m.script, m.node} }

func (m *Machine) limits() Limits { return m.settings.Limits.or(limitsOf(m.filter.server)) }

func (m *Machine) hasQuirk(q spec.Quirk) bool { return m.filter.server.HasQuirk(q) }

// fail ends the run with a runtime error.
func (m *Machine) fail(format string, args ...any) {
	if m.result.Error == nil {
		m.result.Error = &Error{Place: m.place(), Message: fmt.Sprintf(format, args...)}
	}
}

// undecided ends the run because the interpreter cannot tell what a server would do.
func (m *Machine) undecided(format string, args ...any) {
	if m.result.Error == nil {
		m.result.Error = &Error{Place: m.place(), Message: fmt.Sprintf(format, args...), Undecided: true}
	}
}

func (m *Machine) note(format string, args ...any) {
	if !m.noted[m.node] {
		put(&m.noted, m.node, true)
		m.result.Notes = append(m.result.Notes, Note{m.place(), fmt.Sprintf(format, args...)})
	}
}

// put makes a map only when it is needed, since most runs need none.
func put[K comparable, V any](to *map[K]V, key K, value V) {
	if *to == nil {
		*to = map[K]V{}
	}
	(*to)[key] = value
}

// Block runs commands.
func (m *Machine) Block(commands []*sema.Node) {
	taken := false // a branch of the chain at hand has been taken
	for _, n := range commands {
		if n.ContinuesChain() && taken {
			continue
		}
		m.node = n
		if m.flow != flowNext || !m.spend(0) {
			return
		}
		if m.options.Visit != nil {
			m.options.Visit(m.place())
		}
		switch {
		case m.options.Host != nil && m.options.Host.Command(m, n), !m.checkKnown(n):
		case n.IsBranch():
			taken = m.branch(n)
		default:
			m.command(n)
		}
	}
}

func (m *Machine) checkKnown(n *sema.Node) bool {
	if n.Spec == nil || n.Broken {
		m.undecided("cannot tell what this %s does: it uses an extension that sievexml does not know", n.Name)
	} else if n.Opaque {
		m.undecided("cannot tell what this %s does: it uses Stalwart's own expressions, variables or tags", n.Name)
	}
	return m.result.Error == nil
}

func (m *Machine) branch(n *sema.Node) bool {
	step := m.traceStart(n)
	taken := n.Name == "else" || m.test(n.Tests[0])
	m.traceResult(step, taken)
	if taken && m.result.Error == nil {
		if !m.taken[n] {
			put(&m.taken, n, true)
			m.result.Taken = append(m.result.Taken, Place{m.script, n})
		}
		m.Block(n.Block)
	}
	m.nesting--
	return taken
}

func (m *Machine) command(n *sema.Node) {
	if n.Name == "require" {
		return
	}
	m.traceStart(n)
	switch n.Name {
	case "stop":
		m.flow = flowStop
	case "return":
		m.flow = flowReturn
	case "break":
		m.flow, m.breaking = flowBreak, n
	case "error":
		m.fail("%s", message.LF(m.text(n.Params[0])))
	case "include":
		m.include(n)
	case "foreverypart":
		m.loop(n)
	case "global":
		m.declare(n)
	case "set":
		m.set(n, n.Params[0], m.text(n.Params[1]))
	case "extracttext":
		m.extractText(n)
	default:
		if n.Does(spec.ChangesFlags) {
			m.changeFlags(n)
		} else {
			m.action(n)
		}
	}
	m.nesting--
}

// include runs another script (RFC 6609 §3.2).
func (m *Machine) include(n *sema.Node) {
	script := m.filter.included[n]
	switch running := slices.Contains(m.open, script); {
	case script == nil, n.Tag("once") != nil && (running || m.included[script]):
		return
	case running:
		m.fail("%q ends up including itself", n.Params[0].Text())
		return
	case m.depth >= m.limits().IncludeDepth:
		m.fail("includes are nested more than %d deep", m.depth)
		return
	}
	outer := m.frame
	m.frame, m.open, m.depth = frame{script: script, repeating: m.included[script]}, append(m.open, script), m.depth+1
	put(&m.included, script, true)
	m.runScript()
	if m.flow == flowReturn {
		m.flow = flowNext
	}
	m.frame, m.node, m.open, m.depth = outer, n, m.open[:m.depth], m.depth-1
}

// loop runs foreverypart. It visits every part of the message, or in a nested loop the descendants of the outer loop's part (RFC 5703
// §3.1).
func (m *Machine) loop(n *sema.Node) {
	if m.loops >= m.limits().LoopDepth {
		m.fail("foreverypart loops are nested more than %d deep", m.loops)
		return
	}
	outer := m.part
	m.loops++
	m.currentPart().Walk(func(part *message.Part) bool {
		m.part = part
		if part != outer {
			m.Block(n.Block)
		}
		return m.flow == flowNext && m.spend(0)
	})
	m.part = outer
	m.loops--
	if m.flow == flowBreak {
		name, label := m.breaking.TagValue("name"), n.TagValue("name")
		if name == nil || label != nil && label.Text() == name.Text() {
			m.flow = flowNext
		}
	}
}

func (m *Machine) currentPart() *message.Part {
	if m.part == nil {
		return &m.message.Part
	}
	return m.part
}
