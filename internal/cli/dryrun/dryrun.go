// Package dryrun runs a filter on stored messages and prints what it would do, for "sievexml run".
package dryrun

import (
	"errors"
	"fmt"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/report/outcome"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// Options say what to run, and what to print.
type Options struct {
	Repository load.Repository
	Settings   *interp.Settings
	Clock      Clock
	// Filter is a path. OldFilter, unless nil, is that of a filter to compare it with.
	Filter    string
	OldFilter *string
	// Messages holds the paths of files and folders.
	Messages                 []string
	Trace, JSON, SummaryOnly bool
}

type runner struct {
	Options
	console           *console.Console
	filter, old       *interp.Filter
	memory, oldMemory *interp.Memory // nil unless a filter looks back at earlier messages
	summary           *outcome.Summary
	printedNotes      map[interp.Place]bool
	printedOutcome    bool
	sawMailbox        bool
}

// An evaluation is what the filters made of one message.
type evaluation struct {
	outcome *outcome.Outcome
	differs bool
	text    []byte // nil if it is not to be printed
}

type result = batch.MessageResult[evaluation]

// Run prints the outcome for each message, then a summary, and sets the console's exit code.
func Run(c *console.Console, options Options) error {
	r := &runner{Options: options, console: c, printedNotes: map[interp.Place]bool{}}
	if !r.loadFilters() {
		return nil
	}
	shared, oldFromStdin := batch.SharedIncludes(r.old, r.filter), r.old != nil && *r.OldFilter == fileutil.Stdin
	if shared != "" && oldFromStdin && r.old.Scripts[0].File.Text == r.filter.Scripts[0].File.Text {
		return fmt.Errorf("nothing to compare: both filters have the same text, and include today's %s; %s", shared, batch.CheckoutAdvice)
	}
	r.summary = outcome.NewSummary(r.filter, r.old != nil)
	inputs := batch.Find(c, r.Messages, nil, batch.Mail, batch.EmailXML)
	batch.PrepareHeap(min(batch.SmallHeap, batch.EstimateMemory(inputs)))
	counts := batch.EachMessage(c, inputs, r.parseMessage, r.printOutcome)
	r.printSummary()
	counts.PrintNotices(c, r.Messages)
	r.suggestReceived()
	if counts.Found() == 0 {
		c.PrintError(errors.New("the filter was not run on any message"))
	}
	if shared != "" && (oldFromStdin || c.ExitCode() == console.ExitOK) {
		batch.WarnOfSharedIncludes(c, shared)
	}
	return nil
}

// loadFilters reports whether the filters can be run.
func (r *runner) loadFilters() bool {
	batch.PrepareHeap(batch.EstimateMemory([]fileutil.Input{{Path: r.Filter}}))
	r.filter = batch.LoadFilter(r.console, r.Repository, r.Filter, r.Settings.Limits)
	if r.OldFilter != nil {
		r.Repository.Home = r.Filter
		r.old = batch.LoadFilter(r.console, r.Repository, *r.OldFilter, r.Settings.Limits)
		if r.old == nil {
			return false
		}
	}
	if r.filter != nil && (r.filter.Remembers() || r.old != nil && r.old.Remembers()) {
		r.memory, r.oldMemory = &interp.Memory{}, &interp.Memory{}
	}
	return r.filter != nil
}

// parseMessage also evaluates the message, unless the order of the messages matters.
func (r *runner) parseMessage(m *result) {
	msg, findings := load.Message(xmlsupport.Libxml, m.File.Name(), m.Data)
	if msg == nil {
		m.Findings = findings
		return
	}
	m.Value.outcome, m.Data = &outcome.Outcome{Name: m.Name, Message: msg}, nil
	if r.memory == nil {
		r.evaluate(m)
	}
}

func (r *runner) evaluate(m *result) {
	e, o, settings := &m.Value, m.Value.outcome, r.settingsFor(m)
	run := func(filter *interp.Filter, memory *interp.Memory) outcome.Run {
		return outcome.Run{Filter: filter, Result: filter.Run(o.Message, settings, interp.Options{Sender: m.Sender, Memory: memory, Trace: r.Trace})}
	}
	o.Run = run(r.filter, r.memory)
	if r.old != nil {
		o.Old = new(run(r.old, r.oldMemory))
		e.differs = o.Differs()
	}
	switch {
	case r.SummaryOnly || r.old != nil && !e.differs:
	case r.JSON:
		e.text = []byte(o.JSON())
	default:
		e.text = []byte(o.Text())
	}
}

func (r *runner) printOutcome(m *result) {
	if r.memory != nil {
		r.evaluate(m)
	}
	e := m.Value
	r.sawMailbox = r.sawMailbox || m.InMailbox()
	if e.differs || r.old == nil && e.outcome.Error != nil {
		r.console.Fail(console.ExitFindings)
	}
	r.summary.Add(e.outcome, e.differs)
	r.console.PrintResult(e.text)
	r.printedOutcome = r.printedOutcome || e.text != nil
	for _, note := range e.outcome.Notes {
		if !r.printedNotes[note.Place] {
			r.printedNotes[note.Place] = true
			r.console.PrintFindings(report.Unit{Findings: diag.List{note.Finding(diag.Note, "assumed", note.Message)}})
		}
	}
}

func (r *runner) printSummary() {
	count := r.summary.Messages
	if r.JSON || count == 0 || count == 1 && !r.SummaryOnly && r.old == nil {
		return
	}
	if r.printedOutcome {
		r.console.Print("\n")
	}
	r.console.Print(r.summary.Text())
}
