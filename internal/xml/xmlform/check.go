package xmlform

// This file reports what the XML form cannot carry, and mistakes that it would hide.

import (
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

func (e *encoder) notRepresentable(at sieve.Span, format string, args ...any) {
	e.findings = append(e.findings, e.file.Errorf(at.Pos, at.End, "not-representable", format, args...))
}

func (e *encoder) checkCharacters(at sieve.Span, value, what string) {
	index := escape.IndexNonXML(value)
	if index < 0 {
		return
	}
	at.Pos += max(0, escape.IndexNonXML(e.file.Text[at.Pos:at.End]))
	r, size := utf8.DecodeRuneInString(value[index:])
	advice := "remove it"
	if what == "string" {
		advice = `require "encoded-character" and write it as ${unicode:...}`
	}
	e.notRepresentable(sieve.Span{Pos: at.Pos, End: at.Pos + size}, "XML cannot carry the character %U in this %s; %s", r, what, advice)
}

// checkShape reports the parts of RFC 5228's grammar that the XML form lacks.
func (e *encoder) checkShape(command *sieve.Command) {
	name := textpos.Truncate(command.Name)
	switch {
	case command.Parens:
		e.notRepresentable(nameSpan(&command.Call),
			"XML cannot carry a test list given directly to %s; remove the parentheses, or write anyof or allof before them", name)
	case parse.NeedsBlock(name) && command.Block == nil:
		e.notRepresentable(nameSpan(&command.Call), "XML cannot carry %s without a block; put { } in place of the semicolon", name)
	default:
		e.findings = append(e.findings, parse.CommandWarnings(e.file, command)...)
	}
}

// checkSingleTest reports a test that takes one test without parentheses.
func (e *encoder) checkSingleTest(test *sieve.Call) {
	if test.Name == "not" || test.Name == "if" { // an if is a test only by mistake, which checkShape names
		return
	}
	if mistake := parse.CommonMistake(e.file, test); mistake != nil {
		e.findings = append(e.findings, mistake...)
		return
	}
	e.findings = append(e.findings, e.file.Warningf(test.Pos, test.Pos+len(test.Name), "not-representable",
		"XML does not tell one test from a list of one, so the test after %s comes back in parentheses", textpos.Truncate(test.Name)))
}
