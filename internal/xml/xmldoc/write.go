package xmldoc

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// A Scope lists the namespace declarations in force, the innermost last.
type Scope []libxml.Binding

func (s Scope) has(b libxml.Binding) bool {
	for _, outer := range slices.Backward(s) {
		if outer.Prefix == b.Prefix {
			return outer.URI == b.URI
		}
	}
	return b.URI == "" || b.Prefix == "xml"
}

// AppendAttrs appends the declarations that are wanted or needed and not in
// scope, then an element's attributes. It returns the scope inside the element.
func AppendAttrs(out []byte, element libxml.Node, wanted []libxml.Binding, scope Scope) ([]byte, Scope) {
	attrs := element.Attrs()
	for _, attr := range attrs {
		if attr.Prefix != "" {
			wanted = append(wanted, attr.Binding)
		}
		wanted = append(wanted, Mentioned(element, attr.Value)...)
	}
	for _, b := range wanted {
		if !scope.has(b) {
			scope = append(slices.Clip(scope), b)
			out = escape.AppendXMLAttr(out, strings.TrimSuffix("xmlns:"+b.Prefix, ":"), b.URI)
		}
	}
	for _, attr := range attrs {
		out = escape.AppendXMLAttr(out, attr.Qualify(attr.Name), attr.Value)
	}
	return out, scope
}

// Mentioned returns the declarations, in force at an element, of the prefixes
// that a value or text seems to use, as xsi:type="xs:string" and select="/q:x" do.
func Mentioned(element libxml.Node, text string) []libxml.Binding {
	if !strings.Contains(text, ":") {
		return nil
	}
	return slices.DeleteFunc(element.InScope(), func(b libxml.Binding) bool { return b.Prefix == "" || !hasPrefixedName(text, b.Prefix) })
}

// beforeName holds what may stand before a prefix. corrected.xsl has the same list.
const beforeName = Space + `!"#$%&'()*+,-/:;<=>?@[\]^{|}~`

func hasPrefixedName(text, prefix string) bool {
	for at := 0; ; at++ {
		n := strings.Index(text[at:], prefix+":")
		if n < 0 {
			return false
		}
		at += n
		if at == 0 || strings.IndexByte(beforeName, text[at-1]) >= 0 {
			return true
		}
	}
}

// MentionedInText is Mentioned for the text that stands directly in an element.
func MentionedInText(element libxml.Node) []libxml.Binding {
	var found []libxml.Binding
	for child := range element.Children() {
		if child.IsText() {
			found = append(found, Mentioned(element, child.Data())...)
		}
	}
	return found
}

// InstanceNamespace is the namespace of xsi:type.
const InstanceNamespace = "http://www.w3.org/2001/XMLSchema-instance"

// TypeAttr returns an element's xsi:type, or "".
func TypeAttr(element libxml.Node) string {
	for _, attr := range element.Attrs() {
		if attr.Name == "type" && attr.URI == InstanceNamespace {
			return strings.Trim(attr.Value, Space)
		}
	}
	return ""
}

// DefaultNamespace returns the namespace of a name without a prefix at an element, or "".
func DefaultNamespace(element libxml.Node) string {
	for _, b := range element.InScope() {
		if b.Prefix == "" {
			return b.URI
		}
	}
	return ""
}

// AppendNode appends a node and all in it, with the namespace declarations that
// it needs in order to mean the same in scope. An element also gets those in more.
func AppendNode(out []byte, n libxml.Node, scope Scope, more ...libxml.Binding) []byte {
	switch n.Kind() {
	case libxml.Text, libxml.CDATA:
		return escape.AppendXMLText(out, n.Data())
	case libxml.Comment:
		return append(out, "<!--"+n.Data()+"-->"...)
	case libxml.Instruction:
		return append(out, strings.TrimSuffix("<?"+n.Name()+" "+n.Data(), " ")+"?>"...)
	case libxml.Element:
		name := n.QName()
		wanted := append(append(n.Declarations(), n.Binding()), MentionedInText(n)...)
		wanted = append(wanted, more...)
		if value := TypeAttr(n); value != "" && !strings.Contains(value, ":") {
			wanted = append(wanted, libxml.Binding{URI: DefaultNamespace(n)})
		}
		out, scope = AppendAttrs(append(append(out, '<'), name...), n, wanted, scope)
		if n.FirstChild().IsNil() {
			return append(out, "/>"...)
		}
		out = append(out, '>')
		for child := range n.Children() {
			out = AppendNode(out, child, scope)
		}
		return append(out, "</"+name+">"...)
	}
	return out
}
