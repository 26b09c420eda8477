package transformrun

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
func (o *Options) runIfSame(c *console.Console, inputs []fileutil.Input, apply func(*batch.File) result, finish func(result)) bool {
	var results []result
	batch.EachFile(c, inputs, o.Encoding, apply, func(r result) {
		if r.Err != nil || r.Findings.HasErrors() {
			finish(r)
		} else {
			results = append(results, r)
		}
	})
	if c.ExitCode() == console.ExitOK {
		o.proveSame(c, results)
	}
	if c.ExitCode() != console.ExitOK {
		c.PrintMessage("sievexml: nothing was written, since --expect-same needs a proof for every file")
		return false
	}
	for _, r := range results {
		if in := r.File; o.Write && !bytes.Equal(r.Value.Data, in.Saved) {
			r.Err = output.Rewrite(in.Path, in.Saved, r.Value.Data)
		}
		if r.Err != nil {
			c.PrintError(batch.WriteError(r.File.Name(), r.Err))
		}
		finish(r)
	}
	return true
}

// proveSame compares each filter before and after, with its included scripts as they are before and after too.
func (o *Options) proveSame(c *console.Console, results []result) {
	before, after := *o.ExpectSame, *o.ExpectSame
	before.Contents, after.Contents = map[string][]byte{}, map[string][]byte{}
	for _, r := range results {
		path := fileutil.Resolve(r.File.Path)
		before.Contents[path], after.Contents[path] = r.File.Saved, r.Value.Data
	}
	proved := map[string]bool{} // the parts of a bundle all stand for one filter
	for _, r := range results {
		old := batch.LoadFilter(c, before, r.File.Path, interp.Limits{})
		if old == nil || proved[old.Scripts[0].Path] {
			continue
		}
		proved[old.Scripts[0].Path] = true
		current := batch.LoadFilter(c, after, r.File.Path, interp.Limits{})
		if current == nil {
			c.PrintMessage("sievexml: these errors are in the result for %s", r.File.Name())
			continue
		}
		comparison := solver.Diff(old, current, 0)
		if comparison.Verdict != solver.Same {
			c.Fail(console.ExitFindings)
		} else if len(comparison.Assumptions) == 0 {
			continue
		}
		for _, line := range outcome.ComparisonLines(comparison) {
			c.PrintMessage("%s: %s", r.File.Name(), line)
		}
	}
}
