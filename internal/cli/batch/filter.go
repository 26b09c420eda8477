package batch

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/include"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/sieve"
)

// Load is [load.Repository.Load], with a warning for each included script that is taken on a guess.
func Load(c *console.Console, repository load.Repository, in fileutil.Input, limits interp.Limits) (*interp.Filter, error) {
	repository.Guessed = func(guess include.Guess) { c.WarnOnce(guess.String()) }
	return repository.Load(in, limits)
}

// LoadFilter returns a filter that can be run, or prints why there is none and returns nil.
func LoadFilter(c *console.Console, repository load.Repository, path string, limits interp.Limits) *interp.Filter {
	filter, err := Load(c, repository, fileutil.Input{Path: path}, limits)
	if err != nil {
		PrintLoadError(c, err)
		return nil
	}
	WarnOfLostLines(c, filter)
	if len(filter.Findings) > 0 {
		c.PrintFindings(report.Unit{Findings: filter.Findings, Source: filter.Source})
		c.Fail(console.ExitFindings)
		return nil
	}
	return filter
}

// WarnOfLostLines says where joining has switched a line off, which explains what the filter then does, or why it does not load.
func WarnOfLostLines(c *console.Console, filter *interp.Filter) {
	for _, script := range filter.Scripts {
		if script.File.Parts == nil {
			continue
		}
		var tree *sieve.Script
		if script.Program != nil {
			tree = script.Script
		} else { // the filter keeps no tree that has errors
			tree, _ = sieve.Parse(script.File.Name, script.File.Text)
		}
		for _, lost := range bundle.LostLines(script.File, tree) {
			found := script.File.Relocate(script.File.Warningf(lost.Pos, lost.End, "final-newline", "%s", lost.Message))
			c.PrintFindings(report.Unit{Findings: diag.List{found}, Source: filter.Source})
		}
	}
}

// CheckoutAdvice says how to give an old filter the scripts that it included.
const CheckoutAdvice = `to compare included scripts, name the old filter in a checkout of its own ("git worktree add ../old main")`

// SharedIncludes names the scripts that an old filter, which may be nil, and a new one take from the same file.
func SharedIncludes(old, current *interp.Filter) string {
	if old == nil {
		return ""
	}
	var names []string
	for _, script := range old.Scripts[1:] {
		if slices.ContainsFunc(current.Scripts[1:], func(s *interp.Script) bool { return s.Path == script.Path }) {
			names = append(names, script.File.Name)
		}
	}
	return strings.Join(names, ", ")
}

// WarnOfSharedIncludes says that a comparison has left out the scripts that [SharedIncludes] names.
func WarnOfSharedIncludes(c *console.Console, names string) {
	c.PrintMessage("sievexml: warning: both filters include today's %s, so a change there is not compared; %s", names, CheckoutAdvice)
}
