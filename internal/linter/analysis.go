package linter

import (
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// An analysis holds the tree and the findings of one version of a filter's text.
type analysis struct {
	file   *source.File
	script *sieve.Script // nil if there is no tree worth checking
	// readErrors holds the errors of parsing, which no setting can switch off.
	readErrors diag.List
	// pass holds the other findings, once the rules have run. It is nil if they could not.
	pass *pass
}

func (l *Linter) parseFilter(file *source.File) analysis {
	script, findings := parse.Filter(l.options.XML, file)
	if strings.Contains(file.Text, "\x00") || slices.ContainsFunc(findings, func(f diag.Finding) bool { return f.Rule != "syntax" }) {
		script = nil
	}
	return analysis{file: file, script: script, readErrors: findings}
}

// analyze checks a parsed filter against the language, and runs the rules.
func (t *target) analyze(a analysis) analysis {
	if a.script == nil {
		return a
	}
	p := t.newPass(a)
	if marker := templateError(p, a.readErrors); marker != nil {
		return analysis{file: a.file, readErrors: marker}
	}
	a.pass, a.readErrors = p, p.withoutFollowUpErrors(a.readErrors)
	p.runRules()
	p.reportLostLines()
	p.readDirectives()
	p.applyLevels()
	p.joinProblems()
	p.withholdUnsafeFixes()
	return a
}

// applyLevels drops the problems that are switched off, and gives the others the level that is set.
func (p *pass) applyLevels() {
	p.problems = slices.DeleteFunc(p.problems, func(problem problem) bool {
		return problem.Rule != "syntax" &&
			(p.settingsAt(problem.Span).Levels[problem.Rule] == config.Off || p.disabled.contains(problem.Rule, problem.Pos))
	})
	for i, problem := range p.problems {
		if level := p.settingsAt(problem.Span).Levels[problem.Rule]; level != "" && problem.Rule != "syntax" {
			p.problems[i].Severity = diag.Severity(level)
		}
	}
}

// joinProblems lets the rules that would repeat themselves sum up each file.
func (p *pass) joinProblems() {
	for _, r := range rules {
		if r.join == nil {
			continue
		}
		byFile := map[int][]problem{}
		for _, found := range p.problems {
			if found.Rule == r.Name {
				file := p.File.PartIndex(found.Pos, found.End)
				byFile[file] = append(byFile[file], found)
			}
		}
		p.problems = slices.DeleteFunc(p.problems, ofRule(r.Name))
		for _, file := range slices.Sorted(maps.Keys(byFile)) {
			own := byFile[file]
			if len(own) > 1 {
				own = r.join(own)
			}
			p.problems = append(p.problems, own...)
		}
	}
}
