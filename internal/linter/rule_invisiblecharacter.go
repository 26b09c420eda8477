package linter

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

var invisibleCharacter = &rule{
	Rule: Rule{
		Name: "invisible-character", Severity: diag.Warning, Fixable: true,
		Summary: "A key or a folder's name has a character that cannot be seen.",
		Details: "Text copied from a web page or a chat brings zero-width spaces, marks of direction and no-break spaces. The joiners " +
			"in emoji and in Persian are let through, and so is a character that is written as `${unicode:200B}`. `--fix` takes it out " +
			"of an address, and off the ends of other keys. The wrong example's key ends in U+200B.",
		Bad:  "require \"fileinto\";\nif address :is \"from\" \"ann@example.com\u200b\" {\n    fileinto \"Ann\";\n}\n",
		Good: "require \"fileinto\";\nif address :is \"from\" \"ann@example.com\" {\n    fileinto \"Ann\";\n}\n",
	},
	fixRisk: anyEffect,
	visitKeys: func(p *pass, t *keyTest) {
		for _, k := range t.keys {
			at, r := indexInvisible(k.Value)
			if at < 0 || p.isEncoded(k.Arg) {
				continue
			}
			// Spam uses these characters to evade filters, so a key may want one: alone, in a body, or beside the plain word.
			clean := withoutInvisible(k.Value)
			atEdge := at == 0 || at+utf8.RuneLen(r) == len(k.Value)
			if strings.Trim(clean, " *[]|()+") == "" || t.Name == "body" && !atEdge ||
				t.hasKey(clean) || t.match == "regex" && k.text == "" && t.part == "" {
				continue
			}
			found := p.report(p.SpanInString(k.Arg, at),
				"this key has the invisible character %U, and matches only text that has it too; %s", r, invisibleAdvice(r))
			if isSpace := unicode.Is(unicode.Zs, r); t.part != "" && (atEdge || !isSpace) || atEdge && !isSpace {
				found.Fix = p.replaceString(k.Arg, k.Value[:at]+k.Value[at+utf8.RuneLen(r):])
			}
		}
	},
	visitMailbox: func(p *pass, _ *sema.Node, name sieve.Arg) {
		if at, r := indexInvisible(name.Value); at >= 0 && !p.isEncoded(name) {
			p.report(p.SpanInString(name, at),
				"this name has the invisible character %U, and so is another folder than it seems; %s", r, invisibleAdvice(r))
		}
	},
}

func invisibleAdvice(r rune) string {
	if unicode.Is(unicode.Zs, r) {
		return "write a plain space, or none"
	}
	return "remove it"
}

// isEncoded reports whether a string spells characters by their numbers, which nobody does by accident.
func (p *pass) isEncoded(arg sieve.Arg) bool {
	return p.Used["encoded-character"] && containsAny(strings.ToLower(p.File.Text[arg.Pos:arg.End]), "${unicode:", "${hex:")
}

// indexInvisible returns the first invisible character that has no typographic purpose where it stands, with its offset, or -1.
func indexInvisible(text string) (at int, invisible rune) {
	if strutil.IsASCII(text) {
		return -1, 0
	}
	var before rune
	for at, r := range text {
		if r >= utf8.RuneSelf {
			var after rune
			if rest := text[min(at+utf8.RuneLen(r), len(text)):]; rest != "" {
				after, _ = utf8.DecodeRuneInString(rest)
			}
			if isStray(before, r, after) {
				return at, r
			}
		}
		before = r
	}
	return -1, 0
}

func isStray(before, r, after rune) bool {
	amidASCII := before < utf8.RuneSelf && after < utf8.RuneSelf
	switch r {
	case '\u00ad', '\u2060', '\ufeff', '\u2028', '\u2029':
		return true
	case '\ufe0e', '\ufe0f': // these follow an emoji, or the sign on a key cap
		return amidASCII && before != 0 && before != '#' && before != '*' && !unicode.IsDigit(before)
	case '\u034f', '\u180e', '\u2061', '\u2062', '\u2063', '\u2064', '\u3164':
		return amidASCII
	case '\u200b': // Thai and Khmer part their words with it
		return amidASCII || before == 0 || after == 0 || unicode.In(before, unicode.Latin, unicode.Cyrillic, unicode.Greek)
	case '\u00a0', '\u2002', '\u2003', '\u2007', '\u2009', '\u200a', '\u202f':
		// French sets these beside its punctuation, and many languages beside numbers
		return before == 0 || after == 0 || !strings.ContainsRune(":;!?»%€", after) &&
			before != '«' && !unicode.IsDigit(before) && !unicode.IsDigit(after)
	}
	return amidASCII && unicode.In(r, unicode.Join_Control, unicode.Bidi_Control)
}

func withoutInvisible(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point, unicode.Zl, unicode.Zp):
			return -1
		case unicode.Is(unicode.Zs, r):
			return ' '
		}
		return r
	}, text)
}
