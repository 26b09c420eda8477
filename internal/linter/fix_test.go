package linter

import (
	"cmp"

	"golang.org/x/text/encoding/charmap"
	"pgregory.net/rapid"

	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/sieve"
)

func TestUnsafeFixesAreOnlySuggested(t *testing.T) {
	const flags = `require "imap4flags"; `
	for script, effect := range map[string]string{
		flags + `addflag "\Deleted";`:                                         "delete mail",
		flags + `keep :flags ["a", "b \deleted"];`:                            "delete mail",
		`if header "list-id" "a.example" { discard; }`:                        "discard mail",
		`if not address "from" "ann@example.com " { redirect "a@b.c"; }`:      "send mail",
		`require "relational"; if address :count "gt" "to" "10" { discard; }`: "discard mail",
		flags + `if hasflag "\Seen" { discard; }`:                             "discard mail",
		flags + `addflag "\Seen"; if hasflag "\\Seen" { redirect "a@b.c"; }`:  "send mail",
	} {
		linter := newLinter(t, Options{})
		if got := fixed(t, linter, "a", script); got != script {
			t.Errorf("%s becomes %s", script, got)
		}
		found := findings(t, linter, "a", script)
		if !slices.ContainsFunc(found, func(f diag.Finding) bool { return strings.Contains(f.Message, "could start to "+effect) }) {
			t.Errorf("%s: want %s, got %v", script, effect, found)
		}
	}
}

func TestAMissingRequireIsAddedForAnyAction(t *testing.T) {
	if got := fixed(t, newLinter(t, Options{}), "a", "vacation \"a\";\n"); !strings.HasPrefix(got, "require ") {
		t.Errorf("got %q", got)
	}
}

func TestFixKeepsFastmailsVariablesOff(t *testing.T) {
	const script = `require "keep"; if header :contains "a" "${b}" { discard; }`
	if got := fixed(t, newLinter(t, Options{Profile: "fastmail"}), "a", script); got != script {
		t.Errorf("got %q", got)
	}
}

func TestFixesAreListedWhereTheyWere(t *testing.T) {
	const script = "\ufeffrequire [\"body\", \"date\"];\nif not (true) { keep; }\nfileinto :copy :flags \"\\Seen \\Deleted\" \"a\";\n# b"
	fixes := lint(t, newLinter(t, Options{}).Fix, "a", script)
	var got []string
	for _, f := range fixes.Fixed {
		got = append(got, fmt.Sprintf("%d:%d %s", f.Line, f.Column, f.Rule))
	}
	want := []string{
		"1:1 byte-order-mark", "1:10 unused-require", "2:4 test-form",
		"3:1 missing-require", "3:10 missing-require", "3:16 missing-require", "3:24 flag-backslash", "4:4 final-newline",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestFix(t *testing.T) {
	for before, after := range map[string]string{
		"# a\r\nfileinto :copy \"a\";\r\n": "require [\"fileinto\", \"copy\"];\r\n" +
			"# a\r\nfileinto :copy \"a\";\r\n",
		"require [\n\t\"copy\"\n];\nfileinto :copy \"a\";": "require [\n" +
			"\t\"copy\",\n\t\"fileinto\"\n];\nfileinto :copy \"a\";",
		"\n#sieve  FILTER <- keep\r\nfileinto \"a\";\r\n": "\n#sieve  FILTER <- keep\r\n" +
			"require \"fileinto\";\r\nfileinto \"a\";\r\n",
		"#!/usr/bin/sieve\nfileinto \"a\";":                                 "#!/usr/bin/sieve\nrequire \"fileinto\";\nfileinto \"a\";",
		"# a\nrequire [\"keep\", \"body\"]; # b\nkeep;\n":                   "# a\n# b\nkeep;\n",
		"require [\"body\", \"reject\", \"date\", \"copy\"]; reject \"a\";": "require [\"reject\"]; reject \"a\";",
		"require [\"reject\", # a, b\n \"body\" # c\n]; reject \"a\";":      "require [\"reject\" # a, b\n # c\n]; reject \"a\";",
		"require [\"body\" /* a, b */, \"reject\"]; reject \"a\";":          "require [/* a, b */\"reject\"]; reject \"a\";",
		"require /* why */ \"body\";":                                       "require /* why */ \"body\";",
		"if not(not (exists \"a\")) { }":                                    "if not not exists \"a\" { }",
		"\ufeffaddflag \"\\Seen \\Draft\";":                                 "require \"imap4flags\";\naddflag \"\\\\Seen \\\\Draft\";",
		"\xff\xfek\x00e\x00e\x00p\x00;\x00":                                 "keep;",
		"# \xe9\nfileinto \"\xe9\";":                                        "require \"fileinto\";\n# \xe9\nfileinto \"\xe9\";",
		`set "a" "b"; if exists "${a}" { }`: "require \"variables\";\n" +
			`set "a" "b"; if exists "${a}" { }`,
		`set "a" "b"; if header "c" "${d}" { }`:                  `set "a" "b"; if header "c" "${d}" { }`,
		"requires \"reject\"; reject \"a\";":                     "requires \"reject\"; reject \"a\";",
		"require \"body\"; fileinto \"a\"":                       "require \"body\"; fileinto \"a\"",
		"require \"body\"; # sievexml: disable unused-require\n": "require \"body\"; # sievexml: disable unused-require\n",
	} {
		if got := fixed(t, newLinter(t, Options{}), "a.sieve", before); got != after {
			t.Errorf("%q\n got %q\nwant %q", before, got, after)
		}
	}
}

func TestFixesOfKeys(t *testing.T) {
	const variables = `require ["fileinto", "variables"]; `
	for before, after := range map[string]string{
		`if header "List-Id" "a.example" { }`:         `if header :contains "List-Id" "<a.example>" { }`,
		`if header :matches "subject" " Re: *" { }`:   `if header :matches "subject" "Re: *" { }`,
		"if address \"to\" \"\u202aa@b.c\u202c\" { }": `if address "to" "a@b.c" { }`,
		variables + `set "a" "b"; fileinto "$a/{a}";`: variables + `set "a" "b"; fileinto "${a}/${a}";`,
		`require "relational"; if anyof (header :count "gt" "a" "5", ` +
			`header :count "lt" "b" "20") { }`: `require ["relational", "comparator-i;ascii-numeric"]; ` +
			`if anyof (header :count "gt" :comparator "i;ascii-numeric" "a" "5", ` +
			`header :count "lt" :comparator "i;ascii-numeric" "b" "20") { }`,

		// it may be for Cyrus
		`require "fileinto"; fileinto "Entw&APw-rfe";`:                                                              "",
		`require "relational"; if header :value "gt" "x-score" "5" { }`:                                             "",
		`if header "list-id" ["a.example", "b.example"] { }`:                                                        "",
		variables + `set "a" "a@b.c "; if address "to" "${a}" { fileinto "a"; }`:                                    "",
		variables + `if header :matches "a" "*" { if header :contains "x-spam-status" "yes" { fileinto "${1}"; } }`: "",
	} {
		if got := fixed(t, newLinter(t, Options{}), "a", before); got != cmp.Or(after, before) {
			t.Errorf("%s becomes %s", before, got)
		}
	}
}

func TestFixLeavesTheStringsOfAScriptThatLoads(t *testing.T) {
	const script = `require "fileinto"; if false { set "a" "b"; } fileinto "${a}";`
	if got := fixed(t, newLinter(t, Options{Profile: "dovecot"}), "a.sieve", script); got != script {
		t.Errorf("got %q", got)
	}
}

// checkFix holds Fix to its promises on any text.
func checkFix(t testing.TB, linter *Linter, text string) {
	before, after := findings(t, linter, "a", text), fixed(t, linter, "a", text)
	both := lint(t, linter.FixAndCheck, "a", text)
	if want := findings(t, linter, "a", after); string(both.File.Saved) != after || !slices.Equal(both.Findings, want) {
		t.Fatalf("%q: fixing and checking at once gives %q and %v, and one after the other %q and %v",
			text, both.File.Saved, both.Findings, after, want)
	}
	if after == text {
		return
	}
	if again := fixed(t, linter, "a", after); again != after {
		t.Fatalf("a second fix changes %q to %q", after, again)
	}
	if !before.HasErrors() && findings(t, linter, "a", after).HasErrors() {
		t.Fatalf("fixing breaks %q: %q", text, after)
	}
	old, broken := sieve.Parse("a", text)
	if now, _ := sieve.Parse("a", after); broken == nil && len(syntax.Comments(&now.Block)) < len(syntax.Comments(&old.Block)) {
		t.Fatalf("fixing drops a comment of %q: %q", text, after)
	}
}

func TestFixKeepsItsPromises(t *testing.T) {
	linter := newLinter(t, Options{})
	gap := rapid.SampledFrom([]string{"", " ", "\n", "\r\n  ", " # a, \"b\"\n", "/* , */"})
	word := rapid.SampledFrom([]string{`"fileinto"`, `"copy"`, `"body"`, `"keep"`, `"imap4flags"`, `"reject"`})
	command := rapid.SampledFrom([]string{`fileinto "a";`, `redirect :copy "a@example.com";`, `addflag "\Seen";`, `if not (true) { }`})
	for seed := range 500 {
		checkFix(t, linter, rapid.Custom(func(t *rapid.T) (text string) {
			for range rapid.IntRange(0, 3).Draw(t, "") {
				items := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) string {
					return gap.Draw(t, "") + word.Draw(t, "") + gap.Draw(t, "")
				}), 1, 4)
				text += "require [" + strings.Join(items.Draw(t, ""), ",") + "];" + gap.Draw(t, "")
			}
			return text + strings.Join(rapid.SliceOfN(command, 0, 3).Draw(t, ""), "\n")
		}).Example(seed))
	}
}

func FuzzLint(f *testing.F) {
	for _, c := range cases(f) {
		f.Add(c.Script, c.Profile == "dovecot")
	}
	linters := map[bool]*Linter{false: newLinter(f, Options{}), true: newLinter(f, Options{Profile: "dovecot"})}
	f.Fuzz(func(t *testing.T, text string, dovecot bool) { checkFix(t, linters[dovecot], text) })
}

func TestFixesShareRounds(t *testing.T) {
	for script, want := range map[string]int{
		`fileinto :copy :create :flags "a" "b"; if body "c" { reject "d"; }`: 1,
		"require [\"body\", \"imap4flags\"]; addflag \"\\Seen\"; # a":        1,
		"require \"body\"; fileinto :flags \"\\Seen\" \"a\"; # a":            2,
	} {
		target, err := newLinter(t, Options{}).newTarget("a")
		if err != nil {
			t.Fatal(err)
		}
		rounds := 0
		for text := script; ; rounds++ {
			p := target.analyze(target.linter.parseFilter(source.FromText("a", text))).pass
			fixable, _ := p.withFixes()
			edits, _ := p.nextRound(fixable)
			if edits == nil {
				break
			}
			text = textedit.Apply(text, edits)
		}
		if rounds != want {
			t.Errorf("%s takes %d rounds, want %d", script, rounds, want)
		}
	}
}

func TestFixKeepsAFallbackEncoding(t *testing.T) {
	file, _ := xmldoc.Decode("a", []byte("fileinto \"\xe9\";\n"), charmap.ISO8859_1)
	result, err := newLinter(t, Options{}).FixAndCheck(file)
	if got := string(result.File.Saved); err != nil || len(result.Findings) > 0 || got != "require \"fileinto\";\nfileinto \"\xe9\";\n" {
		t.Errorf("got %q, %v, %v", got, result.Findings, err)
	}
}

func TestAForeignVariableIsReplacedWhole(t *testing.T) {
	const script = `require ["fileinto", "variables"]; set "box" "a"; fileinto "x/%s/y";` + "\n"
	for _, written := range []string{"${{box}}", "${{ box }}", "{$box}", "%(box)s", "$[box]", "$box"} {
		if got := fixed(t, newLinter(t, Options{}), "a", fmt.Sprintf(script, written)); got != fmt.Sprintf(script, "${box}") {
			t.Errorf("%s becomes %s", written, got)
		}
	}
}
