package userschema

// This file runs the patterns of Schematron.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A pattern is a compiled group of rules.
type pattern struct {
	style   *libxml.Stylesheet
	folder  string    // in which document() may read
	origins diag.List // the place in the schema of each line of the stylesheet
}

func checkPatterns(patterns []pattern, doc *xmldoc.Doc) (violations []violation, matched bool) {
	seen := doc.Document
	if copied := canonicalCopy(doc); copied != nil {
		defer copied.Free()
		seen = copied
	}
	for _, p := range patterns {
		found, fired := p.check(doc, seen)
		violations, matched = append(violations, found...), matched || fired
	}
	return violations, matched
}

// check runs the stylesheet on seen, which is doc or a copy.
// Its result has some text for each rule that fired, and an
// element for each error, whose "at" counts the elements to pass on each level below the root.
func (p pattern) check(doc *xmldoc.Doc, seen *libxml.Document) (violations []violation, fired bool) {
	r := &reader{folder: p.folder, docs: map[string]*xmldoc.Doc{}}
	defer r.free()
	out, ok, errors := p.style.Apply(seen, nil, r.load)
	var result *libxml.Document
	if ok && len(errors) == 0 {
		result, errors = libxml.Parse("", string(out), libxml.Expanded)
	}
	if result == nil {
		cause := p.explain(errors)
		return []violation{
			{doc.Root(), diag.Error, fmt.Sprintf("%s:%d could not be run on this file: %s", cause.File, cause.Line, cause.Message)},
		}, true
	}
	defer result.Free()
	children := map[libxml.Node][]libxml.Node{}
	for n := range result.Root().Elements() {
		path, _ := n.Attr("at")
		severity, _ := n.Attr("severity")
		at := doc.Root()
		for step := range strings.FieldsSeq(path) {
			if children[at] == nil {
				children[at] = slices.Collect(at.Elements())
			}
			index, _ := strconv.Atoi(step)
			at = children[at][index]
		}
		violations = append(violations, violation{at, diag.Severity(severity), strings.Join(strings.Fields(n.Text()), " ")})
	}
	return violations, !result.Root().FirstChild().IsNil()
}

// explain returns the first of libxslt's errors, at its place in the schema, or else at the pattern.
func (p pattern) explain(errors libxml.Errors) diag.Finding {
	found := p.origins[0]
	for _, e := range errors {
		if 0 < e.Line && e.Line <= len(p.origins) {
			found = p.origins[e.Line-1]
			break
		}
	}
	found.Message = errors.Error()
	return found
}
