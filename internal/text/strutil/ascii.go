// Package strutil has the small functions on strings that package strings lacks.
package strutil

// This file tells ASCII text from other. It changes the case of the 26 letters, and leaves every other byte,
// as mail and Sieve ask (RFC 4790 §9.2). Package strings would also fold "K" (U+212A) to "k".

import "encoding/binary"

// LowerASCII returns text with A to Z in lower case.
func LowerASCII(text string) string { return flipCase(text, 'A') }

// UpperASCII returns text with a to z in upper case.
func UpperASCII(text string) string { return flipCase(text, 'a') }

// flipCase changes the case of the 26 letters from first on.
func flipCase(text string, first byte) string {
	for i := range len(text) {
		if text[i]-first >= 26 {
			continue
		}
		flipped := []byte(text)
		for ; i < len(flipped); i++ {
			if flipped[i]-first < 26 {
				flipped[i] ^= 'a' - 'A'
			}
		}
		return string(flipped)
	}
	return text
}

// IsASCII reports whether text has no byte above 127. It looks at eight
// at a time, since every key of a filter passes through it.
func IsASCII(text string) bool {
	var bits uint64
	for ; len(text) >= 8; text = text[8:] {
		bits |= binary.LittleEndian.Uint64([]byte(text[:8]))
	}
	for i := range len(text) {
		bits |= uint64(text[i])
	}
	return bits&0x8080808080808080 == 0
}
