package emailxml

import (
	"cmp"
	"mime"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// inlineBody returns a function that encodes the inline content as the header's MIME
// fields say. It changes or adds those fields only where they cannot carry it.
func (w *mailWriter) inlineBody() func() string {
	if w.inline.lang.given {
		w.declareLanguage(w.inline.lang.tag)
	} else {
		w.declareLanguage(w.lang)
	}
	declared, _ := w.get("content-transfer-encoding")
	encoding := strings.ToLower(mimecodec.FirstToken(declared))
	text := w.inline.text
	if w.inline.form&lineFeeds == 0 || encoding != "base64" {
		text = mimecodec.CRLF(text)
	}
	data, mediaType := w.encodeInCharset(text)
	if w.inline.markup && mediaType == "text/plain" {
		w.warn(w.inline.at, ruleContent,
			`this plain text holds elements, and is written as XML; give it another type, or write each "<" as "&lt;"`)
	}
	if !mimecodec.CanEncode(encoding, data) {
		switch {
		case strings.HasPrefix(mediaType, "message/") || strings.HasPrefix(mediaType, "multipart/"): // RFC 2045 §6.4
			encoding = "8bit"
		case mimecodec.CanEncode("quoted-printable", data):
			encoding = "quoted-printable"
		default:
			encoding = "base64"
		}
		w.set("content-transfer-encoding", encoding)
	}
	if _, typed := w.get("content-type"); typed || encoding != "" {
		w.declareMIME()
	}
	return func() string { return mimecodec.EncodeBody(encoding, data) }
}

// encodeInCharset settles the Content-Type, and returns text in its charset.
func (w *mailWriter) encodeInCharset(text string) (data, mediaType string) {
	value := mimecodec.EncodeWords(w.inline.mediaType, mimecodec.Parameters)
	mediaType, _ = mimecodec.MediaType(value)
	written, hasField := w.get("content-type")
	if fieldType, _ := mimecodec.MediaType(written); fieldType == mediaType {
		value = mimecodec.WithParameters(written, value)
	} else if hasField {
		w.dropFields(func(name string) bool { return name == "content-type" }, "the type of <content> differs")
	}
	data, ok := mimecodec.EncodeCharset(text, charsetOf(value))
	if !ok {
		inUTF8 := mediaType + "; charset=utf-8"
		data, value = text, mimecodec.WithParameters(value, inUTF8)
		if charsetOf(value) != "utf-8" {
			w.warn(w.inline.at, ruleIgnored, "the Content-Type %q is too broken to take a charset, and was replaced",
				textpos.Truncate(written))
			value = inUTF8
		}
	}
	if hasField || value != "text/plain" {
		w.set("content-type", value)
	}
	return data, mediaType
}

func charsetOf(contentType string) string {
	_, parameters := mimecodec.MediaType(contentType)
	return parameters["charset"]
}

// dropFields takes fields out of the header, with a warning.
func (w *mailWriter) dropFields(unwanted func(name string) bool, why string) {
	w.lines = slices.DeleteFunc(w.lines, func(l headerLine) bool {
		if !unwanted(l.name) {
			return false
		}
		w.warn(l.at, ruleIgnored, "<%s> was left out, because %s", l.name, why)
		return true
	})
}

// composeWithParts writes a message whose content is a MIME entity, or has others beside it.
// Its header takes the line endings of that entity, which stays as it is.
func (w *mailWriter) composeWithParts() *mimecodec.Composed {
	entity := w.entity
	if entity == nil {
		entity = w.inlineEntity()
	} else if entity.Get("content-language").Name == "" {
		w.declareLanguage(w.lang)
	}
	newline := mimecodec.LineEnding(entity.Raw)
	// Without an empty line, the body's first line could continue our last field.
	content := &mimecodec.Composed{Blank: cmp.Or(entity.Blank, newline), Body: func() string { return entity.Body }}
	own := map[string]bool{"content-type": true, "content-transfer-encoding": true}
	for i, f := range entity.Fields {
		switch name := strutil.LowerASCII(f.Name); {
		case i == 0 && name == "content-id" && strings.HasSuffix(contentID(entity), generatedIDDomain):
			continue
		case len(w.relatedParts) > 0: // it stays a part, and keeps its fields to itself
		case isContentField(name):
			own[name] = true
		case name == "mime-version": // the message gets its own
			continue
		default: // in a part it means nothing (RFC 2046 §5.1), but in the message it could add a recipient
			w.warn(w.at, ruleIgnored, "the field %q of the content's MIME part was left out; "+
				"a field of the message belongs in the document", textpos.Truncate(f.Name))
			continue
		}
		if !strings.HasSuffix(f.Raw, "\n") {
			f.Raw += newline
		}
		content.Fields = append(content.Fields, mimecodec.ComposedField{Name: f.Name, Raw: f.Raw})
	}
	w.dropFields(func(name string) bool { return own[name] }, "the MIME part says this for itself")
	w.declareMIME()
	fields := w.foldFields(w.lines, newline)
	if len(w.relatedParts) == 0 {
		content.Fields = append(fields, content.Fields...)
		return content
	}
	parts := []string{string(content.Bytes())}
	for _, other := range w.relatedParts {
		parts = append(parts, other.Raw)
	}
	rootType, _ := mimecodec.MediaType(entity.Get("content-type").Value)
	return composeRelated(fields, `type="`+cmp.Or(mime.FormatMediaType(rootType, nil), "text/plain")+`"`, parts, newline)
}

// inlineEntity moves the inline content and its MIME fields into an entity.
func (w *mailWriter) inlineEntity() *mimecodec.Entity {
	body := w.inlineBody()
	moved := slices.DeleteFunc(slices.Clone(w.lines), func(l headerLine) bool { return !isContentField(l.name) })
	w.lines = slices.DeleteFunc(w.lines, func(l headerLine) bool { return isContentField(l.name) })
	composed := mimecodec.Composed{Fields: w.foldFields(moved, "\r\n"), Blank: "\r\n", Body: body}
	return mimecodec.ParseEntity(string(composed.Bytes()), 0)
}
