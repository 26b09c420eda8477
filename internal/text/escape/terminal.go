// Package escape keeps a user's text from acting on a terminal, or as markup in XML.
package escape

// This file keeps the content of files from acting on a terminal.

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsControl reports whether a character would do something other than show.
func IsControl(r rune) bool {
	return r < ' ' && r != '\t' || r >= 0x7f && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r))
}

// Line escapes control characters, line breaks included, and bytes that are not UTF-8.
func Line(text string) string { return escape(text, IsControl) }

// Text is Line for text that may have several lines.
func Text(text string) string {
	return escape(strings.ReplaceAll(text, "\r\n", "\n"), func(r rune) bool { return r != '\n' && IsControl(r) })
}

// IsInvisible reports a character that shows as nothing, or that passes for a plain space.
func IsInvisible(r rune) bool {
	return r >= 0x80 && unicode.In(r, unicode.Cf, unicode.Z, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector,
		unicode.Noncharacter_Code_Point)
}

// Invisible is Line for text that is compared, in which invisible characters and tabs make a difference.
func Invisible(text string) string {
	return escape(text, func(r rune) bool { return IsControl(r) || r == '\t' || IsInvisible(r) })
}

func escape(text string, needsEscape func(rune) bool) string {
	var out strings.Builder
	from := 0
	for at, r := range text {
		var shown string
		size := utf8.RuneLen(r)
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[at:], "\ufffd"):
			shown, size = fmt.Sprintf(`\x%02x`, text[at]), 1
		case needsEscape(r):
			shown = strings.Trim(fmt.Sprintf("%+q", r), "'")
		default:
			continue
		}
		out.WriteString(text[from:at])
		out.WriteString(shown)
		from = at + size
	}
	if from == 0 {
		return text
	}
	return out.String() + text[from:]
}
