package userschema

// This file applies an XML Schema or Relax NG to each piece of a document that it describes.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// A name identifies an element or attribute.
type name struct{ namespace, local string }

// A grammar is an XML Schema or Relax NG, and what it describes.
type grammar struct {
	compiled   *libxml.Schema
	elements   []name            // those with which it may start
	wildcards  []func(name) bool // the same, for Relax NG's anyName and nsName
	attributes []name            // the global ones of an XML Schema
	types      []name            // the same
	holder     *grammar          // checks those attributes and types, on elements that have no declaration
	// relaxNG is set for such a grammar, and held while it validates: libxml2
	// promises nothing about sharing one among threads.
	relaxNG *sync.Mutex
}

// isStandard reports whether a namespace is one of which a user's schema may describe just a part.
func isStandard(namespace string) bool {
	return namespace == "" || namespace == xmlvalid.Namespace || emailxml.IsNamespace(namespace) || namespace == xmlNamespace
}

func (g *grammar) startsWith(n name) bool {
	return slices.Contains(g.elements, n) || slices.ContainsFunc(g.wildcards, func(matches func(name) bool) bool { return matches(n) })
}

// subject lists what the grammar describes.
func (g *grammar) subject() string {
	var names []string
	for _, n := range g.elements {
		names = append(names, "<"+n.local+"> in "+describeNamespace(n.namespace))
	}
	for _, n := range g.attributes {
		names = append(names, "the attribute "+n.local+" in "+describeNamespace(n.namespace))
	}
	for _, n := range g.types {
		names = append(names, "an xsi:type of "+n.local+" in "+describeNamespace(n.namespace))
	}
	if len(names) > 3 || len(g.wildcards) > 0 {
		names = append(names[:min(len(names), 3)], "anything else that it describes")
	}
	return strings.Join(names, " or ")
}

func describeNamespace(namespace string) string {
	if namespace == "" {
		return "no namespace"
	}
	return strconv.Quote(namespace)
}

// check validates each outermost element that the grammar describes. All are the
// schemas in use, among which one vocabulary may be divided.
func (g *grammar) check(doc *xmldoc.Doc, all []*Schema) (violations []violation, matched bool) {
	var walk func(n libxml.Node, covered bool)
	walk = func(n libxml.Node, covered bool) {
		own := name{n.Namespace(), n.Name()}
		standard := isStandard(own.namespace)
		// Inside a standard element, a wildcard of an XML Schema may have skipped the user's.
		if (!covered || !standard) && g.startsWith(own) {
			violations, matched, covered = append(violations, g.validateElement(doc, n)...), true, true
			if !standard || g.relaxNG != nil {
				return
			}
		} else if !standard && g.checksTypeOf(n, all) {
			violations, matched = append(violations, g.validateByType(n)...), true
			return
		} else if known := localNames(g.elements, own.namespace); !covered && !standard && known != nil {
			if !slices.ContainsFunc(all, func(s *Schema) bool {
				return s.grammar != nil && (s.grammar.startsWith(own) || s.grammar.checksTypeOf(n, all))
			}) {
				violations, matched = append(violations, undeclaredElement(n, known)), true
			}
			return
		} else if len(g.attributes) > 0 {
			found, applied := g.checkAttributes(n, all)
			violations, matched = append(violations, found...), matched || applied
		}
		for child := range n.Elements() {
			walk(child, covered)
		}
	}
	walk(doc.Root(), false)
	return violations, matched
}

func localNames(names []name, namespace string) (locals []string) {
	for _, n := range names {
		if n.namespace == namespace {
			locals = append(locals, n.local)
		}
	}
	return locals
}

func undeclaredElement(n libxml.Node, known []string) violation {
	hint := "; it has <" + strings.Join(known[:min(len(known), 10)], ">, <") + ">"
	if meant := strutil.Closest(n.Name(), known); meant != "" {
		hint = "; did you mean <" + n.Binding().Qualify(meant) + ">?"
	}
	return violation{n, diag.Error, fmt.Sprintf("the schema has no <%s> that may stand on its own%s", n.QName(), hint)}
}

// validateElement shows libxml2 an element as a document of its own.
func (g *grammar) validateElement(doc *xmldoc.Doc, n libxml.Node) []violation {
	if n == doc.Root() {
		return g.validate(doc.Document, n, n)
	}
	return g.validateCopy(string(xmldoc.AppendNode(nil, n, nil, n.InScope()...)), n, rootItself)
}

func rootItself(root libxml.Node) libxml.Node { return root }

// validateCopy validates a text, in which findCopy finds the element that stands for original.
func (g *grammar) validateCopy(text string, original libxml.Node, findCopy func(root libxml.Node) libxml.Node) []violation {
	doc, errors := libxml.Parse("", text, libxml.Expanded)
	if doc == nil {
		return []violation{{original, diag.Error, "this element cannot be checked: " + errors.Error()}}
	}
	defer doc.Free()
	return g.validate(doc, findCopy(doc.Root()), original)
}

// validate returns the errors of a document at the elements of original, which its element copied is or copies.
func (g *grammar) validate(doc *libxml.Document, copied, original libxml.Node) (violations []violation) {
	if g.relaxNG != nil {
		g.relaxNG.Lock()
		defer g.relaxNG.Unlock()
	}
	valid, errors := g.compiled.Validate(doc)
	if valid {
		return nil
	}
	if len(errors) == 0 {
		return []violation{{original, diag.Error, "<" + original.QName() + "> is not valid"}}
	}
	if g.relaxNG != nil { // libxml2 repeats an error for each ancestor
		errors = errors[:1]
	}
	originals := map[libxml.Node]libxml.Node{}
	mapToOriginals(copied, original, originals)
	for _, e := range errors {
		at := original
		for n := e.Node; !n.IsNil(); n = n.Parent() {
			if found, ok := originals[n]; ok {
				at = found
				break
			}
		}
		violations = append(violations, violationAt(at, e.Message))
	}
	return violations
}

// mapToOriginals maps the elements of a copy to their originals.
func mapToOriginals(copied, original libxml.Node, originals map[libxml.Node]libxml.Node) {
	originals[copied] = original
	children := slices.Collect(original.Elements())
	for i, child := range slices.Collect(copied.Elements()) {
		mapToOriginals(child, children[i], originals)
	}
}
