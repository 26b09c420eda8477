package emailxml

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// foreign keeps an element of somebody else's namespace as markup.
func (r *xmlReader) foreign(n libxml.Node) field {
	f := field{text: n.QName(), mustUnderstand: r.mustUnderstand(n), comments: r.takeComments(), at: r.at(n)}
	markup, scope := []byte("<"+f.text), xmldoc.Scope(nil)
	for _, b := range append(n.Declarations(), n.Binding()) {
		markup, scope = declareNamespace(markup, scope, b)
	}
	for _, attr := range n.Attrs() {
		if isMustUnderstandAttr(attr) {
			continue
		}
		markup, scope = declareNamespace(markup, scope, attr.Binding)
		markup = escape.AppendXMLAttr(markup, attr.Qualify(attr.Name), attr.Value)
	}
	if f.mustUnderstand {
		markup = escape.AppendXMLAttr(markup, "mustUnderstand", "true")
	}
	markup = append(markup, '>')
	for child := range n.Children() {
		markup = xmldoc.AppendNode(markup, child, scope)
	}
	f.foreign = string(markup) + "</" + f.text + ">"
	w := &propertyWriter{at: r.at}
	w.property(n)
	f.asRDF, f.lostInRDF = string(w.out), w.list
	return f
}

func declareNamespace(markup []byte, scope xmldoc.Scope, b libxml.Binding) ([]byte, xmldoc.Scope) {
	if b.URI == "" || b.URI == nsXML || slices.Contains(scope, b) {
		return markup, scope
	}
	return escape.AppendXMLAttr(markup, strings.TrimSuffix("xmlns:"+b.Prefix, ":"), b.URI), append(scope, b)
}
