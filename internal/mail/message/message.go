// Package message shows a mail message as a filter sees it. It takes any bytes,
// as a server must, and parses no more than it is asked for. Package mimecodec does the decoding.
package message

import (
	"strings"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
)

// A Message is the top part of a message. It is not safe for concurrent use.
type Message struct {
	Part
	knownSize             int // the bytes that are in neither rawHeader nor the body
	size                  int
	partCount, fieldCount int // how many have been found
}

// Parse reads the header of a message. Lines may end in LF or CR LF.
func Parse(data string) *Message {
	m := &Message{}
	m.parse(m, data)
	if m.HasBody {
		m.knownSize = len("\r\n")
	}
	return m
}

// New returns what [Parse] would for the text of a composed message. It encodes
// the body only when that or the size is asked for.
func New(c *mimecodec.Composed) *Message {
	m := &Message{knownSize: mimecodec.SizeWithCRLF(c.Blank)}
	fields := make([]Field, 0, len(c.Fields))
	for _, f := range c.Fields {
		m.knownSize += mimecodec.SizeWithCRLF(f.Raw)
		if address.IsFieldName(f.Name) {
			fields = m.appendField(fields, f.Name, f.Raw)
		}
	}
	m.Part = Part{Header: headerOf(fields), HasBody: strings.HasSuffix(c.Blank, "\n"), message: m, encodeBody: c.Body}
	return m
}

// Size returns the number of bytes with CR LF line endings (RFC 5228 §5.9).
func (m *Message) Size() int {
	if m.size == 0 {
		m.size = m.knownSize + mimecodec.SizeWithCRLF(m.rawHeader) + mimecodec.SizeWithCRLF(m.rawBody())
	}
	return m.size
}

// CRLF is [mimecodec.CRLF].
func CRLF(text string) string { return mimecodec.CRLF(text) }

// LF is [mimecodec.LF].
func LF(text string) string { return mimecodec.LF(text) }

// ParseTyped is [mimecodec.ParseTyped].
func ParseTyped(value string) mimecodec.Typed { return mimecodec.ParseTyped(value) }

// Typed is [mimecodec.Typed].
type Typed = mimecodec.Typed
