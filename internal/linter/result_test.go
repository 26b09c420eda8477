package linter

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestDiagnostics(t *testing.T) {
	type parts struct{ span, related, fixed string }
	for script, want := range map[string]parts{
		`/* é */ stop; keep;`:                           {span: "keep", related: "stop"},
		`if header "a" ["B", "b"] { }`:                  {span: `"b"`, related: `"B"`},
		`if header :contains "subject" "" { discard; }`: {span: `""`, related: "discard"},
		`require "reject"; keep; reject "a";`:           {span: "reject", related: "keep"},
		`require "body"; keep;`:                         {span: `"body"`, fixed: "keep;"},
		`fileinto "a";`:                                 {span: "fileinto", fixed: "require \"fileinto\";\nfileinto \"a\";"},
		`keep; }`:                                       {span: "}"},
	} {
		found := lint(t, newLinter(t, Options{}).Check, "a", script).Diagnostics()
		if len(found) != 1 {
			t.Errorf("%s: got %v", script, found)
			continue
		}
		d := found[0]
		got := parts{span: script[d.Span.Pos:d.Span.End]}
		if d.Related != nil {
			got.related = script[d.Related.Span.Pos:d.Related.Span.End]
		}
		if d.Fix != nil {
			got.fixed = textedit.Apply(script, d.Fix)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

func TestDiagnosticsOfferNoFixThatFixWouldNotMake(t *testing.T) {
	folder := t.TempDir()
	const part = "if exists \"a\" { fileinto \"a\"; }\n"
	for name, text := range map[string]string{"00-header.sieve": "require \"fileinto\";\n", "10-a.sieve": part, "20-b.sieve": part} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for name, script := range map[string]string{
		filepath.Join(folder, "10-a.sieve"): part, filepath.Join(t.TempDir(), "a"): `fileinto "a"; }`,
	} {
		found := lint(t, newLinter(t, Options{Settings: NewSettingsFinder(xmlsupport.Libxml)}).Check, name, script).Diagnostics()
		if len(found) == 0 || found[0].Rule != "missing-require" || found[0].Fix != nil {
			t.Errorf("%s: got %+v", script, found)
		}
	}
}
