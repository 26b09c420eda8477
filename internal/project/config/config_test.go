package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

var (
	rules    = []string{"unused-require", "empty-key", "template"}
	profiles = []string{"dovecot", "proton"}
)

// tree makes files in a new current folder, from pairs of path and content.
func tree(t *testing.T, pairs ...string) *Finder {
	t.Chdir(t.TempDir())
	for i := 0; i < len(pairs); i += 2 {
		if err := errors.Join(os.MkdirAll(filepath.Dir(pairs[i]), 0o777), os.WriteFile(pairs[i], []byte(pairs[i+1]), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return NewFinder(xmlsupport.Libxml, rules, profiles)
}

func settings(t *testing.T, finder *Finder, path string) Settings {
	t.Helper()
	s, err := finder.For(path)
	if err != nil {
		t.Error(err)
	}
	return s
}

func TestNearestFileAndOverrides(t *testing.T) {
	finder := tree(t, "shared/x", "", "own/"+FileName, "---\n# nothing\n", FileName, `
version: 1
profile: dovecot
capabilities: fileinto copy
rules: {empty-key: error}
include: {global: shared}
overrides:
  - paths: a/
    rules: {unused-require: off}
    include: {personal: .}
  - paths: [a/b/, c]
    profile: proton
  - paths: c
    capabilities: []
`)
	root, _ := os.Getwd()
	shared, one := filepath.Join(root, "shared"), map[string]string{"empty-key": "error"}
	both, listed := map[string]string{"empty-key": "error", "unused-require": "off"}, []string{"fileinto", "copy"}
	var group sync.WaitGroup
	for path, want := range map[string]Settings{
		"x":             {Root: root, Profile: "dovecot", Capabilities: listed, Levels: one, Global: shared},
		"a/x":           {Root: root, Profile: "dovecot", Capabilities: listed, Levels: both, Global: shared, Personal: root},
		root + "/a/b/x": {Root: root, Profile: "proton", Levels: both, Global: shared, Personal: root},
		"own/../c":      {Root: root, Profile: "proton", Capabilities: []string{}, Levels: one, Global: shared},
		"own/deep/x":    {Root: filepath.Join(root, "own")},
		"../x":          {},
	} {
		group.Go(func() {
			if diff := cmp.Diff(want, settings(t, finder, path)); diff != "" {
				t.Errorf("%s: %s", path, diff)
			}
		})
	}
	group.Wait()
}

func TestIgnore(t *testing.T) {
	finder := tree(t, "in/tmp/x", "", FileName, `ignore: [old, ./top, tmp/, "vendor/**", "!vendor/ours", "u/**/*.{siv,sv}"]`)
	for path, want := range map[string]bool{
		"old": true, "a/old/x": true, "older": false, "top": true, "a/top": false, "in/tmp": true, "in/tmp/x": true, "tmp": false,
		"vendor": false, "vendor/a/b": true, "vendor/ours": false, "u/a/b.sv": true, "u/b.sieve": false, ".": false,
	} {
		if got := settings(t, finder, path).Ignored; got != want {
			t.Errorf("%s: ignored is %v", path, got)
		}
	}
}

func TestCapabilitiesAsTheServerPrintsThem(t *testing.T) {
	got := settings(t, tree(t, FileName, `capabilities: '"SIEVE" "fileinto copy"'`), "x").Capabilities
	if !cmp.Equal(got, []string{"fileinto", "copy"}) {
		t.Errorf("got %q", got)
	}
}

func TestOddPatternsThatAreMeant(t *testing.T) {
	finder := tree(t, FileName, "ignore:\n- old mail/ # why\n- '-x'\n- a\\, b\n- \\[1\\]\n- &b anchored\n- *b\n")
	for _, path := range []string{"old mail/a", "-x", "a, b", "[1]", "anchored"} {
		if !settings(t, finder, path).Ignored {
			t.Errorf("%s is not ignored", path)
		}
	}
}

func TestErrors(t *testing.T) {
	const xpath = "xpath: //str, message: m}"
	for text, want := range map[string]string{
		"\nprofil: dovecot":                    `2:1 unknown key "profil"; did you mean "profile"`,
		"profile: exim":                        `1:10 .* there are dovecot, proton`,
		"rules:\r\n  empty-keys: warn\r\n":     `2:3 .*"empty-key".*\n2:15 unknown level "warn"`,
		"\ufeffrules: [empty-key]":             `1:8 expected lines`,
		"profile: proton\nprofile: dovecot":    `2:1 .* already set on line 1`,
		"version: 2\nnew: 1":                   `1:10 .* only version 1`,
		"capabilities:":                        `1:14 list the server's`,
		"ignore:\n  - a\n  - *.sieve":          `3:1 .* in quotes`,
		"ignore:\n  - a\n  - *old":             `3:1 .* in quotes`,
		"ignore:\n  - !a":                      `2:5 .* in quotes`,
		"ignore: ['[a', ../b]":                 `1:10 .* not closed.*\n1:16 .* outside`,
		"rules:\n\tempty-key: off":             `2:1 .* not tabs`,
		"\n# caf\xe9":                          `2:6 .* UTF-8`,
		"profile: proton\n---\nignore: a":      `2:1 .* second YAML document`,
		"include: {global: none}":              `1:19 there is no folder`,
		"overrides:\n  - profile: proton":      `2:5 this entry needs paths`,
		"overrides:\n  - path: a":              `2:5 .* did you mean "paths"`,
		"policies: {name: A b, " + xpath:       `1:18 a policy's name`,
		"policies: {name: empty-key, " + xpath: `1:18 there is already a rule`,
		"policies:\n- name: a\n  xpath: //x[":  `2:3 this entry needs message\n3:10 this xpath is wrong`,

		// The line of a syntax error is that of the mistake, not of its block.
		"#\nrules:\n    a: off\n    b: off\n  c: off\nignore: a":  `5:1 .* indentation`,
		"ignore: [a,\n b]\n\ncapabilities: [a\nprofile: proton\n": `4:1 .* expected ','`,
		"ignore: a\ncapabilities: \"SIEVE\" \"a b\"\n":            `2:1 .* single quotes`,
		"policies:\n- name: a\n  message: note: this\n":           `3:1 .* single quotes`,
		"profile:dovecot":                    `1:1 .* space after the colon`,
		"rules:\n\u00a0\u00a0empty-key: off": `2:1 .* no-break spaces`,

		// Each of these is good YAML, and would do less than it seems to.
		"ignore:\n  a/\n  b/":       `2:3 .* its own line`,
		"ignore:\n  - a/\n    - b/": `2:5 .* its own line`,
		"ignore: |\n  a/\n":         `1:9 .* its own line`,
		"ignore: a/, b/":            `1:9 .* its own line`,
		"ignore:\n  -a/":            `2:3 .* space after the "-"`,
		"ignore: [“a”]":             `1:10 .* straight quotes`,
		"ignore: ['a/ ']":           `1:10 .* a space`,
		`ignore: old\*.sieve`:       `1:9 .* between folders`,
		"ignore: ~/sieve/old":       `1:9 .* from the folder`,
		"ignore:\n- ! a":            `2:3 .* in quotes`,
		"overrides:\n- paths: []":   `2:10 list the paths`,
		"rules: {template: off}":    `1:9 template is always an error`,
		"policies:\n- name: a\n  xpath: //str\n  message: ask in #mail": `4:12 YAML ends this value`,
	} {
		_, err := tree(t, FileName, text).For("sub/x")
		found, ok := errors.AsType[*parse.Error](err)
		if !ok {
			t.Errorf("%q: %v", text, err)
			continue
		}
		got := ""
		for _, f := range found.Findings {
			got += fmt.Sprintf("%d:%d %s\n", f.Line, f.Column, f.Message)
		}
		if !regexp.MustCompile(`^`+want+`.*\n$`).MatchString(got) || found.Findings[0].File != FileName {
			t.Errorf("%q:\n%swant %s", text, got, want)
		}
	}
}

func TestOtherExtensionIsNotPassedOver(t *testing.T) {
	if _, err := tree(t, ".sievexml.yml", "").For("x"); err == nil || !strings.Contains(err.Error(), "rename") {
		t.Error(err)
	}
}

func examples(t testing.TB) [][]string {
	page, err := os.ReadFile("../../../docs/config.md")
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(string(page), -1)
}

func TestTheManualsExamples(t *testing.T) {
	const script = `redirect "a@example.com";
redirect "a@example.com.example.net";
if true { fileinto "a"; stop; }
if true { fileinto "b"; discard; }`
	parsed, _ := sieve.Parse("a.sieve", script)
	blocks := examples(t)
	finder := tree(t, FileName, blocks[0][1], "more/"+FileName, blocks[1][1])
	for path, want := range map[string]string{
		"a.sieve":                "2 error no-outside-redirect;",
		"helpdesk/forward.sieve": "",
		"more/a.sieve":           "1 note needs-owner;4 warning stop-after-fileinto;4 warning no-discard;",
	} {
		got := ""
		for _, f := range xmlsupport.Libxml.CheckPolicies(settings(t, finder, path).Policies, path, parsed) {
			got += fmt.Sprintf("%d %s %s;", f.Line, f.Severity, f.Rule)
		}
		if got != want {
			t.Errorf("%s: found %q, want %q", path, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, block := range examples(f) {
		f.Add(block[1])
	}
	f.Add("overrides: &a [*a, {paths: *a}]")
	f.Fuzz(func(t *testing.T, text string) {
		parsed, findings := NewFinder(xmlsupport.Libxml, rules, profiles).parseFile(FileName, []byte(text), "/")
		if len(findings) > 0 {
			return
		}
		for _, p := range parsed.settingsFor("/a/b").Policies {
			if p.Path == nil || p.Name == "" || p.Message == "" || p.Severity == "" {
				t.Fatalf("an incomplete policy passed: %+v", p)
			}
		}
	})
}
