package posixre

// This file finds the patterns that servers read in different ways.

import (
	"regexp/syntax"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// portable matches the patterns made of printable ASCII, plain brackets, groups and single repetitions. It excludes "." and "[^", which
// match a byte or a character depending on the engine, and "$", which may match before a final line break.
var portable = strutil.LazyRegexp(`\A(\^|\||\(|([\w !"#%&',/:;<=>@~)-]|\\[-.\\+*?()|\[\]{}^$/@]|\[([a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w ,@+])[.]?` +
	`([a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w .,@+])*-?\]|\[[.]\])([?*+]|\{\d+(,\d*)?\})?)*\z`)

// IsPortable reports whether POSIX and PCRE are sure to find a pattern in the same texts.
func IsPortable(pattern string) bool {
	return portable().MatchString(strings.TrimSuffix(strings.TrimPrefix(pattern, ".*"), ".*"))
}

// HasInnerAnchor reports whether a character may be matched just before a "^", or just after a "$".
// The GNU C library lets the anchor hold then, if that character is a line break.
func (p *Pattern) HasInnerAnchor() bool {
	parsed, err := syntax.Parse(string(p.translated), syntax.Perl)
	if err != nil || !strings.ContainsAny(string(p.translated), "^$") {
		return false
	}
	program, _ := syntax.Compile(parsed.Simplify())
	isAnchor := func(inst syntax.Inst, anchor syntax.EmptyOp) bool {
		return inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg) == anchor
	}
	var afterCharacters, afterEnds []uint32
	for _, inst := range program.Inst {
		if len(inst.Rune) > 0 {
			afterCharacters = append(afterCharacters, inst.Out)
		} else if isAnchor(inst, syntax.EmptyEndText) {
			afterEnds = append(afterEnds, inst.Out)
		}
	}
	return reaches(program, afterCharacters, func(inst syntax.Inst) bool { return isAnchor(inst, syntax.EmptyBeginText) }) ||
		reaches(program, afterEnds, func(inst syntax.Inst) bool { return len(inst.Rune) > 0 })
}

// reaches reports whether a wanted instruction is reachable from one of the given places in a program.
func reaches(program *syntax.Prog, places []uint32, isWanted func(syntax.Inst) bool) bool {
	seen := make([]bool, len(program.Inst))
	for i := 0; i < len(places); i++ {
		inst := program.Inst[places[i]]
		if isWanted(inst) {
			return true
		} else if !seen[places[i]] {
			seen[places[i]], places = true, append(places, inst.Out)
			if inst.Op == syntax.InstAlt {
				places = append(places, inst.Arg)
			}
		}
	}
	return false
}
