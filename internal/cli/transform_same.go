package cli

import (
	"bytes"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/report/outcome"
	"github.com/sievexml/sievexml/internal/solver"
)

// runIfSame holds all results back until each is proved to behave as its input does, and reports whether they were.
func (t *transformRun) runIfSame(inputs []fileutil.Input, apply func(*batch.File) transformResult, finish func(transformResult)) bool {
	s := t.console
	var results []transformResult
	batch.EachFile(s, inputs, t.encoding, apply, func(r transformResult) {
		if r.Err != nil || r.Findings.HasErrors() {
			finish(r)
		} else {
			results = append(results, r)
		}
	})
	if s.ExitCode() == console.ExitOK {
		t.proveSame(results)
	}
	if s.ExitCode() != console.ExitOK {
		s.PrintMessage("sievexml: nothing was written, since --expect-same needs a proof for every file")
		return false
	}
	for _, r := range results {
		if in := r.File; t.write && !bytes.Equal(r.Value.Data, in.Saved) {
			r.Err = output.Rewrite(in.Path, in.Saved, r.Value.Data)
		}
		if r.Err != nil {
			s.PrintError(batch.WriteError(r.File.Name(), r.Err))
		}
		finish(r)
	}
	return true
}

// proveSame compares each filter before and after, with its included scripts as they are before and after too.
func (t *transformRun) proveSame(results []transformResult) {
	s := t.console
	before, after := *t.expectSame, *t.expectSame
	before.Contents, after.Contents = map[string][]byte{}, map[string][]byte{}
	for _, r := range results {
		path := fileutil.Resolve(r.File.Path)
		before.Contents[path], after.Contents[path] = r.File.Saved, r.Value.Data
	}
	proved := map[string]bool{} // the parts of a bundle all stand for one filter
	for _, r := range results {
		old := batch.LoadFilter(s, before, r.File.Path, interp.Limits{})
		if old == nil || proved[old.Scripts[0].Path] {
			continue
		}
		proved[old.Scripts[0].Path] = true
		current := batch.LoadFilter(s, after, r.File.Path, interp.Limits{})
		if current == nil {
			s.PrintMessage("sievexml: these errors are in the result for %s", r.File.Name())
			continue
		}
		comparison := solver.Diff(old, current, 0)
		if comparison.Verdict != solver.Same {
			s.Fail(console.ExitFindings)
		} else if len(comparison.Assumptions) == 0 {
			continue
		}
		for _, line := range outcome.ComparisonLines(comparison) {
			s.PrintMessage("%s: %s", r.File.Name(), line)
		}
	}
}
