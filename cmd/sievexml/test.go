package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/testrun"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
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
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true, Usage: "with --generate, write to `FILE`, or with - to standard output"},
			forceFlag(), formatFlag(),
		}, serverFlags()...),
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
	reporter, err := newReporter(s, c, testrun.DescribeRule)
	if err != nil {
		return err
	}
	printSummary(s, c, testrun.Run(s, reporter, testrun.Options{
		Repository: repository, Paths: pathsOr(c, "."),
		Update: c.Bool("update"), Coverage: c.Bool("coverage"), LCOV: c.String("lcov"), Force: c.Bool("force"),
	}))
	return nil
}

func generateTests(s *console.Console, c *cli.Context) error {
	switch {
	case !c.Args().Present() || slices.Contains(c.Args().Slice(), fileutil.Stdin):
		return usageError(c, "--generate takes the file of a filter")
	case c.IsSet("output") && c.NArg() > 1:
		return usageError(c, "-o takes the tests of one filter")
	case slices.ContainsFunc([]string{"update", "coverage", "lcov", "force", "format"}, c.IsSet):
		return usageError(c, "--generate runs no tests and replaces no file, so it goes without --update, --coverage, --lcov, --force and --format")
	}
	repository, err := newRepository(c)
	if err != nil {
		return err
	}
	for _, path := range c.Args().Slice() {
		testrun.Generate(s, repository, path, c.String("output"))
	}
	return nil
}
