package lint_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/lint"
)

type levels = map[string]diag.Severity

func summary(t *testing.T, options lint.Options, name, script string) string {
	t.Helper()
	linter, err := lint.New(options)
	if err != nil {
		t.Fatal(err)
	}
	findings, err := linter.Check(name, []byte(script))
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for _, f := range findings {
		all = append(all, string(f.Severity)+" "+f.Rule)
	}
	return strings.Join(all, ", ")
}

func writeSettings(t *testing.T, text string) (script string) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, ".sievexml.yaml"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(folder, "main.sieve")
}

func TestWrongOptionsAreRefused(t *testing.T) {
	valid := lint.Policy{Name: "a", XPath: "//action", Message: "m"}
	for want, options := range map[string]lint.Options{
		"dovecot":                    {Profile: "dovcot"},
		`did you mean "unreachable"`: {Levels: levels{"unreachble": lint.Off}},
		`unknown level "fatal"`:      {Levels: levels{"unreachable": "fatal"}},
		"always an error":            {Levels: levels{"syntax": lint.Off}},
		"no folder nowhere":          {PersonalDir: "nowhere"},
		"no folder lint.go":          {GlobalDir: "lint.go"},
		"nowhere.xsd":                {Schemas: []string{"nowhere.xsd"}},
		`already a rule "a"`:         {Policies: []lint.Policy{valid, valid}},
		`already a rule "tags"`:      {Policies: []lint.Policy{{Name: "tags", XPath: "//action", Message: "m"}}},
		"made of a-z":                {Policies: []lint.Policy{{XPath: "//action", Message: "m"}}},
		"needs an XPath":             {Policies: []lint.Policy{{Name: "a"}}},
		`no element "acton"`:         {Policies: []lint.Policy{{Name: "a", XPath: "//acton", Message: "m"}}},
	} {
		if _, err := lint.New(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}

func TestEveryProfileIsAccepted(t *testing.T) {
	for _, profile := range lint.Profiles() {
		if got := summary(t, lint.Options{Profile: profile}, "a", "keep;"); got != "" {
			t.Errorf("%s: got %s", profile, got)
		}
	}
}

func TestOptionsOutrankTheSettings(t *testing.T) {
	path := writeSettings(t, "rules: {unreachable: off, unused-require: error}\npolicies: [{name: theirs, xpath: //action, message: m}]\n")
	options := lint.Options{
		Repository: true, Levels: levels{"unreachable": diag.Note, "ours": diag.Error, "unwanted": lint.Off},
		Policies: []lint.Policy{
			{Name: "ours", XPath: `//control[@name="stop"]`, Message: "m"}, {Name: "unwanted", XPath: "//*", Message: "m"},
		},
	}
	got := summary(t, options, path, `require "body"; stop; keep;`)
	if want := "error unused-require, error ours, note unreachable, warning theirs"; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestOnlyTheFoldersThatAreNamedAreSearched(t *testing.T) {
	const script = `require "include"; include "missing";`
	if got := summary(t, lint.Options{GlobalDir: "testdata/shared"}, "a", script); got != "" {
		t.Errorf("without a folder: %s", got)
	}
	if got := summary(t, lint.Options{PersonalDir: "testdata/shared"}, "a", script); got != "warning include-missing" {
		t.Errorf("with a folder: %s", got)
	}
}

func TestBytesThatCannotBeDecoded(t *testing.T) {
	const data = "<?xml version=\"1.0\" encoding=\"nonesuch\"?><sieve/>"
	if got := summary(t, lint.Options{}, "a", data); got != "error encoding" {
		t.Errorf("got %s", got)
	}
	linter, _ := lint.New(lint.Options{Repository: true})
	if fixed, err := linter.Fix("a", []byte(data)); err != nil || string(fixed) != data {
		t.Errorf("Fix gives %q, %v", fixed, err)
	}
	if _, err := linter.Check(writeSettings(t, "profil: dovecot\n"), []byte(data)); err == nil {
		t.Error("broken settings go unreported")
	}
}
