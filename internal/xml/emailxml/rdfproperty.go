package emailxml

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A propertyWriter writes a foreign element as an RDF property. What is RDF/XML already stays so
// (Appendix D), and other markup becomes a literal. Sections here are those of RDF 1.1 XML Syntax.
type propertyWriter struct {
	findings
	out []byte
	at  func(libxml.Node) diag.Finding
}

// A propertyKind is one of the productions of §7.2.14.
type propertyKind int

const (
	textProperty       propertyKind = iota
	emptyProperty                   // its attributes name or describe a resource
	nodeProperty                    // it holds a resource
	resourceProperty                // it holds the properties of a resource
	collectionProperty              // it holds a list of resources
	markupProperty
)

var parseTypes = [...]string{resourceProperty: "Resource", collectionProperty: "Collection", markupProperty: "Literal"}

// rdfAttrs returns an element's attributes, with RDF's namespace for those that may go without (§6.1.4).
func rdfAttrs(n libxml.Node) []libxml.Attr {
	var attrs []libxml.Attr
	written := n.Attrs()
	for _, attr := range written {
		if attr.URI == "" && slices.Contains([]string{"about", "resource", "parseType"}, attr.Name) {
			if _, both := rdfAttr(written, attr.Name); !both {
				attr.URI = nsRDF
			}
		}
		if !isMustUnderstandAttr(attr) {
			attrs = append(attrs, attr)
		}
	}
	return attrs
}

func rdfAttr(attrs []libxml.Attr, name string) (value string, ok bool) {
	for _, attr := range attrs {
		if attr.URI == nsRDF && attr.Name == name {
			return attr.Value, true
		}
	}
	return "", false
}

// isRDFSyntaxName reports a name that RDF/XML keeps for itself (§7.2.2).
func isRDFSyntaxName(namespace, name string) bool {
	return namespace == nsRDF && slices.Contains([]string{"RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype"}, name)
}

// isPropertyAttr reports an attribute that states a property of a resource.
func isPropertyAttr(attr libxml.Attr) bool {
	return attr.URI != "" && attr.URI != nsXML && !isRDFSyntaxName(attr.URI, attr.Name)
}

// holdsOnly reports whether an element has no text, and only children that pass a test.
func holdsOnly(n libxml.Node, test func(libxml.Node) bool) bool {
	for child := range n.Children() {
		if child.IsText() && !xmldoc.IsBlank(child.Data()) || child.Kind() == libxml.Element && !test(child) {
			return false
		}
	}
	return true
}

func hasRDFName(n libxml.Node) bool { return !n.In("") && !isRDFSyntaxName(n.Namespace(), n.Name()) }

// isNode reports an element that can stand for a resource (§7.2.11).
func isNode(n libxml.Node) bool {
	for _, attr := range rdfAttrs(n) {
		names := attr.URI == nsRDF && slices.Contains([]string{"about", "ID", "nodeID"}, attr.Name)
		if !names && attr.URI != nsXML && !isPropertyAttr(attr) {
			return false
		}
	}
	return hasRDFName(n) && holdsOnly(n, hasRDFName)
}

func isAddressOrGroup(n libxml.Node) bool {
	return canonicalNamespace(n.Namespace()) == nsEmail && (n.HasName("Address") || n.HasName("Group")) && isNode(n)
}

func kindOf(n libxml.Node, attrs []libxml.Attr) propertyKind {
	parseType, typed := rdfAttr(attrs, "parseType")
	children := len(slices.Collect(n.Elements()))
	_, hasDatatype := rdfAttr(attrs, "datatype")
	describes := func(attr libxml.Attr) bool { return attr.URI != "" && !textProperty.allows(attr) }
	disallowed := func(attr libxml.Attr) bool { return !nodeProperty.allows(attr) }
	switch {
	case parseType == "Resource" && holdsOnly(n, hasRDFName):
		return resourceProperty
	case parseType == "Collection" && holdsOnly(n, isNode):
		return collectionProperty
	case typed:
		return markupProperty
	case children == 0 && !hasDatatype && xmldoc.IsBlank(n.Text()) && slices.ContainsFunc(attrs, describes):
		return emptyProperty
	case children == 0:
		return textProperty
	case holdsOnly(n, isAddressOrGroup), children == 1 && holdsOnly(n, isNode) && !slices.ContainsFunc(attrs, disallowed):
		return nodeProperty
	}
	return markupProperty
}

func (k propertyKind) allows(attr libxml.Attr) bool {
	switch {
	case attr.URI == nsXML, attr.URI == nsRDF && attr.Name == "ID":
		return true
	case attr.URI == nsRDF && attr.Name == "datatype":
		return k == textProperty
	case attr.URI == nsRDF && (attr.Name == "resource" || attr.Name == "nodeID"), isPropertyAttr(attr):
		return k == emptyProperty
	}
	return false
}

func (w *propertyWriter) property(n libxml.Node) {
	attrs := rdfAttrs(n)
	kind := kindOf(n, attrs)
	var kept []libxml.Attr
	for _, attr := range attrs {
		if kind.allows(attr) {
			kept = append(kept, attr)
		} else if attr.URI != nsRDF || attr.Name != "parseType" {
			w.add(findingAt(w.at(n), diag.Warning, ruleIgnored,
				fmt.Sprintf("RDF has no place for the attribute %s of <%s>, so it was left out", attr.Qualify(attr.Name), n.QName())))
		}
	}
	if parseTypes[kind] != "" {
		kept = append(kept, libxml.Attr{Binding: libxml.Binding{URI: nsRDF}, Name: "parseType", Value: parseTypes[kind]})
	}
	end := w.start(n, kept)
	switch {
	case kind == textProperty && canonicalNamespace(n.Namespace()) == nsEmail: // an <adrs> or <name>, as in the draft's own fields
		w.children(n, nil)
		w.out = escape.AppendXMLText(w.out, normalizeSpace(n.Text()))
	case kind == textProperty, kind == markupProperty:
		w.out = appendChildren(w.out, n)
	case kind == resourceProperty:
		w.children(n, w.property)
	default:
		count := 0
		w.children(n, func(child libxml.Node) {
			if count > 0 && kind == nodeProperty { // a property has one value, so it is repeated
				w.out = append(w.out, end...)
				w.start(n, slices.DeleteFunc(kept, func(attr libxml.Attr) bool { return attr.URI == nsRDF }))
			}
			count++
			w.node(child)
		})
	}
	w.out = append(w.out, end...)
}

func (w *propertyWriter) node(n libxml.Node) {
	end := w.start(n, rdfAttrs(n))
	w.children(n, w.property)
	w.out = append(w.out, end...)
}

// children writes an element's comments, and calls write on the elements in it.
func (w *propertyWriter) children(n libxml.Node, write func(libxml.Node)) {
	for child := range n.Children() {
		if isComment(child) {
			w.out = xmldoc.AppendNode(w.out, child, nil)
		} else if child.Kind() == libxml.Element {
			write(child)
		}
	}
}

// rdfPrefixes are in scope throughout the result of [Message.RDF].
var rdfPrefixes = map[string]string{nsRDF: "rdf", nsEmail: "emx", nsRFC822: "rfc822", nsXML: "xml"}

// start writes a start tag and returns its end tag. The prefixes are ours, so that none hides another.
func (w *propertyWriter) start(n libxml.Node, attrs []libxml.Attr) (end string) {
	var rest []byte
	qualify := func(namespace, name, prefix string) string {
		if known := rdfPrefixes[canonicalNamespace(namespace)]; known != "" {
			return known + ":" + name
		}
		rest = escape.AppendXMLAttr(rest, "xmlns:"+prefix, namespace)
		return prefix + ":" + name
	}
	name := qualify(n.Namespace(), n.Name(), "ext")
	for i, attr := range attrs {
		qualified := qualify(attr.URI, attr.Name, fmt.Sprint("ext", i+1))
		rest = escape.AppendXMLAttr(rest, qualified, attr.Value)
	}
	w.out = fmt.Appendf(w.out, "<%s%s>", name, rest)
	return "</" + name + ">"
}
