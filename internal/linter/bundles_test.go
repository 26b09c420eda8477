package linter

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func checkAllBundles(t *testing.T, options BundleOptions) []*PartResult {
	t.Helper()
	finder := NewSettingsFinder(xmlsupport.Libxml)
	settings, err := finder.For("x")
	if err != nil {
		t.Fatal(err)
	}
	results, err := newLinter(t, Options{Settings: finder}).CheckBundles(bundle.All(settings, "x"), options)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// Wherever a script is cut, its parts have its findings, each at the same character.
func TestPartsHaveTheFindingsOfTheWhole(t *testing.T) {
	const script = "require [\"body\", \"imap4flags\"];\r\nif header :is \"é\" [\"a\",\n" +
		" \"a\"] {\n  fileinto \"a\"; stop;\n  addflag \"\\Seen\";\n}\n"
	testgen.Chdir(t, map[string]string{".sievexml.yaml": "bundles: [{name: all, parts: [a, b, c]}]", "a": "", "b": "", "c": ""})
	whole, _ := newLinter(t, Options{}).Check(source.FromText("whole", script))
	var want []string
	for _, d := range whole.Diagnostics() {
		want = append(want, fmt.Sprint(d.Span.Pos, d.Rule))
	}
	if len(want) < 4 {
		t.Fatalf("the script has only %v", whole.Findings)
	}
	rapid.Check(t, func(r *rapid.T) {
		runes := []rune(script)
		cuts := slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(0, len(runes)), 2, 2).Draw(r, "cuts")))
		texts := map[string]string{"a": string(runes[:cuts[0]]), "b": string(runes[cuts[0]:cuts[1]]), "c": string(runes[cuts[1]:])}
		read := bundle.Disk(xmlsupport.Libxml, nil)
		for name, text := range texts {
			read = read.With(name, source.FromText(name, text), nil)
		}
		var got []string
		start := 0
		for _, part := range checkAllBundles(t, BundleOptions{Read: read}) {
			for _, d := range part.Diagnostics() {
				got = append(got, fmt.Sprint(start+d.Span.Pos, d.Rule))
				if line, column := part.File.Position(d.Span.Pos); d.File != part.File.Name || d.Line != line || d.Column != column {
					r.Fatalf("%v is not at offset %d of %s", d.Finding, d.Span.Pos, part.File.Name)
				}
			}
			start += len(part.File.Text)
		}
		if !slices.Equal(got, want) {
			r.Fatalf("got %v, want %v", got, want)
		}
		fixed := ""
		for _, part := range checkAllBundles(t, BundleOptions{Read: read, Fix: true}) {
			fixed += part.File.Text
		}
		if errors := newLinter(t, Options{}).parseFilter(source.FromText("fixed", fixed)).readErrors; errors != nil {
			r.Fatalf("fixing gives %q: %v", fixed, errors)
		}
	})
}

func TestFixesInBundles(t *testing.T) {
	const one, two = "bundles: [{name: x, parts: [h, a]}]\n", "bundles: [{name: x, parts: [h, a]}, {name: y, parts: [h, b]}]\n"
	for _, c := range []struct{ why, settings, h, a, b, want string }{
		{"a new require", one, "# h\n", `fileinto "a";`, "", "require \"fileinto\";\n# h\n"},
		{"no part is emptied", one, "require \"body\";\nrequire \"copy\";\n", "keep;", "", ""},
		{"an ignored part", one + "ignore: [h]", `require "copy";`, `fileinto :copy "a";`, "", ""},
		{"harmless to the other", two, `require "fileinto";`, `fileinto :copy "a";`, "keep;", `require ["fileinto", "copy"];`},
		{"would empty the other's ${x}", two, `require "fileinto";`, `set "y" "a"; fileinto "${y}";`, `fileinto "${x}";`, ""},
		{"the other does not parse", two, `require ["fileinto", "body"];`, `fileinto "a";`, "if {", ""},
		{"could make the other delete", two, `require "imap4flags"; addflag "\Deleted";`, "keep;", "discard;", ""},
	} {
		testgen.Chdir(t, map[string]string{".sievexml.yaml": c.settings, "h": c.h, "a": c.a, "b": c.b})
		if c.want == "" {
			c.want = c.h
		}
		if got := checkAllBundles(t, BundleOptions{Fix: true})[0].File; string(got.Saved) != c.want {
			t.Errorf("%s: the header becomes %q, want %q", c.why, got.Saved, c.want)
		}
	}
}

func TestSettingsAndCommentsHoldForTheirPart(t *testing.T) {
	const twice = "if header :is \"a\" [\"b\", \"b\"] { discard; }\n"
	testgen.Chdir(t, map[string]string{
		".sievexml.yaml": `
bundles: [{name: all, parts: [a, b, c, d]}]
overrides:
  - {paths: b, rules: {duplicate-key: error}}
  - {paths: c, rules: {duplicate-key: off}, policies: [{name: mine, xpath: '//action[@name="discard"]', message: see line 1}]}`,
		"a": "# sievexml: disable-file duplicate-key\n" + twice, "b": twice, "c": twice, "d": twice,
	})
	var got []string
	for _, part := range checkAllBundles(t, BundleOptions{}) {
		for _, f := range part.Findings {
			if f.Rule == "mine" || f.Rule == duplicateKey.Name {
				got = append(got, fmt.Sprintf("%s %s %s %t", f.File, f.Severity, f.Rule, strings.Contains(f.Message, "line 1 of")))
			}
		}
	}
	if want := []string{"b error duplicate-key false", "c warning mine false", "d note duplicate-key false"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnsavedTextOfAPart(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		".sievexml.yaml": "bundles: [{name: all, parts: [h, a]}]", "h": "require \"fileinto\";\nstop;\n", "a": "saved {",
	})
	result, err := newLinter(t, Options{Settings: NewSettingsFinder(xmlsupport.Libxml)}).Check(source.FromText("a", `fileinto :copy "a";`))
	all := result.Diagnostics()
	if err != nil || len(all) != 2 {
		t.Fatal(result.Findings, err)
	}
	if related := all[0].Related; related.File.Text[related.Span.Pos:related.Span.End] != "stop" {
		t.Errorf("%v speaks of %+v", all[0].Finding, related)
	}
	if got := textedit.Apply(all[1].FixFile.Text, all[1].Fix); got != "require [\"fileinto\", \"copy\"];\nstop;\n" {
		t.Errorf("the fix gives %q", got)
	}
}
