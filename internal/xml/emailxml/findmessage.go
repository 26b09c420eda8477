package emailxml

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A message may lie within another document (§3.3), such as the <rdf:RDF> of Appendix D.

func isMessageName(namespace, name string) bool {
	return name == "Message" && canonicalNamespace(namespace) == nsEmail || name == "message" && canonicalNamespace(namespace) == nsDraft00
}

// mayContainMessage reports whether a root may hold a message. A filter or stylesheet that quotes one is no message.
func mayContainMessage(root string) bool {
	return !slices.Contains([]string{"", "sieve", "stylesheet", "transform"}, root)
}

func mentionsNamespace(text string) bool {
	text = strings.ToLower(text)
	return strings.Contains(text, "email-xml") || strings.Contains(text, ":rfc822")
}

// containsMessage looks for a message in XML that may be cut short, and so cannot go to libxml2.
func containsMessage(text string) bool {
	if !mentionsNamespace(text) {
		return false
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := decoder.Token()
		if err != nil {
			return false
		}
		if tag, ok := token.(xml.StartElement); ok {
			inEntity := strings.HasPrefix(tag.Name.Space, "&") && tag.Name.Local == "Message"
			if inEntity || isMessageName(tag.Name.Space, tag.Name.Local) {
				return true
			}
		}
	}
}

// documentScan is what a walk through a document finds, without looking into a message.
type documentScan struct {
	messages       []libxml.Node
	prolog, epilog []string    // the comments before the first message, and after it
	other          libxml.Node // the first element that has data of its own
}

func (s *documentScan) walk(parent libxml.Node) {
	for n := range parent.Children() {
		switch isElement := n.Kind() == libxml.Element; {
		case isElement && isMessageName(n.Namespace(), n.Name()):
			s.messages = append(s.messages, n)
		case isElement:
			before := len(s.messages)
			s.walk(n)
			if len(s.messages) == before && s.other.IsNil() {
				s.other = n
			}
		case isComment(n) && s.messages == nil:
			s.prolog = append(s.prolog, string(xmldoc.AppendNode(nil, n, nil)))
		case isComment(n):
			s.epilog = append(s.epilog, string(xmldoc.AppendNode(nil, n, nil)))
		case n.IsText() && !xmldoc.IsBlank(n.Data()) && s.other.IsNil():
			s.other = parent
		}
	}
}

// message reads the document's one message, wherever it is.
func (r *xmlReader) message() *Message {
	var found documentScan
	found.walk(r.doc.Top())
	root := r.doc.Root()
	switch {
	case len(found.messages) == 0 || found.messages[0] != root && !mayContainMessage(root.Name()):
		r.structureError(root, "the root must be or hold <Message> in the namespace %q, but is <%s> in %q",
			nsEmail, root.Name(), textpos.Truncate(root.Namespace()))
		return nil
	case len(found.messages) > 1:
		r.structureError(found.messages[1], "this document holds %d messages; put each in a file of its own", len(found.messages))
		return nil
	case !found.other.IsNil() && !r.validating:
		r.report(found.other, diag.Warning, ruleIgnored, "<%s> was left out, like all else around the message", found.other.QName())
	}
	element := found.messages[0]
	r.element, r.isDraft00 = element, r.namespace(element.Namespace()) == nsDraft00
	if element != root {
		r.needsUpgrade, r.inRDF = true, xmldoc.Is(root, nsRDF, "RDF") || xmldoc.Is(element.Parent(), nsRDF, "RDF")
	}
	m := &Message{at: r.at(element), prolog: found.prolog, epilog: found.epilog}
	r.body(m, element)
	m.trailingComments = r.takeComments()
	return m
}

// inheritedAttributes returns the xml:lang and xml:space that a message inherits from the elements around it.
func inheritedAttributes(n libxml.Node) (attrs attributes) {
	parent := n.Parent()
	if parent.Kind() != libxml.Element {
		return attrs
	}
	attrs = inheritedAttributes(parent)
	for _, attr := range parent.Attrs() {
		switch value := normalizeSpace(attr.Value); {
		case attr.URI != nsXML:
		case attr.Name == "lang" && (value == "" || isLanguage(value)):
			attrs.lang = language{tag: value, given: true}
		case attr.Name == "space":
			attrs.preserve = value == "preserve"
		}
	}
	return attrs
}
