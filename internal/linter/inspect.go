package linter

import (
	"slices"
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/solver/inspect"
	"github.com/sievexml/sievexml/sieve"
)

// ordinaryMessages ends the details of each rule that rests on the solver.
const ordinaryMessages = " The rule takes every message for an ordinary one, with at most one sender, one Subject and one date, " +
	"and with valid addresses. It says nothing where servers differ, or where the solver runs out of steps."

func (p *pass) wantsSolver() bool {
	return !p.hasSyntaxErrors &&
		!slices.ContainsFunc(p.problems, func(found problem) bool { return found.Severity == diag.Error && found.Rule != missingRequire.Name }) &&
		slices.ContainsFunc(rules, func(r *rule) bool { return r.describe != nil && p.target.settings.Levels[r.Name] != config.Off })
}

// startSolver returns a function that gives the solver's findings. On a large script, the solver starts at once on another core.
func (p *pass) startSolver() func() []inspect.Finding {
	const large = 256 << 10
	program := *p.Program // a copy, since the rules of a bundle replace a field for a while
	solve := sync.OnceValue(func() []inspect.Finding { return inspect.Script(&program) })
	if len(p.File.Text) >= large && p.wantsSolver() {
		go solve()
	}
	return solve
}

// runSolverRules reports for all the rules that depend on the solver. They come last, and leave
// out a branch whose test already has a warning or error.
func (p *pass) runSolverRules(solve func() []inspect.Finding) {
	if !p.wantsSolver() {
		return
	}
	var starts []int
	for _, found := range p.problems {
		if found.Severity != diag.Note {
			starts = append(starts, found.Pos)
		}
	}
	slices.Sort(starts)
	hasFinding := func(branch *sema.Node) bool {
		at, _ := slices.BinarySearch(starts, branch.Pos)
		return at < len(starts) && starts[at] < branch.Tests[0].End
	}
	for _, found := range solve() {
		if found.Branch == nil || !hasFinding(found.Branch) {
			p.rule = ruleOfKind(found.Kind)
			p.rule.describe(p, found)
		}
	}
}

func ruleOfKind(kind inspect.Kind) *rule {
	switch kind {
	case inspect.DeadRule, inspect.Contradiction:
		return deadRule
	case inspect.ShadowedKey:
		return shadowedKey
	case inspect.DiscardUndone:
		return discardUndone
	case inspect.RedirectLosesCopy:
		return redirectLosesCopy
	}
	return constantTest
}

// reportInspected is reportRelated for a finding of the solver. A mild finding becomes a note.
func (p *pass) reportInspected(at sieve.Span, found inspect.Finding, format string, args ...any) {
	p.reportRelated(at, found.Other, format, args...)
	if found.Mild {
		p.problems[len(p.problems)-1].Severity = diag.Note
	}
}
