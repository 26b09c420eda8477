package mailstore

import (
	"bufio"
	"bytes"
	"strconv"

	"github.com/sievexml/sievexml/internal/limits"
)

// A bodyLength finds the end of a message in an mboxcl2 file. That format quotes no "From " line, and gives the body's size in
// Content-Length. In other mboxes that field may come from the sender, so it is trusted only if the next message or the end of the file
// comes right after that many bytes.
type bodyLength struct {
	inBody    bool
	read      int   // bytes of the body, as stored
	checked   bool  // whether the field has been looked at
	confirmed int   // the body's size, or 0
	unquoted  []int // the offsets in the message at which a ">" was removed
	// distrusted is set by the first wrong length, since each look ahead may take long.
	distrusted bool
}

// reset starts the next message.
func (b *bodyLength) reset() { *b = bodyLength{distrusted: b.distrusted, unquoted: b.unquoted[:0]} }

// continues reports whether the next line is known to be part of the body.
func (b *bodyLength) continues() bool { return b.read < b.confirmed }

// appendLine adds a line to the message, without mboxrd's quoting unless this is mboxcl2.
func (b *bodyLength) appendLine(message, line []byte, isBlank bool) []byte {
	if b.inBody {
		b.read += len(line)
	}
	b.inBody = b.inBody || isBlank
	if plain := unquote(line); b.confirmed == 0 && len(plain) < len(line) {
		b.unquoted, line = append(b.unquoted, len(message)), plain
	}
	return append(message, line...)
}

// confirm checks the Content-Length after a "From " line of lineSize bytes has been read. It returns the message, with the removed ">"
// restored if the file is mboxcl2, and the reader to continue with.
func (b *bodyLength) confirm(message []byte, lineSize int, lines *bufio.Reader) ([]byte, *bufio.Reader) {
	if !b.inBody || b.checked || b.distrusted {
		return message, lines
	}
	b.checked = true
	length, err := strconv.Atoi(firstField(message, "Content-Length"))
	rest := length - b.read - lineSize
	if err != nil || length > limits.FileSize || rest < 0 {
		return message, lines
	}
	const lookPast = 100
	if rest+lookPast > lines.Size() {
		lines = bufio.NewReaderSize(lines, 2*(rest+lookPast))
	}
	ahead, _ := lines.Peek(rest + lookPast)
	if len(ahead) < rest || !isEndOfMessage(ahead[rest:]) {
		b.distrusted = true
		return message, lines
	}
	b.confirmed = length
	var quoted []byte
	from := 0
	for _, at := range b.unquoted {
		quoted, from = append(append(quoted, message[from:at]...), '>'), at
	}
	return append(quoted, message[from:]...), lines
}

func isEndOfMessage(next []byte) bool {
	next = bytes.TrimLeft(next, "\r\n")
	return len(next) == 0 || IsFromLine(next)
}
