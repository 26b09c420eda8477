package userschema

// This file finds the elements with which a Relax NG grammar may start. Section
// numbers are those of the Relax NG specification.

import (
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/xml/libxml"
)

const relaxNGNamespace = "http://relaxng.org/ns/structure/1.0"

// A component is an element of a grammar, with the ns that it has or inherits (§4.9).
type component struct {
	element
	ns string
}

func newComponent(e element, inherited string) component {
	if ns, ok := e.Attr("ns"); ok {
		return component{e, ns}
	}
	return component{e, inherited}
}

// children leaves out annotations (§4.1).
func (c component) children() (all []component) {
	for n := range c.Elements() {
		if n.In(relaxNGNamespace) {
			all = append(all, newComponent(c.with(n), c.ns))
		}
	}
	return all
}

// definitions are the defines of one grammar element by name, and its start under "".
type definitions struct {
	byName map[string][]component
	parent *definitions
}

type startFinder struct {
	*reader
	grammar *grammar
	visited map[component]bool
}

func (r *reader) compileRelaxNG(s *Schema, root element) {
	f := startFinder{r, &grammar{relaxNG: &sync.Mutex{}}, map[component]bool{}}
	r.openReferenced(root)
	f.visitPattern(newComponent(root, ""), &definitions{})
	r.compileGrammar(s, f.grammar, root, libxml.LoadRelaxNG)
}

// openReferenced reads every file of a grammar, so that a refusal has the place of its reference.
func (r *reader) openReferenced(e element) {
	if !e.In(relaxNGNamespace) {
		return
	}
	if e.HasName("include") || e.HasName("externalRef") {
		before := len(r.docs)
		root, ok := r.follow(e, "href")
		if ok && len(r.docs) > before {
			r.openReferenced(root)
		}
	}
	for child := range e.Elements() {
		r.openReferenced(e.with(child))
	}
}

func (f startFinder) visitPattern(c component, scope *definitions) {
	if f.visited[c] || scope == nil {
		return
	}
	f.visited[c] = true
	next := c.children()
	switch c.Name() {
	case "element":
		if qname := c.attr("name"); qname != "" {
			f.grammar.elements = append(f.grammar.elements, c.resolve(qname))
		} else if len(next) > 0 {
			f.addNames(next[0])
		}
		return
	case "grammar":
		scope = &definitions{f.define(c, nil), scope}
		next = scope.byName[""]
	case "ref":
		next = scope.byName[c.attr("name")]
	case "parentRef":
		scope = scope.parent
		if scope != nil {
			next = scope.byName[c.attr("name")]
		}
	case "externalRef":
		root, ok := f.follow(c.element, "href")
		if ok {
			next = []component{newComponent(root, c.ns)}
		}
	}
	for _, child := range next {
		f.visitPattern(child, scope)
	}
}

// define returns the definitions in a grammar, div or include. Those in an
// include replace the included file's (§4.7). Including lists the files on the way here.
func (f startFinder) define(c component, including []string) map[string][]component {
	all := map[string][]component{}
	for _, child := range c.children() {
		found := map[string][]component{child.attr("name"): {child}}
		if child.HasName("div") || child.HasName("include") {
			found = f.define(child, including)
		}
		for key, more := range found {
			all[key] = append(all[key], more...)
		}
	}
	if !c.HasName("include") {
		return all
	}
	root, ok := f.follow(c.element, "href")
	if ok && !slices.Contains(including, root.path) {
		for key, included := range f.define(newComponent(root, c.ns), append(including, root.path)) {
			if all[key] == nil {
				all[key] = included
			}
		}
	}
	return all
}

// resolve expands a name as §4.10 says.
func (c component) resolve(qname string) name {
	prefix, local, prefixed := strings.Cut(strings.TrimSpace(qname), ":")
	if !prefixed {
		return name{c.ns, prefix}
	}
	for _, b := range c.InScope() {
		if b.Prefix == prefix {
			return name{b.URI, local}
		}
	}
	return name{local: local} // libxml2 reports the prefix
}

func (f startFinder) addNames(class component) {
	switch class.Name() {
	case "name":
		f.grammar.elements = append(f.grammar.elements, class.resolve(class.Text()))
	case "choice":
		for _, child := range class.children() {
			f.addNames(child)
		}
	default:
		f.grammar.wildcards = append(f.grammar.wildcards, matcher(class))
	}
}

// matcher returns the test for a name class (§6.1).
func matcher(class component) func(name) bool {
	var inner []func(name) bool
	for _, child := range class.children() {
		inner = append(inner, matcher(child))
	}
	inAny := func(n name) bool {
		return slices.ContainsFunc(inner, func(matches func(name) bool) bool { return matches(n) })
	}
	switch namespace := class.ns; class.Name() {
	case "name":
		own := class.resolve(class.Text())
		return func(n name) bool { return n == own }
	case "anyName":
		return func(n name) bool { return !inAny(n) }
	case "nsName":
		return func(n name) bool { return n.namespace == namespace && !inAny(n) }
	}
	return inAny // choice and except
}
