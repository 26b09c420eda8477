package testrun

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/sievetest"
)

// Generate writes a test file for the filter at a path: to another path, to standard output for "-", or for "" beside the filter.
func Generate(c *console.Console, repository load.Repository, path, to string) {
	if to == "" {
		to = strings.TrimSuffix(path, filepath.Ext(path)) + ".sievetest.yaml"
	}
	toStdout, folder := to == fileutil.Stdin || output.IsStdout(to), filepath.Dir(to)
	if toStdout {
		folder = "."
	} else if _, err := os.Lstat(to); err == nil {
		c.PrintError(batch.WriteError(to, errors.New("it exists, and --generate replaces no file; name another with -o")))
		return
	}
	filter := batch.LoadFilter(c, repository, path, interp.Limits{})
	if filter == nil {
		return
	}
	relative, err := filepath.Rel(fileutil.Resolve(folder), filepath.Join(fileutil.Resolve(filepath.Dir(path)), filepath.Base(path)))
	if err != nil {
		c.PrintError(err)
		return
	}
	generated := sievetest.Generate(filter, filepath.ToSlash(relative))
	covered, unreachable := 0, 0
	for _, b := range generated.Branches {
		if b.Example != nil {
			covered++
			continue
		} else if b.Unreachable {
			unreachable++
		}
		c.PrintMessage("%s", sievetest.DescribeMissing(b, nil))
	}
	switch {
	case generated.Cases == 0:
		c.PrintMessage("sievexml: no test file was written: %s cannot be run to its end on any message; try \"sievexml run\" to see why", path)
		c.Fail(console.ExitFindings)
		return
	case toStdout:
		c.PrintResult([]byte(generated.Text))
		to = "the tests"
	default:
		err = new(output.Writer).Write(to, path, output.TestFile, []byte(generated.Text))
	}
	if err != nil {
		c.PrintError(batch.WriteError(to, err))
		return
	}
	summary := fmt.Sprintf("wrote %s: %s for %d of %d branches", to, report.Count(generated.Cases, "case"), covered, len(generated.Branches))
	if unreachable > 0 {
		summary += fmt.Sprintf(", and %d cannot be reached", unreachable)
	}
	c.PrintMessage("%s", summary)
	c.PrintMessage("The expectations are what the filter does today. Read them, and correct those that are wrong.")
}
