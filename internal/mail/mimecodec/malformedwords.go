package mimecodec

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// HasBrokenWord reports whether text has something that starts like an encoded word, but is not a valid one.
func HasBrokenWord(text string) bool {
	for {
		at := strings.Index(text, "=?")
		if at < 0 {
			return false
		}
		if _, _, rest, ok := cutWord(text[at:]); ok {
			text = rest
			continue
		}
		text = text[at+2:]
		label, rest, _ := strings.Cut(text, "?")
		if len(rest) >= 2 && rest[1] == '?' && strings.IndexByte("bBqQ", rest[0]) >= 0 && !strings.ContainsAny(label, " \t") {
			return true
		}
	}
}

// EscapeRawBytes encodes the bytes beyond ASCII that a sender left raw in Q-encoded words.
// They are in their word's charset, so a guess at the charset of the field must not touch them.
func EscapeRawBytes(text string) string {
	var out []byte
	for {
		at := strings.Index(text, "=?")
		if at < 0 {
			return string(out) + text
		}
		out, text = append(out, text[:at]...), text[at:]
		label, _, rest, ok := cutWord(text)
		if !ok || !strutil.IsASCII(label) {
			out, text = append(out, "=?"...), text[2:]
			continue
		}
		for _, c := range []byte(text[:len(text)-len(rest)]) {
			if c < utf8.RuneSelf {
				out = append(out, c)
			} else {
				out = fmt.Appendf(out, "=%02X", c)
			}
		}
		text = rest
	}
}

// EscapeSpecialsInNames encodes the specials that a sender left raw in the encoded words of display
// names, against RFC 2047 §5, so that "=?utf-8?Q?Doe,_J?= <j@example.com>" is one address.
// A word that may itself be an address, or hold one in brackets, is left alone.
func EscapeSpecialsInNames(list string) string {
	var out []byte
	for list != "" {
		at := IndexTopLevel(list, "=")
		out, list = append(out, list[:at]...), list[at:]
		label, data, rest, ok := cutWord(list)
		if !ok {
			size := min(1, len(list))
			out, list = append(out, list[:size]...), list[size:]
			continue
		}
		word, next := list[:len(list)-len(rest)], strings.TrimLeft(rest, " \t")
		isName := next != "" && strings.IndexByte(",;@", next[0]) < 0 && (!strings.Contains(word, "<") || !strings.Contains(word, "@"))
		if isName && strings.ContainsAny(word, specials) && !strings.ContainsAny(label, specials) {
			word = "=?" + label + "?Q?" + encodeQ(data) + "?="
		}
		out, list = append(out, word...), rest
	}
	return string(out)
}
