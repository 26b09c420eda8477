package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/sievetest"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func testCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "test", Usage: "check that filters treat messages as *.sievetest.yaml files expect", ArgsUsage: "[PATH...]",
		Description: "Without a path it runs the test files in the current folder.",
		Flags: append([]cli.Flag{
			&cli.BoolFlag{Name: "update", Usage: "write the actual results into the cases that fail"},
			&cli.BoolFlag{Name: "coverage", Usage: "list the branches that no case takes"},
			&cli.StringFlag{Name: "lcov", TakesFile: true, Usage: "write the coverage to `FILE` in lcov's format"},
			&cli.BoolFlag{Name: "generate", Usage: "write a test file for each FILTER that is named, with a case for every branch"},
			&cli.StringFlag{
				Name: "output", Aliases: []string{"o"}, TakesFile: true,
				Usage: "with --generate, write to `FILE`, or with - to standard output",
			},
			forceFlag(), formatFlag(),
		}, loadFlags()...),
		Action: func(c *cli.Context) error { return testAction(s, c) },
	}
}

func testAction(s *console.Console, c *cli.Context) error {
	if c.Bool("generate") {
		return generateTests(s, c)
	}
	if c.IsSet("output") {
		return usageError(c, "-o goes with --generate")
	}
	if at := slices.IndexFunc(c.Args().Slice(), parse.HasScriptExtension); at >= 0 {
		return usageError(c, "%s is a filter; name its *.sievetest.yaml file or a folder, or give --generate", c.Args().Get(at))
	}
	repository, err := newRepository(c)
	if err != nil {
		return err
	}
	reporter, err := newReporter(s, c, describeTestRule)
	if err != nil {
		return err
	}
	t := &testRun{console: s, reporter: reporter, repository: repository, update: c.Bool("update")}
	inputs := batch.Find(s, pathsOr(c, "."), batch.SkipIgnored(s, repository.Settings), batch.TestFiles)
	for _, in := range inputs {
		t.runFile(in)
	}
	summary := t.summary()
	if c.Bool("coverage") {
		summary += t.reportCoverage()
	}
	reporter.Close()
	if c.String("lcov") != "" {
		t.writeLCOV(c.String("lcov"), c.Bool("force"), inputs)
	}
	if len(inputs) > 0 {
		printSummary(s, c, summary)
	}
	return nil
}

// describeTestRule returns one line about a rule of the findings, or "".
func describeTestRule(rule string) string {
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

// A testRun is one call of "sievexml test".
type testRun struct {
	repository load.Repository
	update     bool // write the actual results into the cases that fail

	console                 *console.Console
	reporter                *console.Reporter
	covered                 report.Coverage
	filesRead               []string
	passed, failed, updated int
	invalidFiles            int // those whose cases cannot be run
}

func (t *testRun) runFile(found fileutil.Input) {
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
	updated := t.update && t.updateFile(in, file, verdicts)
	unit := in.Unit(nil)
	for _, v := range verdicts {
		if v.PartialMessage != "" {
			t.console.PrintMessage("sievexml: warning: %s lacks the attachments or text that Apple Mail keeps elsewhere; "+
				"export the message to have it whole", v.PartialMessage)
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
func (t *testRun) loadFile(in *batch.File) (*sievetest.File, *interp.Filter, diag.List) {
	text, findings := in.Decode()
	if findings != nil {
		return nil, nil, findings
	}
	file, findings := sievetest.Parse(text, filepath.Dir(in.Path))
	if findings != nil {
		return nil, nil, findings
	}
	t.filesRead = append(t.filesRead, file.Paths()...)
	filter, err := batch.Load(t.console, t.repository, fileutil.Input{Path: file.Filter}, file.Shared.Limits)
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
func (t *testRun) updateFile(in *batch.File, file *sievetest.File, verdicts []*sievetest.Verdict) bool {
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

func (t *testRun) summary() string {
	summary := fmt.Sprintf("%s: %d passed, %d failed", report.Count(t.passed+t.failed+t.updated, "case"), t.passed, t.failed)
	if t.updated > 0 {
		summary += fmt.Sprintf(", %d updated", t.updated)
	}
	if t.invalidFiles > 0 {
		summary += "; " + report.Count(t.invalidFiles, "file") + " could not be run"
	}
	return summary
}
