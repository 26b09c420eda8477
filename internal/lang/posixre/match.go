package posixre

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A Matcher matches in time linear in the text. It is safe for concurrent use.
type Matcher struct {
	re           *regexp.Regexp
	program      *syntax.Prog
	literals     func() []string
	perl, framed bool
}

// Compile prepares a pattern for matching. It supports only the part of PCRE that package regexp also has.
func (p *Pattern) Compile() (*Matcher, error) {
	if p.unsupported != "" {
		return nil, errors.New(p.unsupported)
	}
	re, err := regexp.Compile(string(p.translated))
	if err != nil && p.perl {
		return nil, err
	} else if err != nil {
		return nil, errors.New("it is too large, or repeats something more than 1,000 times")
	}
	if !p.perl {
		re.Longest()
	}
	parsed, _ := syntax.Parse(re.String(), syntax.Perl) // cannot fail: regexp.Compile has just parsed and compiled it
	program, _ := syntax.Compile(parsed.Simplify())
	return &Matcher{re: re, program: program, literals: sync.OnceValue(p.Literals), perl: p.perl, framed: p.framed}, nil
}

// The work of a match is the number of instructions that it visits.
const (
	// smallWork is the worst-case work up to which package regexp is used directly.
	smallWork = 1 << 20
	// A match may take baseWork, and workPerByte for each byte of the text.
	baseWork, workPerByte = 20_000_000, 100
	// The DFA gets 1/dfaShare of the budget: its steps cost more, and it is either quick or of no use.
	dfaShare = 8
)

// Find reports whether the pattern occurs in the text, and with withGroups returns the match and its groups. Ok is false if matching would
// take too much work. If only finding the groups would, groups is nil.
func (m *Matcher) Find(text string, withGroups bool) (matched bool, groups []string, ok bool) {
	prepared := m.prepare(text)
	mostWork, budget := int64(len(m.program.Inst))*int64(len(prepared)), baseWork+workPerByte*int64(len(prepared))
	if mostWork <= smallWork {
		return m.findWithRegexp(text, withGroups)
	}
	if literals := m.literals(); literals != nil {
		lower := strutil.LowerASCII(text)
		if slices.ContainsFunc(literals, func(literal string) bool { return !strings.Contains(lower, literal) }) {
			return false, nil, true
		}
	}
	matched, work, ok := runDFA(m.program, prepared, withGroups, min(budget, mostWork)/dfaShare)
	switch {
	case (!ok || matched && withGroups) && mostWork <= budget:
		return m.findWithRegexp(text, withGroups)
	case matched && withGroups && work <= budget/int64(1+m.program.NumCap/64): // each thread copies all groups
		groups = m.Groups(text)
	}
	return matched, groups, ok
}

func (m *Matcher) findWithRegexp(text string, withGroups bool) (matched bool, groups []string, ok bool) {
	if withGroups {
		groups = m.Groups(text)
		return groups != nil, groups, true
	}
	return m.re.MatchString(m.prepare(text)), nil, true
}

// Groups returns the leftmost match, by POSIX the longest, and its groups, or nil. Its work has no bound.
func (m *Matcher) Groups(text string) []string {
	groups := m.re.FindStringSubmatch(m.prepare(text))
	if m.perl {
		return groups
	}
	for i, group := range groups {
		narrow := make([]byte, 0, len(group))
		for _, r := range group {
			if r != '\n' || !m.framed {
				narrow = append(narrow, byte(r))
			}
		}
		groups[i] = string(narrow)
	}
	return groups
}

func (m *Matcher) prepare(text string) string {
	switch {
	case m.perl:
		return text
	case m.framed:
		return frameNonWordBytes(text)
	}
	return bytesToRunes(text)
}

// frameOffset moves a framed byte clear of its frame.
const frameOffset = 0x100

// frameNonWordBytes puts each byte that is no part of a word between two line breaks.
// Package regexp has no \< and \>, but in such a text they are a \b at the
// start of a line, and one at its end.
func frameNonWordBytes(text string) string {
	framed := make([]byte, 0, 2*len(text))
	for _, c := range []byte(text) {
		if isWord(c) {
			framed = append(framed, c)
		} else {
			framed = append(utf8.AppendRune(append(framed, '\n'), frameOffset+rune(c)), '\n')
		}
	}
	return string(framed)
}

func isWord(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' }

// bytesToRunes makes each byte a rune, since package regexp cannot match bytes.
func bytesToRunes(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	wide := make([]byte, 0, 2*len(text))
	for i := range len(text) {
		wide = utf8.AppendRune(wide, rune(text[i]))
	}
	return string(wide)
}

// Regexp returns the pattern in the syntax of package regexp, for a text with a rune for each
// byte. It is not ok for a pattern that needs more than that, as one with \< does.
func (p *Pattern) Regexp() (pattern string, ok bool) {
	return string(p.translated), p.unsupported == "" && !p.framed
}
