package match

import (
	"regexp"
	"slices"
	"strings"
)

// A segment is the part of a :matches pattern between two stars.
type segment struct {
	text []byte
	any  []int // the offsets that a "?" stands at
}

func splitWildcards(pattern string) []segment {
	segments := make([]segment, 1, 4)
	for i := 0; i < len(pattern); i++ {
		last := &segments[len(segments)-1]
		switch c := pattern[i]; {
		case c == '*':
			segments = append(segments, segment{})
			continue
		case c == '?':
			last.any = append(last.any, len(last.text))
		case c == '\\' && i+1 < len(pattern):
			i++
		}
		last.text = append(last.text, pattern[i])
	}
	return segments
}

// Wildcards returns the value and what each wildcard took of it, or nil. Folded is
// the value in the pattern's letter case. A star takes as little as it can (RFC 5229
// §3.2), so each segment goes to the first place that fits, and nothing is tried twice.
func Wildcards(value, folded, pattern string) []string {
	segments := splitWildcards(pattern)
	groups, at := []string{value}, 0
	for i, s := range segments {
		from, to := at, len(folded)
		if i == len(segments)-1 {
			from = max(at, len(folded)-len(s.text))
		}
		if i == 0 {
			to = min(to, len(s.text))
		}
		if from > to {
			return nil
		}
		start := s.index(folded[from:to])
		if start < 0 {
			return nil
		}
		start += from
		if i > 0 {
			groups = append(groups, value[at:start])
		}
		for _, offset := range s.any {
			groups = append(groups, value[start+offset:][:1])
		}
		at = start + len(s.text)
	}
	return groups
}

// index finds the first place that fits. With a "?" it uses the shift-and
// algorithm, in which bit i of the state says that the first i+1 bytes fit.
func (s segment) index(text string) int {
	if s.any == nil {
		return strings.Index(text, string(s.text))
	}
	words := (len(s.text) + 63) / 64
	fits, fitsAny, state := make([]uint64, 256*words), make([]uint64, words), make([]uint64, words)
	for i, c := range s.text {
		fits[int(c)*words+i/64] |= 1 << (i % 64)
	}
	for _, i := range s.any {
		fitsAny[i/64] |= 1 << (i % 64)
	}
	for at := range len(text) {
		carry := uint64(1)
		for w, bits := range state {
			state[w], carry = (bits<<1|carry)&(fits[int(text[at])*words+w]|fitsAny[w]), bits>>63
		}
		if state[words-1]>>((len(s.text)-1)%64)&1 == 1 {
			return at + 1 - len(s.text)
		}
	}
	return -1
}

// WildcardsAsRegexp translates a :matches pattern for package regexp. It serves i;unicode-casemap, where "?" matches a character.
func WildcardsAsRegexp(pattern string) string {
	var parts []string
	for _, s := range splitWildcards(pattern) {
		var literals []string
		from := 0
		for _, at := range append(s.any, len(s.text)) {
			literals, from = append(literals, regexp.QuoteMeta(string([]rune(string(s.text[from:at]))))), at+1
		}
		parts = append(parts, strings.Join(literals, "(.)"))
	}
	return `(?s)\A` + strings.Join(parts, "(.*?)") + `\z`
}

// A Piece is a stretch of a :matches pattern: a wildcard, "*" or "?", or else a text.
type Piece struct {
	Wildcard byte
	Text     string
}

// Pieces splits a :matches pattern. Each wildcard sets one match variable, in this order.
func Pieces(pattern string) (pieces []Piece) {
	addText := func(text []byte) {
		if len(text) > 0 {
			pieces = append(pieces, Piece{Text: string(text)})
		}
	}
	for i, s := range splitWildcards(pattern) {
		if i > 0 {
			pieces = append(pieces, Piece{Wildcard: '*'})
		}
		from := 0
		for _, at := range s.any {
			addText(s.text[from:at])
			pieces, from = append(pieces, Piece{Wildcard: '?'}), at+1
		}
		addText(s.text[from:])
	}
	return pieces
}

// MixesWildcards reports whether a :matches pattern has both a "*" and a "?".
func MixesWildcards(pattern string) bool {
	if !strings.Contains(pattern, "?") {
		return false
	}
	segments := splitWildcards(pattern)
	return len(segments) > 1 && slices.ContainsFunc(segments, func(s segment) bool { return len(s.any) > 0 })
}
