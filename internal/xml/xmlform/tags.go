package xmlform

// This file writes indented tags.

import (
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/sieve"
)

const spaces = "                                "

// line starts a line for an element that stands for a span and reaches levels deep.
func (e *encoder) line(from sieve.Span, levels int) {
	e.newLine()
	if e.origins != nil {
		e.origins.starts, e.origins.spans = append(e.origins.starts, len(e.out)), append(e.origins.spans, from)
	}
	if e.depth+levels > limits.ElementNesting && !e.tooDeep {
		e.tooDeep = true
		e.findings = append(e.findings, e.file.Errorf(from.Pos, from.End, "limit",
			"as XML this is nested more than %d deep", limits.ElementNesting))
	}
}

func (e *encoder) newLine() {
	e.out = append(e.out, '\n')
	for left := 2 * e.depth; left > 0; left -= len(spaces) {
		e.out = append(e.out, spaces[:min(left, len(spaces))]...)
	}
}

func (e *encoder) write(parts ...string) {
	for _, part := range parts {
		e.out = append(e.out, part...)
	}
}

// begin writes a start tag, and returns the mark that end needs.
func (e *encoder) begin(from sieve.Span, element string, attributes ...string) int {
	e.line(from, 1)
	e.write("<", element)
	e.write(attributes...)
	return e.beginContent()
}

func (e *encoder) beginContent() int {
	e.out = append(e.out, '>')
	e.depth++
	return len(e.out)
}

func (e *encoder) end(element string, mark int) {
	e.depth--
	if len(e.out) == mark {
		e.out = append(e.out[:mark-1], "/>"...)
		return
	}
	e.newLine()
	e.write("</", element, ">")
}

func (e *encoder) textElement(from sieve.Span, element, text string) {
	e.line(from, 1)
	e.write("<", element, ">")
	e.out = escape.AppendXMLText(e.out, text)
	e.write("</", element, ">")
}
