package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/report/outcome"
	"github.com/sievexml/sievexml/internal/solver"
)

func diffCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "diff", Usage: "show which mail two filters treat differently, or prove that there is none", ArgsUsage: "OLD NEW",
		Description: "The verdict is same, different or unknown, and the exit code is 0 only for same.\n" +
			"Either filter may be Sieve or XML. Included scripts and bundles are compared too.",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "format", Value: "text", Usage: "write the verdict as `FORMAT`: text, json"},
			&cli.StringFlag{Name: "save", TakesFile: true, Usage: "save the example messages as .eml files in the folder `DIR`"},
			&cli.IntFlag{Name: "steps", Value: solver.DefaultSteps, Usage: "give up after `N` steps"},
			forceFlag(),
		}, loadFlags()...),
		Action: func(c *cli.Context) error { return diffAction(s, c) },
	}
}

func diffAction(s *console.Console, c *cli.Context) error {
	oldPath, newPath, asJSON := c.Args().Get(0), c.Args().Get(1), c.String("format") == "json"
	switch formatErr := checkTextOrJSON(c); {
	case c.NArg() != 2:
		return usageError(c, "name two filters, the old and then the new")
	case oldPath == fileutil.Stdin && newPath == fileutil.Stdin:
		return usageError(c, "only one of the filters can come from standard input")
	case formatErr != nil:
		return formatErr
	case c.Int("steps") < 1:
		return usageError(c, "--steps takes a number above 0")
	}
	repository, err := newRepository(c)
	if err != nil {
		return err
	}
	batch.PrepareHeap(4 * batch.EstimateMemory([]fileutil.Input{{Path: oldPath}, {Path: newPath}}))
	current := batch.LoadFilter(s, repository, newPath, interp.Limits{})
	if newPath != fileutil.Stdin {
		repository.Home = newPath
	}
	old := batch.LoadFilter(s, repository, oldPath, interp.Limits{})
	if old == nil || current == nil {
		if asJSON && s.ExitCode() == console.ExitFindings {
			s.Print(`{"verdict":"unknown","examples":[],"reason":"a filter has errors"}` + "\n")
		}
		return nil
	}
	comparison := solver.Diff(old, current, c.Int("steps"))
	if asJSON {
		s.Print(outcome.ComparisonJSON(comparison))
	} else {
		s.Print(outcome.ComparisonText(comparison))
	}
	if comparison.Verdict != solver.Same {
		s.Fail(console.ExitFindings)
	}
	if shared := batch.SharedIncludes(old, current); shared != "" {
		batch.WarnOfSharedIncludes(s, shared)
	}
	if c.String("save") == "" || len(comparison.Changes) == 0 {
		return nil
	}
	writer := &output.Writer{Force: c.Bool("force")}
	writer.Protect(oldPath, newPath)
	return saveExamples(s, writer, c.String("save"), comparison)
}

// saveExamples writes the examples as example-1.eml and so on, in the order in which they are listed.
func saveExamples(s *console.Console, writer *output.Writer, folder string, comparison *solver.Comparison) error {
	err := os.MkdirAll(folder, 0o777)
	if err != nil {
		return batch.WriteError(folder, err)
	}
	for i, change := range comparison.Changes {
		path := filepath.Join(folder, fmt.Sprintf("example-%d.eml", i+1))
		err := writer.Write(path, path, output.Message, []byte(change.Message))
		if err != nil {
			return batch.WriteError(path, err)
		}
		s.PrintMessage("saved %s, from <%s> to <%s>", path, change.From, change.To)
	}
	return nil
}
