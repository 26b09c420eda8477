package escape

// This file escapes text for XML 1.0.

import "unicode/utf8"

// XMLDeclaration starts every document that we write.
const XMLDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// IndexNonXML returns the offset of the first character that XML 1.0 cannot hold, or -1.
func IndexNonXML(text string) int {
	for at := 0; at < len(text); at++ {
		if c := text[at]; c < ' ' && c != '\t' && c != '\n' && c != '\r' {
			return at
		} else if c >= utf8.RuneSelf {
			r, size := utf8.DecodeRuneInString(text[at:])
			if size == 1 || r == 0xfffe || r == 0xffff {
				return at
			}
			at += size - 1
		}
	}
	return -1
}

// AppendXMLText appends text as character data. What XML cannot hold becomes U+FFFD.
func AppendXMLText(out []byte, text string) []byte { return appendEscaped(out, text, false) }

// AppendXMLAttr appends a space and an attribute.
func AppendXMLAttr(out []byte, name, value string) []byte {
	out = append(append(append(out, ' '), name...), '=', '"')
	return append(appendEscaped(out, value, true), '"')
}

func appendEscaped(out []byte, text string, inAttribute bool) []byte {
	from := 0
	for at := 0; at < len(text); at++ {
		c, size, escaped := text[at], 1, ""
		switch {
		case c > '>' && c < utf8.RuneSelf:
			continue
		case c == '&':
			escaped = "&amp;"
		case c == '<':
			escaped = "&lt;"
		case c == '>':
			escaped = "&gt;"
		case c == '\r':
			escaped = "&#13;"
		case c == '"' && inAttribute:
			escaped = "&quot;"
		case c == '\n' && inAttribute:
			escaped = "&#10;"
		case c == '\t' && inAttribute:
			escaped = "&#9;"
		case c < ' ' || c >= utf8.RuneSelf:
			_, size = utf8.DecodeRuneInString(text[at:])
			if IndexNonXML(text[at:at+size]) < 0 {
				at += size - 1
				continue
			}
			escaped = "\ufffd"
		default:
			continue
		}
		out = append(append(out, text[from:at]...), escaped...)
		at += size - 1
		from = at + 1
	}
	return append(out, text[from:]...)
}
