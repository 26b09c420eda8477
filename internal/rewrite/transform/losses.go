package transform

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
)

// losses reports what a script cannot hold as errors, the attributes and instructions
// that it leaves out as warnings, and the first such XML comment as a note. keepsMarkup
// says that the script will have all that is inside display data and foreign markup.
func losses(doc *xmldoc.Doc, keepsMarkup bool) diag.List {
	text := doc.File.Text
	if !strings.Contains(text, "&#") && !strings.Contains(text, "<!") && !strings.Contains(text[1:], "<?") &&
		!strings.Contains(text, "displaydata") {
		return nil
	}
	var findings diag.List
	noted := false
	var walk func(parent libxml.Node, inMarkup bool)
	walk = func(parent libxml.Node, inMarkup bool) {
		cursor := doc.Inside(parent)
		for child := range parent.Children() {
			at := cursor.Advance(child)
			switch kind := child.Kind(); {
			case kind == libxml.Element:
				element := xmlform.ElementOf(child)
				if !inMarkup && element == "str" && hasBareCR(child.Text()) {
					findings = append(findings, doc.Finding(child, diag.Error, "not-representable", bareCRMessage))
				}
				if !inMarkup && element == "displaydata" {
					findings = append(findings, droppedAttributes(doc, child)...)
					findings = append(findings, bareText(doc, child)...)
				}
				walk(child, inMarkup || element == "" || element == "displaydata")
			case kind != libxml.Comment && kind != libxml.Instruction:
			case inMarkup && keepsMarkup:
				if strings.Contains(child.Data(), "*/") {
					findings = append(findings, doc.File.Errorf(at, at+2, "not-representable",
						`"*/" cannot be escaped here, and would end the Sieve comment around it; remove it`))
				}
			case kind == libxml.Instruction && (!inMarkup || strings.Contains(child.Data(), "*/")):
				findings = append(findings, doc.File.Warningf(at, at+len("<?"+child.Name()), "not-representable",
					`the processing instruction <?%s?> is dropped; `+
						`a script holds one only inside display data or foreign markup, and without "*/"`,
					textpos.Truncate(child.Name())))
			case kind == libxml.Comment && !noted:
				noted = true
				findings = append(findings, doc.File.Finding(at, at+len("<!--"), diag.Note, "xml-comment",
					"XML comments are no part of a sieve, so the script has none of them; use <comment> for one that it should have"))
			}
		}
	}
	walk(doc.Top(), false)
	return findings
}

// droppedAttributes warns of a displaydata's attributes, for which RFC 5784 §4.2 has no place.
func droppedAttributes(doc *xmldoc.Doc, data libxml.Node) diag.List {
	var findings diag.List
	for _, attr := range data.Attrs() {
		findings = append(findings, doc.Finding(data, diag.Warning, "not-representable",
			"the attribute "+textpos.Truncate(attr.Qualify(attr.Name))+
				" of <displaydata> is dropped, because a script has no place for it; move it to an element inside"))
	}
	return findings
}

// bareText warns of text directly in a displaydata, which only Relax NG allows.
func bareText(doc *xmldoc.Doc, data libxml.Node) diag.List {
	for child := range data.Children() {
		if child.IsText() && !xmldoc.IsBlank(child.Data()) {
			return diag.List{doc.Finding(data, diag.Warning, "not-representable",
				"text directly in <displaydata> gets other white space in the script, and reads back as a plain comment; "+
					"wrap it in an element")}
		}
	}
	return nil
}

const bareCRMessage = `a Sieve string cannot hold a carriage return without a line feed; require "encoded-character" and write ${hex:0D}`

func hasBareCR(text string) bool { return strings.Count(text, "\r") > strings.Count(text, "\r\n") }
