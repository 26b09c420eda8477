package sema

// This file looks for signs that a script is for one server, where no profile was chosen.

import (
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

// A Clue is something in a script that only one server has.
type Clue struct {
	sieve.Span
	Name    string
	Profile *spec.Profile
}

var profilesWithClues = sync.OnceValue(func() []*spec.Profile {
	return spec.ProfilesWith(func(p *spec.Profile) bool { return len(p.Clues.Names)+len(p.Clues.Headers)+len(p.Clues.Heading) > 0 })
})

// candidates returns the profiles that a clue may still point to.
func (c *checker) candidates() []*spec.Profile {
	if c.Server.Name != "" || c.Clue != nil {
		return nil
	}
	return profilesWithClues()
}

func (c *checker) noteClue(clue Clue) { c.Clue, c.Server = &clue, c.Server.ForVendor(clue.Profile) }

func (c *checker) findClueInName(at sieve.Span, name string) {
	for _, p := range c.candidates() {
		if slices.Contains(p.Clues.Names, name) {
			c.noteClue(Clue{at, name, p})
		}
	}
}

func (c *checker) findClueInHeader(arg *sieve.Arg) {
	fits := func(header string) bool {
		name := arg.Value
		if strings.HasSuffix(header, "-") && len(name) > len(header) {
			name = name[:len(header)]
		}
		return len(name) == len(header) && strings.EqualFold(name, header)
	}
	for _, p := range c.candidates() {
		if slices.ContainsFunc(p.Clues.Headers, fits) {
			c.noteClue(Clue{arg.Span, arg.Value, p})
		}
	}
}

func (c *checker) findClueInComments() {
	for _, p := range c.candidates() {
		heading := p.Clues.Heading
		if at := strings.Index(c.File.Text, heading); at > 0 && strings.HasSuffix(c.File.Text[:at], ". ") { // it follows its number
			c.noteClue(Clue{sieve.Span{Pos: at, End: at + len(heading)}, "this heading", p})
		}
	}
}
