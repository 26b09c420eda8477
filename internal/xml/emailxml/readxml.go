package emailxml

import (
	"cmp"
	"fmt"
	"mime"
	"net/url"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// An xmlReader turns a document into a Message. It finds every mistake that the
// schemas find, in plain words, and those that they cannot.
type xmlReader struct {
	findings
	doc *xmldoc.Doc
	// shift moves a finding from the document to the file that holds it.
	shift      func(diag.Finding) diag.Finding
	validating bool // and not converting
	userTypes  xmlvalid.UserTypes
	element    libxml.Node // the message
	isDraft00  bool        // it has the vocabulary of draft -00
	inRDF      bool        // it lies in <rdf:RDF>
	// needsUpgrade says that the document has a spelling from the drafts that the schemas lack.
	needsUpgrade     bool
	comments         []string // read, and not yet attached to an element
	textAddressCount int      // the addresses met in lists that are text
}

func (r *xmlReader) at(n libxml.Node) diag.Finding { return r.shift(r.doc.Finding(n, "", "", "")) }

func (r *xmlReader) report(n libxml.Node, severity diag.Severity, rule, format string, args ...any) {
	if len(r.list) < maxFindings || !r.failed {
		r.add(findingAt(r.at(n), severity, rule, fmt.Sprintf(format, args...)))
	}
}

// recoverableSeverity returns the severity of a mistake whose meaning is clear: validation refuses it, conversion warns.
func (r *xmlReader) recoverableSeverity() diag.Severity {
	if r.validating {
		return diag.Error
	}
	return diag.Warning
}

func (r *xmlReader) structureError(n libxml.Node, format string, args ...any) {
	r.report(n, diag.Error, ruleStructure, format, args...)
}

func (r *xmlReader) reportTooManyItems(n libxml.Node) {
	if !r.failed {
		r.report(n, diag.Error, "limit", tooManyItems, limits.HeaderItems)
	}
}

func (r *xmlReader) namespace(uri string) string {
	known := canonicalNamespace(uri)
	r.needsUpgrade = r.needsUpgrade || known != uri || known == nsDraft00
	return known
}

func (r *xmlReader) takeComments() (comments []string) {
	comments, r.comments = r.comments, nil
	return comments
}

func isComment(n libxml.Node) bool {
	return n.Kind() == libxml.Comment || n.Kind() == libxml.Instruction
}

func (r *xmlReader) collectComment(n libxml.Node) {
	if isComment(n) {
		r.comments = append(r.comments, string(xmldoc.AppendNode(nil, n, nil)))
	}
}

// elements calls visit on the children of an element that may hold no text.
func (r *xmlReader) elements(parent libxml.Node, visit func(libxml.Node)) {
	for child := range parent.Children() {
		r.collectComment(child)
		switch {
		case child.Kind() == libxml.Element:
			visit(child)
		case child.IsText() && !xmldoc.IsBlank(child.Data()):
			r.structureError(parent, "<%s> holds only elements, but has the text %q",
				parent.QName(), textpos.Truncate(normalizeSpace(child.Data())))
		}
	}
}

func hasElements(n libxml.Node) bool {
	for range n.Elements() {
		return true
	}
	return false
}

func (r *xmlReader) body(m *Message, root libxml.Node) {
	attrs := r.attributes(root, inheritedAttributes(root), "content")
	m.lang, m.form = attrs.lang.tag, attrs.form
	var content libxml.Node
	var name string
	r.elements(root, func(child libxml.Node) {
		isContent := r.isContent(child)
		switch {
		case isContent && !content.IsNil():
			r.report(child, diag.Error, ruleContent, "a message has only one <%s>", child.QName())
		case isContent:
			content = child
			m.inline, name = r.content(child, attrs.withoutLanguage())
		case len(m.fields) >= limits.HeaderItems:
			r.reportTooManyItems(root)
		default:
			if !content.IsNil() {
				r.report(content, diag.Error, ruleContent,
					"<%s> must come last; move the header fields that follow it above it", content.QName())
			}
			m.fields = append(m.fields, r.field(child, attrs.withoutLanguage())...)
		}
	})
	ref, referred := attrs.values["content"]
	if r.inRDF && m.inline != nil && !referred {
		ref = r.rdfContent(m, content)
	}
	ref = normalizeSpace(ref)
	switch {
	case r.isDraft00 && strings.HasPrefix(ref, "#"):
		if m.inline == nil || ref[1:] != name {
			r.report(root, diag.Error, ruleContent, "no <message-content> has the name %q that content= refers to",
				textpos.Truncate(ref[1:]))
		}
	case referred && m.inline != nil:
		r.report(root, diag.Error, ruleContent, "a message has a content attribute or a <content> element, but not both")
	case ref == "" && m.inline == nil:
		r.report(root, diag.Error, ruleContent, `the message has no content; end it with <content type="text/plain">, which may be empty`)
	case strings.HasPrefix(ref, "#"):
		r.report(root, diag.Error, ruleContent, "%q refers to nothing; drop the attribute and put the text in a <content> element",
			textpos.Truncate(ref))
	default:
		m.ref = ref
	}
}

// rdfContent reads content as [Message.RDF] writes it, and returns its URI if it is a resource.
// A literal has no attributes, so its type is in a field, and all its white space counts.
func (r *xmlReader) rdfContent(m *Message, n libxml.Node) (ref string) {
	attrs := n.Attrs()
	if uri, ok := rdfAttr(attrs, "resource"); ok {
		if m.inline.markup || !xmldoc.IsBlank(m.inline.text) {
			r.report(n, diag.Error, ruleContent, "<%s> names a resource or holds the content, but not both", n.QName())
		}
		m.inline = nil
		return uri
	}
	if slices.ContainsFunc(attrs, func(attr libxml.Attr) bool { return isDraftAttr(attr) && attr.Name == "type" }) {
		return ""
	}
	if !m.inline.markup {
		m.inline.mediaType, m.inline.text = "text/plain", n.Text()
	}
	if at := slices.IndexFunc(m.fields, func(f field) bool { return f.name == "content-type" }); at >= 0 {
		if kind, _ := mimecodec.MediaType(m.fields[at].text); isMediaType(kind) {
			m.inline.mediaType = kind
		}
	}
	return ""
}

func isMediaType(value string) bool {
	kind, _, err := mime.ParseMediaType(value)
	return err == nil && strings.Contains(kind, "/")
}

func (r *xmlReader) isContent(n libxml.Node) bool {
	namespace := r.namespace(n.Namespace())
	switch {
	case namespace == nsEmail && n.HasName("Message-content"): // as §3.3 and §6 still call it
		r.needsUpgrade = true
		return true
	case namespace == nsDraft00:
		return n.HasName("message-content")
	}
	return n.HasName("content") && r.isDraftElement(n)
}

// isDraftElement reports an element of the draft's own namespace, or one that lost
// it in the way that an <Address> does in the example of §3.7.1.
func (r *xmlReader) isDraftElement(n libxml.Node) bool {
	if n.In("") {
		r.report(n, r.recoverableSeverity(), ruleStructure, "<%s> is in no namespace; it needs the prefix for %s", n.Name(), nsEmail)
		return true
	}
	return r.namespace(n.Namespace()) == nsEmail
}

// content also returns the name by which draft -00 refers to the element.
func (r *xmlReader) content(n libxml.Node, outer attributes) (*inline, string) {
	allowed := []string{"type", "parseType"} // Appendix D adds the second
	if r.isDraft00 {
		allowed = append(allowed, "name")
	}
	attrs := r.attributes(n, outer, allowed...)
	c := &inline{mediaType: "text/xml", lang: attrs.lang, form: attrs.form & lineFeeds, markup: hasElements(n), at: r.at(n)}
	if value, ok := attrs.values["type"]; ok {
		c.mediaType = normalizeSpace(value)
		if !isMediaType(c.mediaType) {
			r.report(n, diag.Error, ruleContent, `%q is not a MIME type; write one like "text/plain"`, textpos.Truncate(value))
		}
	}
	if c.markup {
		c.text = string(appendChildren(nil, n))
	} else {
		c.text = r.text(n)
	}
	if !attrs.preserve {
		c.text = dedent(c.text)
	}
	return c, attrs.values["name"]
}

func appendChildren(out []byte, n libxml.Node) []byte {
	for child := range n.Children() {
		out = xmldoc.AppendNode(out, child, nil)
	}
	return out
}

// text returns the characters of an element that may hold no other.
func (r *xmlReader) text(n libxml.Node) string {
	for child := range n.Children() {
		r.collectComment(child)
		if child.Kind() == libxml.Element {
			r.structureError(child, `<%s> holds only text, not <%s>; write a "<" as "&lt;"`, n.QName(), child.QName())
		}
	}
	return n.Text()
}

// value returns the text of a header element or a name.
func (r *xmlReader) value(n libxml.Node, attrs attributes) string {
	value := r.text(n)
	if !attrs.preserve {
		value = normalizeSpace(value)
	}
	if attrs.form&escaped == 0 {
		return value
	}
	plain, err := url.PathUnescape(value)
	if err != nil || strings.ToValidUTF8(plain, "") != plain {
		r.structureError(n, `<%s> is marked as escaped, so each "%%" must start the code of a UTF-8 byte, such as %%25`, n.QName())
	}
	return plain
}

func (r *xmlReader) field(n libxml.Node, outer attributes) []field {
	namespace := r.namespace(n.Namespace())
	switch namespace {
	case nsExtension, nsRFC822, nsDraft00:
	case "", nsEmail:
		r.structureError(n, "<%s> cannot stand here; a header field is in the namespace %s, or if RFC 822 lacks it, in another such as %s",
			n.QName(), nsRFC822, nsExtension)
		return nil
	default:
		return []field{r.foreign(n)}
	}
	attrs := r.attributes(n, outer, "mustUnderstand", "seeNoEvil")
	f := field{
		name: fieldName(n.Name()), isExtension: namespace == nsExtension,
		lang: attrs.lang, form: attrs.form &^ escaped, mustUnderstand: r.mustUnderstand(n), at: r.at(n),
	}
	switch {
	case !mimecodec.IsFieldName(f.name):
		r.structureError(n, "%q cannot be the name of a header field", textpos.Truncate(f.name))
	case f.isExtension || isStandardField(n.Name()):
	case isStandardField(f.name):
		r.report(n, r.recoverableSeverity(), ruleStructure, "header elements are in lower case; write %q", f.name)
	default:
		hint := strutil.DidYouMean(f.name, slices.Concat(singleAddressFields, addressListFields, textFields, otherFields))
		r.report(n, r.recoverableSeverity(), ruleStructure, "<%s> is no field of RFC 822 or MIME%s",
			n.QName(), cmp.Or(hint, "; put it in the namespace "+nsExtension))
		f.isExtension = true
		if f.mustUnderstand {
			return []field{r.foreign(n)}
		}
	}
	elements := []field{f}
	if !f.isExtension && isAddressField(f.name) {
		elements = r.addresses(n, attrs.withoutLanguage(), f)
	} else {
		elements[0].text = r.value(n, attrs)
	}
	elements[0].comments = r.takeComments()
	return elements
}
