package emailxml

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A xmlWriter writes a Message as Email+XML or as RDF/XML, which differ in little but attributes.
type xmlWriter struct {
	out           []byte
	rdf           bool
	depth         int
	usedExtension bool
}

// DocumentXML returns the XML document alone, without the MIME parts that it may refer to.
func (m *Message) DocumentXML() []byte {
	w := &xmlWriter{depth: 1}
	w.children(m)
	body := w.out
	w.out, w.depth = []byte(escape.XMLDeclaration), 0
	w.comments(m.prolog)
	w.raw("<emx:Message")
	w.attr("xmlns:emx", nsEmail)
	w.attr("xmlns:rfc822", nsRFC822)
	if w.usedExtension || m.form != 0 {
		w.raw("\n   ")
		w.attr("xmlns:hdr", nsExtension)
	}
	w.form(m.form)
	w.attr("xml:lang", m.lang)
	if m.inline == nil {
		w.out = escape.AppendXMLAttr(append(w.out, "\n   "...), "content", m.ref)
	}
	w.out = append(append(append(w.out, ">\n"...), body...), "</emx:Message>\n"...)
	w.comments(m.epilog)
	return w.out
}

// XML returns the document, within a multipart/related entity (§2.2) if it has MIME parts.
func (m *Message) XML() []byte {
	header, parts := m.DocumentXML(), m.relatedParts
	if m.entity != nil {
		parts = slices.Insert(parts, 0, m.entity)
	}
	if len(parts) == 0 {
		return header
	}
	newline := mimecodec.LineEnding(parts[0].Raw)
	id := "<header." + digest(string(header)) + generatedIDDomain + ">"
	root := "Content-Type: message/Email+XML\nContent-ID: " + id + "\n"
	if !strutil.IsASCII(string(header)) {
		root += "Content-Transfer-Encoding: 8bit\n"
	}
	texts := []string{strings.ReplaceAll(root+"\n"+string(header), "\n", newline)}
	for _, part := range parts {
		texts = append(texts, part.Raw)
	}
	version := []mimecodec.ComposedField{{Name: "MIME-Version", Raw: "MIME-Version: 1.0" + newline}}
	return composeRelated(version, `start="`+id+`"; type="message/Email+XML"`, texts, newline).Bytes()
}

// composeRelated returns a multipart/related entity that starts with some fields.
// Its boundary is a hash of the parts, so none holds it.
func composeRelated(fields []mimecodec.ComposedField, parameters string, parts []string, newline string) *mimecodec.Composed {
	boundary := "=_" + digest(parts...)
	contentType := mimecodec.AppendField(nil, "Content-Type", `multipart/related; boundary="`+boundary+`"; `+parameters, newline)
	body := func() string {
		var pieces []string
		for _, part := range parts {
			pieces = append(pieces, "--"+boundary+newline, part, newline)
		}
		return strings.Join(append(pieces, "--"+boundary+"--"+newline), "")
	}
	fields = append(fields, mimecodec.ComposedField{Name: "Content-Type", Raw: string(contentType)})
	return &mimecodec.Composed{Fields: fields, Blank: newline, Body: body}
}

// RDF returns the RDF/XML of Appendix D.
func (m *Message) RDF() ([]byte, diag.List) {
	if refused := m.mustUnderstandErrors(); refused != nil {
		return nil, refused
	}
	w := &xmlWriter{out: []byte(escape.XMLDeclaration), rdf: true}
	w.comments(m.prolog)
	w.raw("<rdf:RDF")
	w.attr("xmlns:rdf", nsRDF)
	w.raw("\n   ")
	w.attr("xmlns:emx", nsEmail)
	w.attr("xmlns:rfc822", nsRFC822)
	w.raw("\n   ")
	w.attr("xmlns:hdr", nsExtension)
	w.raw(">\n")
	w.depth++
	w.start("emx:Message")
	w.attr("xml:lang", m.lang)
	w.closeWithChildren("emx:Message", func() { w.children(m) })
	w.raw("</rdf:RDF>\n")
	w.depth--
	w.comments(m.epilog)
	var lost findings
	for _, f := range m.fields {
		lost.add(f.lostInRDF...)
	}
	return w.out, lost.list
}

func (w *xmlWriter) raw(text string) { w.out = append(w.out, text...) }

func (w *xmlWriter) line(markup string) { w.raw(strings.Repeat("  ", w.depth) + markup + "\n") }

func (w *xmlWriter) start(name string) { w.raw(strings.Repeat("  ", w.depth) + "<" + name) }

func (w *xmlWriter) attr(name, value string) {
	if value != "" {
		w.out = escape.AppendXMLAttr(w.out, name, value)
	}
}

func (w *xmlWriter) lang(l language) {
	if l.given {
		w.out = escape.AppendXMLAttr(w.out, "xml:lang", l.tag)
	}
}

// closeWithChildren ends a start tag, and writes the element's children and end tag.
func (w *xmlWriter) closeWithChildren(name string, children func()) {
	w.raw(">\n")
	w.depth++
	children()
	w.depth--
	w.line("</" + name + ">")
}

func (w *xmlWriter) comments(comments []string) {
	for _, comment := range comments {
		w.line(comment)
	}
}

func (w *xmlWriter) form(f form) {
	if f != 0 && !w.rdf {
		w.attr("hdr:form", f.String())
		w.usedExtension = true
	} else if f&escaped != 0 {
		w.attr("rdf:datatype", escapedDatatype)
	}
}

func (w *xmlWriter) children(m *Message) {
	for _, f := range m.fields {
		w.comments(f.comments)
		w.field(f)
	}
	w.comments(m.trailingComments)
	if m.inline != nil {
		w.content(m.inline, m.has("content-type"))
	} else if w.rdf {
		w.start("emx:content")
		w.out = append(escape.AppendXMLAttr(w.out, "rdf:resource", m.ref), "/>\n"...)
	}
}

func (w *xmlWriter) field(f field) {
	switch {
	case f.foreign != "" && w.rdf:
		w.line(f.asRDF)
		return
	case f.foreign != "":
		w.line(f.foreign)
		return
	}
	name := "rfc822:" + elementName(f.name)
	if f.isExtension {
		name, w.usedExtension = "hdr:"+elementName(f.name), true
	}
	w.start(name)
	w.lang(f.lang)
	if f.mustUnderstand && !w.rdf {
		w.attr("mustUnderstand", "true")
	}
	if f.address == nil {
		w.text(name, f.text, f.form)
		return
	}
	w.form(f.form)
	w.closeWithChildren(name, func() { w.addressEntry(*f.address) })
}

func (w *xmlWriter) addressEntry(p addressEntry) {
	element := "emx:Address"
	if p.group {
		element = "emx:Group"
	}
	w.start(element)
	w.closeWithChildren(element, func() {
		if !p.group {
			w.start("emx:adrs")
			w.text("emx:adrs", p.uri, 0)
		}
		if p.name != "" {
			w.start("emx:name")
			w.lang(p.lang)
			w.text("emx:name", p.name, 0)
		}
		for _, member := range p.members {
			w.start("emx:member")
			w.closeWithChildren("emx:member", func() { w.addressEntry(member) })
		}
	})
}

// text ends a start tag, and writes a value so that [normalizeSpace] leaves it as it is.
func (w *xmlWriter) text(name, value string, f form) {
	if escape.IndexNonXML(value) >= 0 || strings.ContainsAny(value, "\r\n") {
		value, f = escapeText(value), f|escaped
	}
	w.form(f)
	if normalizeSpace(value) != value && !w.rdf {
		w.attr("xml:space", "preserve")
	}
	if value == "" {
		w.raw("/>\n")
		return
	}
	w.out = append(escape.AppendXMLText(append(w.out, '>'), value), "</"+name+">\n"...)
}

func escapeText(text string) string {
	var out []byte
	for text != "" {
		_, size := utf8.DecodeRuneInString(text)
		if one := text[:size]; escape.IndexNonXML(one) < 0 && !strings.ContainsAny(one, "%\r\n") {
			out = append(out, one...)
		} else {
			for i := range size {
				out = fmt.Appendf(out, "%%%02X", one[i])
			}
		}
		text = text[size:]
	}
	return string(out)
}

func (w *xmlWriter) content(c *inline, hasTypeField bool) {
	if w.rdf && c.mediaType != "text/plain" && !hasTypeField { // a literal can have no attribute
		w.field(field{name: "content-type", text: c.mediaType})
	}
	w.start("emx:content")
	if !w.rdf {
		w.attr("type", c.mediaType)
		w.form(c.form)
		if dedent(c.text) != c.text {
			w.attr("xml:space", "preserve")
		}
	} else if c.markup {
		w.attr("rdf:parseType", "Literal")
	}
	w.lang(c.lang)
	w.raw(">")
	if c.markup {
		w.raw(c.text)
	} else {
		w.out = escape.AppendXMLText(w.out, c.text)
	}
	w.raw("</emx:content>\n")
}
