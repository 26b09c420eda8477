package linter

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// fix makes fixes in rounds, and looks again after each. It returns the analysis of the last text.
func (t *target) fix(original *source.File) (last analysis, fixes Fixes, err error) {
	last = t.analyze(t.linter.parseFilter(original))
	var origins []func(int) int // each leads from an offset after a round to the one before it
	record := func(fixed ...problem) {
		for _, problem := range fixed {
			for _, origin := range slices.Backward(origins) {
				problem.Pos, problem.End = origin(problem.Pos), origin(problem.End)
			}
			fixes.Fixed = append(fixes.Fixed, problem.finding(original))
		}
	}
	for range maxRounds {
		p := last.pass
		if p == nil {
			break
		}
		if at := slices.IndexFunc(p.problems, ofRule(byteOrderMark.Name)); at >= 0 { // the text stays, and so does its analysis
			record(p.problems[at])
			p.problems, last.file = slices.Delete(p.problems, at, at+1), last.file.Unmarked()
		}
		fixable, header := p.withFixes()
		fixes.Header = cmp.Or(header, fixes.Header)
		edits, fixed := p.nextRound(fixable)
		if edits == nil {
			break
		}
		edits = withPartLineEndings(last.file.File, edits)
		next := t.linter.parseFilter(withEdits(last.file, edits))
		if len(next.readErrors) > 0 {
			break
		}
		record(fixed...)
		last, origins = t.analyze(next), append(origins, textedit.Origin(edits))
	}
	if last.file == original {
		return last, fixes, nil
	}
	last.file.Saved, err = last.file.Encode(last.file.Text)
	if err != nil {
		return t.analyze(t.linter.parseFilter(original)), Fixes{Header: fixes.Header}, fmt.Errorf("cannot write %s: %w", t.name, err)
	}
	fixes.Fixed.Sort()
	fixes.Fixed = slices.Compact(fixes.Fixed)
	return last, fixes, nil
}

// maxRounds ends the fixing, should two fixes ever undo each other.
const maxRounds = 200

func ofRule(name string) func(problem) bool {
	return func(p problem) bool { return p.Rule == name }
}

// withText returns a file in the same encoding.
func withText(file *source.File, text string) *source.File {
	changed := *file
	changed.File, changed.Saved = textpos.NewFile(file.Name, text), nil
	return &changed
}

// withFixes returns the problems whose fixes can be made. Where there is a syntax error the tree may
// mislead, and there are none. If some are left out because the file is joined with others, it names their header.
func (p *pass) withFixes() (fixable []problem, header string) {
	t, problems := p.target, p.problems
	needsWholeScript := func(p problem) bool {
		r := ruleNamed(p.Rule)
		return r != nil && r.fixNeedsWholeScript
	}
	if t.inRepository() && t.joined == nil && slices.ContainsFunc(problems, needsWholeScript) {
		header = t.linter.parts.Header(t.name, t.settings.Root)
	}
	if p.hasSyntaxErrors || slices.ContainsFunc(problems, ofRule("syntax")) {
		return nil, header
	}
	for _, found := range problems {
		if found.Fix != nil && (header == "" || !needsWholeScript(found)) && (t.joined == nil || t.joined.mayFix(p, found)) {
			fixable = append(fixable, found)
		}
	}
	return p.withoutEmptyingFixes(fixable), header
}

// withoutEmptyingFixes drops the fixes that would take the last command out of a file. A script of
// nothing but requires keeps them all, as it can only be the header of files that we do not know.
func (p *pass) withoutEmptyingFixes(fixable []problem) []problem {
	if len(fixable) == 0 {
		return nil
	}
	removed := func(n *sema.Node) bool {
		return n.Name == "require" && (p.target.joined == nil || slices.ContainsFunc(fixable, func(found problem) bool {
			return slices.ContainsFunc(found.Fix, func(e textedit.Edit) bool { return e.Text == "" && e.Pos <= n.Pos && n.End <= e.End })
		}))
	}
	emptied := map[int]bool{} // by part
	for _, n := range p.Commands {
		at := p.File.PartIndex(n.Pos, n.End)
		soFar, seen := emptied[at]
		emptied[at] = (soFar || !seen) && removed(n)
	}
	return slices.DeleteFunc(fixable, func(found problem) bool {
		return emptied[p.File.PartIndex(found.Pos, found.End)] &&
			!slices.ContainsFunc(found.Fix, func(e textedit.Edit) bool { return e.Text != "" })
	})
}

// nextRound chooses the fixes that are safe to make at once. Fixing an error changes how the script
// is read, so each such rule has a round of its own. The others share one, unless their edits overlap.
func (p *pass) nextRound(fixable []problem) (edits []textedit.Edit, fixed []problem) {
	for len(fixable) > 0 {
		r := ruleNamed(fixable[0].Rule)
		var own, others []problem
		for _, problem := range fixable {
			if problem.Rule == r.Name {
				own = append(own, problem)
			} else {
				others = append(others, problem)
			}
		}
		ownEdits, ownFixed := p.fixesOf(r, own)
		together := textedit.Applicable(slices.Concat(edits, ownEdits))
		if edits != nil && (r.Severity == diag.Error || len(together) < len(edits)+len(ownEdits)) {
			break
		}
		edits, fixed, fixable = together, append(fixed, ownFixed...), others
		if r.Severity == diag.Error {
			break
		}
	}
	return edits, fixed
}

// fixesOf returns the edits for one rule's problems. Of several at one place, the others wait for the next round.
func (p *pass) fixesOf(r *rule, problems []problem) (edits []textedit.Edit, fixed []problem) {
	if r.combineFixes != nil {
		return r.combineFixes(p, problems)
	}
	for _, problem := range problems {
		edits = append(edits, problem.Fix...)
	}
	edits = textedit.Applicable(slices.CompactFunc(edits, func(a, b textedit.Edit) bool { return a.Pos == b.Pos }))
	made := map[textedit.Edit]bool{}
	for _, e := range edits {
		made[e] = true
	}
	return edits, slices.DeleteFunc(problems, func(problem problem) bool { return !made[problem.Fix[0]] })
}
