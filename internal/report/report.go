// Package report writes findings for people and for CI systems.
package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A Unit is one thing that was checked: a file, or a case of a test file.
type Unit struct {
	File     string
	Case     string
	Findings diag.List
	// Failed says that the findings make the command fail.
	Failed bool
	// Source returns the text of a file that findings name, or nil.
	Source func(name string) *textpos.File
}

func (u Unit) source(name string) *textpos.File {
	if u.Source == nil {
		return nil
	}
	return u.Source(name)
}

// A Report takes units in turn. Errors stay in the writer until it is flushed.
type Report interface {
	Add(Unit)
	Close()
}

// Options say what a report needs to know beyond the findings.
type Options struct {
	Colour  bool
	Command string
	Version string
	// Describe returns one line about a rule, or "".
	Describe func(rule string) string
	// Incomplete says, at the end, whether some files could not be checked. A
	// report that was silent on that would pass for a clean one.
	Incomplete func() bool
}

const incompleteMessage = "some files could not be checked; standard error says why"

func (o Options) incomplete() bool { return o.Incomplete != nil && o.Incomplete() }

// Formats lists the names that New takes.
var Formats = []string{"text", "json", "sarif", "github", "gitlab", "junit"}

// New starts a report in a format.
func New(format string, w *bufio.Writer, options Options) (Report, error) {
	switch format {
	case "text":
		return &text{w: w, colour: options.Colour}, nil
	case "json":
		return &jsonArray{w: w, element: func(_ Unit, f diag.Finding) any { return f }}, nil
	case "sarif":
		return newSARIF(w, options), nil
	case "github":
		return &github{w: w, repository: newRepository()}, nil
	case "gitlab":
		return newGitLab(w), nil
	case "junit":
		return newJUnit(w, options), nil
	}
	return nil, fmt.Errorf("unknown format %q; there are %s", format, strings.Join(Formats, ", "))
}

// write ignores errors, which a bufio.Writer keeps and returns from Flush.
func write(w *bufio.Writer, parts ...string) {
	for _, part := range parts {
		_, _ = w.WriteString(part)
	}
}

// JSON returns a value on one line, with nothing in it that acts on a terminal.
func JSON(value any) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // our own types always encode
	}
	return escapeControls(strings.TrimSuffix(out.String(), "\n"))
}

// A jsonArray streams one element for each finding. It writes only whole lines,
// since the progress on a terminal would overwrite one that was left open.
type jsonArray struct {
	w       *bufio.Writer
	element func(Unit, diag.Finding) any
	prefix  string // what stands before the array on its line
	pending string // the last element, until it is known whether a comma follows
}

func (a *jsonArray) Add(unit Unit) {
	for _, f := range unit.Findings {
		if a.pending == "" {
			write(a.w, a.prefix, "[\n")
		} else {
			write(a.w, "  ", a.pending, ",\n")
		}
		a.pending = JSON(a.element(unit, f))
	}
}

func (a *jsonArray) Close() {
	if a.pending == "" {
		write(a.w, a.prefix, "[]\n")
	} else {
		write(a.w, "  ", a.pending, "\n]\n")
	}
}

// escapeControls escapes the control characters that encoding/json leaves alone.
func escapeControls(encoded string) string {
	if !strings.ContainsFunc(encoded, escape.IsControl) {
		return encoded
	}
	var out strings.Builder
	for _, r := range encoded {
		if escape.IsControl(r) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Count returns a number with its noun.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
