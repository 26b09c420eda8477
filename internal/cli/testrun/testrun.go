// Package testrun runs the test files of a repository and reports on them, for "sievexml test".
package testrun

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/sievetest"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

const ruleUncovered = "uncovered"

// DescribeRule returns one line about a rule of the findings, or "".
func DescribeRule(rule string) string {
	switch rule {
	case sievetest.RuleFile:
		return "A test file is wrong, or names a file that cannot be used."
	case sievetest.RuleFailed:
		return "A filter does not treat a message as its test expects."
	case ruleUncovered:
		return "No test case takes a branch."
	}
	return ""
}

// Options say which tests to run, and what to do besides.
type Options struct {
	Repository load.Repository
	Paths      []string
	// Update writes the actual results into the cases that fail.
	Update bool
	// Coverage reports the branches that no case takes.
	Coverage bool
	// LCOV, if set, is the path for a tracefile. Force lets that replace another kind of file.
	LCOV  string
	Force bool
}

type runner struct {
	Options
	console                 *console.Console
	reporter                *console.Reporter
	covered                 report.Coverage
	filesRead               []string
	passed, failed, updated int
	invalidFiles            int // those whose cases cannot be run
}

// Run runs the tests and closes the reporter. It returns a summary, or "" if there are no test files.
func Run(c *console.Console, reporter *console.Reporter, options Options) (summary string) {
	t := &runner{Options: options, console: c, reporter: reporter}
	inputs := batch.Find(c, t.Paths, batch.SkipIgnored(c, t.Repository.Settings), batch.TestFiles)
	for _, in := range inputs {
		t.runFile(in)
	}
	summary = t.summary()
	if t.Coverage {
		summary += t.reportCoverage()
	}
	reporter.Close()
	if t.LCOV != "" {
		t.writeLCOV(inputs)
	}
	if len(inputs) == 0 {
		return ""
	}
	return summary
}

func (t *runner) writeLCOV(inputs []fileutil.Input) {
	d := batch.NewDestination(t.console, t.LCOV, t.Force, inputs)
	d.IsFolder = false
	for _, in := range inputs {
		t.filesRead = append(t.filesRead, in.Path)
	}
	for _, path := range t.filesRead {
		d.Writer.Protect(path)
		if settings, _ := t.Repository.Settings.For(path); settings.Root != "" {
			d.Writer.Protect(filepath.Join(settings.Root, config.FileName))
		}
	}
	if err := d.Write(batch.Output{Kind: output.Coverage, Data: t.covered.LCOV()}); err != nil {
		t.console.PrintError(err)
	}
}

func (t *runner) runFile(found fileutil.Input) {
	in, _, err := batch.Read(found, nil)
	if err != nil {
		t.console.PrintError(err)
		t.invalidFiles++
		return
	}
	file, filter, findings := t.loadFile(in)
	if findings != nil {
		t.reporter.Add(in.Unit(findings))
		t.invalidFiles++
		return
	}
	t.covered.Add(filter)
	verdicts := make([]*sievetest.Verdict, len(file.Cases))
	for i, c := range file.Cases {
		verdicts[i] = file.Run(xmlsupport.Libxml, c, filter, t.covered.Visit)
	}
	updated := t.Update && t.updateFile(in, file, verdicts)
	unit := in.Unit(nil)
	for _, v := range verdicts {
		if v.PartialMessage != "" {
			t.console.PrintMessage("sievexml: warning: %s lacks the attachments or text that Apple Mail keeps elsewhere; export the message to have it whole", v.PartialMessage)
		}
		if v.Result != nil {
			t.covered.Count(v.Result)
		}
		switch {
		case updated && v.Outdated():
			t.console.PrintMessage("%s: updated %s", in.Name(), v.Case.Name)
			v.Findings, t.updated = nil, t.updated+1
		case v.Findings == nil:
			t.passed++
		default:
			t.failed++
			if v.Unreadable {
				t.console.Fail(console.ExitError)
			}
		}
		unit.Case, unit.Findings, unit.Failed = v.Case.Name, v.Findings, v.Findings != nil
		t.reporter.Add(unit)
	}
}

// loadFile reads a test file and loads its filter, or returns why its cases cannot be run.
func (t *runner) loadFile(in *batch.File) (*sievetest.File, *interp.Filter, diag.List) {
	text, findings := in.Decode()
	if findings != nil {
		return nil, nil, findings
	}
	file, findings := sievetest.Parse(text, filepath.Dir(in.Path))
	if findings != nil {
		return nil, nil, findings
	}
	t.filesRead = append(t.filesRead, file.Paths()...)
	filter, err := batch.Load(t.console, t.Repository, fileutil.Input{Path: file.Filter}, file.Shared.Limits)
	if err == nil {
		for _, script := range filter.Scripts {
			t.filesRead = append(t.filesRead, script.Path)
			for _, part := range script.File.Parts {
				t.filesRead = append(t.filesRead, part.Name)
			}
		}
		batch.WarnOfLostLines(t.console, filter)
		return file, filter, filter.Findings
	}
	t.console.Fail(console.ExitError)
	if invalid, ok := errors.AsType[*parse.Error](err); ok {
		return nil, nil, invalid.Findings
	}
	return nil, nil, diag.List{file.NoFilter(err)}
}

// updateFile reports whether it has written the actual results into the file.
func (t *runner) updateFile(in *batch.File, file *sievetest.File, verdicts []*sievetest.Verdict) bool {
	text, err := file.Updated(verdicts)
	if text == file.Text {
		return false
	}
	var data []byte
	if err == nil {
		data, err = file.Encode(text)
	}
	if err == nil {
		err = output.Rewrite(in.Path, in.Saved, data)
	}
	if err != nil {
		t.console.PrintError(fmt.Errorf("cannot update %s: %w", in.Name(), fileutil.Cause(err)))
	}
	return err == nil
}

func (t *runner) summary() string {
	summary := fmt.Sprintf("%s: %d passed, %d failed", report.Count(t.passed+t.failed+t.updated, "case"), t.passed, t.failed)
	if t.updated > 0 {
		summary += fmt.Sprintf(", %d updated", t.updated)
	}
	if t.invalidFiles > 0 {
		summary += "; " + report.Count(t.invalidFiles, "file") + " could not be run"
	}
	return summary
}

// reportCoverage lists the branches that no case took, and returns the end of the summary.
func (t *runner) reportCoverage() string {
	all, missed := 0, 0
	for _, file := range t.covered.Files {
		unit := report.Unit{File: file.Name, Case: "coverage", Source: func(string) *textpos.File { return file.File }}
		for _, b := range t.covered.BranchesIn(file) {
			all++
			if b.Taken == 0 {
				unit.Findings = append(unit.Findings, b.Finding(diag.Note, ruleUncovered, "no case takes this "+b.Node.Name))
			}
		}
		missed += len(unit.Findings)
		t.reporter.Add(unit)
	}
	return fmt.Sprintf("; branches taken: %d of %d", all-missed, all)
}
