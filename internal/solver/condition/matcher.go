package condition

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/posixre"
	"github.com/sievexml/sievexml/internal/solver/automata"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A Matcher describes how a value is compared with a key: the match type and the comparator.
type Matcher struct {
	// Type is "is", "contains", "matches", "regex" or "value". Relation is the operator of "value", such as "gt".
	Type, Relation string
	Comparator     string
	// Perl says that the server reads regular expressions as Perl does.
	Perl bool
	// Before and After are put around each value before it is matched. They may be set only if [Matcher.ReadsBytes] is true.
	Before, After string

	key string
}

// canonical returns m with its key set and normalised, so that equivalent matchers usually compare equal.
func (m Matcher) canonical(key string) Matcher {
	m.Perl = m.Type == "regex" && (m.Perl || m.Comparator == match.UnicodeCasemap)
	m.key, m.Relation = key, strutil.LowerASCII(m.Relation)
	switch {
	case m.Type == "value" && m.Relation == "eq" && m.Comparator != match.ASCIINumeric:
		m.Type, m.Relation = "is", ""
	case m.Type == "is" && m.Comparator == match.ASCIINumeric:
		m.Type, m.Relation = "value", "eq"
	case m.Type != "matches" || m.Comparator == match.UnicodeCasemap:
	case !strings.ContainsAny(key, `*?\`):
		m.Type = "is"
	case key[0] == '*' && key[len(key)-1] == '*' && !strings.ContainsAny(strings.Trim(key, "*"), `*?\`):
		m.Type, m.key = "contains", strings.Trim(key, "*")
	}
	if m.Comparator == match.ASCIICasemap && m.Type != "regex" {
		m.key = strutil.LowerASCII(m.key)
	}
	return m
}

func (m Matcher) takesAll() bool {
	return m.Type == "contains" && m.key == "" && match.Fold(m.Comparator, m.Type) != nil ||
		m.Type == "matches" && m.key == "*" && m.Comparator == match.UnicodeCasemap
}

// ReadsBytes reports whether the matcher works on bytes, as opposed to Unicode characters.
func (m Matcher) ReadsBytes() bool {
	return m.Comparator != match.UnicodeCasemap && (m.Type != "regex" || !m.Perl)
}

// Takes reports whether value matches key. Ok is false if the comparator or the pattern is not supported.
func (m Matcher) Takes(value, key string) (takes, ok bool) {
	compiled := newMatcher(m.canonical(key), key, false)
	return compiled != nil && compiled.takes(value), compiled != nil
}

// A reading is what the symbols of an automaton stand for. A proof combines only automata with the same reading.
type reading uint8

const (
	readsBytes      reading = iota
	readsCharacters         // Perl's patterns
	readsFolded             // bytes, after the folding of i;unicode-casemap
	readsComposed           // characters in Unicode's NFC
)

type matcher struct {
	Matcher
	written  string // the key in the filter's own letter case
	wildcard bool   // it was written with :matches
	reading  reading
	fold     func(string) string
	folded   string // the key after fold
	source   string // the source of pattern, if there is one
	pattern  *regexp.Regexp
	machine  automata.Automaton
}

// newMatcher returns nil for a comparator or pattern that we cannot reason about.
func newMatcher(canonical Matcher, written string, wildcard bool) *matcher {
	m := &matcher{Matcher: canonical, written: written, wildcard: wildcard, fold: match.Fold(canonical.Comparator, canonical.Type)}
	isUnicode := m.Comparator == match.UnicodeCasemap
	switch {
	case m.fold == nil, m.Comparator == match.ASCIINumeric && m.Type != "value":
		return nil
	case m.Type == "regex":
		parsed, problem := posixre.Parse(m.key, posixre.Options{FoldCase: m.Comparator != match.Octet, Perl: m.Perl})
		if problem != nil {
			return nil
		}
		source, ok := parsed.Regexp()
		switch {
		case m.Perl && m.Comparator != match.Octet:
			return m.withPattern("(?i)"+m.key, readsCharacters)
		case m.Perl:
			return m.withPattern(m.key, readsCharacters)
		case !ok:
			return nil
		}
		return m.withPattern(source, readsBytes)
	case m.Type == "matches" && isUnicode:
		return m.withPattern("(?i)"+match.WildcardsAsRegexp(norm.NFC.String(m.key)), readsComposed)
	case m.Type != "is" && m.Type != "contains" && m.Type != "matches" && m.Type != "value":
		return nil
	case isUnicode:
		m.reading = readsFolded
	}
	m.folded = m.fold(m.key)
	return m
}

func (m *matcher) withPattern(source string, r reading) *matcher {
	pattern, err := regexp.Compile(source)
	if err != nil {
		return nil
	}
	m.source, m.pattern, m.reading = source, pattern, r
	return m
}

func (m *matcher) takes(value string) bool {
	value = m.Before + value + m.After
	switch {
	case m.reading == readsComposed:
		return m.pattern.MatchString(norm.NFC.String(value))
	case m.pattern != nil && m.reading == readsBytes:
		return m.pattern.MatchString(string(automata.Bytes(value)))
	case m.pattern != nil:
		return m.pattern.MatchString(value)
	}
	folded := m.fold(value)
	switch m.Type {
	case "is":
		return folded == m.folded
	case "contains":
		return strings.Contains(folded, m.folded)
	case "matches":
		return match.Wildcards(value, folded, m.folded) != nil
	}
	return match.Holds(m.Relation, strings.Compare(folded, m.folded))
}

// automaton returns the matcher's automaton, whose symbols are as m.reading says.
func (m *matcher) automaton() automata.Automaton {
	holds := func(order int) bool { return match.Holds(m.Relation, order) }
	foldCase := m.Comparator == match.ASCIICasemap
	switch {
	case m.machine != nil:
		return m.machine
	case m.pattern != nil:
		m.machine = automata.MustRegexp(m.source)
	case m.Comparator == match.ASCIINumeric:
		m.machine = automata.Numeric(m.key, holds)
	case m.Type == "value":
		m.machine = automata.Ordered(m.folded, foldCase, holds)
	default:
		m.machine = automata.MustRegexp(wildcardsOnBytes(m.pieces(m.folded), foldCase))
	}
	if m.Before+m.After != "" {
		m.machine = automata.Between(m.Before, m.machine, m.After)
	}
	return m.machine
}

// pieces returns a key of :is, :contains or :matches as a pattern.
func (m *matcher) pieces(key string) []match.Piece {
	switch m.Type {
	case "is":
		return []match.Piece{{Text: key}}
	case "contains":
		return []match.Piece{{Wildcard: '*'}, {Text: key}, {Wildcard: '*'}}
	}
	return match.Pieces(key)
}

func wildcardsOnBytes(pieces []match.Piece, foldCase bool) string {
	out := []byte(`(?s)\A`)
	for i, piece := range pieces {
		switch {
		case piece.Wildcard == '*' && i == len(pieces)-1:
			return string(out)
		case piece.Wildcard == '*':
			out = append(out, ".*"...)
		case piece.Wildcard == '?':
			out = append(out, '.')
		}
		for _, c := range []byte(piece.Text) {
			if foldCase && 'a' <= c && c <= 'z' {
				out = fmt.Appendf(out, "[%c%c]", c, c-'a'+'A')
			} else {
				out = fmt.Appendf(out, `\x{%x}`, c)
			}
		}
	}
	return string(out) + `\z`
}

// onCharacters returns the automaton for a search whose symbols are characters.
func (m *matcher) onCharacters() automata.Automaton {
	var listed []rune
	for _, r := range m.written {
		if r >= utf8.RuneSelf {
			listed = append(listed, r)
		}
	}
	switch m.reading {
	case readsBytes:
		return automata.Encoded(m.automaton(), func(r rune) []rune { return automata.Bytes(string(r)) }, listed)
	case readsFolded:
		return automata.Encoded(m.automaton(), func(r rune) []rune { return automata.Bytes(m.fold(string(r))) }, listed)
	}
	return m.automaton()
}

// A Style selects the filler text of an example. Several styles are tried, because what a filter does with captured text may show only if
// the text is non-empty, has capitals, or is a number.
type Style int

// Styles is the number of styles.
const Styles = 4

func (s Style) filler(wildcard int) string {
	switch s {
	case 2:
		return string([]byte{'A' + byte(wildcard%26), 'b', 'C'})
	case 3:
		return fmt.Sprint(wildcard + 5)
	}
	return string('x' + rune(wildcard%3))
}

// fill returns a text that matches a wildcard pattern. Given sets the text of particular wildcards, counted from 1.
func fill(pieces []match.Piece, style Style, given map[int]string) string {
	var out strings.Builder
	wildcard := 0
	for i, piece := range pieces {
		if piece.Wildcard == 0 {
			out.WriteString(piece.Text)
			continue
		}
		text, isGiven := given[wildcard+1]
		switch {
		case isGiven:
			out.WriteString(text)
		case piece.Wildcard == '?':
			out.WriteString(style.filler(wildcard)[:1])
		case style > 0 || 0 < i && i < len(pieces)-1 || len(pieces) == 1:
			out.WriteString(style.filler(wildcard))
		}
		wildcard++
	}
	return out.String()
}

// samples returns readable texts that probably match.
func (m *matcher) samples(style Style) []string {
	samples := m.wholeSamples(style)
	for i := range samples {
		samples[i] = strings.TrimSuffix(strings.TrimPrefix(samples[i], m.Before), m.After)
	}
	return samples
}

func (m *matcher) wholeSamples(style Style) []string {
	switch {
	case m.Type == "regex":
		return nil
	case m.wildcard:
		return []string{fill(match.Pieces(m.written), style, nil)}
	case m.Type == "contains" && style > 0:
		return []string{fill(m.pieces(m.written), style, nil), m.written}
	case m.Type == "contains":
		return []string{m.written, "About " + m.written, m.written + " today"}
	case m.Type != "value":
		return []string{m.written}
	}
	samples := []string{m.written, m.written + "1", "0"}
	if n, ok := new(big.Int).SetString(m.written, 10); ok {
		one := big.NewInt(1)
		samples = []string{m.written, new(big.Int).Add(n, one).String(), n.Abs(n.Sub(n, one)).String()}
	}
	return samples
}
