package transform

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
)

func document(t *testing.T, body string) *xmldoc.Doc {
	t.Helper()
	doc, findings := xmlform.ParseDocument(source.FromText("f", `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`+body+`</sieve>`))
	if doc == nil {
		t.Fatal(findings)
	}
	t.Cleanup(doc.Free)
	return doc
}

func TestOnlyExactHasAppendixDsBugs(t *testing.T) {
	for rule, body := range map[string]string{
		"empty-block":          `<control name="if"><test name="true"/></control>`,
		"not-in-parentheses":   `<control name="if"><test name="not"><test name="true"/></test><action name="keep"/></control>`,
		"comment-closes-early": `<comment>*/ discard; /*</comment>`,
		"exim-marker":          `<comment> Sieve filter</comment>`,
		"number-rounded":       `<action name="x"><num>18446744073709551615</num></action>`,
		"namespace-dropped":    `<x:a xmlns:x="urn:x"/>`,
	} {
		if _, findings := exactScript(document(t, body)); len(findings) != 1 || findings[0].Rule != rule {
			t.Errorf("%s: exactScript gives %v", rule, findings)
		}
		for _, write := range []func(*xmldoc.Doc) ([]byte, diag.List){correctedScript, prettyScript} {
			if out, findings := write(document(t, body)); len(out) == 0 || findings != nil {
				t.Errorf("%s: got %q, %v", rule, out, findings)
			}
		}
	}
}

func TestLosses(t *testing.T) {
	for body, want := range map[string]diag.Severity{
		`<!-- a --><!-- b -->`: diag.Note,
		`<?editor x?>`:         diag.Warning,
		`<action name="x"><str>&#13;</str></action>`: diag.Error,
		`<displaydata><!-- */ --></displaydata>`:     diag.Error,
	} {
		if findings := losses(document(t, body), true); len(findings) != 1 || findings[0].Severity != want {
			t.Errorf("%s: got %v, want one %s", body, findings, want)
		}
	}
}

func TestVerifyNoticesEachDifference(t *testing.T) {
	doc := document(t, `<comment>a</comment><action name="keep"/>`)
	for script, want := range map[string]string{
		"#a\nkeep;": "", "#a\ndiscard;": "this command changes", "#a\nkeep; stop;": "more commands",
		"#b\nkeep;": "this comment changes", "#a\nkeep": "nothing was written",
	} {
		findings := verify(doc, xmlform.Decode(doc), []byte(script))
		if (findings == nil) != (want == "") || !strings.Contains(fmt.Sprint(findings), want) {
			t.Errorf("%q: got %v, want %q", script, findings, want)
		}
	}
}
