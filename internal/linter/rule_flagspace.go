package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var flagSpace = &rule{
	Rule: Rule{
		Name: "flag-space", Severity: diag.Note,
		Summary: "A keyword with a space in it is several keywords.",
		Details: "A space parts the flags in a string (RFC 5232 §2), so `\"To Do\"` sets `To` and `Do`. The rule is quiet about " +
			"system flags, well-known keywords such as `$Junk` and `$label1`, and words that the script also uses alone.",
		Bad:  "require \"imap4flags\";\naddflag \"To Do\";\n",
		Good: "require \"imap4flags\";\naddflag \"To_Do\";\n",
	},
	newVisitor: func() func(*pass, *sema.Node) { return new(flagSpaceVisitor).visit },
}

type flagSpaceVisitor struct {
	usedAlone map[string]bool // in lower case; nil until it is needed
}

func (v *flagSpaceVisitor) visit(p *pass, n *sema.Node) {
	if len(p.ancestors) > 0 && n.Name != "hasflag" { // no other test has flags
		return
	}
	for param, value := range n.Values {
		if !holdsFlags(n, param) {
			continue
		}
		for _, arg := range p.withKnownValues(value) {
			if !strings.Contains(arg.Value, " ") {
				continue
			}
			if words := v.phraseIn(p, arg.Value); words != nil {
				p.report(arg.Span, "a space parts flags, so this is %d keywords, not %q; write %q, or a list if they are meant apart",
					len(words), textpos.Truncate(strings.Join(words, " ")), textpos.Truncate(strings.Join(words, "_")))
			}
		}
	}
}

// phraseIn returns the first words that seem to be one name, or nil.
func (v *flagSpaceVisitor) phraseIn(p *pass, text string) (phrase []string) {
	for word := range strings.FieldsSeq(text) {
		isWord := sema.IsAtom(word) && !isSystemFlag(`\`+word) && !isWellKnownKeyword(word) && !v.isUsedAlone(p, word)
		switch {
		case isWord && word[0] != '$':
			phrase = append(phrase, word)
		case len(phrase) > 1:
			return phrase
		case isWord:
			phrase = []string{word}
		default:
			phrase = nil
		}
	}
	if len(phrase) < 2 {
		return nil
	}
	return phrase
}

// isWellKnownKeyword reports whether word is a keyword that mail programs share (RFC 5788), or a Thunderbird label.
func isWellKnownKeyword(word string) bool {
	word = strutil.LowerASCII(word)
	number, isLabel := strings.CutPrefix(word, "$label")
	return isLabel && isNumber(number) || strings.HasSuffix(word, "junk") ||
		slices.Contains([]string{"$forwarded", "$important", "$mdnsent", "$muted", "$notify", "$phishing"}, word)
}

func (v *flagSpaceVisitor) isUsedAlone(p *pass, word string) bool {
	if v.usedAlone == nil {
		v.usedAlone = map[string]bool{}
		sema.Walk(p.Commands, func(n *sema.Node) {
			for arg := range flagsOf(n) {
				v.usedAlone[strutil.LowerASCII(arg.Value)] = true
			}
		})
	}
	return v.usedAlone[strutil.LowerASCII(word)]
}
