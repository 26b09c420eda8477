package gmail

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// person returns the test for a name, an address or part of one.
func (t *translator) person(operator, text string, wide bool) (*sieve.Call, error) {
	switch strutil.LowerASCII(text) {
	case "me":
		return t.me(operator, wide)
	case "or":
		return nil, errors.New(`"or" in small letters may be a name or an operator; write OR`)
	}
	fields, bare := fieldsOf(operator), strings.Trim(text, "<>;")
	patterns := addressPatterns(bare)
	in := func(whole, addresses rule.Place) *sieve.Call {
		switch {
		case patterns == nil:
			return t.words(whole, text, wide)
		case wide:
			t.note("an address that must be absent may not even be part of a longer one")
			return whole.Like(slices.Concat([]string{""}, widePieces(bare), []string{""}))
		case strings.Contains(strings.TrimPrefix(bare, "*@"), "*"):
			t.note("Google documents no wildcard, so in an address a * stands for whole words, and next to a letter for nothing")
		case len(patterns[0]) > 1:
			t.note("a domain or part of an address is looked for in the address; Gmail also finds it in the name")
		}
		return addresses.Like(patterns...)
	}
	test := in(rule.Header(fields...), rule.Address(fields...))
	if operator == "deliveredto" && (wide || t.Server.Has("envelope")) { // not every server adds Delivered-To before it runs the filter
		envelope := rule.Place{Test: "envelope", Names: []string{"to"}}
		test = rule.AnyOf(in(envelope, envelope), test)
	}
	return test, nil
}

// widePieces returns the substrings, in order, that every address contains which Gmail matches for a term.
func widePieces(text string) (pieces []string) {
	for piece := range strings.SplitSeq(text, "*") {
		piece = strings.Trim(piece, "@.")
		if piece != "" {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func (t *translator) me(operator string, wide bool) (*sieve.Call, error) {
	own := t.Me
	if len(own) == 0 && (wide || t.owner == "") {
		return nil, errors.New(`"me" stands for all your addresses, which the export does not list; give each with --me`)
	}
	if len(own) == 0 {
		t.note(`"me" is taken as ` + t.owner + "; name your other addresses with --me")
		own = []string{t.owner}
	}
	var tests []*sieve.Call
	for _, one := range own {
		test, err := t.person(operator, one, wide)
		if err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	return rule.AnyOf(tests...), nil
}

// addressPatterns returns the addresses that a term stands for, or nil if it is a name or a word.
func addressPatterns(text string) []rule.Pattern {
	if !strings.ContainsAny(text, "@.") || strings.Count(text, "@") > 1 || strings.ContainsAny(text, ` <>[]():;,\"`) {
		return nil
	}
	local, domain, hasAt := strings.Cut(text, "@")
	if !hasAt {
		name := strings.Trim(text, "*.")
		switch {
		case strings.HasSuffix(text, ".") || strings.HasSuffix(text, "*") || strings.Contains(name, "*"):
			return nil
		case strings.HasPrefix(strings.TrimLeft(text, "*"), "."):
			return []rule.Pattern{{"", "." + name}}
		case hasCommonTLD(name):
			return []rule.Pattern{{"", "@" + name}, {"", "." + name}}
		}
		return []rule.Pattern{{"", "@" + name}, {"", "." + name}, {name + "@", ""}} // as in ann.lee
	}
	if local == "" {
		local = "*"
	}
	switch {
	case domain == "" || strings.HasSuffix(domain, "."):
		domain += "*"
	case domain[0] == '*' && strings.IndexFunc(domain, unicode.IsLetter) == 1: // *@*example.com is written for the subdomains
		return []rule.Pattern{wildcards(local + "@" + domain[1:]), wildcards(local + "@*." + domain[1:])}
	case !strings.ContainsAny(domain, ".*"):
		return []rule.Pattern{wildcards(local + "@" + domain + ".*"), wildcards(local + "@" + domain)}
	}
	return []rule.Pattern{wildcards(local + "@" + domain)}
}

func hasCommonTLD(name string) bool {
	last := strutil.LowerASCII(name[strings.LastIndexByte(name, '.')+1:])
	return len(last) == 2 || slices.Contains([]string{"com", "org", "net", "edu", "gov", "info", "biz", "dev", "app"}, last)
}

// wildcards cuts an address at each star that stands for whole words, and drops the other stars.
func wildcards(text string) rule.Pattern {
	pieces := strings.Split(text, "*")
	pattern := rule.Pattern{pieces[0]}
	for _, piece := range pieces[1:] {
		last := len(pattern) - 1
		before, _ := utf8.DecodeLastRuneInString(pattern[last])
		after, _ := utf8.DecodeRuneInString(piece)
		if unicode.In(before, unicode.Letter, unicode.Digit) ||
			unicode.In(after, unicode.Letter, unicode.Digit) || last > 0 && pattern[last] == "" {
			pattern[last] += piece
		} else {
			pattern = append(pattern, piece)
		}
	}
	return pattern
}

// list returns the test for a mailing list. Gmail shows the List-Id <dev.example.org> also as dev@example.org.
func (t *translator) list(text string, wide bool) *sieve.Call {
	id, name := rule.Header("list-id"), strings.Trim(text, "<>")
	switch {
	case wide && strings.Contains(text, "@"):
		return t.words(rule.Header("list-id", "list-post", "mailing-list", "from", "to", "cc"), text, wide)
	case wide:
		return t.words(rule.Header("list-id", "list-post", "mailing-list"), text, wide)
	case !strings.ContainsAny(name, ".@") || strings.ContainsAny(name, " *") || strings.Trim(name, ".@") != name:
		return t.words(id, strings.Trim(text, "*.@"), wide)
	case strings.HasPrefix(text, "<") && !strings.Contains(name, "@"):
		return id.Contains("<" + name + ">")
	}
	t.note("list: is looked for in the List-Id field alone")
	dotted := strings.ReplaceAll(name, "@", ".")
	if dotted != name {
		return rule.AnyOf(id.Contains("<"+dotted+">"), id.Contains("<"+name+">"))
	}
	return rule.AnyOf(id.Contains("<"+name+">"), id.Contains("."+name+">"))
}
