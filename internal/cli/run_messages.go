package cli

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/report/outcome"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// An evaluation is what the filters made of one message.
type evaluation struct {
	outcome *outcome.Outcome
	differs bool
	text    []byte // nil if it is not to be printed
}

type runResult = batch.MessageResult[evaluation]

// parseMessage also evaluates the message, unless the order of the messages matters.
func (r *dryRun) parseMessage(m *runResult) {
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

func (r *dryRun) evaluate(m *runResult) {
	e, o, settings := &m.Value, m.Value.outcome, r.settingsFor(m)
	run := func(filter *interp.Filter, memory *interp.Memory) outcome.Run {
		return outcome.Run{
			Filter: filter, Result: filter.Run(o.Message, settings, interp.Options{Sender: m.Sender, Memory: memory, Trace: r.trace}),
		}
	}
	o.Run = run(r.filter, r.memory)
	if r.old != nil {
		o.Old = new(run(r.old, r.oldMemory))
		e.differs = o.Differs()
	}
	switch {
	case r.summaryOnly || r.old != nil && !e.differs:
	case r.asJSON:
		e.text = []byte(o.JSON())
	default:
		e.text = []byte(o.Text())
	}
}

func (r *dryRun) printOutcome(m *runResult) {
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

func (r *dryRun) printSummary() {
	count := r.summary.Messages
	if r.asJSON || count == 0 || count == 1 && !r.summaryOnly && r.old == nil {
		return
	}
	if r.printedOutcome {
		r.console.Print("\n")
	}
	r.console.Print(r.summary.Text())
}
