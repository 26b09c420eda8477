package transform

// This file writes a result that is a filter.

import (
	"cmp"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/rewrite/splice"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
)

// writeFilter checks a result that claims to be a filter, and writes it as Sieve or XML.
func (in *input) writeFilter(text string, to Format) (Result, diag.List) {
	file := source.FromText("", text)
	doc, errs := xmlform.ParseDocument(file)
	if doc == nil {
		return Result{}, in.moveToInput(file, errs)
	}
	defer doc.Free()
	inputFormat := XML
	if in.script != nil {
		inputFormat = Sieve
	}
	result := Result{Format: cmp.Or(to, inputFormat), Filter: true}
	result.InPlace = in.isFilter && result.Format == inputFormat
	var findings diag.List
	switch result.Format {
	case Sieve:
		findings = in.moveToInput(file, losses(doc, true))
		if findings.HasErrors() {
			return Result{}, findings
		}
	case XML:
	default:
		return Result{}, in.errorf("a filter cannot be written as %s", to)
	}
	spliced := false
	if result.InPlace {
		text, spliced = in.splice(doc)
		if !spliced {
			findings = append(findings, in.file.Warningf(0, 0, "layout-lost",
				"the changes do not fit into this file's own layout, so all of it is reformatted"))
		}
	}
	if !spliced && result.Format == XML {
		text = splice.KeepEximElement(in.doc, string(splice.Indented(doc)))
	} else if !spliced {
		printed, errs := prettyScript(doc)
		if errs.HasErrors() {
			return Result{}, in.moveToInput(file, errs)
		}
		text = splice.KeepEximMarker(cmp.Or(parse.EximMarker(in.file.Text), splice.EximMarkerOf(in.doc)), string(printed))
	}
	if text != in.file.Text {
		findings = append(findings, in.newServerErrors(source.FromText("", text), doc)...)
	}
	switch {
	case !result.InPlace:
		result.Data = []byte(text)
	case text == in.file.Text:
		result.Data = in.file.Saved
	default:
		if !spliced {
			text = in.restoreLayout(text)
		}
		var err error
		result.Data, err = in.file.Encode(text)
		if err != nil {
			return Result{}, diag.List{in.file.Errorf(0, 0, "encoding", "%v", err)}
		}
	}
	return result, findings
}

func (in *input) splice(result *xmldoc.Doc) (text string, ok bool) {
	if in.script != nil {
		return splice.Script(in.script, xmlform.Decode(result))
	}
	// The stylesheet may have stripped white space from the document that it saw.
	doc, _ := xmldoc.Parse(in.file, libxml.Expanded)
	defer doc.Free()
	return splice.Document(doc, result)
}

// restoreLayout gives a text that was reformatted the input's line ends and XML declaration.
func (in *input) restoreLayout(text string) string {
	text = strings.ReplaceAll(strings.TrimPrefix(text, escape.XMLDeclaration), "\n", textedit.LineEnding(in.file.Text))
	if declaration, _, _ := strings.Cut(in.file.Text, "?>"); strings.HasPrefix(declaration, "<?xml ") {
		return declaration + "?>" + textedit.LineEnding(in.file.Text) + text
	}
	return text
}
