// Package diffrun compares what two filters do with every message, for "sievexml diff".
package diffrun

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report/outcome"
	"github.com/sievexml/sievexml/internal/solver"
)

// Options say what to compare, and what to write.
type Options struct {
	Repository load.Repository
	// Old and New are the paths of the filters.
	Old, New string
	JSON     bool
	// Steps is the solver's budget, or 0.
	Steps int
	// SaveTo, unless "", is a folder for the examples. Force lets them replace files of another kind.
	SaveTo string
	Force  bool
}

// Run prints the verdict, and sets the console's exit code.
func Run(c *console.Console, o Options) error {
	batch.PrepareHeap(4 * batch.EstimateMemory([]fileutil.Input{{Path: o.Old}, {Path: o.New}}))
	current := batch.LoadFilter(c, o.Repository, o.New, interp.Limits{})
	if o.New != fileutil.Stdin {
		o.Repository.Home = o.New
	}
	old := batch.LoadFilter(c, o.Repository, o.Old, interp.Limits{})
	if old == nil || current == nil {
		if o.JSON && c.ExitCode() == console.ExitFindings {
			c.Print(`{"verdict":"unknown","examples":[],"reason":"a filter has errors"}` + "\n")
		}
		return nil
	}
	comparison := solver.Diff(old, current, o.Steps)
	if o.JSON {
		c.Print(outcome.ComparisonJSON(comparison))
	} else {
		c.Print(outcome.ComparisonText(comparison))
	}
	if comparison.Verdict != solver.Same {
		c.Fail(console.ExitFindings)
	}
	if shared := batch.SharedIncludes(old, current); shared != "" {
		batch.WarnOfSharedIncludes(c, shared)
	}
	if o.SaveTo == "" || len(comparison.Changes) == 0 {
		return nil
	}
	return save(c, comparison, o)
}

// save writes the examples as example-1.eml and so on, in the order in which they are listed.
func save(c *console.Console, comparison *solver.Comparison, o Options) error {
	writer := &output.Writer{Force: o.Force}
	writer.Protect(o.Old, o.New)
	err := os.MkdirAll(o.SaveTo, 0o777)
	if err != nil {
		return batch.WriteError(o.SaveTo, err)
	}
	for i, change := range comparison.Changes {
		path := filepath.Join(o.SaveTo, fmt.Sprintf("example-%d.eml", i+1))
		err := writer.Write(path, path, output.Message, []byte(change.Message))
		if err != nil {
			return batch.WriteError(path, err)
		}
		c.PrintMessage("saved %s, from <%s> to <%s>", path, change.From, change.To)
	}
	return nil
}
