package sieve_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/sieve"
)

func TestStyle(t *testing.T) {
	long := strings.Repeat("x", 50)
	for _, test := range []struct{ in, want string }{
		{"", ""},
		{
			"\n\nIF true{keep;}ELSE{\n\nstop;\n\n}\n\n\n\nx :Copy 10k [ \"\\a\",\"b\" ];",
			"if true {\n    keep;\n} else {\n    stop;\n}\n\nx :copy 10k [\"\\a\", \"b\"];\n",
		},
		{"keep;\r\n# a", "keep;\r\n# a\r\n"},
		{"if false # true\n{keep;}", "if false # true\n{\n    keep;\n}\n"},
		{"keep;   # a\n        # b\n# c\n", "keep; # a\n      # b\n# c\n"},
		{"if a { # b\n/* c */ keep; } # d\nelse {}", "if a { # b\n    /* c */ keep;\n} # d\nelse {\n}\n"},
		{"x [\"a\", # b\n# c\n\"d\"];", "x [\n    \"a\", # b\n    # c\n    \"d\"\n];\n"},
		{`x ["` + long + `","` + long + `"];`, "x [\n    \"" + long + "\",\n    \"" + long + "\"\n];\n"},
		{`if anyof(a "` + long + `",not b "` + long + `"){}`, "if anyof (\n    a \"" + long + "\",\n    not b \"" + long + "\"\n) {\n}\n"},
		{"x" + strings.Repeat("\n1", 200) + "; # a\n   # b\n", "x" + strings.Repeat(" 1", 200) + "; # a\n# b\n"},
		{"if a text:\n.\n{keep;}", "if a text:\n.\n{\n    keep;\n}\n"},
		{"x [\n\n\"a\",\n\n\n\"b\"\n\n];x [\n\n\"c\"];", "x [\n    \"a\",\n\n    \"b\"\n];\nx [\"c\"];\n"},
		{"if anyof(a,\n\nb){}", "if anyof (\n    a,\n\n    b\n) {\n}\n"},
		{`x :a 1 :b :c "` + long + `" "` + long + `";`, "x\n    :a 1\n    :b\n    :c \"" + long + "\"\n    \"" + long + "\";\n"},
		{"if a {x text:  # c\n.b\n..\n.\n  ;}", "if a {\n    x text: # c\n.b\n..\n.\n;\n}\n"},
	} {
		if got := string(sieve.Print(parse(t, test.in))); got != test.want {
			t.Errorf("%q became\n%s\nwant\n%s", test.in, got, test.want)
		}
	}
}

func TestPrintKeepsTextAsText(t *testing.T) {
	script := parse(t, "x \"a\" text:\nb\n.\n;")
	command := script.Commands[0]
	command.Args[0].Value, command.Args[1].Value = `"; discard; "\`, ".\n; discard;\n"
	command.Comments = []sieve.Comment{{Text: "*/ discard;", Bracket: true}, {Text: "\ndiscard;", Place: sieve.After, Trailing: true}}
	if _, same := syntax.FirstDifference(&script.Block, &parse(t, string(sieve.Print(script))).Block); !same {
		t.Errorf("the text escaped:\n%s", sieve.Print(script))
	}
}

// token is a second opinion on the lexer, which shows that no comment moves.
var token = regexp.MustCompile(`(?is)#[^\n]*|/\*.*?\*/|text:[ \t]*(#[^\n]*)?\n(?:[^\n]*\n)*?\.\n|"(?:[^"\\]|\\.)*"|:?\w+|\S`)

func tokens(text string) []string {
	all := token.FindAllString(strings.ToLower(text), -1)
	for i := range all {
		if rest, ok := strings.CutPrefix(all[i], "text:"); ok {
			all[i] = strings.TrimLeft(rest, " \t")
		}
	}
	return all
}

func checkPrint(t interface{ Fatalf(string, ...any) }, script *sieve.Script) string {
	once := string(sieve.Print(script))
	again := parse(t, once)
	if _, same := syntax.FirstDifference(&script.Block, &again.Block); !same {
		t.Fatalf("the commands changed:\n%s\n----\n%s", script.Source, once)
	}
	if !slices.EqualFunc(syntax.Comments(&script.Block), syntax.Comments(&again.Block), func(a, b sieve.Comment) bool {
		return a.Text == b.Text && a.Bracket == b.Bracket
	}) {
		t.Fatalf("the comments changed:\n%s\n----\n%s", script.Source, once)
	}
	if twice := string(sieve.Print(again)); twice != once {
		t.Fatalf("a second pass changed it:\n%s\n----\n%s\n----\n%s", script.Source, once, twice)
	}
	return once
}

func TestPrintChangesOnlyWhiteSpace(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		text := testgen.Script(t)
		printed := checkPrint(t, parse(t, text))
		if !slices.Equal(tokens(text), tokens(printed)) {
			t.Fatalf("the tokens changed:\n%s\n----\n%s", text, printed)
		}
		crlf := checkPrint(t, parse(t, strings.ReplaceAll(text+"\n", "\n", "\r\n")))
		if crlf != strings.ReplaceAll(printed, "\n", "\r\n") {
			t.Fatalf("with CR LF it became %q, with LF %q", crlf, printed)
		}
	})
}

func FuzzParse(f *testing.F) {
	for seed := range 20 {
		f.Add(rapid.Custom(testgen.Script).Example(seed))
	}
	f.Add("if anyof (a, “b” {\n x text:\n.\nb\n.\n; \"c")
	f.Fuzz(func(t *testing.T, text string) {
		script, findings := sieve.Parse("", text)
		for _, found := range findings {
			if found.Line < 1 || found.Column < 1 || found.EndLine < found.Line {
				t.Fatalf("no place: %v", found)
			}
		}
		if findings == nil {
			checkPrint(t, script)
		}
	})
}
