package linter

// This file checks joined scripts, and hands what it finds to their parts.

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// BundleOptions say what [Linter.CheckBundles] does.
type BundleOptions struct {
	// Read reads the parts. If it is nil, the linter's does.
	Read bundle.Reader
	// Asked picks, by real path, the parts that the user asks about; nil picks all. Of the others,
	// only errors count, and findings that speak of a place in a part that is asked about.
	Asked func(real string) bool
	// Fix makes the safe fixes for the findings that count, in whichever part they belong. Nothing is written.
	Fix bool

	// onlyChange, if set, is the real path of the one part that a fix may change.
	onlyChange string
}

// A PartResult is the result for one part. Its File is the part, and all its places are in that.
type PartResult struct {
	Result
	// Original is the part as it was read. File is another if it was fixed.
	Original *source.File
	// Asked says that the user asked about the part.
	Asked bool
}

// CheckBundles checks joined scripts, and returns a result for each of their parts, in order. A part of several
// bundles has one result, with each finding once. The linter must have settings. After an error there is no result.
func (l *Linter) CheckBundles(bundles []bundle.Bundle, options BundleOptions) ([]*PartResult, error) {
	if options.Read == nil {
		options.Read = l.options.Read
	}
	s := &bundleSet{
		BundleOptions: options, linter: l, parts: map[string]*part{}, usages: map[string]*pass{}, offers: map[[2]string]map[partEdit]bool{},
	}
	targets := make([]*target, len(bundles))
	for i, b := range bundles {
		var err error
		targets[i], err = s.newTarget(b)
		if err != nil {
			return nil, err
		}
	}
	for _, t := range targets {
		if !s.Fix {
			break
		}
		if err := t.fixParts(); err != nil {
			return nil, err
		}
	}
	var results []*PartResult
	for _, t := range targets {
		for _, p := range t.joined.parts {
			if p.checkedIn == 0 {
				results = append(results, &p.PartResult)
			}
			p.checkedIn++
		}
		t.checkParts()
	}
	for _, p := range s.parts {
		p.finish()
	}
	return results, nil
}

// checkPart checks a file in the bundles that hold it.
func (l *Linter) checkPart(file *source.File, bundles []bundle.Bundle, fix bool) (Result, error) {
	real := fileutil.Resolve(file.Name)
	results, err := l.CheckBundles(bundles, BundleOptions{
		Read: l.options.Read.With(file.Name, file, nil), Asked: func(part string) bool { return part == real }, Fix: fix, onlyChange: real,
	})
	if at := slices.IndexFunc(results, func(r *PartResult) bool { return r.Original == file }); at >= 0 {
		return results[at].Result, nil
	}
	return Result{File: file}, err
}

// A bundleSet is one call of CheckBundles.
type bundleSet struct {
	BundleOptions
	linter *Linter
	parts  map[string]*part // by real path
	usages map[string]*pass // by bundle; see usage
	offers map[[2]string]map[partEdit]bool
}

// A part is a file with what its bundles have found in it so far.
type part struct {
	PartResult
	real      string
	undecoded diag.List
	checkedIn int                       // so many bundles
	foundIn   map[diag.Finding][]string // the names of bundles
	origins   []func(int) int           // lead back through the fixes so far
}

// joined holds the fields of a target that only a bundle needs.
type joined struct {
	bundle.Bundle
	set   *bundleSet
	parts []*part
	// settings and others are by part: its own settings, and the other bundles that hold it.
	settings []config.Settings
	others   [][]bundle.Bundle
}

func (s *bundleSet) newTarget(b bundle.Bundle) (*target, error) {
	l := s.linter
	whole, settings, err := l.options.Settings.ForBundle(b)
	if err != nil {
		return nil, err
	}
	j := &joined{Bundle: b, set: s, settings: settings, others: make([][]bundle.Bundle, len(b.Parts))}
	t := &target{linter: l, name: b.Path, settings: whole.With(l.options.Overrides), joined: j}
	index := map[string]int{}
	for i, file := range b.Parts {
		p, err := s.part(file)
		if err != nil {
			return nil, err
		}
		j.parts, j.settings[i], index[file.Real] = append(j.parts, p), settings[i].With(l.options.Overrides), i
	}
	for _, other := range bundle.All(whole, b.Path) {
		for _, file := range other.Parts {
			if i, shared := index[file.Real]; shared && other.Name != b.Name {
				j.others[i] = append(j.others[i], other)
			}
		}
	}
	if _, _, err := j.read(); err != nil {
		return nil, err
	}
	t.server, err = l.server(t.settings)
	if err == nil {
		t.schemas, err = l.loadSchemas(t.settings.Schemas)
	}
	return t, err
}

func (s *bundleSet) part(file config.Part) (*part, error) {
	if s.parts[file.Real] == nil {
		text, undecoded, err := s.Read(file.Path)
		if err != nil {
			return nil, err
		}
		p := &part{real: file.Real, undecoded: undecoded, foundIn: map[diag.Finding][]string{}}
		p.File, p.Original, p.Asked = text, text, s.Asked == nil || s.Asked(file.Real)
		s.parts[file.Real] = p
	}
	return s.parts[file.Real], nil
}

// read joins the parts as they are now. Only the first call, that of newTarget, has cause to fail.
func (j *joined) read() (*source.File, diag.List, error) {
	byPath := map[string]*part{}
	for i, p := range j.parts {
		byPath[j.Parts[i].Path] = p
	}
	return bundle.Read(j.Bundle, func(path string) (*source.File, diag.List, error) {
		return byPath[path].File, byPath[path].undecoded, nil
	})
}

// named returns the index of the part that a finding calls by a name.
func (j *joined) named(name string) int {
	return slices.IndexFunc(j.parts, func(p *part) bool { return p.File.Name == name })
}

// counts reports whether the user asks about a problem.
func (j *joined) counts(file *source.File, severity diag.Severity, at sieve.Span, related *Related) bool {
	asked := func(at sieve.Span) bool { return j.parts[file.PartIndex(at.Pos, at.End)].Asked }
	return severity == diag.Error || asked(at) || related != nil && asked(related.Span)
}

// checkParts checks a bundle, and gives each finding to its part.
func (t *target) checkParts() {
	j := t.joined
	file, undecoded, _ := j.read()
	for _, f := range undecoded {
		j.parts[j.named(f.File)].add(Diagnostic{Finding: f}, j.Name)
	}
	if file == nil || undecoded != nil {
		return
	}
	for i, p := range j.parts {
		if f, marked := t.markOf(i); marked && (p.Asked || f.Severity == diag.Error) {
			p.add(Diagnostic{Finding: f}, j.Name)
		}
	}
	for _, d := range t.result(t.analyze(t.linter.parseFilter(file))).Diagnostics() {
		if j.counts(file, d.Severity, d.Span, d.Related) {
			j.parts[file.PartIndex(d.Span.Pos, d.Span.End)].add(t.relocate(file.File, d), j.Name)
		}
	}
}

// markOf returns the finding for a part's byte-order mark, which the joined text no longer has.
func (t *target) markOf(index int) (f diag.Finding, marked bool) {
	p := &pass{Program: &sema.Program{File: t.joined.parts[index].File, Server: t.server}, target: t, rule: byteOrderMark}
	byteOrderMark.run(p)
	level := t.joined.settings[index].Levels[byteOrderMark.Name]
	if len(p.problems) == 0 || level == config.Off {
		return f, false
	}
	f = p.problems[0].finding(p.File)
	if level != "" {
		f.Severity = diag.Severity(level)
	} else if index > 0 { // cat would put it in the middle of the script
		f.Severity = diag.Error
	}
	return f, true
}

// relocate turns a diagnostic of a joined text into one of its part.
func (t *target) relocate(file *textpos.File, d Diagnostic) Diagnostic {
	var own, other *textpos.File
	var mentioned []int
	own, d.Span.Pos, d.Span.End = file.Locate(d.Span.Pos, d.Span.End)
	if d.Related != nil {
		mentioned, d.Related = []int{d.Related.Span.Pos}, new(*d.Related)
		other, d.Related.Span.Pos, d.Related.Span.End = file.Locate(d.Related.Span.Pos, d.Related.Span.End)
		if other != own {
			d.Related.File = other
		}
	}
	if ruleNamed(d.Rule) == nil { // the words of a policy or schema are the user's
		d.Finding = file.Relocate(d.Finding)
	} else {
		d.Finding = file.RelocateWithLines(d.Finding, mentioned...)
	}
	d.Fix = withPartLineEndings(file, d.Fix)
	for i, e := range d.Fix {
		other, d.Fix[i].Pos, d.Fix[i].End = file.Locate(e.Pos, e.End)
		if other != own {
			d.FixFile = other
		}
	}
	return d
}

func (p *part) add(d Diagnostic, bundleName string) {
	names := p.foundIn[d.Finding]
	if names == nil {
		p.diagnostics = append(p.diagnostics, d)
	}
	if !slices.Contains(names, bundleName) {
		p.foundIn[d.Finding] = append(names, bundleName)
	}
}

// finish sorts the findings. A finding that only some of the part's bundles give is marked with its bundle.
func (p *part) finish() {
	slices.SortStableFunc(p.diagnostics, func(a, b Diagnostic) int { return a.Span.Pos - b.Span.Pos })
	for i := range p.diagnostics {
		d := &p.diagnostics[i]
		if names := p.foundIn[d.Finding]; len(names) < p.checkedIn {
			d.Message += fmt.Sprintf(" (in the bundle %q", names[0])
			if len(names) > 1 {
				d.Message += fmt.Sprintf(" and %d more", len(names)-1)
			}
			d.Message += ")"
		}
		p.Findings = append(p.Findings, d.Finding)
	}
	p.Fixed.Sort()
}
