package cli

import (
	"fmt"
	"path/filepath"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

const ruleUncovered = "uncovered"

// reportCoverage lists the branches that no case took, and returns the end of the summary.
func (t *testRun) reportCoverage() string {
	all, missed := 0, 0
	for _, file := range t.covered.Files {
		unit := report.Unit{File: file.Name, Case: "coverage", Source: func(string) *textpos.File { return file.File }}
		for _, b := range t.covered.BranchesIn(file) {
			all++
			if b.Taken == 0 {
				unit.Findings = append(unit.Findings, b.Finding(diag.Note, ruleUncovered, "no case takes this "+b.Node.Name))
			}
		}
		missed += len(unit.Findings)
		t.reporter.Add(unit)
	}
	return fmt.Sprintf("; branches taken: %d of %d", all-missed, all)
}

func (t *testRun) writeLCOV(path string, force bool, inputs []fileutil.Input) {
	d := batch.NewDestination(t.console, path, force, inputs)
	d.IsFolder = false
	for _, in := range inputs {
		t.filesRead = append(t.filesRead, in.Path)
	}
	for _, path := range t.filesRead {
		d.Writer.Protect(path)
		if settings, _ := t.repository.Settings.For(path); settings.Root != "" {
			d.Writer.Protect(filepath.Join(settings.Root, config.FileName))
		}
	}
	if err := d.Write(batch.Output{Kind: output.Coverage, Data: t.covered.LCOV()}); err != nil {
		t.console.PrintError(err)
	}
}
