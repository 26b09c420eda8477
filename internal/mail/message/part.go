package message

import (
	"strings"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
)

// The most MIME parts, and the most header fields over all parts, that are parsed in one message.
const (
	maxParts  = 10_000
	maxFields = 200_000
)

// A Part is a MIME entity.
type Part struct {
	Header Header
	// HasBody says that an empty line follows the header.
	HasBody bool

	rawHeader, body string
	encodeBody      func() string // produces body on first use, or is nil
	message         *Message
	depth           int
	inDigest        bool

	mediaType           string
	contentType         mimecodec.Typed
	childrenParsed      bool
	children            []*Part
	prologueAndEpilogue []string
	content, text       *string
}

func (p *Part) parse(m *Message, text string) {
	header, size, blank := m.readHeader(text)
	p.message, p.Header, p.rawHeader = m, header, text[:size]
	p.HasBody, p.body = blank != "", text[size+len(blank):]
}

func (p *Part) rawBody() string {
	if p.encodeBody != nil {
		p.body, p.encodeBody = p.encodeBody(), nil
	}
	return p.body
}

// Body returns the body as it was sent.
func (p *Part) Body() string { return CRLF(p.rawBody()) }

// Type returns the media type in lower case, such as "text/plain", or "/" if it is malformed.
func (p *Part) Type() string {
	if p.mediaType == "" {
		p.contentType = ParseTyped(p.Header.Value("content-type"))
		p.mediaType = strings.ToLower(p.contentType.Word)
		switch {
		case p.mediaType == "" && p.inDigest: // RFC 2046 §5.1.5
			p.mediaType = "message/rfc822"
		case p.mediaType == "":
			p.mediaType = "text/plain"
		case strings.Count(p.mediaType, "/") > 1:
			p.mediaType = "/"
		}
	}
	return p.mediaType
}

func (p *Part) isMultipart() bool { return strings.HasPrefix(p.Type(), "multipart/") }
func (p *Part) isMessage() bool   { return p.Type() == "message/rfc822" }
func (p *Part) isText() bool      { return p.isHTML() || strings.HasPrefix(p.Type(), "text/") }
func (p *Part) isHTML() bool      { return p.Type() == "text/html" || p.Type() == "application/xhtml+xml" }

// Children returns the parts of a multipart, or the message in a message/rfc822.
func (p *Part) Children() []*Part {
	if !p.childrenParsed {
		p.childrenParsed = true
		if p.isMultipart() {
			p.splitMultipart()
		} else if p.isMessage() && p.withinLimits() {
			p.addChild(p.rawBody())
		}
	}
	return p.children
}

func (p *Part) withinLimits() bool {
	return p.depth < limits.Nesting && p.message.partCount < maxParts && p.message.fieldCount < maxFields
}

func (p *Part) addChild(text string) {
	child := &Part{depth: p.depth + 1, inDigest: p.Type() == "multipart/digest"}
	child.parse(p.message, text)
	p.children = append(p.children, child)
	p.message.partCount++
}

// splitMultipart cuts the body at its boundaries (RFC 2046 §5.1.1). What lies
// beyond a limit stays in the last section, where the body test still finds it.
func (p *Part) splitMultipart() {
	boundary, _ := p.contentType.Param("boundary")
	body, start := p.rawBody(), 0
	addSection := func(text string) {
		if p.prologueAndEpilogue == nil {
			p.prologueAndEpilogue = []string{text}
		} else {
			p.addChild(text)
		}
	}
	if boundary != "" && p.withinLimits() {
		for line := range mimecodec.BoundaryLines(body, boundary, mimecodec.Lenient) {
			addSection(body[start:line.Start])
			start = line.End
			if line.Last {
				p.prologueAndEpilogue = append(p.prologueAndEpilogue, body[start:])
				return
			}
			if !p.withinLimits() {
				break
			}
		}
	}
	addSection(body[start:])
}

// Walk visits the part and all below it, depth first, until visit returns false.
func (p *Part) Walk(visit func(*Part) bool) bool {
	if !visit(p) {
		return false
	}
	for _, child := range p.Children() {
		if !child.Walk(visit) {
			return false
		}
	}
	return true
}

// Content returns what "body :content" searches in the part itself (RFC 5173 §5.2).
func (p *Part) Content() (content string, ok bool) {
	switch children := p.Children(); {
	case !p.HasBody:
		return "", false
	case p.isMultipart():
		return CRLF(strings.Join(p.prologueAndEpilogue, "")), true
	case p.isMessage() && children != nil:
		return CRLF(children[0].rawHeader), true
	}
	return p.decoded(), true
}

func (p *Part) decoded() string {
	if p.content != nil {
		return *p.content
	}
	encoding := strings.ToLower(ParseTyped(p.Header.Value("content-transfer-encoding")).Word)
	content, _ := mimecodec.DecodeBody(encoding, p.rawBody(), mimecodec.Lenient) // which never fails
	charset, _ := p.contentType.Param("charset")
	content = mimecodec.DecodeLeniently(content, charset)
	if p.isText() {
		content = mimecodec.ValidUTF8(content)
	}
	p.content = &content
	return content
}

// Text returns the text that a reader sees in the part, if it is one of text or HTML.
func (p *Part) Text() (text string, ok bool) {
	if !p.HasBody || !p.isText() {
		return "", false
	}
	if p.text == nil {
		text := p.decoded()
		if p.isHTML() {
			text = withoutMarkup(text)
		}
		p.text = &text
	}
	return *p.text, true
}
