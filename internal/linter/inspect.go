package linter

import (
	"runtime"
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

// minSizeForEarlyInspection is the size of a script from which it pays to give the solver a core of its own.
const minSizeForEarlyInspection = 256 << 10

// An earlyInspection is the solver's run beside the other rules, on the assumption that they say nothing of the branches that it asks about.
type earlyInspection struct {
	done  sync.WaitGroup
	asked []*sema.Node
	found []inspect.Finding
}

// startInspection returns nil if the solver is to wait for the other rules.
func (p *pass) startInspection() *earlyInspection {
	if len(p.File.Text) < minSizeForEarlyInspection || runtime.GOMAXPROCS(0) == 1 || !p.wantsSolver() {
		return nil
	}
	early, program := &earlyInspection{}, *p.Program // a copy, since the rules of a bundle replace a field for a while
	early.done.Go(func() {
		early.found = inspect.Script(&program, func(branch *sema.Node) bool {
			early.asked = append(early.asked, branch)
			return false
		})
	})
	return early
}

func (p *pass) wantsSolver() bool {
	return !p.hasSyntaxErrors &&
		!slices.ContainsFunc(p.problems, func(found problem) bool { return found.Severity == diag.Error && found.Rule != missingRequire.Name }) &&
		slices.ContainsFunc(rules, func(r *rule) bool { return r.describe != nil && p.target.settings.Levels[r.Name] != config.Off })
}

// runSolverRules asks the solver once for all the rules that rest on it. They come last, so as to leave
// alone a branch of which another rule has spoken. Early may be nil.
func (p *pass) runSolverRules(early *earlyInspection) {
	if early != nil {
		early.done.Wait()
	}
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
	var findings []inspect.Finding
	if early != nil && !slices.ContainsFunc(early.asked, hasFinding) {
		findings = early.found
	} else {
		findings = inspect.Script(p.Program, hasFinding)
	}
	for _, found := range findings {
		p.rule = ruleOfKind(found.Kind)
		p.rule.describe(p, found)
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

// reportInspected is reportRelated for a finding of the solver. One that is mild is a note.
func (p *pass) reportInspected(at sieve.Span, found inspect.Finding, format string, args ...any) {
	p.reportRelated(at, found.Other, format, args...)
	if found.Mild {
		p.problems[len(p.problems)-1].Severity = diag.Note
	}
}
