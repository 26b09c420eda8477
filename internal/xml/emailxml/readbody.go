package emailxml

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// generatedIDDomain ends each Content-ID that we add. No sender can have it (RFC 2606).
const generatedIDDomain = "@sievexml.invalid"

// plainText returns a body as inline content, if it is plain text and nothing of it would be lost.
func (r *mailReader) plainText(e *mimecodec.Entity) *inline {
	typeField := e.Get("content-type")
	if mediaType, _ := mimecodec.MediaType(typeField.Value); typeField.Name != "" && mediaType != "text/plain" {
		return nil
	}
	const kept = "kept byte for byte in a MIME part"
	data, err := e.DecodedBody()
	if err != nil {
		r.warn(e.Get("content-transfer-encoding"), ruleSyntax, "the body cannot be decoded as this field says; %s", kept)
		return nil
	}
	if typeField.Name == "" {
		typeField.Start, typeField.End = e.BodyStart(), e.BodyStart()
	}
	text, ok := mimecodec.DecodeCharset(data, r.charset)
	if !ok {
		text = data
		if !utf8.ValidString(text) || escape.IndexNonXML(text) >= 0 {
			r.warn(typeField, ruleSyntax, "%s; %s", charsetProblem("the body", r.charset), kept)
			return nil
		}
		r.warn(typeField, ruleGuess, "%s; read as UTF-8", charsetProblem("the body", r.charset))
	} else if text != data && !strutil.IsASCII(data) && utf8.ValidString(data) { // as when an editor has saved it
		r.warn(typeField, ruleGuess, "the body looks like UTF-8, but was read in its charset %q; if it is UTF-8, say so here",
			textpos.Truncate(r.charset))
	}
	if escape.IndexNonXML(text) >= 0 {
		return nil
	}
	lines := strings.ReplaceAll(text, "\r\n", "\n")
	hasStrayCR := strings.Contains(lines, "\r")
	// Only base64 hides its line endings from transport, so only there are they data.
	isBase64 := e.TransferEncoding() == "base64"
	switch {
	case isBase64 && (hasStrayCR || mimecodec.CRLF(lines) != text):
		return &inline{mediaType: "text/plain", text: text, form: lineFeeds}
	case hasStrayCR:
		return nil
	}
	return &inline{mediaType: "text/plain", text: lines}
}

// extractContent returns a message's MIME entity and its cid: URI. The entity gets a
// Content-ID in front if it has none that a URI can name.
func extractContent(message *mimecodec.Entity) (*mimecodec.Entity, string) {
	var raw strings.Builder
	newline := mimecodec.LineEnding(message.Raw)
	for _, f := range message.Fields {
		if isContentField(f.Name) {
			raw.WriteString(f.Raw)
			if !strings.HasSuffix(f.Raw, "\n") {
				raw.WriteString(newline)
			}
		}
	}
	raw.WriteString(message.Blank)
	if !strings.HasSuffix(message.Blank, "\n") {
		raw.WriteString(newline)
	}
	raw.WriteString(message.Body)
	text, id := raw.String(), contentID(message)
	if id == "" || strings.HasSuffix(id, generatedIDDomain) || !strutil.IsASCII(id) {
		id = "content." + digest(text) + generatedIDDomain
		text = "Content-ID: <" + id + ">" + newline + text
	}
	return mimecodec.ParseEntity(text, 0), "cid:" + url.PathEscape(id)
}

// contentID returns an entity's Content-ID without its brackets.
func contentID(e *mimecodec.Entity) string { return trimBrackets(e.Get("content-id").Value) }

func trimBrackets(id string) string {
	id, _, _ = strings.Cut(strings.TrimPrefix(strings.TrimSpace(id), "<"), ">")
	return id
}

// digest names texts, so that the same input always gives the same output.
func digest(texts ...string) string {
	hash := sha256.New()
	for _, text := range texts {
		hash.Write([]byte(text))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}
