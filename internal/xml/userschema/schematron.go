package userschema

// This file compiles each pattern of ISO Schematron (ISO/IEC 19757-3) to a stylesheet.
// libxml2's own Schematron lacks much, and a build may leave it out.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

const (
	schematronNamespace    = "http://purl.oclc.org/dsdl/schematron"
	oldSchematronNamespace = "http://www.ascc.net/xml/schematron"
)

// supported lists, for each element that works, its children and its attributes. Those that
// end in "!" are required. Attributes such as id, see and flag are labels, which change no verdict.
var supported = map[string]struct{ children, attributes string }{
	"schema":   {"title p ns let pattern", "id schemaVersion queryBinding icon see fpi"},
	"ns":       {"", "prefix! uri!"},
	"let":      {"", "name! value!"},
	"pattern":  {"title p let rule", "id name icon see fpi"},
	"rule":     {"title p let assert report extends", "context id abstract role flag icon see fpi"},
	"extends":  {"", "rule!"},
	"assert":   {"name value-of emph dir span", "test! id role flag icon see fpi"},
	"report":   {"name value-of emph dir span", "test! id role flag icon see fpi"},
	"name":     {"", "path"},
	"value-of": {"", "select!"},
	"emph":     {"name value-of", ""},
	"dir":      {"name value-of", "value"},
	"span":     {"name value-of", "class"},
}

var severities = map[string]diag.Severity{
	"warning": diag.Warning, "warn": diag.Warning, "note": diag.Note, "info": diag.Note, "information": diag.Note, "hint": diag.Note,
}

// A schematronNode is an element of Schematron, with its includes resolved.
type schematronNode struct {
	element
	children []schematronNode
}

func (p schematronNode) named(name string) (found []schematronNode) {
	for _, child := range p.children {
		if child.HasName(name) {
			found = append(found, child)
		}
	}
	return found
}

// readSchematron reads a supported element, and refuses by name all in it that is not.
func (r *reader) readSchematron(e element, including []string) schematronNode {
	p, allowed := schematronNode{element: e}, supported[e.Name()]
	r.checkAttributes(e, strings.Fields(allowed.attributes))
	for n := range e.Elements() {
		child, including := e.with(n), including
		if xmldoc.Is(n, schematronNamespace, "include") {
			root, ok := r.follow(child, "href")
			if ok && slices.Contains(including, root.path) {
				r.errorf(child, "%s includes itself", xmldoc.DisplayName(root.path))
			}
			if !ok || slices.Contains(including, root.path) {
				continue
			}
			child, including = root, append(including, root.path)
		}
		_, known := supported[child.Name()]
		switch prose := child.HasName("title") || child.HasName("p"); {
		case !child.In(schematronNamespace) || !known && !prose:
			r.errorf(child, "<%s> is not supported in Schematron; the elements that work are "+
				"ns, let, pattern, rule, extends, assert, report, name, value-of and include", child.QName())
		case !slices.Contains(strings.Fields(allowed.children), child.Name()):
			r.errorf(child, "<%s> cannot stand in <%s>", child.QName(), e.QName())
		case !prose:
			p.children = append(p.children, r.readSchematron(child, including))
		}
	}
	return p
}

func (r *reader) checkAttributes(e element, allowed []string) {
	r.rejectXMLBase(e)
	for _, a := range e.Attrs() {
		isDefault := a.Name == "abstract" && a.Value == "false" || a.Name == "defaultPhase" && a.Value == "#ALL"
		if a.URI == "" && !isDefault && !slices.Contains(allowed, a.Name) && !slices.Contains(allowed, a.Name+"!") {
			r.errorf(e, "the attribute %s of <%s> is not supported in Schematron", a.Name, e.QName())
		}
	}
	for _, name := range allowed {
		if name, required := strings.CutSuffix(name, "!"); required && e.attr(name) == "" {
			r.errorf(e, "<%s> needs the attribute %s", e.QName(), name)
		}
	}
}

func (r *reader) compileSchematron(s *Schema, root element) {
	if binding := root.attr("queryBinding"); !slices.Contains([]string{"", "xslt", "xslt1", "xpath"}, strutil.LowerASCII(binding)) {
		r.errorf(root, "queryBinding=%q is not supported, since libxslt has only XPath 1.0; remove it if the tests need no more", binding)
	}
	top := r.readSchematron(root, []string{root.path})
	if len(r.errors) > 0 {
		return
	}
	abstract := map[string]schematronNode{}
	for _, p := range top.named("pattern") {
		for _, rule := range p.named("rule") {
			if isAbstract(rule) {
				abstract[rule.attr("id")] = rule
			}
		}
	}
	assertions := 0
	for _, p := range top.named("pattern") {
		w := &stylesheetWriter{reader: r, abstract: abstract, namespaces: map[string]string{}}
		w.pattern(top, p)
		assertions += w.assertions
		if len(r.errors) == 0 {
			s.patterns = append(s.patterns, w.compile(root))
		}
	}
	if assertions == 0 && len(r.errors) == 0 {
		r.errorf(root, "no rule of this schema has an <assert> or <report>, so it would check nothing")
	}
	s.AppliesTo = "anything that the context of one of its rules matches"
}

func isAbstract(rule schematronNode) bool { return rule.attr("abstract") == "true" }
