// Package lintrun lints and fixes the files of a repository and reports on them, for "sievexml lint".
package lintrun

import (
	"bytes"
	"cmp"
	"path/filepath"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
)

// Options say which files to check, and whether to fix them.
type Options struct {
	Linter *linter.Linter
	// Settings is the finder that the linter uses.
	Settings *config.Finder
	Paths    []string
	Encoding encoding.Encoding
	// FailOn holds the severities that make the command fail.
	FailOn []diag.Severity
	// With Diff, Fix prints a patch and changes no file.
	Fix, Diff bool
}

type runner struct {
	Options
	console       *console.Console
	reporter      *console.Reporter
	fixedFiles    int
	headers       []string // of the joined scripts that no bundle declares, one for each folder
	folderOfParts string   // the first that has no header
	withoutPolicy []string // the Email+XML documents whose settings have policies
}

type result = batch.Result[linter.Result]

// Run checks the files and closes the reporter. It returns a summary, or "" if no file was checked.
func Run(c *console.Console, reporter *console.Reporter, options Options) (summary string) {
	l := &runner{Options: options, console: c, reporter: reporter}
	found := batch.Select(c, l.Settings, l.Paths, batch.Scripts, batch.XMLSieves, batch.EmailXML)
	l.checkBundles(found)
	batch.EachFile(c, found.Files, l.Encoding, l.checkFile, l.reportFile)
	reporter.Close()
	l.printNotices()
	if reporter.Units == 0 {
		return ""
	}
	return l.summary()
}

// checkFile checks a file. If it fixes any, the result has the new text and what is left to fix.
func (l *runner) checkFile(in *batch.File) (r result) {
	file, decodeErrors := in.Decode()
	switch {
	case decodeErrors != nil:
		r.Err = l.Linter.SettingsError(in.Name())
		if r.Err == nil {
			r.Value.Findings = decodeErrors
		}
	case l.Fix:
		r.Value, r.Err = l.Linter.FixAndCheck(file)
	default:
		r.Value, r.Err = l.Linter.Check(file)
	}
	if !l.Diff && isFixed(in, r) {
		if err := output.Rewrite(in.Path, in.Saved, r.Value.File.Saved); err != nil {
			header := r.Value.Header
			r.Value, _ = l.Linter.Check(file) // the file keeps its mistakes
			r.Value.Header, r.Err = header, batch.WriteError(in.Name(), err)
		}
	}
	r.Findings = r.Value.Findings
	return r
}

func isFixed(in *batch.File, r result) bool {
	return r.Err == nil && r.Value.File != nil && !bytes.Equal(r.Value.File.Saved, in.Saved)
}

func (l *runner) reportFile(r result) {
	in := r.File
	l.listFixes(r)
	if r.Value.SkippedPolicies {
		l.withoutPolicy = append(l.withoutPolicy, in.Name())
	}
	if isFixed(in, r) {
		l.fixedFiles++
		if l.Diff {
			l.console.PrintResult(batch.UnifiedDiff(in.Name(), in.Saved, r.Value.File.Saved))
			l.console.Fail(console.ExitFindings)
		}
		in = in.WithText(r.Value.File)
	}
	unit := in.Unit(r.Findings)
	unit.Failed = slices.ContainsFunc(r.Findings, func(f diag.Finding) bool { return slices.Contains(l.FailOn, f.Severity) })
	l.reporter.Add(unit)
}

// listFixes writes to standard error, which leaves the report or the patch as it is.
func (l *runner) listFixes(r result) {
	l.folderOfParts = cmp.Or(l.folderOfParts, r.Value.FolderOfParts)
	sameFolder := func(header string) bool { return filepath.Dir(header) == filepath.Dir(r.Value.Header) }
	if r.Value.Header != "" && !slices.ContainsFunc(l.headers, sameFolder) {
		l.headers = append(l.headers, r.Value.Header)
	}
	if r.Err != nil {
		return
	}
	verb := "fixed"
	if l.Diff {
		verb = "would fix"
	}
	for _, f := range r.Value.Fixed {
		l.console.PrintMessage("%s:%d:%d: %s: %s [%s]", f.File, f.Line, f.Column, verb, f.Message, f.Rule)
	}
}

func (l *runner) printNotices() {
	const mostNamed = 5
	guesses := l.Linter.GuessedIncludes()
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
		if l.Fix {
			meanwhile += ", and --fix leaves its requires and its last line ending as they are"
		}
		l.console.PrintMessage(`sievexml: %s looks like the header of a script that is joined from parts; list all of them under "bundles" in %s. Until then %s. `+
			`If nothing is joined, write "bundles: []"`,
			header, config.FileName, meanwhile)
	}
	if folder := l.folderOfParts; folder != "" && len(l.headers) == 0 {
		if relative, err := filepath.Rel(fileutil.Resolve("."), folder); err == nil {
			folder = relative
		}
		l.console.PrintMessage(`sievexml: several scripts in %s%c have no require; if they are joined into one, list them under "bundles" in %s before you use --fix`,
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

func (l *runner) summary() string {
	summary := l.reporter.Summary("file")
	switch {
	case l.fixedFiles == 0:
		return summary
	case l.Diff:
		return summary + " once --fix has changed " + report.Count(l.fixedFiles, "file")
	}
	return summary + " after fixing " + report.Count(l.fixedFiles, "file")
}
