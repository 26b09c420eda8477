package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/sievetest"
)

func generateTests(s *console.Console, c *cli.Context) error {
	switch {
	case !c.Args().Present() || slices.Contains(c.Args().Slice(), fileutil.Stdin):
		return usageError(c, "--generate takes the file of a filter")
	case c.IsSet("output") && c.NArg() > 1:
		return usageError(c, "-o takes the tests of one filter")
	case slices.ContainsFunc([]string{"update", "coverage", "lcov", "force", "format"}, c.IsSet):
		return usageError(c,
			"--generate runs no tests and replaces no file, so it goes without --update, --coverage, --lcov, --force and --format")
	}
	repository, err := newRepository(c)
	if err != nil {
		return err
	}
	for _, path := range c.Args().Slice() {
		generateTestFile(s, repository, path, c.String("output"))
	}
	return nil
}

// generateTestFile writes the tests for the filter at path. They go to the file to, to standard
// output if that is "-", and beside the filter if it is "".
func generateTestFile(s *console.Console, repository load.Repository, path, to string) {
	if to == "" {
		to = strings.TrimSuffix(path, filepath.Ext(path)) + ".sievetest.yaml"
	}
	toStdout, folder := to == fileutil.Stdin || output.IsStdout(to), filepath.Dir(to)
	if toStdout {
		folder = "."
	} else if _, err := os.Lstat(to); err == nil {
		s.PrintError(batch.WriteError(to, errors.New("it exists, and --generate replaces no file; name another with -o")))
		return
	}
	filter := batch.LoadFilter(s, repository, path, interp.Limits{})
	if filter == nil {
		return
	}
	relative, err := filepath.Rel(fileutil.Resolve(folder), filepath.Join(fileutil.Resolve(filepath.Dir(path)), filepath.Base(path)))
	if err != nil {
		s.PrintError(err)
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
		s.PrintMessage("%s", sievetest.DescribeMissing(b, nil))
	}
	switch {
	case generated.Cases == 0:
		s.PrintMessage("sievexml: no test file was written: %s cannot be run to its end on any message; try \"sievexml run\" to see why",
			path)
		s.Fail(console.ExitFindings)
		return
	case toStdout:
		s.PrintResult([]byte(generated.Text))
		to = "the tests"
	default:
		err = new(output.Writer).Write(to, path, output.TestFile, []byte(generated.Text))
	}
	if err != nil {
		s.PrintError(batch.WriteError(to, err))
		return
	}
	summary := fmt.Sprintf("wrote %s: %s for %d of %d branches",
		to, report.Count(generated.Cases, "case"), covered, len(generated.Branches))
	if unreachable > 0 {
		summary += fmt.Sprintf(", and %d cannot be reached", unreachable)
	}
	s.PrintMessage("%s", summary)
	s.PrintMessage("The expectations are what the filter does today. Read them, and correct those that are wrong.")
}
