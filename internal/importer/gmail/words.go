package gmail

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/sieve"
)

const wordsNote = "Gmail matches whole words, and Sieve comes close with :regex"

// The edges of a word next to a letter outside ASCII. Dovecot reads a pattern byte by byte, and
// would take any such letter for an edge under \b or [^[:alnum:]]. So these list what may stand there.
const (
	startOfWord = `(^|[[:space:][:punct:]]|«|„|“)`
	endOfWord   = `($|[[:space:][:punct:]]|»|“|”|…)`
)

// words splits text as Gmail's index does. Symbols outside ASCII, such as emoji, count as letters.
func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsPunct(r) || r < utf8.RuneSelf && !isSpacedLetter(r)
	})
}

// isSpacedLetter reports a letter or digit of a script that puts spaces between its words.
func isSpacedLetter(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsDigit(r)) && r != 'ー' &&
		!unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana,
			unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

// words returns the test for a word or phrase in a place.
func (t *translator) words(place rule.Place, text string, wide bool) *sieve.Call {
	t.note(wordsNote)
	if wide {
		return wideWords(place, text)
	}
	text = strings.Trim(text, "* ") // Google documents no wildcard, and the bare word is right whether or not there is one
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	before, after := t.boundary(first, `(^|[^[:alnum:]_])`, startOfWord), t.boundary(last, `([^[:alnum:]_]|$)`, endOfWord)
	if before == "" && after == "" {
		return place.Contains(text)
	}
	expression := rule.QuoteRegex(text)
	if place.Names == nil { // in the body, a phrase may run over the end of a line
		expression = strings.ReplaceAll(expression, " ", `[[:space:]]+`)
	}
	return place.Match("regex", before+expression+after)
}

// boundary returns the expression for the edge of a word next to a character.
func (t *translator) boundary(r rune, posix, beyondASCII string) string {
	switch {
	case !isSpacedLetter(r):
		return ""
	case r >= utf8.RuneSelf:
		return beyondASCII
	case t.Server.NoShorthands:
		return posix
	}
	return `\b`
}

// wideWords uses nothing outside POSIX: a pattern that a server misreads would never match, and its negation always.
func wideWords(place rule.Place, text string) *sieve.Call {
	parts := words(text)
	isLetter := func(b byte) bool { return b < utf8.RuneSelf && unicode.IsLetter(rune(b)) }
	var before, after string
	if isLetter(parts[0][0]) && !strings.HasPrefix(text, "*") {
		before = "(^|[^a-z])"
	}
	if last := parts[len(parts)-1]; isLetter(last[len(last)-1]) && !strings.HasSuffix(text, "*") {
		after = "([^a-z]|$)"
	}
	if len(parts) == 1 && before == "" && after == "" {
		return place.Contains(parts[0])
	}
	for i, part := range parts {
		parts[i] = rule.QuoteRegex(part)
	}
	between := "[^a-z0-9]*"
	if strings.Contains(strings.Trim(text, "*"), "*") {
		between = ".*"
	}
	return place.Match("regex", before+strings.Join(parts, between)+after)
}
