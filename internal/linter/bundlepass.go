package linter

// This file has what a pass over a joined script does beyond one over a file.

import (
	"maps"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/sieve"
)

// settingsAt returns the settings of the file that the user wrote a span in.
func (p *pass) settingsAt(at sieve.Span) *config.Settings {
	if j := p.target.joined; j != nil {
		return &j.settings[p.File.PartIndex(at.Pos, at.End)]
	}
	return &p.target.settings
}

// fileAround returns the span of the file that the user wrote a span in, with the place behind its last character.
func (p *pass) fileAround(at sieve.Span) sieve.Span {
	part := p.File.Files()[p.File.PartIndex(at.Pos, at.End)]
	if part.End() == len(p.File.Text) {
		return sieve.Span{Pos: part.Start, End: part.End() + 1}
	}
	return sieve.Span{Pos: part.Start, End: part.End()}
}

// reportLostLines offers no fix, which would switch on a line that has never run.
func (p *pass) reportLostLines() {
	p.rule = finalNewline
	for _, lost := range bundle.LostLines(p.File, p.Script) {
		p.report(lost.Span, "%s", lost.Message)
	}
}

// runWithSharedUses runs a rule as if the script also used what other bundles need from the requires that it shares with them.
func (p *pass) runWithSharedUses(r *rule) {
	j, own := p.target.joined, p.Used
	p.Used = map[string]bool{}
	maps.Copy(p.Used, own)
	for _, n := range p.Requires {
		for _, other := range j.others[p.File.PartIndex(n.Pos, n.End)] {
			theirs := j.set.usage(other)
			for _, item := range n.Params[0] {
				needed := theirs == nil || theirs.Partial || theirs.UsesUnknownExtension || theirs.Used[item.Value]
				if e := p.Server.Extension(item.Value); !needed && e != nil {
					needed = slices.ContainsFunc(e.Implies, func(implied string) bool { return theirs.Used[implied] })
				}
				p.Used[item.Value] = p.Used[item.Value] || needed
			}
		}
	}
	r.run(p)
	p.Used = own
}

// usage returns a bundle bound to the language, with no rule run, or nil if it cannot be read or parsed.
func (s *bundleSet) usage(b bundle.Bundle) *pass {
	if p, known := s.usages[b.Path]; known {
		return p
	}
	s.usages[b.Path] = nil
	t, err := s.newTarget(b)
	if err != nil {
		return nil
	}
	file, undecoded, _ := t.joined.read()
	if a := t.linter.parseFilter(file); undecoded == nil && a.readErrors == nil {
		s.usages[b.Path] = t.newPass(a)
	}
	return s.usages[b.Path]
}

// checkPolicies runs the policies. In a bundle, a policy reports only in the parts whose settings have it.
func (p *pass) checkPolicies() (findings diag.List) {
	j := p.target.joined
	if j == nil {
		return p.target.linter.options.XML.CheckPolicies(p.target.settings.Policies, p.File.Name, p.Script)
	}
	named := func(name string) func(parse.Policy) bool {
		return func(other parse.Policy) bool { return other.Name == name }
	}
	var all []parse.Policy
	for _, settings := range j.settings {
		for _, one := range settings.Policies {
			if !slices.ContainsFunc(all, named(one.Name)) {
				all = append(all, one)
			}
		}
	}
	for _, f := range p.target.linter.options.XML.CheckPolicies(all, p.File.Name, p.Script) {
		start := p.File.Offset(f.Line, f.Column)
		own := p.settingsAt(sieve.Span{Pos: start, End: start + 1}).Policies
		if at := slices.IndexFunc(own, named(f.Rule)); at >= 0 {
			f.Severity = own[at].Severity
			findings = append(findings, f)
		} else if !slices.ContainsFunc(all, named(f.Rule)) { // why the policies could not be run
			findings = append(findings, f)
		}
	}
	return findings
}

// mayBePart reports whether a file's findings are such as a part or a header gets when it is
// checked alone. Only then is it worth reading the files around it.
func (p *pass) mayBePart() bool {
	if p.File.XML || p.File.Parts != nil {
		return false
	}
	if len(p.Requires) == 0 {
		return slices.ContainsFunc(p.problems, ofRule(missingRequire.Name))
	}
	return len(p.Requires) == len(p.Commands) && slices.ContainsFunc(p.problems, ofRule(unusedRequire.Name))
}
