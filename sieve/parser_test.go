package sieve_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/sieve"
)

func parse(t interface{ Fatalf(string, ...any) }, text string) *sieve.Script {
	script, findings := sieve.Parse("", text)
	if findings != nil {
		t.Fatalf("%v\nin:\n%s", findings, text)
	}
	return script
}

func TestValues(t *testing.T) {
	for written, want := range map[string]string{
		`"a\"b\\c\d"`:                       `a"b\cd`,
		"\" a\r\n\tb \"":                    " a\n\tb ",
		"text:\n..a\n.b\n..\n\n.\n":         ".a\n.b\n.\n\n",
		"TEXT: # c\r\nx\r\n.\r\n":           "x\n",
		"text:\n.\n":                        "",
		":Is":                               "is",
		"007":                               "7",
		"0K":                                "0",
		"2k":                                "2048",
		"3M":                                "3145728",
		"900719925474099G":                  "967140655691703125016576",
		"000000000000000000000000000000001": "1",
	} {
		if got := parse(t, "x "+written+";").Commands[0].Args[0].Value; got != want {
			t.Errorf("%q is %q, want %q", written, got, want)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	tests := []struct {
		script string
		want   []string // each is a place, and words of the message
	}{
		{"keep", []string{`1:5 expected ";"`}},
		{"if true || false { }\nif true && false { }\nif !true { }", []string{"1:9 anyof", "2:9 allof", "3:4 write not"}},
		{`require "a", "b"; require ("a");`, []string{"1:12 in brackets", "1:28 without parentheses"}},
		{"if true {\n  keep\n}", []string{`2:7 expected ";"`}},
		{"fileinto \"a;\nkeep;", []string{"1:10 string is never closed"}},
		{"fileinto \"a;\nfileinto \"b\";\nfileinto \"c\";", []string{"1:10 string is never closed"}},
		{"keep;\n/* a\nkeep;", []string{"2:1 comment is never closed"}},
		{"keep;\nx text:\na\n", []string{"2:3 text: is never closed"}},
		{"x text:\na\n.\nb c@d\n.\n;", []string{"3:1 lone dot"}},
		{"x text: a\n.\n;", []string{"1:9 only a # comment"}},
		{"if a {\n  keep;\n", []string{`1:6 "{" is never closed`}},
		{"if a {\n  if b {\n    keep;\n}\n", []string{`2:8 "{" is never closed`}},
		{"if a\n  keep;\n}", []string{`1:1 expected "{"`}},
		{"keep;\n}", []string{"2:1 closes nothing"}},
		{"keep;;", []string{"1:6 expected a command"}},
		{"x “a b”;\nx ‘c’;", []string{"1:3 curly quote", "2:3 curly quote"}},
		{"x \"a”;\nkeep;", []string{"1:3 curly quote"}},
		{"é\u00a0;\nx\u00a0\"a\";", []string{"1:1 unexpected character", "1:2 non-breaking space", "2:2 non-breaking space"}},
		{
			"x &quot;a b&quot;;\nif y [&#34;a&#34;, &#x22;b&#x22;] { }\nx &amp;quot;a&amp;quot;;",
			[]string{"1:3 &quot; is an HTML entity", "2:7 &#34; is", "3:3 straight quote"},
		},
		{"x&nbsp;\"a\";\nx \"a&quot;;", []string{"1:2 write a space", "2:3 entity &quot; does not end it"}},
		{"x text:\r\na\r\n. \r\n;\r\nkeep;", []string{"3:1 a space follows it"}},
		{"x text:\na\n  .\n;\nx text:\n.;\n", []string{"3:3 it is indented", `6:1 ";" follows it`}},
		{"if a {\nx text:\n.\t\n;\n}\nx text:\n. \nb\n.\n;", []string{"3:1 a space follows it"}},
		{"vacation \"I am \"away!\" today\";\nkeep;", []string{"1:16 quote inside a string"}},
		{"vacation :days 1 \"Hello,\nask \"Ann B.\", or Bob.\n\";", []string{"2:5 quote inside a string"}},
		{"vacation \"See \"https://example.com\" first;\nthanks\";", []string{"1:15 quote inside a string"}},
		{`reject "No 5" disks";`, []string{"1:13 quote inside a string"}},
		{"vacation \"a;\nfileinto \"b\";", []string{"1:10 string is never closed"}},
		{"x 'a';", []string{"1:3 double quotes"}},
		{"// a b\nkeep;", []string{`1:1 not "//"`}},
		{
			"x [];\nx [\"a\",];\nx [\"a\" \"b\"];\nx [1];",
			[]string{"1:3 cannot be empty", "2:7 end in a comma", `3:8 expected "," or "]"`, "4:4 expected a string"},
		},
		{"if anyof (a, b {\n x [;\n}", []string{`1:10 "(" is never closed`, "2:5 expected a string"}},
		{"x \"a\rb\";\n", []string{"1:5 carriage return"}},
		{"# a\rkeep;\r", []string{"1:4 carriage return alone"}},
		{"x 9007199254740993G;", []string{"1:3 more than 24 digits"}},
		{"keep;\x00", []string{"1:6 NUL"}},
		{"a;\n{% if x %}\nb {{ y }};", []string{"2:1 template"}},
		{strings.Repeat("a{", 101), []string{"1:201 nested more than 100"}},
		{"if " + strings.Repeat("a(", 5000), []string{"1:202 nested more than 100"}},
	}
	for _, test := range tests {
		_, findings := sieve.Parse("", test.script)
		if len(findings) != len(test.want) {
			t.Errorf("%.60q: got %v, want %q", test.script, findings, test.want)
			continue
		}
		for i, f := range findings {
			at, words, _ := strings.Cut(test.want[i], " ")
			if fmt.Sprintf("%d:%d", f.Line, f.Column) != at || !strings.Contains(f.Message, words) {
				t.Errorf("%.60q: got %v, want %s", test.script, f, test.want[i])
			}
		}
	}
}

func TestWalkOfACommandWithoutABlock(t *testing.T) {
	parse(t, "keep;").Commands[0].Block.Walk(func(c *sieve.Command) { t.Errorf("visited %s", c.Name) })
}

func TestNestingUpToTheLimit(t *testing.T) {
	depth := 0
	parse(t, strings.Repeat("a{", 100)+strings.Repeat("}", 100)).Walk(func(*sieve.Command) { depth++ })
	if depth != 100 {
		t.Errorf("found %d commands, want 100", depth)
	}
}
