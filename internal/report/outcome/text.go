// Package outcome writes what a filter does with messages, for people and as JSON.
package outcome

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A Run is the result of one filter on one message.
type Run struct {
	Filter *interp.Filter
	*interp.Result
}

// An Outcome is all there is to say of one message.
type Outcome struct {
	Name    string
	Message *message.Message
	Run
	// Old is the run of the filter that is compared with, or nil.
	Old *Run
}

// Differs reports whether the two filters treat the message differently, or may do so.
func (o *Outcome) Differs() bool {
	return o.Undecided() || o.Old.Undecided() || !slices.Equal(o.Effects(), o.Old.Effects())
}

// Undecided reports whether the run could not be finished.
func (r Run) Undecided() bool { return r.Error != nil && r.Error.Undecided }

// lines collects text in which nothing acts on a terminal.
type lines struct{ strings.Builder }

func (l *lines) add(parts ...string) {
	for _, part := range parts {
		l.WriteString(escape.Line(part))
	}
	l.WriteByte('\n')
}

// Text returns the outcome as lines for a person.
func (o *Outcome) Text() string {
	var out lines
	heading := o.Name + ":"
	if subject := o.Message.Header.First("subject"); subject != nil {
		heading += " " + interp.Quote(textpos.Truncate(subject.Text()))
	}
	if from := o.Message.Header.First("from"); from != nil {
		if mailboxes := from.Addresses(); len(mailboxes) > 0 {
			heading += " from " + textpos.Truncate(mailboxes[0].String())
		}
	}
	out.add(heading)
	if o.Old != nil {
		o.Old.write(&out, "  - ")
		o.write(&out, "  + ")
	} else {
		o.write(&out, "  ")
	}
	return out.String()
}

func (r Run) write(out *lines, indent string) {
	places, width := make([]string, len(r.Steps)), 0
	for i, step := range r.Steps {
		places[i] = filepath.Base(step.From(r.Filter.Scripts[0]))
		width = max(width, len(places[i]))
	}
	for i, step := range r.Steps {
		text := strings.Repeat("  ", step.Depth) + interp.Describe(step.Node)
		if step.Result != nil && step.Node.Name != "else" {
			text += fmt.Sprint(" → ", *step.Result)
		}
		if why := step.Explain(); why != "" {
			text += ": " + why
		}
		out.add(indent, fmt.Sprintf("%-*s | ", width, places[i]), escape.Invisible(text))
	}
	for _, line := range r.Lines() {
		out.add(indent, line)
	}
}

// Lines gives the error, if any, and each action with its place.
func (r Run) Lines() (all []string) {
	main := r.Filter.Scripts[0]
	if r.Error != nil {
		all = append(all, r.errorKind()+": "+r.Error.Message+" ("+r.Error.From(main)+")")
	}
	for _, a := range r.Actions {
		if a.Implicit {
			all = append(all, a.String()+" (implicit)")
		} else {
			all = append(all, a.String()+" ("+a.From(main)+")")
		}
	}
	return all
}

func (r Run) errorKind() string {
	if r.Undecided() {
		return "undecided"
	}
	return "error"
}
