package userschema

import (
	"cmp"

	"github.com/sievexml/sievexml/internal/xml/xmldoc"

	"github.com/sievexml/sievexml/internal/xml/libxml"
)

const (
	xsdNamespace = "http://www.w3.org/2001/XMLSchema"
	xmlNamespace = "http://www.w3.org/XML/1998/namespace"
)

func (r *reader) compileXSD(s *Schema, root element) {
	g := &grammar{}
	r.collectDeclarations(g, root, "", map[[2]string]bool{})
	r.compileGrammar(s, g, root, libxml.LoadXSD)
	if len(r.errors) == 0 && len(g.attributes)+len(g.types) > 0 {
		g.holder = r.compileHolder(root)
	}
}

// collectDeclarations collects the global elements, attributes and types of a file and of those
// that it names. An included file without a namespace takes the includer's (XML Schema 1.0 §4.2.1).
func (r *reader) collectDeclarations(g *grammar, root element, inherited string, seen map[[2]string]bool) {
	namespace := cmp.Or(root.attr("targetNamespace"), inherited)
	if seen[[2]string{root.path, namespace}] {
		return
	}
	seen[[2]string{root.path, namespace}] = true
	for n := range root.Elements() {
		switch child := root.with(n); {
		case child.HasName("element"):
			g.elements = append(g.elements, name{namespace, child.attr("name")})
		case child.HasName("attribute"):
			g.attributes = append(g.attributes, name{namespace, child.attr("name")})
		case child.HasName("simpleType") || child.HasName("complexType"):
			g.types = append(g.types, name{namespace, child.attr("name")})
		case child.attr("schemaLocation") != "":
			other, ok := r.follow(child, "schemaLocation")
			if ok && child.HasName("import") {
				r.collectDeclarations(g, other, "", seen)
			} else if ok {
				r.collectDeclarations(g, other, namespace, seen)
			}
		}
	}
}

// compileGrammar has libxml2 compile a schema whose files have been read without an error.
func (r *reader) compileGrammar(s *Schema, g *grammar, root element, load func(string, libxml.Loader) (*libxml.Schema, libxml.Errors)) {
	for path, doc := range r.docs {
		if doc != nil {
			r.rejectUnsupported(element{doc.Root(), doc, path})
		}
	}
	if len(r.errors) > 0 {
		return
	}
	var errors libxml.Errors
	g.compiled, errors = load(xmldoc.FileURL(root.path), r.load)
	if g.compiled == nil {
		r.report(root, errors)
	} else if len(g.elements)+len(g.wildcards)+len(g.attributes)+len(g.types) == 0 {
		r.errorf(root, "this schema has no element to start with, so it would check nothing; declare one at the top")
	}
	s.grammar, s.AppliesTo = g, g.subject()
}

// rejectUnsupported reports what an author would expect to count, and would not.
func (r *reader) rejectUnsupported(e element) {
	if e.In(schematronNamespace) || e.In(oldSchematronNamespace) {
		r.errorf(e, "Schematron inside another schema is not supported; move <%s> to a .sch file, and give that too", e.QName())
		return
	}
	r.rejectXMLBase(e)
	for child := range e.Elements() {
		r.rejectUnsupported(e.with(child))
	}
}

func (r *reader) rejectXMLBase(e element) {
	for _, a := range e.Attrs() {
		if a.URI == xmlNamespace && a.Name == "base" {
			r.errorf(e, "xml:base is not supported in a schema; write each path from this file's folder")
		}
	}
}
