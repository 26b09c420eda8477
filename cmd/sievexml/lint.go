package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/lintrun"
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
	options := linter.Options{XML: xmlsupport.Libxml, Profile: c.String("profile"), Settings: linter.NewSettingsFinder(xmlsupport.Libxml)}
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
	printSummary(s, c, lintrun.Run(s, reporter, lintrun.Options{
		Linter: engine, Settings: options.Settings,
		Paths: paths, Encoding: fallback, FailOn: failOn, Fix: fix, Diff: diff,
	}))
	return nil
}
