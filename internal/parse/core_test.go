//go:build !cgo

package parse_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/formatter"
	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/lint"
	"github.com/sievexml/sievexml/run"
)

// These tests use the core as a browser would. "make test-wasm" runs them.

const (
	script = `require "fileinto";
if size :over 1M { fileinto "Big"; stop; }
if allof(size :over 2M,exists "X-Spam") { discard; }
`
	document = `<sieve xmlns="urn:ietf:params:xml:ns:sieve"><action name="keep"/></sieve>`
	wrapper  = "Content-Type: message/email+xml\n\n<Message xmlns=\"urn:ietf:params:email-xml:\"/>\n"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestLintUsesTheSolver(t *testing.T) {
	withoutFiles(t)
	findings := must(must(lint.New(lint.Options{})).Check("a.sieve", []byte(script)))
	if len(findings) != 1 || findings[0].Rule != "dead-rule" || findings[0].Line != 3 {
		t.Errorf("got %v", findings)
	}
}

func TestFix(t *testing.T) {
	withoutFiles(t)
	fixed := must(must(lint.New(lint.Options{})).Fix("a.sieve", []byte("fileinto \"A\";\n")))
	if !strings.HasPrefix(string(fixed), "require ") {
		t.Errorf("got %q", fixed)
	}
}

func TestFormat(t *testing.T) {
	withoutFiles(t)
	out, findings := formatter.File(parse.NoXML, source.FromText("a.sieve", "if true{keep\nstop;}"))
	if string(out) != "if true {\n    keep stop;\n}\n" || len(findings) != 1 || !strings.Contains(findings[0].Message, `";" missing`) {
		t.Errorf("got %q and %v", out, findings)
	}
}

func TestRun(t *testing.T) {
	withoutFiles(t)
	filter, findings, err := run.Compile("a.sieve", []byte(script), run.Options{})
	if filter == nil {
		t.Fatal(findings, err)
	}
	result := must(filter.Run([]byte("Subject: big\n\n"+strings.Repeat("x", 1<<20)), nil))
	if len(result.Actions) != 1 || result.Actions[0].Name != "fileinto" {
		t.Errorf("got %+v", result)
	}
}

func TestXMLIsRefused(t *testing.T) {
	withoutFiles(t)
	linter := must(lint.New(lint.Options{}))
	filter, _, _ := run.Compile("a.sieve", []byte(script), run.Options{})
	_, formatting := formatter.File(parse.NoXML, source.FromText("a.xml", document))
	_, compiling, _ := run.Compile("a.xml", []byte(document), run.Options{})
	_, running := filter.Run([]byte(wrapper), nil)
	_, policy := lint.New(lint.Options{Policies: []lint.Policy{{Name: "p", XPath: "//action", Message: "m"}}})
	_, schema := lint.New(lint.Options{Schemas: []string{"/own.xsd"}})
	_, _, importing := importer.Import(source.FromText("mailFilters.xml", "<feed/>"), importer.Options{})
	for what, got := range map[string]any{
		"lint": must(linter.Check("a.xml", []byte(document))), "lint of Email+XML": must(linter.Check("a.mime", []byte(wrapper))),
		"fmt": formatting, "run": compiling, "run on Email+XML": running, "a policy": policy, "a schema": schema, "import": importing,
	} {
		findings, areFindings := got.(diag.List)
		if !strings.Contains(fmt.Sprint(got), parse.ErrNoXML.Error()) || areFindings && !findings.HasErrors() {
			t.Errorf("%s: got %v", what, got)
		}
	}
}

func TestSettings(t *testing.T) {
	for settings, want := range map[string]string{
		"rules: {unused-require: error}":                     "error: ",
		"policies: [{name: p, xpath: //action, message: m}]": ".sievexml.yaml:1:29: error: cannot use an XPath: " + parse.ErrNoXML.Error(),
		"schemas: [.sievexml.yaml]":                          parse.ErrNoXML.Error(),
	} {
		folder := t.TempDir()
		if err := os.WriteFile(filepath.Join(folder, ".sievexml.yaml"), []byte(settings), 0o666); err != nil {
			t.Fatal(err)
		}
		linter := must(lint.New(lint.Options{Repository: true}))
		findings, err := linter.Check(filepath.Join(folder, "a.sieve"), []byte(`require "copy"; keep;`))
		if got := fmt.Sprint(findings, err); !strings.Contains(got, want) {
			t.Errorf("%s: got %s", settings, got)
		}
	}
}
