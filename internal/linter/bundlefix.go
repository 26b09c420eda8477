package linter

// This file fixes joined scripts. A fix stays inside one part, and must suit every bundle that holds it.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// fixParts fixes a bundle, and gives each part its new text.
func (t *target) fixParts() error {
	j := t.joined
	if _, undecoded, err := j.read(); err != nil || undecoded != nil {
		return err
	}
	for i, p := range j.parts {
		if f, marked := t.markOf(i); marked && (p.Asked || f.Severity == diag.Error) && j.mayChange(i) {
			p.File, p.Fixed = p.File.Unmarked(), append(p.Fixed, f)
			p.File.Saved = []byte(p.File.Text)
		}
	}
	file, _, _ := j.read()
	last, fixes, err := t.fix(file)
	if err != nil {
		return err
	}
	for _, f := range fixes.Fixed {
		f = file.RelocateWithLines(f)
		p := j.parts[j.named(f.File)]
		p.Fixed = append(p.Fixed, p.asRead(f))
	}
	for i, p := range j.parts {
		if text := last.file.Parts[i].Text; text != p.File.Text {
			p.origins = append(p.origins, textedit.Origin([]textedit.Edit{changedRange(p.File.Text, text)}))
			p.File = withText(p.File, text)
			p.File.Saved, err = p.File.Encode(text)
			if err != nil {
				return fmt.Errorf("cannot write %s: %w", p.File.Name, err)
			}
			clear(j.set.offers)
		}
	}
	return nil
}

// asRead moves a finding back through the fixes that other bundles have made in the part.
func (p *part) asRead(f diag.Finding) diag.Finding {
	start, end := p.File.Offset(f.Line, f.Column), p.File.Offset(f.EndLine, f.EndColumn)
	for _, origin := range slices.Backward(p.origins) {
		start, end = origin(start), origin(end)
	}
	return p.Original.Finding(start, end, f.Severity, f.Rule, f.Message)
}

// changedRange returns the one edit that leads from a text to another.
func changedRange(before, after string) textedit.Edit {
	start, tail, shorter := 0, 0, min(len(before), len(after))
	for start < shorter && before[start] == after[start] {
		start++
	}
	for start+tail < shorter && before[len(before)-1-tail] == after[len(after)-1-tail] {
		tail++
	}
	return textedit.Edit{Pos: start, End: len(before) - tail, Text: after[start : len(after)-tail]}
}

// withEdits returns a file with edits made, none of which reaches from one part into the next.
func withEdits(file *source.File, edits []textedit.Edit) *source.File {
	if file.Parts == nil {
		return withText(file, textedit.Apply(file.Text, edits))
	}
	own := make([][]textedit.Edit, len(file.Parts))
	for _, e := range edits {
		at := file.PartIndex(e.Pos, e.End)
		_, e.Pos, e.End = file.Locate(e.Pos, e.End)
		own[at] = append(own[at], e)
	}
	texts := make([]*textpos.File, len(own))
	for i, part := range file.Parts {
		texts[i] = textpos.NewFile(part.Name, textedit.Apply(part.Text, own[i]))
	}
	return bundle.Join(file.Name, texts)
}

// withPartLineEndings returns edits that end their lines as the part does, whatever most of the joined text has.
func withPartLineEndings(file *textpos.File, edits []textedit.Edit) []textedit.Edit {
	if file.Parts == nil {
		return edits
	}
	edits = slices.Clone(edits)
	for i, e := range edits {
		if part, _, _ := file.Locate(e.Pos, e.End); strings.Contains(e.Text, "\n") && strings.Contains(part.Text, "\n") {
			ending := textedit.LineEnding(part.Text)
			edits[i].Text = strings.NewReplacer("\r\n", ending, "\n", ending).Replace(e.Text)
		}
	}
	return edits
}

func (j *joined) mayChange(index int) bool {
	return !j.settings[index].Ignored && (j.set.onlyChange == "" || !j.set.Fix || j.set.onlyChange == j.parts[index].real)
}

// mayFix reports whether a problem's fix can be made in a joined script.
func (j *joined) mayFix(p *pass, found problem) bool {
	at := p.File.PartIndex(found.Fix[0].Pos, found.Fix[0].End)
	part := p.File.Parts[at]
	outside := func(e textedit.Edit) bool { return p.File.PartIndex(e.Pos, e.End) != at || e.End > part.End() }
	if slices.ContainsFunc(found.Fix, outside) || !j.mayChange(at) || !j.counts(p.File, found.Severity, found.Span, found.Related) {
		return false
	}
	for _, other := range j.others[at] {
		if found.Rule == missingRequire.Name && j.set.toleratesRequire(other, found.Subject) {
			continue
		}
		offered := j.set.offeredEdits(other, j.parts[at].real, part.File)
		if slices.ContainsFunc(found.Fix, func(e textedit.Edit) bool { return !offered[newPartEdit(p.File, found.Rule, e)] }) {
			return false
		}
	}
	return true
}

// toleratesRequire reports whether a bundle stays as it is with one more capability.
func (s *bundleSet) toleratesRequire(b bundle.Bundle, capability string) bool {
	p := s.usage(b)
	return p != nil && isIndependent(p.Server, capability) && !slices.Contains(p.Server.Lacks, capability)
}

// A partEdit is a rule's edit with its offsets in a part.
type partEdit struct {
	rule string
	textedit.Edit
}

func newPartEdit(file *source.File, rule string, e textedit.Edit) partEdit {
	_, e.Pos, e.End = file.Locate(e.Pos, e.End)
	e.Text = strings.ReplaceAll(e.Text, "\r\n", "\n")
	return partEdit{rule, e}
}

// offeredEdits returns the edits that a bundle would itself make in one of its parts, if that had some text.
func (s *bundleSet) offeredEdits(b bundle.Bundle, real string, text *textpos.File) map[partEdit]bool {
	key := [2]string{b.Path + "\x00" + real, text.Text}
	if edits, known := s.offers[key]; known {
		return edits
	}
	edits := map[partEdit]bool{}
	s.offers[key] = edits
	t, err := s.newTarget(b)
	if err != nil {
		return edits
	}
	at, texts := b.Index(real), make([]*textpos.File, len(b.Parts))
	for i, p := range t.joined.parts {
		texts[i] = p.File.File
	}
	texts[at] = text
	p := t.analyze(t.linter.parseFilter(bundle.Join(b.Path, texts))).pass
	if p == nil || p.hasSyntaxErrors {
		return edits
	}
	for _, found := range p.problems {
		for _, e := range found.Fix {
			if p.File.PartIndex(e.Pos, e.End) == at {
				edits[newPartEdit(p.File, found.Rule, e)] = true
			}
		}
	}
	return edits
}
