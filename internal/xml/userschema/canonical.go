package userschema

// This file gives Schematron the names, tags and numbers of an XML sieve as to-xml
// would write them, so that a rule holds for both spellings of a filter.

import (
	"bytes"

	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// canonicalCopy returns a document with the same elements, or nil if this one needs no change.
func canonicalCopy(doc *xmldoc.Doc) *libxml.Document {
	if !xmlvalid.IsSieve(doc) || isCanonical(doc.Root()) {
		return nil
	}
	var text []byte
	for child := range doc.Top().Children() {
		text = appendCanonical(text, child, nil)
	}
	copied, _ := libxml.Parse("", string(text), libxml.Expanded)
	return copied
}

// spelling returns the name of a command or test, or the text of a tag or number: as written, and as to-xml has it.
func spelling(n libxml.Node) (written, canonical string) {
	switch xmlform.ElementOf(n) {
	case "control", "action", "test":
		written, _ = n.Attr("name")
		return written, xmlform.NameOf(n)
	case "tag":
		return n.Text(), xmlform.Identifier(n.Text())
	case "num":
		return n.Text(), xmlform.Digits(n.Text())
	}
	return "", ""
}

func isMarkup(n libxml.Node) bool { return xmlform.ElementOf(n) == "" || n.HasName("displaydata") }

func isCanonical(n libxml.Node) bool {
	if isMarkup(n) {
		return true
	}
	for child := range n.Elements() {
		if !isCanonical(child) {
			return false
		}
	}
	written, canonical := spelling(n)
	return written == canonical
}

func appendCanonical(out []byte, n libxml.Node, scope xmldoc.Scope) []byte {
	if isMarkup(n) {
		return xmldoc.AppendNode(out, n, scope)
	}
	written, canonical := spelling(n)
	attributes, scope := xmldoc.AppendAttrs(nil, n, append(n.Declarations(), n.Binding()), scope)
	attributes = bytes.Replace(attributes, escape.AppendXMLAttr(nil, "name", written), escape.AppendXMLAttr(nil, "name", canonical), 1)
	out = append(append(append(out, "<"+n.QName()...), attributes...), '>')
	if (n.HasName("tag") || n.HasName("num")) && n.FirstElement().IsNil() {
		out = escape.AppendXMLText(out, canonical)
	} else {
		for child := range n.Children() {
			out = appendCanonical(out, child, scope)
		}
	}
	return append(out, "</"+n.QName()+">"...)
}
