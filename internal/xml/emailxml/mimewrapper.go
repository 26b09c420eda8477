package emailxml

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A mimeWrapper is the MIME entity around a document (§2.2, §2.3).
type mimeWrapper struct {
	findings
	file   *textpos.File
	margin int // columns taken from each line, if it was copied with the draft's indentation
	root   *mimecodec.Entity
	parts  []*mimecodec.Entity // all but the root
}

func isEmailXMLType(mediaType string) bool {
	return strings.EqualFold(mediaType, "message/email+xml") || strings.EqualFold(mediaType, "message/rfc822+xml")
}

// lastContentType returns an entity's last Content-Type: the example in draft -00 has two.
func lastContentType(e *mimecodec.Entity) (f mimecodec.Field, mediaType string, parameters map[string]string) {
	for _, one := range e.Fields {
		if strings.EqualFold(one.Name, "content-type") {
			f = one
		}
	}
	mediaType, parameters = mimecodec.MediaType(f.Value)
	return f, mediaType, parameters
}

// unindent returns text without the indentation of its first line, and where that line starts.
// Lines that end in CR alone get CRLF.
func unindent(text string) (plain string, start, margin int) {
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\r\n")
	}
	first := len(text) - len(strings.TrimLeft(text, xmldoc.Space))
	start = strings.LastIndexByte(text[:first], '\n') + 1
	return text[:start] + withoutMargin(text[start:], text[start:first]), start, first - start
}

// isMIMEWrapper reports whether a file, whose start is head, is an entity of Email+XML. A message
// that merely carries one has fields of its own, and is mail.
func isMIMEWrapper(head string, wholeText func() string) bool {
	head, start, _ := unindent(head)
	e := mimecodec.ParseEntity(head, start)
	if slices.ContainsFunc(e.Fields, func(f mimecodec.Field) bool {
		return !isContentField(f.Name) && !strings.EqualFold(f.Name, "mime-version")
	}) {
		return false
	}
	_, mediaType, parameters := lastContentType(e)
	if mediaType != "multipart/related" {
		return isEmailXMLType(mediaType)
	}
	if rootType := parameters["type"]; rootType != "" {
		return isEmailXMLType(rootType)
	}
	text, start, _ := unindent(wholeText()) // the root may be the last part
	spans, _ := mimecodec.ParseEntity(text, start).Parts(parameters["boundary"])
	parts := splitParts(text, spans[:min(len(spans), limits.RelatedParts)])
	if len(parts) == 0 {
		return false
	}
	id := trimBrackets(parameters["start"])
	root := indexOfPart(parts, id)
	if root < 0 && id != "" {
		return slices.ContainsFunc(parts, isDocumentPart)
	}
	return isDocumentPart(parts[max(0, root)])
}

func isDocumentPart(part *mimecodec.Entity) bool {
	_, mediaType, _ := lastContentType(part)
	return isEmailXMLType(mediaType)
}

func splitParts(text string, spans []mimecodec.Span) (parts []*mimecodec.Entity) {
	for _, span := range spans {
		parts = append(parts, mimecodec.ParseEntity(text[:span.End], span.Start))
	}
	return parts
}

// indexOfPart finds the part with a Content-ID, or returns -1.
func indexOfPart(parts []*mimecodec.Entity, id string) int {
	return slices.IndexFunc(parts, func(part *mimecodec.Entity) bool { return id != "" && contentID(part) == id })
}

func openMIMEWrapper(name, text string) *mimeWrapper {
	text, start, margin := unindent(text)
	w := &mimeWrapper{file: textpos.NewFile(name, text), margin: margin}
	if !w.withinLimits(mimecodec.Span{Start: start, End: start + mimecodec.HeaderSize(text[start:])}) {
		return w
	}
	outer := mimecodec.ParseEntity(text, start)
	f, mediaType, parameters := lastContentType(outer)
	if mediaType != "multipart/related" {
		w.root = outer
		return w
	}
	spans, closed := outer.Parts(parameters["boundary"])
	switch {
	case parameters["boundary"] == "" || len(spans) == 0:
		w.report(f, diag.Error, ruleSyntax, "no line has this field's boundary, so the entity has no parts")
		return w
	case len(spans) > limits.RelatedParts:
		w.report(f, diag.Error, "limit", fmt.Sprintf("this entity has more than %d parts", limits.RelatedParts))
		return w
	case !closed:
		w.report(f, diag.Warning, ruleSyntax, "the last boundary is missing, so the file may be cut short")
	}
	for _, span := range spans {
		if !w.withinLimits(span) {
			return w
		}
	}
	w.parts = splitParts(text, spans)
	id := trimBrackets(parameters["start"])
	w.root = w.takePart(id)
	if w.root == nil { // RFC 2387 §3.2
		if id != "" {
			w.reportUnknownStart(f, id)
		}
		w.root, w.parts = w.parts[0], w.parts[1:]
	}
	return w
}

// reportUnknownStart warns that the first part is taken for the root, or refuses if that is not the document.
func (w *mimeWrapper) reportUnknownStart(f mimecodec.Field, id string) {
	problem := fmt.Sprintf("no part has the Content-ID <%s> that start= names", textpos.Truncate(id))
	if at := slices.IndexFunc(w.parts, isDocumentPart); at > 0 {
		w.report(f, diag.Error, ruleSyntax,
			fmt.Sprintf("%s; the document is part %d, so give it that Content-ID, or correct start=", problem, at+1))
	} else {
		w.report(f, diag.Warning, ruleGuess, problem+"; the first was taken")
	}
}

func (w *mimeWrapper) withinLimits(span mimecodec.Span) bool {
	structure := mimecodec.CheckStructure(w.file.Text[span.Start:span.End])
	if structure.OverLimit != nil {
		w.add(limitError(w.file, structure, span.Start))
	}
	return structure.OverLimit == nil
}

func (w *mimeWrapper) report(f mimecodec.Field, severity diag.Severity, rule, message string) {
	found := w.file.Finding(f.Start, f.End, severity, rule, message)
	found.Column, found.EndColumn = found.Column+w.margin, found.EndColumn+w.margin
	w.add(found)
}

// takePart removes and returns the part with a Content-ID, if there is one.
func (w *mimeWrapper) takePart(id string) *mimecodec.Entity {
	at := indexOfPart(w.parts, id)
	if at < 0 {
		return nil
	}
	part := w.parts[at]
	w.parts = slices.Delete(w.parts, at, at+1)
	return part
}

// document returns the XML in the root part, and a function that moves findings from it to the file.
func (w *mimeWrapper) document() (xml string, shift func(diag.Finding) diag.Finding) {
	body, err := w.root.DecodedBody()
	if err != nil {
		w.report(w.root.Get("content-transfer-encoding"), diag.Error, ruleSyntax, "the document cannot be decoded as this field says")
	}
	xml = strings.TrimLeft(body, "\r\n")
	first := w.file.Line(w.root.BodyStart() + len(body) - len(xml))
	isEncoded := body != w.root.Body
	return xml, func(f diag.Finding) diag.Finding {
		if isEncoded {
			f.Line, f.Column, f.EndLine, f.EndColumn = 1, 1, 1, 1
		}
		f.Line, f.EndLine = f.Line+first-1, f.EndLine+first-1
		f.Column, f.EndColumn = f.Column+w.margin, f.EndColumn+w.margin
		return f
	}
}

// attachParts gives a message its parts. A cid: URI is looked for nowhere else (RFC 2392).
func (w *mimeWrapper) attachParts(m *Message) {
	if scheme(m.ref) == "cid" {
		id, err := url.PathUnescape(m.ref[len("cid:"):])
		if err != nil {
			id = m.ref[len("cid:"):]
		}
		m.entity = w.takePart(id)
		if m.entity == nil {
			where := "no other part of this multipart/related entity has"
			if len(w.parts) == 0 {
				where = "this file is no multipart/related entity with a part that has"
			}
			w.add(findingAt(m.at, diag.Error, ruleContent,
				fmt.Sprintf("the content is missing: %s the Content-ID <%s>", where, textpos.Truncate(id))))
		}
	}
	m.relatedParts = w.parts
}
