package batch

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A MessageResult is what a command made of one message.
type MessageResult[T any] struct {
	mailstore.Message
	Value T
	// Findings count their lines from the start of the message.
	Findings diag.List

	err error
}

// EachMessage works on the messages of the inputs in parallel, and delivers the results in order.
// It leaves out deleted messages. One that cannot be read, or whose findings have an error,
// it reports instead of delivering it.
func EachMessage[T any](
	c *console.Console, inputs []fileutil.Input, work func(*MessageResult[T]), deliver func(*MessageResult[T]),
) *MessageCounts {
	counts := &MessageCounts{inputs: inputs}
	inParallel(readMessages[T](inputs), func(r *MessageResult[T]) *MessageResult[T] {
		if r.err == nil && r.Findings == nil && !r.Deleted {
			work(r)
		}
		return r
	}, func(r *MessageResult[T]) {
		if skipped, ok := errors.AsType[mailstore.SkippedError](r.err); ok {
			c.PrintMessage("sievexml: warning: left out %s, which may hold mail: %v", r.Name, skipped)
			return
		}
		switch {
		case r.Deleted:
		case r.err != nil:
			c.PrintError(r.err)
		case r.Findings.HasErrors():
			c.PrintFindings(r.unit())
			c.Fail(console.ExitFindings)
		default:
			if len(r.Findings) > 0 {
				c.PrintFindings(r.unit())
			}
			deliver(r)
		}
		counts.add(r.Message)
		c.ShowProgress(func() string { return counts.progress(r.Message) })
	})
	c.ClearProgress()
	return counts
}

// readMessages yields the messages of the inputs. One beyond a limit has a finding, and no error.
func readMessages[T any](inputs []fileutil.Input) iter.Seq[*MessageResult[T]] {
	return func(yield func(*MessageResult[T]) bool) {
		for m, err := range mailstore.Messages(inputs) {
			r := &MessageResult[T]{Message: m, err: err}
			if limit, ok := errors.AsType[mailstore.LimitError](err); ok {
				r.Findings, r.err = diag.List{textpos.NewFile(m.File.Name(), "").Errorf(0, 0, "limit", "%v", limit)}, nil
			}
			if !yield(r) {
				return
			}
		}
	}
}

// unit places the findings in the file that holds the message.
func (r *MessageResult[T]) unit() report.Unit {
	for i := range r.Findings {
		r.Findings[i].Line += r.Line - 1
		r.Findings[i].EndLine += r.Line - 1
	}
	return report.Unit{File: r.File.Name(), Findings: r.Findings, Source: func(name string) *textpos.File {
		if r.Number > 0 { // an mbox is never in memory whole, so there is no line to show
			return textpos.NewFile(name, "")
		}
		file, _ := xmldoc.Decode(name, r.Data, nil)
		return textpos.NewFile(name, strings.Repeat("\n", r.Line-1)+file.Text)
	}}
}

// MessageCounts counts the messages that a command has been through.
type MessageCounts struct {
	inputs                 []fileutil.Input
	current                int // an index into inputs
	seen, deleted, partial int
	firstPartial           string
}

// Found returns how many messages there were, apart from deleted ones.
func (n *MessageCounts) Found() int { return n.seen - n.deleted }

func (n *MessageCounts) add(m mailstore.Message) {
	n.seen++
	if m.Deleted {
		n.deleted++
	} else if m.Partial {
		n.partial++
		n.firstPartial = cmp.Or(n.firstPartial, m.Name)
	}
	for n.inputs[n.current].Path != m.File.Path {
		n.current++
	}
}

func (n *MessageCounts) progress(m mailstore.Message) string {
	text := report.Count(n.seen, "message")
	if len(n.inputs) > 1 {
		text += fmt.Sprintf(", file %d of %d", n.current+1, len(n.inputs))
	}
	if size := m.File.Size(); size > 0 && m.Number > 0 {
		text += fmt.Sprintf(", %d%% of the mbox", min(100, 100*m.Offset/size))
	}
	return text
}

// PrintNotices says which messages were left out or read in part, and if paths had none.
func (n *MessageCounts) PrintNotices(c *console.Console, paths []string) {
	if n.deleted > 0 {
		c.PrintMessage("sievexml: left out %s marked as deleted", report.Count(n.deleted, "message"))
	}
	if n.partial > 0 {
		c.PrintMessage("sievexml: read %s without the attachments or text that Apple Mail keeps elsewhere "+
			"(first: %s); export the mailbox to have them whole",
			report.Count(n.partial, "message"), n.firstPartial)
	}
	if n.Found() == 0 && len(n.inputs) > 0 { // without inputs, Find has said so
		c.PrintMessage("sievexml: no messages found in %s", strings.Join(paths, ", "))
	}
}
