package report

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// text writes each finding as compilers do, above its source line.
type text struct {
	w      *bufio.Writer
	colour bool
}

// How many characters of a long line are shown before and from a finding's start.
const (
	shownBefore = 100
	shownFrom   = 120
)

var colours = map[diag.Severity]string{diag.Error: "1;31", diag.Warning: "1;33", diag.Note: "1;36"}

func (t *text) colourize(colour, text string) string {
	if !t.colour {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

func (t *text) Add(unit Unit) {
	for _, f := range unit.Findings {
		where := fmt.Sprintf("%s:%d:%d:", escape.Line(f.File), f.Line, f.Column)
		message, details, _ := strings.Cut(f.Message, "\n")
		write(t.w, t.colourize("1", where), " ", t.colourize(colours[f.Severity], string(f.Severity)+":"), " ",
			escape.Line(message), " [", escape.Line(f.Rule), "]\n")
		if file := unit.source(f.File); file != nil && file.Text != "" {
			t.excerpt(file, f)
		}
		for line := range strings.Lines(details) {
			write(t.w, "  ", escape.Line(strings.TrimSuffix(line, "\n")), "\n")
		}
	}
}

func (t *text) Close() {}

func (t *text) excerpt(file *textpos.File, f diag.Finding) {
	lineStart, lineEnd := file.LineSpan(f.Line)
	from, start := file.Offset(f.Line, f.Column-shownBefore), file.Offset(f.Line, f.Column)
	to := file.Offset(f.Line, f.Column+shownFrom)
	end := to
	if f.EndLine == f.Line {
		end = max(start, min(to, file.Offset(f.Line, f.EndColumn)))
	}
	before, marked, after := printable(file.Text[from:start]), printable(file.Text[start:end]), printable(file.Text[end:to])
	if from > lineStart {
		before = "…" + before
	}
	if to < lineEnd {
		after += "…"
	}
	number := strconv.Itoa(f.Line)
	underline := "^" + strings.Repeat("~", max(0, displayWidth(marked)-1))
	write(t.w, "  ", number, " | ", before, marked, after, "\n",
		"  ", strings.Repeat(" ", len(number)), " | ", strings.Repeat(" ", displayWidth(before)),
		t.colourize(colours[f.Severity], underline), "\n")
}

func printable(source string) string {
	return escape.Line(strings.ReplaceAll(source, "\t", "    "))
}

// displayWidth returns how many columns of a terminal the text takes.
func displayWidth(text string) int {
	count := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case r >= 0x300 && unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			count += 2
		default:
			count++
		}
	}
	return count
}
