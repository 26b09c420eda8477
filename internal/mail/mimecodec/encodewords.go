package mimecodec

import (
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

const (
	// wordPayload keeps a line with an encoded word to 76 characters (RFC 2047 §2), even after "Subject: ".
	wordPayload = 52
	// longestWord fits on a line of its own.
	longestWord = maxLine - 1
	foldAt      = 76
)

// IsControl reports a character that must never stand raw in a header.
func IsControl(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }

// EncodeWords returns text as it can stand in a field, so that [DecodeWords] gives it back.
// The result never holds a line break. Addresses and identifiers in a structured
// field cannot be encoded, so they stay UTF-8 (RFC 6532).
func EncodeWords(text string, syntax Syntax) string {
	switch {
	case syntax == Phrase:
		return encodePhrase(text)
	case syntax == Structured:
		return encodeStructured(text)
	case syntax == Parameters:
		return encodeParameters(text)
	case text != "" && isBlank(text[0]), looksEncoded(text), hasLongGap(text):
		return encodeAll(text) // only encoding preserves leading white space, or a run too long to fold
	}
	return encodeChosenWords(text, needsEncoding)
}

// looksEncoded reports whether text has a "=?" that a reader could pair with a later "?=", including one that encoding would add.
func looksEncoded(text string) bool {
	_, rest, found := strings.Cut(text, "=?")
	return found && (strings.Contains(rest, "?=") || needsEncoding(rest))
}

func hasLongGap(text string) bool {
	for at := 0; at < len(text); {
		start, end := nextWord(text, at)
		if start-at > foldAt {
			return true
		}
		at = end
	}
	return false
}

func needsEncoding(word string) bool {
	return !strutil.IsASCII(word) || len(word) > longestWord || strings.ContainsFunc(word, IsControl)
}

func encodePhrase(name string) string {
	plain := strings.Join(strings.Fields(name), " ") == name && name != ""
	switch {
	case strings.Contains(name, "=?"), len(name) > longestWord/3, needsEncoding(name) && !plain:
		return encodeAll(name)
	case needsEncoding(name):
		return encodeChosenWords(name, func(word string) bool { return needsEncoding(word) || strings.ContainsAny(word, specials+".") })
	case plain && !strings.ContainsAny(name, specials+"."):
		return name
	}
	return address.Quote(name)
}

func encodeStructured(text string) string {
	if len(text) > longestWord { // a run of message identifiers needs places to fold
		text = strings.ReplaceAll(text, "><", "> <")
	}
	var out strings.Builder
	for inAngles := false; text != ""; {
		at := strings.IndexAny(text, separators)
		if at < 0 {
			at = len(text)
		}
		// An encoded word that DecodeWords left in place must not be encoded again, nor get another next to it.
		stays := inAngles || strings.HasPrefix(text[at:], `"@`) || strings.Contains(text[:at], "=?")
		out.WriteString(encodeChosenWords(text[:at], func(word string) bool {
			return strings.ContainsFunc(word, IsControl) || !strutil.IsASCII(word) && !stays && !strings.ContainsAny(word, specials)
		}))
		text = text[at:]
		if text != "" {
			inAngles = text[0] == '<' || inAngles && text[0] != '>'
			out.WriteByte(text[0])
			text = text[1:]
		}
	}
	return out.String()
}

// nextWord returns the bounds of the first word at or after an offset.
func nextWord(text string, at int) (start, end int) {
	for start = at; start < len(text) && isBlank(text[start]); start++ {
	}
	for end = start; end < len(text) && !isBlank(text[end]); end++ {
	}
	return start, end
}

// encodeChosenWords encodes each run of chosen words, with the white space inside the run.
func encodeChosenWords(text string, chosen func(word string) bool) string {
	var out strings.Builder
	done := 0
	for start, end := nextWord(text, 0); start < end; start, end = nextWord(text, end) {
		if !chosen(text[start:end]) {
			continue
		}
		for from, to := nextWord(text, end); from < to && chosen(text[from:to]); from, to = nextWord(text, end) {
			end = to
		}
		out.WriteString(text[done:start])
		out.WriteString(encodeAll(text[start:end]))
		done = end
	}
	return out.String() + text[done:]
}

// encodeAll encodes all of text. mime.WordEncoder will not do: it leaves ASCII alone even if it looks like an encoded word.
func encodeAll(text string) string {
	encoding, encode := "Q", encodeQ
	if 3*len(encodeQ(text)) > 5*len(text) {
		encoding, encode = "B", func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	}
	var words []string
	for text != "" {
		size := min(len(text), wordPayload)
		for size < len(text) && !utf8.RuneStart(text[size]) && size > 1 || len(encode(text[:size])) > wordPayload {
			size--
		}
		words, text = append(words, "=?utf-8?"+encoding+"?"+encode(text[:size])+"?="), text[size:]
	}
	return strings.Join(words, " ")
}

// encodeQ applies the Q encoding, and escapes every character that a phrase does not allow (RFC 2047 §5).
func encodeQ(text string) string {
	var out []byte
	for i := range len(text) {
		switch c := text[i]; {
		case c == ' ':
			out = append(out, '_')
		case 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("!*+-/", c) >= 0:
			out = append(out, c)
		default:
			out = fmt.Appendf(out, "=%02X", c)
		}
	}
	return string(out)
}

// AppendField appends a field, folded only at its own white space so that unfolding
// gives the value back. The value must come from [EncodeWords].
func AppendField(out []byte, name, value, newline string) []byte {
	line := len(out)
	out = append(append(out, name...), ':')
	if _, end := nextWord(value, 0); value != "" {
		if len(name)+len(": ")+end > maxLine {
			out = append(out, newline...)
			line = len(out)
		}
		out = append(out, ' ')
	}
	for at := 0; at < len(value); {
		start, end := nextWord(value, at)
		if at > 0 && start < end && len(out)-line+end-at > foldAt {
			out = append(out, newline...)
			line = len(out)
		}
		out, at = append(out, value[at:end]...), end
	}
	return append(out, newline...)
}
