package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report/outcome"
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
		}, settingFlags(), loadFlags()),
		Action: func(c *cli.Context) error { return runAction(s, c) },
	}
}

func runAction(s *console.Console, c *cli.Context) (err error) {
	r := &dryRun{
		console: s, printedNotes: map[interp.Place]bool{}, clock: clockFrom(c),
		trace: c.Bool("trace"), asJSON: c.String("format") == "json", summaryOnly: c.Bool("summary"),
	}
	messages := c.Args().Tail()
	if len(messages) == 0 {
		messages = []string{fileutil.Stdin}
	}
	paths := append([]string{c.Args().First(), c.String("against")}, messages...)
	fromStdin := slices.DeleteFunc(paths, func(path string) bool { return path != fileutil.Stdin })
	switch formatErr := checkTextOrJSON(c); {
	case !c.Args().Present():
		return usageError(c, "name a filter, and then the messages")
	case fileutil.HasExtension(c.Args().First(), ".eml", ".mbox"):
		return usageError(c, "%s is mail; name the filter first", c.Args().First())
	case len(fromStdin) > 1:
		return usageError(c, "only one of the filters and messages can come from standard input")
	case formatErr != nil:
		return formatErr
	case r.summaryOnly && (r.asJSON || r.trace):
		return usageError(c, "--summary does not go with --trace or --format json")
	}
	r.settings, err = settingsFrom(c)
	if err != nil {
		return err
	}
	repository, err := newRepository(c)
	if err != nil || !r.loadFilters(c, repository) {
		return err
	}
	return r.runAll(messages, c.String("against") == fileutil.Stdin)
}

// A dryRun is one call of "sievexml run".
type dryRun struct {
	settings                   *interp.Settings
	clock                      clock
	trace, asJSON, summaryOnly bool

	console           *console.Console
	filter, old       *interp.Filter
	memory, oldMemory *interp.Memory // nil unless a filter looks back at earlier messages
	summary           *outcome.Summary
	printedNotes      map[interp.Place]bool
	printedOutcome    bool
	sawMailbox        bool
}

// runAll prints the outcome for each message, and then a summary.
func (r *dryRun) runAll(messages []string, oldFromStdin bool) error {
	s, shared := r.console, batch.SharedIncludes(r.old, r.filter)
	if shared != "" && oldFromStdin && r.old.Scripts[0].File.Text == r.filter.Scripts[0].File.Text {
		return fmt.Errorf("nothing to compare: both filters have the same text, and include today's %s; %s", shared, batch.CheckoutAdvice)
	}
	r.summary = outcome.NewSummary(r.filter, r.old != nil)
	inputs := batch.Find(s, messages, nil, batch.Mail, batch.EmailXML)
	batch.PrepareHeap(min(batch.SmallHeap, batch.EstimateMemory(inputs)))
	counts := batch.EachMessage(s, inputs, r.parseMessage, r.printOutcome)
	r.printSummary()
	counts.PrintNotices(s, messages)
	r.suggestReceived()
	if counts.Found() == 0 {
		s.PrintError(errors.New("the filter was not run on any message"))
	}
	if shared != "" && (oldFromStdin || s.ExitCode() == console.ExitOK) {
		batch.WarnOfSharedIncludes(s, shared)
	}
	return nil
}

// loadFilters reports whether the filters can be run.
func (r *dryRun) loadFilters(c *cli.Context, repository load.Repository) bool {
	batch.PrepareHeap(batch.EstimateMemory([]fileutil.Input{{Path: c.Args().First()}}))
	r.filter = batch.LoadFilter(r.console, repository, c.Args().First(), r.settings.Limits)
	if c.IsSet("against") {
		repository.Home = c.Args().First()
		r.old = batch.LoadFilter(r.console, repository, c.String("against"), r.settings.Limits)
		if r.old == nil {
			return false
		}
	}
	if r.filter != nil && (r.filter.Remembers() || r.old != nil && r.old.Remembers()) {
		r.memory, r.oldMemory = &interp.Memory{}, &interp.Memory{}
	}
	return r.filter != nil
}
