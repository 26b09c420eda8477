package assist

import (
	"cmp"
	"html"
	"slices"
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A Symbol is an entry of the outline.
type Symbol struct {
	sieve.Span
	NameSpan sieve.Span
	// Name comes from the comment above the command. Detail is then the command, which is otherwise the name.
	Name, Detail string
	// Kind is one of the protocol's kinds of symbol.
	Kind     int
	Children []Symbol
}

// Outline returns the commands of a script but require, and within them those that have a block or a comment.
func Outline(script *tolerant.Script) []Symbol { return outline(script, script.Commands) }

func outline(script *tolerant.Script, commands []*tolerant.Call) (symbols []Symbol) {
	for _, command := range commands {
		title := titleOf(script, command)
		if command.Name == "require" || command.Name == "" || command.Parent != nil && !command.HasBlock && title == "" {
			continue
		}
		symbol := Symbol{Span: command.Span, NameSpan: command.NameSpan,
			Kind: protocol.SymbolFunction, Children: outline(script, command.Commands)}
		symbol.Name = oneLine(summarize(command))
		if title != "" {
			symbol.Name, symbol.Detail = title, symbol.Name
		}
		switch command.Name {
		case "set", "global":
			symbol.Kind = protocol.SymbolVariable
		case "include":
			symbol.Kind = protocol.SymbolModule
		}
		symbols = append(symbols, symbol)
	}
	return symbols
}

// ruleName finds the name that a rule editor has given: Roundcube and its like, a display block of RFC 5784, or Open-Xchange.
var ruleName = strutil.LazyRegexp(`(?s)^\s*rule:\s*\[(.*)\]|^ \[\*.*?\sname\s*=\s*(?:"([^"]*)"|'([^']*)')|\|Rulename:([^|]*)`)

// titleOf returns the name of a rule, or else the first words of the comment above it, or "".
func titleOf(script *tolerant.Script, command *tolerant.Call) string {
	for _, comment := range slices.Backward(command.Comments) {
		if m := ruleName().FindStringSubmatch(comment.Text); m != nil {
			return oneLine(cmp.Or(m[1], html.UnescapeString(m[2]+m[3]), m[4]))
		}
	}
	title, next := "", command.Pos
	for _, comment := range slices.Backward(command.Comments) {
		// Above an empty line, a comment is a heading, unless it is the one that opens the file.
		apart := comment.End < next && strings.Count(script.Text[comment.End:next], "\n") > 1
		if apart && (title != "" || command.Previous == nil && command.Parent == nil) {
			break
		}
		title, next = cmp.Or(firstWords(comment.Text), title), comment.Pos
	}
	return title
}

// firstWords returns the first line of a comment that is more than decoration, a directive, markup or disabled code.
func firstWords(comment string) string {
	if strings.HasPrefix(comment, " [/") || strings.HasPrefix(comment, " [|") || strings.HasPrefix(comment, " [*") {
		return ""
	}
	for line := range strings.Lines(comment) {
		line = strings.Trim(line, " \t\r\n#*=-~_/─━═")
		hasWords := strings.ContainsFunc(line, func(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.So) })
		isCode := strings.HasSuffix(line, "{") || strings.HasSuffix(line, ";") &&
			(strings.Contains(line, `"`) || !strings.Contains(line, " "))
		if hasWords && !isCode && !strings.HasPrefix(line, "sievexml:") {
			return oneLine(line)
		}
	}
	return ""
}

func oneLine(text string) string { return textpos.Truncate(strings.Join(strings.Fields(text), " ")) }

// summarize writes the start of a call in Sieve.
func summarize(call *tolerant.Call) string {
	const enough = 8
	words := []string{call.Name}
	for _, arg := range call.Args[:min(len(call.Args), enough)] {
		var items []string
		for _, item := range arg.Strings()[:min(len(arg.Strings()), 4*enough)] {
			switch item.Kind {
			case sieve.String:
				items = append(items, sieve.Quote(textpos.Truncate(item.Value)))
			case sieve.Tag:
				items = append(items, ":"+item.Value)
			default:
				items = append(items, strings.ToUpper(item.Value))
			}
		}
		word := strings.Join(items, ", ")
		if arg.Kind == sieve.List {
			word = "[" + word + "]"
		}
		words = append(words, word)
	}
	var tests []string
	for _, test := range call.Tests[:min(len(call.Tests), enough)] {
		tests = append(tests, summarize(test))
	}
	if call.Name == "allof" || call.Name == "anyof" {
		tests = []string{"(" + strings.Join(tests, ", ") + ")"}
	}
	return strings.Join(append(words, tests...), " ")
}

// A Fold is a stretch that an editor may hide, if it has several lines.
type Fold struct {
	sieve.Span
	IsComment bool
}

// Folds returns those of the commands, tests, lists, texts and runs of comments.
func Folds(script *tolerant.Script) (folds []Fold) {
	add := func(span sieve.Span) {
		// A closing line stays in sight, since the next branch may start on it.
		text := script.Text[span.Pos:span.End]
		if last := strings.LastIndexByte(text, '\n'); last >= 0 && isCloser(strings.TrimSpace(text[last:])) {
			span.End = span.Pos + last
		}
		folds = append(folds, Fold{Span: span})
	}
	script.Walk(func(call *tolerant.Call) {
		add(call.Span)
		for _, arg := range call.Args {
			add(arg.Span)
		}
	})
	calls := len(folds)
	for _, comment := range script.Comments {
		indent, startsLine := textedit.Indent(script.Text, comment.Pos)
		if !startsLine {
			continue
		}
		if n := len(folds); n > calls && isLineEnding(script.Text[folds[n-1].End:comment.Pos-len(indent)]) {
			folds[n-1].End = comment.End
		} else {
			folds = append(folds, Fold{comment.Span, true})
		}
	}
	slices.SortStableFunc(folds, func(a, b Fold) int { return a.Pos - b.Pos })
	return folds
}

func isCloser(line string) bool {
	return strings.Trim(line, "}]);") == "" || strings.HasPrefix(line, "</")
}

func isLineEnding(text string) bool { return text == "\n" || text == "\r\n" }
