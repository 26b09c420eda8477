package userschema

// This file checks the global attributes and types of an XML Schema on elements that it does not describe.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

const (
	holderNamespace = "urn:x-sievexml:holder"
	// The prefix is one that no document is likely to declare.
	holderStart = `<sievexml.own:holder xmlns:sievexml.own="` + holderNamespace + `"`
	holderEnd   = `</sievexml.own:holder>`
)

// compileHolder adds to a schema an element of xs:anyType, which checks any attribute against
// its global declaration, and any child against its xsi:type (XML Schema 1.0 §3.4.7).
func (r *reader) compileHolder(root element) *grammar {
	text := []byte(`<schema xmlns="` + xsdNamespace + `" targetNamespace="` + holderNamespace + `"><import`)
	if namespace := root.attr("targetNamespace"); namespace != "" {
		text = escape.AppendXMLAttr(text, "namespace", namespace)
	}
	text = append(escape.AppendXMLAttr(text, "schemaLocation", xmldoc.FileURL(root.path)), `/><element name="holder"/></schema>`...)
	const address = "file:///sievexml-holder.xsd"
	compiled, errors := libxml.LoadXSD(address, func(url string) (string, string, error) {
		if url == address {
			return string(text), url, nil
		}
		return r.load(url)
	})
	if compiled == nil {
		r.report(root, errors)
	}
	return &grammar{compiled: compiled}
}

// checkAttributes checks an element's attributes that are in a namespace for which the grammar has some.
func (g *grammar) checkAttributes(n libxml.Node, all []*Schema) (violations []violation, matched bool) {
	for _, a := range n.Attrs() {
		known := localNames(g.attributes, a.URI)
		if isStandard(a.URI) || known == nil {
			continue
		}
		declares := func(s *Schema) bool {
			return s.grammar != nil && slices.Contains(s.grammar.attributes, name{a.URI, a.Name})
		}
		matched = true
		if slices.Contains(known, a.Name) {
			text := []byte(holderStart)
			for _, b := range n.InScope() { // the value may be a QName
				text = escape.AppendXMLAttr(text, strings.TrimSuffix("xmlns:"+b.Prefix, ":"), b.URI)
			}
			text = escape.AppendXMLAttr(text, a.Qualify(a.Name), a.Value)
			violations = append(violations, g.holder.validateCopy(string(text)+"/>", n, rootItself)...)
		} else if !slices.ContainsFunc(all, declares) {
			violations = append(violations, violation{
				n, diag.Error, fmt.Sprintf("the schema has no global attribute %s%s", a.Qualify(a.Name), strutil.DidYouMean(a.Name, known)),
			})
		}
	}
	return violations, matched
}

// Types returns the test for the global types of the schemas.
func Types(schemas []*Schema) xmlvalid.UserTypes {
	var types []name
	for _, s := range schemas {
		if s.grammar != nil {
			types = append(types, s.grammar.types...)
		}
	}
	if types == nil {
		return nil
	}
	return func(namespace, local string) bool { return slices.Contains(types, name{namespace, local}) }
}

// checksTypeOf reports whether an element's xsi:type is one of the grammar's, or a misspelling in their namespace.
func (g *grammar) checksTypeOf(n libxml.Node, all []*Schema) bool {
	if g.types == nil {
		return false
	}
	namespace, local := xmlvalid.TypeOf(n)
	known := localNames(g.types, namespace)
	return local != "" && known != nil && (slices.Contains(known, local) || !Types(all)(namespace, local))
}

func (g *grammar) validateByType(n libxml.Node) []violation {
	text := xmldoc.AppendNode([]byte(holderStart+">"), n, nil, n.InScope()...)
	return g.holder.validateCopy(string(text)+holderEnd, n, libxml.Node.FirstElement)
}
