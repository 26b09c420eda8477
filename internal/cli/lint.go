package cli

import (
	"bytes"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// failingSeverities holds the severities that make lint fail, for each value of --fail-on.
var failingSeverities = map[string][]diag.Severity{
	"error": {diag.Error}, "warning": {diag.Error, diag.Warning}, "note": {diag.Error, diag.Warning, diag.Note}, "never": {},
}

func lintCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "lint", Usage: "find what a server would refuse, and what would misroute mail", ArgsUsage: "[PATH...]",
		Description: "Without a path it checks the current folder. Settings come from the nearest .sievexml.yaml.\n\n" +
			"The profiles describe:\n" + spec.DescribeProfiles(),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "profile", Usage: "check for the server `NAME`: " + strings.Join(spec.Profiles(), ", ")},
			&cli.StringFlag{Name: "capabilities", Usage: "allow just the extensions in `LIST`, as in a server's SIEVE line"},
			&cli.BoolFlag{Name: "fix", Usage: "make and list the safe fixes in Sieve files, and report what is left"},
			&cli.BoolFlag{Name: "diff", Usage: "with --fix, show the fixes and change no file"},
			&cli.StringFlag{Name: "fail-on", Value: "warning", Usage: "exit with 1 from `LEVEL` up: error, warning, note or never"},
			formatFlag(),
			encodingFlag(),
		},
		Action: func(c *cli.Context) error { return lintAction(s, c) },
	}
}

func lintAction(s *console.Console, c *cli.Context) error {
	paths, fix, diff := pathsOr(c, "."), c.Bool("fix"), c.Bool("diff")
	options := linter.Options{
		XML: xmlsupport.Libxml, Profile: c.String("profile"), Settings: linter.NewSettingsFinder(xmlsupport.Libxml),
	}
	if c.IsSet("capabilities") {
		options.Capabilities = spec.ParseCapabilities(c.String("capabilities"))
	}
	engine, err := linter.New(options)
	failOn, known := failingSeverities[c.String("fail-on")]
	switch {
	case err != nil:
		return err
	case !known:
		return usageError(c, "--fail-on takes error, warning, note or never")
	case diff && (!fix || c.String("format") != "text"):
		return usageError(c, "--diff shows what --fix would do; give both, and no --format")
	case fix && !diff && slices.Contains(paths, fileutil.Stdin):
		return usageError(c, "--fix cannot rewrite standard input; add --diff to see the fixes")
	}
	reporter, err := newReporter(s, c, func(name string) string { return ruleNamed(name).Summary })
	if err != nil {
		return err
	}
	if diff { // standard output is the patch
		reporter = s.NewStderrReporter()
	}
	fallback, err := fallbackEncoding(c)
	if err != nil {
		reporter.Close()
		return err
	}
	l := &lintRun{
		console: s, reporter: reporter, linter: engine, encoding: fallback, failOn: failOn, fix: fix, diff: diff,
	}
	found := batch.Select(s, options.Settings, paths, batch.Scripts, batch.XMLSieves, batch.EmailXML)
	l.checkBundles(found)
	batch.EachFile(s, found.Files, fallback, l.checkFile, l.reportFile)
	reporter.Close()
	l.printNotices()
	if reporter.Units > 0 {
		printSummary(s, c, l.summary())
	}
	return nil
}

// A lintRun is one call of "sievexml lint".
type lintRun struct {
	linter    *linter.Linter
	encoding  encoding.Encoding
	failOn    []diag.Severity
	fix, diff bool // with both, the fixes are printed as a patch and no file changes

	console       *console.Console
	reporter      *console.Reporter
	fixedFiles    int
	headers       []string // of the joined scripts that no bundle declares, one for each folder
	folderOfParts string   // the first that has no header
	withoutPolicy []string // the Email+XML documents whose settings have policies
}

type lintResult = batch.Result[linter.Result]

// checkFile checks a file. If it fixes any, the result has the new text and what is left to fix.
func (l *lintRun) checkFile(in *batch.File) (r lintResult) {
	file, decodeErrors := in.Decode()
	switch {
	case decodeErrors != nil:
		r.Err = l.linter.SettingsError(in.Name())
		if r.Err == nil {
			r.Value.Findings = decodeErrors
		}
	case l.fix:
		r.Value, r.Err = l.linter.FixAndCheck(file)
	default:
		r.Value, r.Err = l.linter.Check(file)
	}
	if !l.diff && isFixed(in, r) {
		if err := output.Rewrite(in.Path, in.Saved, r.Value.File.Saved); err != nil {
			header := r.Value.Header
			r.Value, _ = l.linter.Check(file) // the file keeps its mistakes
			r.Value.Header, r.Err = header, batch.WriteError(in.Name(), err)
		}
	}
	r.Findings = r.Value.Findings
	return r
}

func isFixed(in *batch.File, r lintResult) bool {
	return r.Err == nil && r.Value.File != nil && !bytes.Equal(r.Value.File.Saved, in.Saved)
}

func (l *lintRun) reportFile(r lintResult) {
	in := r.File
	l.listFixes(r)
	if r.Value.SkippedPolicies {
		l.withoutPolicy = append(l.withoutPolicy, in.Name())
	}
	if isFixed(in, r) {
		l.fixedFiles++
		if l.diff {
			l.console.PrintResult(batch.UnifiedDiff(in.Name(), in.Saved, r.Value.File.Saved))
			l.console.Fail(console.ExitFindings)
		}
		in = in.WithText(r.Value.File)
	}
	unit := in.Unit(r.Findings)
	unit.Failed = slices.ContainsFunc(r.Findings, func(f diag.Finding) bool { return slices.Contains(l.failOn, f.Severity) })
	l.reporter.Add(unit)
}
