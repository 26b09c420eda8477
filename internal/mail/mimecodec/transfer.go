package mimecodec

import (
	"bufio"
	"encoding/base64"
	"io"
	"mime/quotedprintable"
	"strings"

	"github.com/emersion/go-message"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// maxLine is the most bytes in a line of mail (RFC 5322 §2.1.1).
const maxLine = 998

// TransferEncoding returns the entity's Content-Transfer-Encoding in lower case, or "".
func (e *Entity) TransferEncoding() string {
	return strings.ToLower(FirstToken(e.Get("content-transfer-encoding").Value))
}

// DecodedBody returns the body without its transfer encoding, in the mode [Lossless].
func (e *Entity) DecodedBody() (string, error) {
	return DecodeBody(e.TransferEncoding(), e.Body, Lossless)
}

// DecodeBody undoes a transfer encoding, whose name is in lower case. In the mode [Lenient]
// lines end in CRLF, and an unknown encoding hides the content (RFC 2045 §6.4).
func DecodeBody(encoding, body string, mode Mode) (string, error) {
	isPlain := encoding == "" || encoding == "7bit" || encoding == "8bit" || encoding == "binary"
	switch {
	case mode == Lossless && isPlain:
		return body, nil
	case mode == Lossless:
		return decodeOrFail(encoding, body)
	case isPlain:
		return CRLF(body), nil
	case encoding == "base64":
		return decodeBase64Leniently(body), nil
	case encoding == "quoted-printable":
		return decodeQuotedPrintableLeniently(body), nil
	}
	return "", nil
}

func decodeOrFail(encoding, body string) (string, error) {
	var header message.Header
	header.Set("Content-Transfer-Encoding", encoding)
	var encoded io.Reader = strings.NewReader(body)
	if encoding == "quoted-printable" { // its reader fails on a line longer than its buffer
		encoded = bufio.NewReaderSize(encoded, len(body)+1)
	}
	entity, err := message.New(header, encoded)
	if err != nil {
		return "", err
	}
	var decoded strings.Builder
	_, err = io.Copy(&decoded, entity.Body)
	return decoded.String(), err
}

// CanEncode reports whether a transfer encoding, "" for none, can carry data whose lines end in CRLF.
func CanEncode(encoding, data string) bool {
	breaks := strings.Count(data, "\r\n")
	isText := strings.Count(data, "\r") == breaks && strings.Count(data, "\n") == breaks && !strings.Contains(data, "\x00")
	switch encoding {
	case "base64", "binary":
		return true
	case "quoted-printable":
		return isText
	case "", "7bit", "8bit":
		return isText && !HasLongLine(data) && (encoding == "8bit" || strutil.IsASCII(data))
	}
	return false
}

// HasLongLine reports a line that is longer than mail allows.
func HasLongLine(text string) bool {
	for line := range strings.Lines(text) {
		if len(trimLineEnding(line)) > maxLine {
			return true
		}
	}
	return false
}

// EncodeBody applies a transfer encoding that [CanEncode] the data.
func EncodeBody(encoding, data string) string {
	var body strings.Builder
	switch encoding {
	case "base64":
		for text := base64.StdEncoding.EncodeToString([]byte(data)); text != ""; {
			size := min(len(text), 76)
			body.WriteString(text[:size] + "\r\n")
			text = text[size:]
		}
	case "quoted-printable":
		writer := quotedprintable.NewWriter(&body)
		_, _ = io.WriteString(writer, data) // a Builder cannot fail
		_ = writer.Close()
	default:
		return data
	}
	return body.String()
}
