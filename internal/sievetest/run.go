package sievetest

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report/outcome"
)

// A Verdict is what came of a case.
type Verdict struct {
	Case *Case
	// Result is nil if the message could not be read.
	Result *interp.Result
	// Findings is empty if the case passes.
	Findings diag.List
	// Unreadable says that the message's file is the cause.
	Unreadable bool
	// PartialMessage names the message, if Apple Mail keeps a part of it elsewhere.
	PartialMessage string

	missing []*expectation
	extra   []*interp.Action
}

// Outdated reports whether an update would make the case pass.
func (v *Verdict) Outdated() bool { return len(v.missing)+len(v.extra) > 0 }

// Run runs one of the file's cases. It tells visit, unless nil, of each command that runs.
// A message in Email+XML is read with xml.
func (f *File) Run(xml parse.XMLSupport, c *Case, filter *interp.Filter, visit func(interp.Place)) *Verdict {
	v := &Verdict{Case: c}
	msg, sender := f.readMessage(xml, v)
	if msg == nil {
		return v
	}
	v.Result = filter.Run(msg, c.settings, interp.Options{Sender: sender, Visit: visit})
	at := cmp.Or(c.expectKey, c.node)
	if e := v.Result.Error; e != nil && e.Undecided {
		v.Findings = diag.List{f.finding(at, RuleFailed, "%s: cannot be decided\n%s: %s", c.Name, e.From(nil), e.Message)}
		return v
	}
	v.missing, v.extra = matchActions(c.expected, actualActions(v.Result))
	if v.Outdated() {
		traced := filter.Run(msg, c.settings, interp.Options{Sender: sender, Trace: true})
		v.Findings = diag.List{f.finding(at, RuleFailed, "%s: %s\n%s", c.Name,
			v.headline(), v.details(outcome.Run{Filter: filter, Result: traced}))}
	}
	return v
}

func (f *File) readMessage(xml parse.XMLSupport, v *Verdict) (msg *message.Message, sender string) {
	c := v.Case
	if c.path == "" {
		return message.Parse(c.text), ""
	}
	var found []mailstore.Message
	deleted := 0
	for stored, err := range mailstore.Messages([]fileutil.Input{{Path: c.path}}) {
		switch {
		case err != nil:
			v.Findings, v.Unreadable = diag.List{f.finding(c.messageAt, RuleFile, "%v", err)}, true
			return nil, ""
		case stored.Deleted:
			deleted++
		case found != nil:
			v.Findings = diag.List{f.finding(c.messageAt, RuleFile, "%s holds several messages, and a case takes one", c.path)}
			return nil, ""
		default:
			found = append(found, stored)
		}
	}
	switch {
	case found != nil:
		if found[0].Partial {
			v.PartialMessage = found[0].Name
		}
		msg, v.Findings = load.Message(xml, found[0].Name, found[0].Data)
		return msg, found[0].Sender
	case deleted > 0:
		v.Findings = diag.List{f.finding(c.messageAt, RuleFile, "%s holds no message but %d marked as deleted", c.path, deleted)}
	default:
		v.Findings = diag.List{f.finding(c.messageAt, RuleFile, "%s is empty", c.path)}
	}
	return nil, ""
}

func (v *Verdict) headline() string {
	got := make([]string, len(v.extra))
	for i, a := range v.extra {
		got[i] = a.String()
		if a.Name == errorAction {
			got[i] = "an error"
		}
	}
	switch {
	case len(v.Case.expected) == 0:
		return `nothing is expected yet; write "expect:", or let --update do so`
	case len(v.extra) == 0:
		return "expected " + joinExpectations(v.missing) + " too"
	case len(v.missing) == 0:
		return "did not expect " + strings.Join(got, ", ")
	}
	return "expected " + joinExpectations(v.missing) + ", got " + strings.Join(got, ", ")
}

func joinExpectations(expected []*expectation) string {
	texts := make([]string, len(expected))
	for i, e := range expected {
		texts[i] = e.String()
	}
	return strings.Join(texts, ", ")
}

func (v *Verdict) details(run outcome.Run) string {
	var lines []string
	add := func(label string, texts []string) {
		for _, text := range texts {
			lines, label = append(lines, fmt.Sprintf("%-9s %s", label, strings.ReplaceAll(text, "\n", `\n`))), ""
		}
	}
	var expected, notes []string
	for _, e := range v.Case.expected {
		expected = append(expected, e.String())
	}
	for _, note := range run.Notes {
		notes = append(notes, note.From(nil)+": "+note.Message)
	}
	add("expected:", expected)
	add("actual:", run.Lines())
	add("because:", decidingTests(run, v.missing))
	add("note:", notes)
	return strings.Join(lines, "\n")
}
