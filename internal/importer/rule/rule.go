// Package rule holds what the importers share: the options, the record of what
// became of each rule, and the Sieve tests that conditions are built from.
package rule

import (
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

// Options describe the server and the mailbox that the rules move to.
type Options struct {
	Server *spec.Server
	// Separator is the character between the levels of a folder's name.
	Separator      string
	Trash, Archive string
	// Me lists the addresses that "me" stands for in a Gmail search.
	Me []string
}

// A Kind is a sort of remark. Its value is the name of the element with which gmail.xsl makes one.
type Kind string

// The kinds of remark.
const (
	// SwitchedOff says why a rule cannot run.
	SwitchedOff Kind = "switched-off"
	// Changed names something that this rule does differently, or not at all.
	Changed Kind = "changed-rule"
	// Approximated names a general difference, which is reported once in a file.
	Approximated Kind = "approximated"
	// Inherited is what lint finds in a faithful translation, such as a rule that can never match.
	Inherited Kind = "inherited"
)

// A Remark is about a place in the input.
type Remark struct {
	sieve.Span
	Kind Kind
	Text string
}

// A Rule records what became of one rule of the input.
type Rule struct {
	sieve.Span
	// Disabled says that it was off in the input already.
	Disabled bool
	Remarks  []Remark
}

// Has reports whether the rule has a remark of a kind.
func (r *Rule) Has(kind Kind) bool {
	for _, remark := range r.Remarks {
		if remark.Kind == kind {
			return true
		}
	}
	return false
}

// A Set is the translation of one file.
type Set struct {
	// Commands have no require yet.
	Commands []*sieve.Command
	// Last holds the comments at the end of the file.
	Last  []sieve.Comment
	Rules []*Rule
	// Origins leads from a command to the rule that it was made for, if any.
	Origins map[*sieve.Command]*Rule
}

// Comment returns a hash comment that stays on its line, whatever the text holds.
func Comment(text string) sieve.Comment {
	return sieve.Comment{Text: " " + strings.TrimSpace(strings.Map(func(r rune) rune {
		if isControl(r) {
			return ' '
		}
		return r
	}, text))}
}

// HasControl reports whether text has a character that a key or folder name cannot hold in both Sieve and XML.
func HasControl(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r != '\t' && isControl(r) })
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' || r == 0xFFFE || r == 0xFFFF
}
