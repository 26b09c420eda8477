package cli

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
)

// listFixes writes to standard error, which leaves the report or the patch as it is.
func (l *lintRun) listFixes(r lintResult) {
	l.folderOfParts = cmp.Or(l.folderOfParts, r.Value.FolderOfParts)
	sameFolder := func(header string) bool { return filepath.Dir(header) == filepath.Dir(r.Value.Header) }
	if r.Value.Header != "" && !slices.ContainsFunc(l.headers, sameFolder) {
		l.headers = append(l.headers, r.Value.Header)
	}
	if r.Err != nil {
		return
	}
	verb := "fixed"
	if l.diff {
		verb = "would fix"
	}
	for _, f := range r.Value.Fixed {
		l.console.PrintMessage("%s:%d:%d: %s: %s [%s]", f.File, f.Line, f.Column, verb, f.Message, f.Rule)
	}
}

func (l *lintRun) printNotices() {
	const mostNamed = 5
	guesses := l.linter.GuessedIncludes()
	for _, guess := range guesses[:min(len(guesses), mostNamed)] {
		l.console.WarnOnce(guess.String())
	}
	if more := len(guesses) - mostNamed; more > 0 {
		l.console.PrintMessage(`sievexml: the same goes for %s, which "sievexml list" names`, report.Count(more, "more include"))
	}
	for _, header := range l.headers {
		if relative, err := filepath.Rel(fileutil.Resolve("."), header); err == nil {
			header = relative
		}
		meanwhile := "each is checked alone"
		if l.fix {
			meanwhile += ", and --fix leaves its requires and its last line ending as they are"
		}
		l.console.PrintMessage(`sievexml: %s looks like the header of a script that is joined from parts; `+
			`list all of them under "bundles" in %s. Until then %s. `+
			`If nothing is joined, write "bundles: []"`,
			header, config.FileName, meanwhile)
	}
	if folder := l.folderOfParts; folder != "" && len(l.headers) == 0 {
		if relative, err := filepath.Rel(fileutil.Resolve("."), folder); err == nil {
			folder = relative
		}
		l.console.PrintMessage(`sievexml: several scripts in %s%c have no require; `+
			`if they are joined into one, list them under "bundles" in %s before you use --fix`,
			folder, filepath.Separator, config.FileName)
	}
	if len(l.withoutPolicy) > 0 {
		which := l.withoutPolicy[0]
		if more := len(l.withoutPolicy) - 1; more > 0 {
			which += " and " + report.Count(more, "other document")
		}
		l.console.PrintMessage("sievexml: policies apply to filters, not to Email+XML; none was run on %s", which)
	}
}

func (l *lintRun) summary() string {
	summary := l.reporter.Summary("file")
	switch {
	case l.fixedFiles == 0:
		return summary
	case l.diff:
		return summary + " once --fix has changed " + report.Count(l.fixedFiles, "file")
	}
	return summary + " after fixing " + report.Count(l.fixedFiles, "file")
}
