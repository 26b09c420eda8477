package deploy

// This file maps a position in the text sent to the server back to the user's source.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

// findingAtStart returns a finding about the script as a whole.
func (s *Script) findingAtStart(severity diag.Severity, rule, message string) diag.Finding {
	return s.Source.Relocate(s.Source.Finding(0, 0, severity, rule, message))
}

// findingAtLine returns a finding for a line of s.Text. A line number past the end means the last line.
func (s *Script) findingAtLine(line int, severity diag.Severity, rule, message string) diag.Finding {
	line = max(1, min(line, strings.Count(Normalize(s.Text), "\n")))
	if s.isXML() {
		return s.finding(lineSpan(textpos.NewFile("", s.Text), line), severity, rule, message)
	}
	file, line := s.Source.LocateLine(line)
	at := lineSpan(file, line)
	return file.Finding(at.Pos, at.End, severity, rule, message)
}

// lineSpan returns a line without its indent.
func lineSpan(file *textpos.File, line int) sieve.Span {
	start, end := file.LineSpan(line)
	return sieve.Span{Pos: end - len(strings.TrimLeft(file.Text[start:end], " \t")), End: end}
}

// finding returns a finding for a span of the text.
func (s *Script) finding(at sieve.Span, severity diag.Severity, rule, message string) diag.Finding {
	if s.isXML() {
		at = s.spanInXML(at)
	}
	return s.Source.Relocate(s.Source.Finding(at.Pos, at.End, severity, rule, message))
}

// spanInXML maps a span of s.Text to the first line of an XML element: that of the first node in the span, or else of the last node before
// it. The document and its script have the same nodes in the same order, which the conversion has verified.
func (s *Script) spanInXML(at sieve.Span) sieve.Span {
	document, _ := parse.Filter(xmlsupport.Libxml, s.Source)
	sent, written := nodeSpans(s.tree), nodeSpans(document)
	if len(sent) == 0 || len(sent) != len(written) {
		return sieve.Span{}
	}
	index := slices.IndexFunc(sent, func(node sieve.Span) bool { return node.Pos >= at.Pos })
	if index < 0 {
		index = len(sent) - 1
	} else if index > 0 && sent[index].Pos > at.End {
		index--
	}
	element := written[index]
	_, lineEnd := s.Source.LineSpan(s.Source.Line(element.Pos))
	return sieve.Span{Pos: element.Pos, End: min(element.End, lineEnd)}
}

// nodeSpans returns the spans of all commands, tests, arguments and strings of lists, in the order of the script.
func nodeSpans(tree *sieve.Script) (spans []sieve.Span) {
	if tree == nil {
		return nil
	}
	tree.WalkCalls(func(_ *sieve.Command, call *sieve.Call) {
		spans = append(spans, call.Span)
		for _, arg := range call.Args {
			if arg.Kind != sieve.List {
				spans = append(spans, arg.Span)
			}
			for _, item := range arg.Items {
				spans = append(spans, item.Span)
			}
		}
	})
	return spans
}
