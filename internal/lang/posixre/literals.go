package posixre

import (
	"regexp/syntax"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Literals returns texts that every match contains, if A to Z are put in lower case.
// It may know of none, as for a pattern that [Pattern.Compile] refuses.
func (p *Pattern) Literals() []string {
	if p.perl || p.framed || p.unsupported != "" {
		return nil
	}
	re, err := syntax.Parse(string(p.translated), syntax.Perl)
	if err != nil {
		return nil
	}
	var literals []string
	var run []byte
	endRun := func() {
		if len(run) > 0 {
			literals, run = append(literals, strutil.LowerASCII(string(run))), nil
		}
	}
	var walk func(*syntax.Regexp)
	walk = func(re *syntax.Regexp) {
		switch bytes := literalBytes(re); {
		case bytes != nil:
			run = append(run, bytes...)
		case re.Op == syntax.OpConcat || re.Op == syntax.OpCapture:
			for _, sub := range re.Sub {
				walk(sub)
			}
		case re.Op == syntax.OpPlus || re.Op == syntax.OpRepeat && re.Min > 0:
			endRun()
			walk(re.Sub[0])
			endRun()
		default:
			endRun()
		}
	}
	walk(re)
	endRun()
	return literals
}

// literalBytes returns the one text that an expression matches, but for the case of A to Z, or nil.
func literalBytes(re *syntax.Regexp) (bytes []byte) {
	r := re.Rune
	if re.Op == syntax.OpCharClass && len(r) == 4 && 'A' <= r[0] && r[0] <= 'Z' && r[1] == r[0] && r[2] == r[0]+'a'-'A' && r[3] == r[2] {
		return []byte{byte(r[0])}
	}
	if re.Op != syntax.OpLiteral {
		return nil
	}
	for _, c := range r {
		if c >= 0x80 && re.Flags&syntax.FoldCase != 0 { // package syntax turns a class such as [Éé] into this
			return nil
		}
		bytes = append(bytes, byte(c))
	}
	return bytes
}
