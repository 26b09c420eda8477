package mimecodec

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A UTF7 is a variant of UTF-7: ASCII, with runs of UTF-16 in base64.
type UTF7 struct {
	shift     byte // starts a run
	lastDigit byte // of the base64 alphabet
	needsDash bool // a run must end in "-"
}

// The variants of mail (RFC 2152) and of IMAP's mailbox names (RFC 3501 §5.1.3).
var (
	MailUTF7 = UTF7{shift: '+', lastDigit: '/'}
	IMAPUTF7 = UTF7{shift: '&', lastDigit: ',', needsDash: true}
)

// Decode returns data as UTF-8, and whether it is well-formed. It reads on after
// a mistake, and puts U+FFFD for a character that is lost.
func (u UTF7) Decode(data string) (text string, ok bool) {
	digits := "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+" + string(u.lastDigit)
	var out strings.Builder
	ok = true
	for data != "" {
		c := data[0]
		data = data[1:]
		switch {
		case c >= utf8.RuneSelf:
			out.WriteRune(utf8.RuneError)
			ok = false
		case c != u.shift:
			out.WriteByte(c)
		case strings.HasPrefix(data, "-"):
			out.WriteByte(c)
			data = data[1:]
		default:
			run, rest := cutUTF7Run(data, digits)
			after, dashed := strings.CutPrefix(rest, "-")
			ok = ok && run != "" && !strings.ContainsRune(run, utf8.RuneError) && (dashed || !u.needsDash)
			out.WriteString(run)
			data = after
		}
	}
	return out.String(), ok
}

// cutUTF7Run decodes the digits at the start of data.
func cutUTF7Run(data, digits string) (run, rest string) {
	var units []uint16
	bits, count := 0, 0
	for ; data != ""; data = data[1:] {
		digit := strings.IndexByte(digits, data[0])
		if digit < 0 {
			break
		}
		bits, count = bits<<6|digit, count+6
		if count >= 16 {
			count -= 16
			units = append(units, uint16(bits>>count))
			bits &= 1<<count - 1
		}
	}
	if count >= 6 || bits != 0 { // more than padding is left over
		units = append(units, utf8.RuneError)
	}
	return string(utf16.Decode(units)), data
}

// isUTF7 reports whether a lower-case charset name means UTF-7. Exchange labels its bounces unicode-1-1-utf-7.
func isUTF7(label string) bool {
	switch label {
	case "utf-7", "utf7", "csutf7", "unicode-1-1-utf-7", "csunicode11utf7":
		return true
	}
	return false
}
