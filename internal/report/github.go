package report

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
)

// github writes the workflow commands that GitHub Actions turns into annotations.
type github struct {
	w *bufio.Writer
	*repository
}

var githubCommands = map[diag.Severity]string{diag.Error: "error", diag.Warning: "warning", diag.Note: "notice"}

func (g *github) Add(unit Unit) {
	for _, f := range unit.Findings {
		where := fmt.Sprintf("file=%s,line=%d,endLine=%d", githubProperty(g.path(f.File)), f.Line, f.EndLine)
		if f.EndLine == f.Line { // an annotation of several lines may not have columns
			where += fmt.Sprintf(",col=%d,endColumn=%d", f.Column, max(f.Column, f.EndColumn-1))
		}
		// The job's log shows only the message, so that says the place again.
		message := fmt.Sprintf("%s:%d:%d: %s", f.File, f.Line, f.Column, f.Message)
		write(g.w, "::", githubCommands[f.Severity], " ", where, ",title=", githubProperty(f.Rule), "::", githubData(message), "\n")
	}
}

func (g *github) Close() {}

var (
	githubDataEscapes     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubPropertyEscapes = strings.NewReplacer(":", "%3A", ",", "%2C")
)

func githubData(text string) string { return escape.Line(githubDataEscapes.Replace(text)) }

func githubProperty(text string) string { return githubPropertyEscapes.Replace(githubData(text)) }
