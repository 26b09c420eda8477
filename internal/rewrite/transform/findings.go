package transform

// This file moves findings from a stylesheet's result, which is no file, to the input.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// moveToInput moves findings to the input, and says what in the result they are about.
func (in *input) moveToInput(result *source.File, findings diag.List) diag.List {
	if len(findings) == 0 {
		return nil
	}
	locate := func(int) (sieve.Span, string) { return sieve.Span{}, "" }
	if doc, _ := xmldoc.Parse(result, libxml.Expanded); doc != nil {
		defer doc.Free()
		locate = in.locator(doc)
	}
	for i, f := range findings {
		at := result.Offset(f.Line, f.Column)
		span, path := locate(at)
		where := "there"
		if path != "" {
			where = "at " + path
		}
		quoted := strings.Join(strings.Fields(strings.ToValidUTF8(result.Text[at:min(at+400, len(result.Text))], "")), " ")
		findings[i] = in.file.Finding(span.Pos, span.End, f.Severity, f.Rule,
			fmt.Sprintf("in the stylesheet's result: %s\nthe result has %s: %s", f.Message, where, textpos.Truncate(quoted)))
	}
	return findings
}

// locator returns a function from an offset in the result to the part of the input
// that it came from, which is empty if there is none, and to its path in the result.
func (in *input) locator(result *xmldoc.Doc) func(offset int) (sieve.Span, string) {
	tracer := xmldoc.NewTracer(in.doc, result)
	var origins *xmlform.Origins
	if in.script != nil {
		_, origins, _ = xmlform.EncodeWithOrigins(in.script)
	}
	return func(offset int) (sieve.Span, string) {
		origin, path := tracer.Origin(offset)
		if origin.IsNil() || in.script == nil && in.doc.File != in.file { // a message has no lines in common with its XML
			return sieve.Span{}, path
		}
		extent := in.doc.Place(origin)
		if origins != nil {
			return origins.Of(extent.Start), path
		}
		return sieve.Span{Pos: extent.Start, End: extent.Content}, path
	}
}

// newServerErrors warns of what a server would refuse in a result and not in the input, such as
// an elsif that has lost its if. The schemas know nothing of that. written is the text for doc.
func (in *input) newServerErrors(written *source.File, doc *xmldoc.Doc) diag.List {
	tree, found := xmlform.ParseTree(written)
	if tree != nil {
		found = serverErrors(written, tree)
	}
	if len(found) == 0 {
		return nil
	}
	reported := map[string]bool{}
	if in.isFilter {
		original := in.script
		if original == nil {
			original = xmlform.Decode(in.doc)
		}
		for _, f := range serverErrors(in.file, original) {
			reported[f.Message] = true
		}
	}
	locate, inText, inDoc := in.locator(doc), callStarts(tree), callStarts(xmlform.Decode(doc))
	var warnings diag.List
	for _, f := range found {
		if reported[f.Message] {
			continue
		}
		reported[f.Message] = true
		var span sieve.Span
		after, _ := slices.BinarySearch(inText, written.Offset(f.Line, f.Column)+1)
		if after > 0 && len(inText) == len(inDoc) {
			span, _ = locate(inDoc[after-1])
		}
		warnings = append(warnings, in.file.Warningf(span.Pos, span.End, f.Rule,
			"a server would refuse the result, at its line %d: %s", f.Line, f.Message))
	}
	return warnings
}

// serverErrors returns the errors for which every server refuses a filter.
func serverErrors(file *source.File, tree *sieve.Script) diag.List {
	anyServer, _ := spec.NewServer("", nil)
	findings := sema.Check(file, tree, anyServer).Findings()
	return slices.DeleteFunc(findings, func(f diag.Finding) bool { return f.Severity != diag.Error })
}

// callStarts lists the offsets of all commands and tests, in order.
func callStarts(tree *sieve.Script) []int {
	var starts []int
	var add func(call *sieve.Call)
	add = func(call *sieve.Call) {
		starts = append(starts, call.Pos)
		for _, test := range call.Tests {
			add(test)
		}
	}
	if tree != nil {
		tree.Walk(func(command *sieve.Command) { add(&command.Call) })
	}
	return starts
}
