package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/dryrun"
	"github.com/sievexml/sievexml/internal/fileutil"
)

func runCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "run", Usage: "show what a filter would do with messages", ArgsUsage: "FILTER [MESSAGE...]",
		Description: "A MESSAGE is an .eml or .emlx file, Email+XML, an mbox, a Maildir or a folder of these.\n" +
			"Nothing is sent, stored or executed.",
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "against", TakesFile: true, Usage: "list only the messages that the filter `OLD` treats differently"},
			&cli.BoolFlag{Name: "trace", Usage: "show each test, the values compared and the result"},
			&cli.BoolFlag{Name: "summary", Usage: "show only the counts, and the rules that never matched"},
			&cli.StringFlag{Name: "format", Value: "text", Usage: "write results as `FORMAT`: text, json"},
		}, settingFlags(), serverFlags()),
		Action: func(c *cli.Context) error { return runAction(s, c) },
	}
}

func runAction(s *console.Console, c *cli.Context) (err error) {
	options := dryrun.Options{
		Filter: c.Args().First(), Messages: c.Args().Tail(),
		Trace: c.Bool("trace"), JSON: c.String("format") == "json", SummaryOnly: c.Bool("summary"), Clock: clockFrom(c),
	}
	if c.IsSet("against") {
		options.OldFilter = new(c.String("against"))
	}
	if len(options.Messages) == 0 {
		options.Messages = []string{fileutil.Stdin}
	}
	fromStdin := slices.DeleteFunc(append([]string{c.Args().First(), c.String("against")}, options.Messages...), func(path string) bool { return path != fileutil.Stdin })
	switch formatErr := checkTextOrJSON(c); {
	case !c.Args().Present():
		return usageError(c, "name a filter, and then the messages")
	case fileutil.HasExtension(c.Args().First(), ".eml", ".mbox"):
		return usageError(c, "%s is mail; name the filter first", c.Args().First())
	case len(fromStdin) > 1:
		return usageError(c, "only one of the filters and messages can come from standard input")
	case formatErr != nil:
		return formatErr
	case options.SummaryOnly && (options.JSON || options.Trace):
		return usageError(c, "--summary does not go with --trace or --format json")
	}
	options.Settings, err = settingsFrom(c)
	if err != nil {
		return err
	}
	options.Repository, err = newRepository(c)
	if err != nil {
		return err
	}
	return dryrun.Run(s, options)
}
