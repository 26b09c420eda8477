package splice

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// Document returns the text of an XML sieve, changed to say what the result
// says. If ok is false, it must be written from scratch with [Indented].
func Document(doc, result *xmldoc.Doc) (text string, ok bool) {
	old, updated := documentNode(doc), documentNode(result)
	if old.matchKeys[0] == updated.matchKeys[0] {
		return doc.File.Text, true
	}
	indentStep := "  "
	if root := old.children[slices.IndexFunc(old.children, (*node).isElement)]; len(root.children) > 0 {
		if indent, startsLine := textedit.Indent(doc.File.Text, root.children[0].Pos); startsLine && indent != "" {
			indentStep = indent
		}
	}
	// Text that moves may leave the declaration of its prefix behind. The second try moves none.
	for _, keepMovedText := range []bool{true, false} {
		d := documentPatch{
			patch: patch{text: doc.File.Text}, indentStep: indentStep, keepMovedText: keepMovedText, byContent: newContentIndex[node](),
		}
		old.walk(func(n *node) { d.byContent.add(n.matchKeys[0], n) })
		d.patchChildren(old, updated, nil)
		text = d.apply()
		if hasContent(text, updated) {
			return KeepEximElement(doc, text), true
		}
	}
	return "", false
}

// hasContent reports whether a text is a document with the wanted content.
func hasContent(text string, want *node) bool {
	got, _ := xmldoc.Parse(source.FromText("", text), libxml.Expanded)
	if got == nil {
		return false
	}
	defer got.Free()
	return got.Undeclared == nil && documentNode(got).matchKeys[0] == want.matchKeys[0]
}

// Indented writes an XML sieve with an element to a line, as to-xml does.
func Indented(doc *xmldoc.Doc) []byte {
	d, out := documentPatch{indentStep: "  "}, []byte(escape.XMLDeclaration)
	for _, child := range documentNode(doc).children {
		out = append(d.appendNode(out, child, "\n", nil), '\n')
	}
	return out
}

// A node is an element, a comment or an instruction.
type node struct {
	libxml.Node
	sieve.Span
	matchKeys
	content    int    // the offset past an element's start tag
	tag        string // stands for its name and attributes
	fromEntity bool   // an entity stands for it, so the document has no text of it to change or move
	// elementOnly says that white space between the children is layout. Only then are they listed.
	elementOnly bool
	children    []*node
}

func (n *node) isElement() bool { return n.Kind() == libxml.Element }

// hasOwnChildren reports whether a node lists children, and each has its text.
func (n *node) hasOwnChildren() bool {
	return len(n.children) > 0 && !slices.ContainsFunc(n.children, func(child *node) bool { return child.fromEntity })
}

// walk visits a node and those listed within it.
func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, child := range n.children {
		child.walk(visit)
	}
}

func documentNode(doc *xmldoc.Doc) *node {
	top := &node{Node: doc.Top(), elementOnly: true}
	top.matchKeys[0] = top.readChildren(doc)
	return top
}

func (n *node) readChildren(doc *xmldoc.Doc) (content string) {
	var parts []string
	cursor := doc.Inside(n.Node)
	for child := range n.Children() {
		at := cursor.Advance(child)
		var c *node
		switch child.Kind() {
		case libxml.Element:
			c = elementNode(doc, child)
		case libxml.Comment:
			c = commentOrInstruction(doc, child, at, "<!--", "-->")
		case libxml.Instruction:
			c = commentOrInstruction(doc, child, at, "<?", "?>")
		case libxml.Text:
			if !n.elementOnly {
				parts = append(parts, "text"+child.Data())
			}
		}
		if c != nil {
			parts = append(parts, c.matchKeys[0])
			if n.elementOnly {
				n.children = append(n.children, c)
			}
		}
	}
	return digest(parts...)
}

func commentOrInstruction(doc *xmldoc.Doc, xmlNode libxml.Node, at int, opener, closer string) *node {
	n := &node{
		Node: xmlNode, Span: sieve.Span{Pos: at, End: at},
		matchKeys: matchKeys{string(xmldoc.AppendNode(nil, xmlNode, nil)), closer, closer, closer},
	}
	if inside, opens := strings.CutPrefix(doc.File.Text[at:], opener); opens {
		if length := strings.Index(inside, closer); length >= 0 {
			n.End += len(opener) + length + len(closer)
		}
	}
	n.fromEntity = n.End == at
	return n
}

func elementNode(doc *xmldoc.Doc, element libxml.Node) *node {
	extent := doc.Extent(element)
	n := &node{
		Node: element, Span: sieve.Span{Pos: extent.Start, End: extent.End}, content: extent.Content, elementOnly: isElementOnly(element),
	}
	n.fromEntity = element.FromEntity()
	name := element.Namespace() + " " + element.Name()
	attrs := mapSlice(element.Attrs(), func(a libxml.Attr) string { return a.URI + " " + a.Name + "=" + a.Value })
	slices.Sort(attrs)
	n.tag = digest(append(attrs, name)...)
	content := n.readChildren(doc)
	n.matchKeys = matchKeys{digest(n.tag, content), name + content, n.tag, name}
	return n
}

func isElementOnly(element libxml.Node) bool {
	switch xmlform.ElementOf(element) {
	case "sieve", "control", "action", "test", "list", "preamble", "postamble", "displayblock", "displaydata":
		for child := range element.Children() {
			if child.IsText() && !xmldoc.IsBlank(child.Data()) {
				return false
			}
		}
		return true
	}
	return false
}

type documentPatch struct {
	patch
	indentStep    string // one level of indentation
	keepMovedText bool   // whether a node that the document has elsewhere keeps its text
	byContent     contentIndex[node]
}

func (d *documentPatch) patchChildren(old, updated *node, scope xmldoc.Scope) {
	nodeKeys := func(n *node) matchKeys { return n.matchKeys }
	steps := align(mapSlice(old.children, nodeKeys), mapSlice(updated.children, nodeKeys))
	for _, st := range steps {
		if st.isMatch() {
			d.patchNode(old.children[st.old], updated.children[st.updated], scope)
		} else if st.old != none {
			old.children[st.old].walk(func(n *node) { d.byContent.markRemoved(n.matchKeys[0], n) })
		}
	}
	for _, g := range gaps(steps) {
		var removed sieve.Span
		if len(g.removed) > 0 {
			removed = sieve.Span{Pos: old.children[g.removed[0]].Pos, End: old.children[g.removed[len(g.removed)-1]].End}
		}
		if len(g.added) == 0 {
			d.remove(removed)
			continue
		}
		neighbour := old.children[max(g.before.old, g.after.old, 0)]
		if len(g.removed) > 0 {
			neighbour = old.children[g.removed[0]]
		}
		space := d.separatorAt(neighbour.Pos, "")
		added := strings.Join(mapSlice(g.added, func(j int) string {
			return string(d.appendNode(nil, updated.children[j], space, scope))
		}), space)
		switch {
		case len(g.removed) > 0:
			d.replace(removed, added)
		case g.before.isMatch():
			d.insert(old.children[g.before.old].End, space+added)
		default:
			d.insert(neighbour.Pos, added+space)
		}
	}
}

func (d *documentPatch) patchNode(old, updated *node, scope xmldoc.Scope) {
	if old.matchKeys[0] == updated.matchKeys[0] {
		return
	}
	inPlace := old.isElement() && old.content < old.End && old.elementOnly == updated.elementOnly
	if old.elementOnly {
		inPlace = inPlace && old.hasOwnChildren()
	}
	if !inPlace {
		d.replace(old.Span, string(d.appendNode(nil, updated, d.separatorAt(old.Pos, ""), scope)))
		return
	}
	inside := append(slices.Clip(scope), old.Declarations()...)
	if old.tag != updated.tag {
		var tag []byte
		tag, inside = xmldoc.AppendAttrs([]byte("<"+old.QName()), updated.Node, old.Declarations(), scope)
		d.replace(sieve.Span{Pos: old.Pos, End: old.content}, string(tag)+">")
	}
	switch {
	case old.matchKeys[1] == updated.matchKeys[1]:
	case old.elementOnly:
		d.patchChildren(old, updated, inside)
	default:
		var content []byte
		for child := range updated.Children() {
			content = xmldoc.AppendNode(content, child, inside)
		}
		d.replace(sieve.Span{Pos: old.content, End: strings.LastIndexByte(d.text[:old.End], '<')}, string(content))
	}
}

// appendNode writes a node whose line starts with space, or all on one line if that is empty.
// RFC 5784's elements take the prefix that they have in scope.
func (d *documentPatch) appendNode(out []byte, n *node, space string, scope xmldoc.Scope) []byte {
	if d.keepMovedText {
		existing := d.byContent.take(n.matchKeys[0])
		if existing != nil && !existing.fromEntity {
			return d.appendMoved(out, existing, d.indentAt(existing.Pos), strings.TrimPrefix(space, "\n"))
		}
	}
	if xmlform.ElementOf(n.Node) == "" {
		return xmldoc.AppendNode(out, n.Node, scope)
	}
	binding := libxml.Binding{URI: xmlvalid.Namespace}
	for _, outer := range scope {
		if outer.URI == xmlvalid.Namespace {
			binding = outer
		}
	}
	name := binding.Qualify(n.Name())
	out, scope = xmldoc.AppendAttrs(append(out, "<"+name...), n.Node, []libxml.Binding{binding}, scope)
	if n.FirstChild().IsNil() || n.elementOnly && len(n.children) == 0 {
		return append(out, "/>"...)
	}
	out = append(out, '>')
	if !n.elementOnly {
		for child := range n.Children() {
			out = xmldoc.AppendNode(out, child, scope)
		}
		return append(out, "</"+name+">"...)
	}
	deeper := space
	if space != "" {
		deeper += d.indentStep
	}
	for _, child := range n.children {
		out = d.appendNode(append(out, deeper...), child, deeper, scope)
	}
	return append(out, space+"</"+name+">"...)
}

// appendMoved writes a node's own text, with another indentation where white space is layout.
func (d *documentPatch) appendMoved(out []byte, n *node, from, to string) []byte {
	if !n.hasOwnChildren() {
		return append(out, d.textOf(n.Span)...)
	}
	layout := func(pos, end int) string {
		return strings.ReplaceAll(d.textOf(sieve.Span{Pos: pos, End: max(pos, end)}), "\n"+from, "\n"+to)
	}
	out = append(out, d.textOf(sieve.Span{Pos: n.Pos, End: n.content})...)
	at := n.content
	for _, child := range n.children {
		out = d.appendMoved(append(out, layout(at, child.Pos)...), child, from, to)
		at = child.End
	}
	return append(out, layout(at, n.End)...)
}
