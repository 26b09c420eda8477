package mimecodec

import (
	"encoding/base64"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The decoders here skip what is malformed and report nothing, as a mail server does.

// DecodeLeniently converts bytes in a charset to UTF-8. Those in an unknown one stay as they are.
func DecodeLeniently(data, label string) string {
	label = strings.ToLower(label)
	switch label {
	case "", "utf-8", "utf8", "us-ascii":
		return data
	case "utf-7", "utf7": // Dovecot knows it by no other name
		text, _ := MailUTF7.Decode(data)
		return text
	}
	if known := lookupCharset(label); known != nil {
		if text, err := known.NewDecoder().String(data); err == nil {
			return text
		}
	}
	return data
}

// DecodeWordsLeniently decodes all the encoded words in text, wherever they stand.
// As in Dovecot, white space between the start of the text and a "=?" is dropped.
func DecodeWordsLeniently(text string) string {
	if !strings.Contains(text, "=?") {
		return text
	}
	var out strings.Builder
	for done := 0; ; {
		at := strings.Index(text[done:], "=?")
		if at < 0 {
			return out.String() + text[done:]
		}
		before, start := text[done:done+at], done+at
		decoded, rest := decodeAdjacentWords(text[start:], cutWordLeniently, DecodeLeniently)
		done = len(text) - len(rest)
		if done == start {
			decoded, done = "=?", start+2
		}
		if len(before) == start && strings.Trim(before, " \t") == "" {
			before = ""
		}
		out.WriteString(before)
		out.WriteString(decoded)
	}
}

func cutWordLeniently(text string) (label, data, rest string, ok bool) {
	label, isBase64, payload, rest, ok := splitWord(text)
	if isBase64 {
		return label, decodeBase64Leniently(payload), rest, ok
	}
	return label, decodeQ(payload), rest, ok
}

// decodeBase64Leniently skips whatever is no digit of base64.
func decodeBase64Leniently(text string) string {
	var out, digits []byte
	for run := range strings.SplitSeq(text, "=") { // some senders pad each line
		digits = digits[:0]
		for i := range len(run) {
			if c := run[i]; 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '+' || c == '/' {
				digits = append(digits, c)
			}
		}
		out, _ = base64.RawStdEncoding.AppendDecode(out, digits) // only a last lone digit can be wrong
	}
	return string(out)
}

// DecodeHexEscapes decodes each escape that consists of mark and two hexadecimal digits.
func DecodeHexEscapes(text string, mark byte) string {
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == mark && i+2 < len(text) {
			if n, err := strconv.ParseUint(text[i+1:i+3], 16, 8); err == nil {
				c, i = byte(n), i+2
			}
		}
		out = append(out, c)
	}
	return string(out)
}

// decodeQuotedPrintableLeniently reads on where the standard library's reader stops at a mistake.
func decodeQuotedPrintableLeniently(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		content, soft := strings.CutSuffix(strings.TrimRight(line, " \t\r\n"), "=")
		out.WriteString(DecodeHexEscapes(content, '='))
		if !soft && strings.HasSuffix(line, "\n") {
			out.WriteString("\r\n")
		}
	}
	return out.String()
}

// ValidUTF8 puts U+FFFD for bytes that are not UTF-8, as Dovecot does. So what a filter
// takes from a message is always fit for a mailbox's name or a header field.
func ValidUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
