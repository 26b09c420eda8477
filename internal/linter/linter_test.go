package linter

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func newLinter(t testing.TB, options Options) *Linter {
	options.XML = xmlsupport.Libxml
	linter, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	return linter
}

// lint decodes a text and hands it to a method of a linter.
func lint(t testing.TB, method func(*source.File) (Result, error), name, text string) Result {
	file, findings := xmldoc.Decode(name, []byte(text), nil)
	if findings != nil {
		return Result{File: file, Findings: findings}
	}
	result, err := method(file)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func findings(t testing.TB, linter *Linter, name, text string) diag.List {
	return lint(t, linter.Check, name, text).Findings
}

func fixed(t testing.TB, linter *Linter, name, text string) string {
	return string(lint(t, linter.Fix, name, text).File.Saved)
}

// names gives findings as the .cases files have them.
func names(t *testing.T, found diag.List, padded bool) []string {
	rules, names := Rules(), []string{}
	for _, f := range found {
		switch at := slices.IndexFunc(rules, func(r Rule) bool { return r.Name == f.Rule }); {
		case at < 0:
			t.Errorf("no description of %v", f)
		case padded && f.Rule == "unused-require":
		case f.Severity != rules[at].Severity:
			names = append(names, "~"+f.Rule)
		default:
			names = append(names, f.Rule)
		}
	}
	return names
}

func cases(t testing.TB) map[string]testgen.Case {
	all := map[string]testgen.Case{}
	for _, name := range []string{"errors.cases", "warnings.cases"} {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range testgen.Cases(string(text)) {
			all[fmt.Sprintf("%s:%d", name, c.Line)] = c
		}
	}
	return all
}

func TestCases(t *testing.T) {
	for where, c := range cases(t) {
		linter := newLinter(t, Options{Profile: c.Profile})
		for _, script := range []string{c.Script, strings.ReplaceAll(c.Script, "\n", "\r\n")} {
			if found := findings(t, linter, "a.sieve", script); !slices.Equal(names(t, found, c.Padded), c.Findings) {
				t.Errorf("%s: want %v, got %v", where, c.Findings, found)
				break
			}
		}
	}
}

func TestXMLHasTheSameFindings(t *testing.T) {
	// These are about how Sieve is written, and do not survive the conversion.
	spelling := []string{"syntax", "template", "test-form", "lost-backslash", "final-newline", "directive", "keyword-case"}
	compared := 0
	for where, c := range cases(t) {
		document, problems := convert.ToXML("a.sieve", []byte(c.Script))
		if problems.HasErrors() || slices.ContainsFunc(c.Findings, func(name string) bool { return slices.Contains(spelling, name) }) {
			continue
		}
		compared++
		found := findings(t, newLinter(t, Options{Profile: c.Profile}), "a.xml", string(document))
		if !slices.Equal(names(t, found, c.Padded), c.Findings) {
			t.Errorf("%s: want %v, got %v", where, c.Findings, found)
		}
	}
	if compared < 200 {
		t.Errorf("only %d cases were compared", compared)
	}
}

func TestExamplesOfRules(t *testing.T) {
	path := filepath.Join(t.TempDir(), "main.sieve")
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, rule := range Rules() {
		if rule.Bad == "" {
			continue
		}
		linter := newLinter(t, Options{Profile: rule.Profile, Settings: NewSettingsFinder(xmlsupport.Libxml)})
		found := findings(t, linter, path, rule.Bad)
		if got := slices.Compact(names(t, found, false)); !slices.Equal(got, []string{rule.Name}) {
			t.Errorf("%s: the wrong example gives %v", rule.Name, found)
		}
		if found := findings(t, linter, path, rule.Good); len(found) > 0 {
			t.Errorf("%s: the right example gives %v", rule.Name, found)
		}
		if got := fixed(t, linter, path, rule.Bad); rule.Fixable && got != rule.Good || !rule.Fixable && got != rule.Bad {
			t.Errorf("%s: fixing gives %q", rule.Name, got)
		}
	}
}

func TestPlaces(t *testing.T) {
	const open = `<sieve xmlns="urn:ietf:params:xml:ns:sieve"><control name="require"><str>regex</str></control>` + "\n"
	for text, want := range map[string]string{
		"require \"regex\";\n" +
			"if header :regex \"a\" \"é\\\\.\\\"(*\" { }": "2:30-2:31",
		"require \"regex\";\r\n" +
			"if header :regex \"a\" \"b\r\n|*\" { }": "3:2-3:3",
		open + `<control name="if"><test name="header"><tag>regex</tag><str>a</str>` +
			"\n<str>&lt;é(*</str></test></control></sieve>": "3:12-3:13",
		open + `  <action name="kep"/></sieve>`: "2:3-2:23",
	} {
		found := findings(t, newLinter(t, Options{}), "a", text)
		if len(found) != 1 || fmt.Sprintf("%d:%d-%d:%d", found[0].Line, found[0].Column, found[0].EndLine, found[0].EndColumn) != want {
			t.Errorf("%q: want %s, got %#v", text, want, found)
		}
	}
}

func TestAdvice(t *testing.T) {
	for script, want := range map[string]string{
		`if "subject" "a" { }`: "if needs a test",
		`<sieve xmlns="urn:ietf:params:xml:ns:sieve"><action name="redirect"><num>1</num></action></sieve>`: "write it as <str>",
		`require "vacation"; vacation "I am "away" today";`:                                                 "quote inside a string",
		`require "vacation"; vacation "I "stop" at "5" today";`:                                             "quote inside a string",
		`require "vacation"; vacation "Call "555" today";`:                                                  "quote inside a string",
		`require "vacation"; vacation "Say " hello " to Bob";`:                                              "quote inside a string",
		"require \"vacation\"; vacation :subject \"Re: \"a\" b\" text:\n.\n;":                               "quote inside a string",
		`require ["mailbox", "encoded-character"]; if mailboxexists "${hex:ff}" { }`:                        "no valid mailbox: ",
		`drop;`:                                       `did you mean "discard"?`,
		`if subject :contains "a" { }`:                `write header :contains "subject"`,
		`if header :not "a" "b" { }`:                  "write not in front",
		`if size :over 1MB { }`:                       "ends in K, M or G",
		`if true; { }`:                                `this ";" separates if from its block`,
		`require fileinto;`:                           "a string needs double quotes",
		`require "notify"; notify "mailto:a@b.c";`:    `the form of the extension "enotify"`,
		`require "enotify"; notify :method "mailto";`: `the form of the extension "notify"`,
	} {
		if found := findings(t, newLinter(t, Options{}), "a", script); len(found) != 1 || !strings.Contains(found[0].Message, want) {
			t.Errorf("%s: want %s, got %v", script, want, found)
		}
	}
}

func TestUnusedRequiresShareANote(t *testing.T) {
	const script = "require [\"body\", \"fileinto\"];\nrequire [\"date\", \"fileinto\"];\n" +
		"require \"copy\"; # sievexml: disable unused-require\nfileinto \"a\";"
	found := findings(t, newLinter(t, Options{}), "a", script)
	if want := `"body", "date" and a second "fileinto" are required but not used; remove them`; len(found) != 1 ||
		found[0].Message != want {
		t.Errorf("got %v", found)
	}
}

func TestIncludedScriptMayBeOnTheServer(t *testing.T) {
	path := filepath.Join(t.TempDir(), "main.sieve")
	if found := findings(t, newLinter(t, Options{Settings: NewSettingsFinder(xmlsupport.Libxml)}), path,
		`require "include"; include "lists";`); len(found) > 0 {
		t.Errorf("got %v", found)
	}
}

func TestMisspeltInclude(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "lists.sieve"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	found := findings(t, newLinter(t, Options{Settings: NewSettingsFinder(xmlsupport.Libxml)}), filepath.Join(folder, "main.sieve"),
		`require "include"; include "lsits";`)
	if len(found) != 1 || !strings.HasSuffix(found[0].Message, `did you mean "lists"?`) {
		t.Errorf("got %v", found)
	}
}

// The solver runs beside the other rules on a large script, which "make test-race" watches here.
func TestALargeScriptGetsTheSameFindings(t *testing.T) {
	linter := newLinter(t, Options{})
	script := deadRule.Bad + `if allof (address "from" "ann@example.com", header :contains "subject" "*a*") { stop; }` + "\n"
	small, large := findings(t, linter, "a.sieve", script), findings(t, linter, "a.sieve", script+"#"+strings.Repeat("-", 1<<20)+"\n")
	if len(small) != 2 || !slices.Equal(small, large) {
		t.Errorf("got %v, and when it is large %v", small, large)
	}
}
