package mimecodec

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// charsetAliases maps charset names that senders use, but that neither ianaindex nor htmlindex can decode, to names that they can.
var charsetAliases = map[string]string{
	"cp874": "windows-874", "cp932": "shift_jis", "cp949": "euc-kr", "cp950": "big5",
	"ansi_x3.110-1983": "iso-8859-1", "x-utf_8j": "utf-8",
}

// lookupCharset returns the charset of a name in lower case, or nil.
func lookupCharset(label string) encoding.Encoding {
	label = cmp.Or(charsetAliases[label], label)
	for _, name := range []string{label, "cs" + label} { // IANA has "csShiftJIS", and no "ShiftJIS"
		if known, _ := ianaindex.IANA.Encoding(name); known != nil {
			return known
		}
	}
	if known, _ := htmlindex.Get(label); known != encoding.Replacement { // which browsers use to blank a text
		return known
	}
	return nil
}

// DecodeCharset returns bytes in a charset as UTF-8. It fails if the charset is unknown,
// or if a byte would be lost.
func DecodeCharset(data, label string) (text string, ok bool) {
	label = strings.ToLower(label)
	switch {
	case label == "utf-8", label == "utf8":
		return data, utf8.ValidString(data)
	case label == "", label == "us-ascii":
		return data, strutil.IsASCII(data)
	case isUTF7(label):
		return MailUTF7.Decode(data)
	}
	known := lookupCharset(label)
	if known == nil {
		return "", false
	}
	text, err := known.NewDecoder().String(data)
	return text, err == nil && !strings.ContainsRune(text, utf8.RuneError)
}

// IsKnownCharset reports whether [DecodeCharset] supports a charset.
func IsKnownCharset(label string) bool {
	_, ok := DecodeCharset("", label)
	return ok
}

// EncodeCharset converts text to a charset, and reports whether that is lossless. For an unknown charset only ASCII is accepted, and for
// UTF-7, which has no encoder, only text that needs no encoding.
func EncodeCharset(text, label string) (data string, ok bool) {
	if !IsKnownCharset(label) {
		return text, strutil.IsASCII(text)
	}
	data = text
	if known := lookupCharset(strings.ToLower(label)); known != nil {
		data, _ = known.NewEncoder().String(text) // a failure shows in the comparison
	}
	back, ok := DecodeCharset(data, label)
	return data, ok && back == text
}

// GuessCharset reads bytes whose charset is not known: as UTF-8, else in the likely charset,
// else as windows-1252, which loses no byte. It returns the name of its choice too.
func GuessCharset(data, likely string) (text, label string) {
	if utf8.ValidString(data) {
		return data, "UTF-8"
	}
	if text, ok := DecodeCharset(data, likely); ok && keepsASCII(likely) {
		return text, likely
	}
	var decoded strings.Builder
	for i := range len(data) {
		r := charmap.Windows1252.DecodeByte(data[i])
		if r == utf8.RuneError {
			r = rune(data[i])
		}
		decoded.WriteRune(r)
	}
	return decoded.String(), "windows-1252"
}

func keepsASCII(label string) bool {
	text, _ := DecodeCharset("a@\r\n", label)
	return text == "a@\r\n"
}
