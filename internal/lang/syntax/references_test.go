package syntax

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The first ten are from RFC 5228 §2.4.2.4.
var encoded = [][2]string{
	{"$${hex:40}", "$@"},
	{"${hex: 40 }", "@"},
	{"${HEX: 40}", "@"},
	{"${hex:40", "${hex:40"},
	{"${hex:400}", "${hex:400}"},
	{"${hex:4${hex:30}}", "${hex:40}"},
	{"${unicode:40}", "@"},
	{"${ unicode:40}", "${ unicode:40}"},
	{"${UnICoDE:0000040}", "@"},
	{"${Unicode:Cool}", "${Unicode:Cool}"},
	{"${hex:}${hex:4g1}${hex:+4}", "${hex:}${hex:4g1}${hex:+4}"},
	{"a${hex:c3\r\n\tA9 9}b${unicode:10FFFF e9}", "aé\tb\U0010ffffé"},
	{"${unicode:200000 x}", "${unicode:200000 x}"},
}

func TestCharacters(t *testing.T) {
	for _, c := range encoded {
		if got, err := DecodeCharacters(c[0]); got != c[1] || err != nil {
			t.Errorf("%q: got %q, %v", c[0], got, err)
		}
	}
	for _, number := range []string{"200000", "DF01", "110000", "100000041", strings.Repeat("F", 1000)} {
		if got, err := DecodeCharacters("${unicode:" + number + "}"); err == nil {
			t.Errorf("%s: got %q", number, got)
		}
	}
}

func TestRefs(t *testing.T) {
	for text, want := range map[string]string{
		"&%${}! ${doh!} ${a b} ${1a} ${1.a} ${a.} ${é} ${a": "",
		"${BAD${Company}":         "5-15 :company false;",
		"${President, ${x} Inc.}": "13-17 :x false;",
		"${01}${_}":               "0-5 :01 true;5-9 :_ false;",
		"${Env.A.1}${global.2}":   "0-10 env:a.1 false;10-21 global:2 false;",
	} {
		got := ""
		for ref := range Refs(text) {
			got += fmt.Sprintf("%d-%d %s:%s %t;", ref.Start, ref.End, ref.Namespace, ref.Name, ref.IsMatch())
		}
		if got != want || HasRefs(text) != (want != "") {
			t.Errorf("%q: got %s", text, got)
		}
	}
}

// FuzzExpand holds both readers against their grammars, written as regular expressions.
func FuzzExpand(f *testing.F) {
	const identifier = `[A-Za-z_]\w*`
	const name = `(?:` + identifier + `|\d+)`
	reference := regexp.MustCompile(`\$\{(?:` + identifier + `\.(?:` + name + `\.)*)?` + name + `\}`)
	list := func(number string) string { return `[ \t\r\n]*` + number + `(?:[ \t\r\n]+` + number + `)*[ \t\r\n]*` }
	sequence := regexp.MustCompile(`(?i)\$\{(?:hex:` + list(`[0-9a-f]{1,2}`) + `|unicode:` + list(`[0-9a-f]+`) + `)\}`)
	for _, c := range encoded {
		f.Add(c[0] + "${a.b}${1}")
	}
	f.Fuzz(func(t *testing.T, text string) {
		var got []string
		for ref := range Refs(text) {
			got = append(got, text[ref.Start:ref.End])
		}
		if want := reference.FindAllString(text, -1); !slices.Equal(got, want) {
			t.Fatalf("found %q, want %q", got, want)
		}
		decoded, err := DecodeCharacters(text)
		piecewise := sequence.ReplaceAllStringFunc(text, func(one string) string {
			character, failed := DecodeCharacters(one)
			if character == one && failed == nil {
				t.Fatalf("%q is not decoded", one)
			}
			return character
		})
		if err == nil && decoded != piecewise {
			t.Fatalf("got %q, want %q", decoded, piecewise)
		}
	})
}
