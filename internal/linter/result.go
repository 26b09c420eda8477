package linter

import (
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A Result holds the findings and fixes of one file.
type Result struct {
	// File is the file that was given, unless something was fixed.
	// It is then a new one, whose Saved holds the bytes to write.
	File *source.File
	// Findings holds the findings in File, in order.
	Findings diag.List
	// SkippedPolicies says that the file is Email+XML, to which the policies of its settings do not apply.
	SkippedPolicies bool
	Fixes

	// For Diagnostics.
	pass        *pass
	diagnostics []Diagnostic // those of a part
}

// Fixes tells what fixing has done.
type Fixes struct {
	// Fixed holds the findings that were fixed, at their places in the file as it was.
	Fixed diag.List
	// Header is set if the file is in no bundle, but seems to be joined with others, and that
	// explains a finding or holds back a fix. It is the absolute path of the one that has their requires.
	Header string
	// FolderOfParts is set instead if the file seems to be such a part, and no header is to be seen. It is an absolute path.
	FolderOfParts string
}

// A Diagnostic is a finding with what an editor needs. Offsets are in the text of the result's File.
type Diagnostic struct {
	diag.Finding
	Span sieve.Span
	// Subject is the capability that a missing-require is about.
	Subject string
	// Fix, unless nil, safely fixes this finding alone. A byte-order mark is no part of the text, and has none.
	Fix []textedit.Edit
	// FixFile, unless nil, is the other part of the bundle that Fix is for, such as the one with the requires.
	FixFile *textpos.File
	// Related is the other place that the message speaks of, or nil.
	Related *Related
}

// Related is a second place in the same script.
type Related struct {
	// File, unless nil, is the other part of the bundle that Span is in.
	File    *textpos.File
	Span    sieve.Span
	Message string
}

// Diagnostics returns one for each of the result's findings, in their order.
func (r Result) Diagnostics() []Diagnostic {
	if r.diagnostics != nil {
		return r.diagnostics
	}
	problems := map[diag.Finding]problem{}
	if r.pass != nil {
		for _, p := range r.pass.problems {
			p.Fix = nil
			problems[p.finding(r.File)] = p
		}
		fixable, _ := r.pass.withFixes()
		for _, p := range fixable {
			problems[p.finding(r.File)] = p
		}
	}
	all := make([]Diagnostic, len(r.Findings))
	for i, f := range r.Findings {
		if p, ok := problems[f]; ok {
			all[i] = Diagnostic{Finding: f, Span: p.Span, Subject: p.Subject, Fix: p.Fix, Related: p.Related}
		} else {
			all[i] = Diagnostic{
				Finding: f, Span: sieve.Span{Pos: r.File.Offset(f.Line, f.Column), End: r.File.Offset(f.EndLine, f.EndColumn)},
			}
		}
	}
	return all
}

// result adds what the team's own policies and schemas find to an analysis.
func (t *target) result(a analysis) Result {
	result := Result{File: a.file, Findings: a.readErrors}
	if p := a.pass; p != nil {
		result.pass = p
		result.Findings = slices.Grow(result.Findings, len(p.problems))
		for _, problem := range p.problems {
			result.Findings = append(result.Findings, problem.finding(a.file))
		}
		result.Findings = append(result.Findings, p.policyFindings()...)
	}
	result.Findings = append(result.Findings, t.schemaFindings(a.file)...)
	result.Findings.Sort()
	return result
}

func (p *pass) policyFindings() diag.List {
	if p.hasSyntaxErrors {
		return nil
	}
	return slices.DeleteFunc(p.checkPolicies(), func(f diag.Finding) bool {
		return p.disabled.contains(f.Rule, p.File.Offset(f.Line, f.Column))
	})
}

func (t *target) schemaFindings(file *source.File) diag.List {
	if t.schemas == nil || len(t.settings.Schemas) == 0 {
		return nil
	}
	return t.schemas.Check(file.Name, selfDescribingBytes(file))
}

// selfDescribingBytes returns bytes that decode to the file's text without a fallback encoding.
func selfDescribingBytes(file *source.File) []byte {
	if file.Saved == nil || file.Legacy() {
		return []byte(file.Text)
	}
	return file.Saved
}
