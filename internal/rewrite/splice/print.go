package splice

// This file writes new parts of a script, indented like the old ones.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// printerIndent is one level of indentation from [sieve.Print].
const printerIndent = "    "

func commentText(c sieve.Comment) string {
	if c.Bracket {
		return "/*" + c.Text + "*/"
	}
	return "#" + c.Text
}

// memberText returns a member's text. One that the script has elsewhere keeps its spelling.
func (s *scriptPatch) memberText(m *member, indent string) string {
	existing := s.byContent.take(m.matchKeys[0])
	if existing != nil {
		if span, ok := s.movableSpan(existing); ok {
			return s.movedText(span, indent)
		}
	}
	if m.command == nil {
		return commentText(m.comment)
	}
	if m.command.Block == nil {
		return s.printHead(m.command, indent)
	}
	var text strings.Builder
	text.WriteString(s.headText(m, indent))
	for i, within := range m.block {
		if i > 0 && m.block[i-1].command != nil && joinsLineAbove(within) {
			text.WriteString(s.spaceBefore(within))
		} else {
			text.WriteString("\n" + indent + s.indentStep)
		}
		text.WriteString(s.memberText(within, indent+s.indentStep))
	}
	return text.String() + "\n" + indent + "}"
}

// headText returns a command up to its opening brace, in the script's spelling if it has one.
func (s *scriptPatch) headText(m *member, indent string) string {
	existing := s.byContent.take(m.headContent())
	if existing != nil {
		head := &member{
			Span: sieve.Span{Pos: existing.Pos, End: existing.command.Block.Pos + 1}, command: existing.command, inner: existing.inner,
		}
		if span, ok := s.movableSpan(head); ok {
			return s.movedText(span, indent)
		}
	}
	return s.printHead(m.command, indent)
}

// movedText returns a range of the script with another indentation.
func (s *scriptPatch) movedText(span sieve.Span, indent string) string {
	from := s.indentAt(span.Pos)
	return reindent(s.textOf(span), func(line string) string { return indent + strings.TrimPrefix(line, from) })
}

// spaceBefore returns what goes between a command and a member that [joinsLineAbove] it.
// A comment that the script has elsewhere keeps its distance.
func (s *scriptPatch) spaceBefore(m *member) string {
	if existing := s.byContent.last[m.matchKeys[0]]; existing != nil && m.command == nil {
		if space, startsLine := textedit.Indent(s.text, existing.Pos); !startsLine && space != "" {
			return space
		}
	}
	return " "
}

// joinsLineAbove reports whether a member goes on the last line of the command before it.
func joinsLineAbove(m *member) bool {
	if m.command == nil {
		return m.comment.Place == sieve.After
	}
	return m.command.Name == "elsif" || m.command.Name == "else"
}

// movableSpan returns a member's span, and whether that holds its comments and no others.
func (s *scriptPatch) movableSpan(m *member) (span sieve.Span, ok bool) {
	count, ok := 0, true
	m.walk(func(within *member) {
		if within.command == nil {
			count++
			ok = ok && m.Pos <= within.Pos && within.End <= m.End
		}
	})
	comments := s.commentsIn(m.Span)
	if m.command == nil {
		return m.Span, len(s.decodedComments[commentKey{comments[0].Text, comments[0].Bracket}]) <= 1
	}
	return m.Span, ok && count == len(comments)
}

// printHead prints a command up to its semicolon or opening brace, with the comments inside.
func (s *scriptPatch) printHead(command *sieve.Command, indent string) string {
	bare := &sieve.Command{Call: command.Call}
	bare.Comments = syntax.AppendAt(syntax.AppendAt(nil, command.Comments, sieve.Opening), command.Comments, sieve.Closing)
	if command.Block != nil {
		bare.Block = &sieve.Block{}
	}
	printed := string(sieve.Print(&sieve.Script{Block: sieve.Block{Commands: []*sieve.Command{bare}}}))
	printed = reindent(printed, func(line string) string {
		rest := strings.TrimLeft(line, " ")
		depth := len(line) - len(rest)
		return indent + strings.Repeat(s.indentStep, depth/len(printerIndent)) + line[:depth%len(printerIndent)] + rest
	})
	return strings.TrimRight(printed, " \t\n}")
}

// printPart prints the arguments and tests of a call, without comments.
func (s *scriptPatch) printPart(call sieve.Call, indent string) string {
	call.Name = "x"
	return strings.TrimSuffix(s.printHead(&sieve.Command{Call: *withoutComments(&call)}, indent), ";")[len("x "):]
}

func (s *scriptPatch) argText(arg sieve.Arg, indent string) string {
	return s.printPart(sieve.Call{Args: []sieve.Arg{arg}}, indent)
}

func (s *scriptPatch) testText(test *sieve.Call, indent string) string {
	return s.printPart(sieve.Call{Tests: []*sieve.Call{test}}, indent)
}

func (s *scriptPatch) testsText(call *sieve.Call, indent string) string {
	return s.printPart(sieve.Call{Tests: call.Tests, Parens: call.Parens}, indent)
}

func withoutComments(call *sieve.Call) *sieve.Call {
	return &sieve.Call{
		Name: call.Name, Parens: call.Parens, Args: mapSlice(call.Args, quotedArg), Tests: mapSlice(call.Tests, withoutComments),
	}
}

// quotedArg has its strings in quotes, which can stand anywhere in a line.
func quotedArg(arg sieve.Arg) sieve.Arg {
	return sieve.Arg{Kind: arg.Kind, Value: arg.Value, Items: mapSlice(arg.Items, quotedArg)}
}

// reindent changes each line after the first, except empty ones and those that
// continue a string or a comment, where white space is content.
func reindent(text string, change func(line string) string) string {
	if !strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
		return text
	}
	script, _ := sieve.Parse("", text)
	literals := mapSlice(syntax.Comments(&script.Block), func(c sieve.Comment) sieve.Span { return c.Span })
	script.Walk(func(command *sieve.Command) { literals = appendStrings(literals, &command.Call) })
	slices.SortFunc(literals, func(a, b sieve.Span) int { return a.Pos - b.Pos })
	var out strings.Builder
	at, reach := 0, 0
	for line := range strings.Lines(text) {
		for ; len(literals) > 0 && literals[0].Pos < at; literals = literals[1:] {
			reach = max(reach, literals[0].End)
		}
		if at == 0 || at < reach || line == "\n" {
			out.WriteString(line)
		} else {
			out.WriteString(change(line))
		}
		at += len(line)
	}
	return out.String()
}

func appendStrings(spans []sieve.Span, call *sieve.Call) []sieve.Span {
	for _, arg := range call.Args {
		if arg.Kind == sieve.String {
			spans = append(spans, arg.Span)
		}
		for _, item := range arg.Items {
			spans = append(spans, item.Span)
		}
	}
	for _, test := range call.Tests {
		spans = appendStrings(spans, test)
	}
	return spans
}
