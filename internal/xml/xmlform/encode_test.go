package xmlform

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

func TestDecodeUndoesEncode(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		script, _ := sieve.Parse("f", testgen.Script(t))
		document, findings := Encode(script)
		if findings != nil {
			return
		}
		doc, findings := xmldoc.Parse(source.FromText("f", string(document)), libxml.Expanded)
		if doc == nil {
			t.Fatal(findings)
		}
		defer doc.Free()
		back := Decode(doc)
		_, same := syntax.FirstDifference(&script.Block, &back.Block)
		if findings := xmlvalid.Check(doc, xmlvalid.Both); findings != nil || !same {
			t.Fatalf("%s\nbecomes\n%s\n%v", script.Source, document, findings)
		}
	})
}

func TestStructuredComments(t *testing.T) {
	for _, c := range []struct{ script, element, warning string }{
		{`/* [* name="a" */ keep; /* *] */`, `<displayblock name="a">`, ""},
		{`/* [| <x/> |] */`, "<displaydata>", ""},
		{`/* [/ <x xmlns="urn:x"/> /] */`, `<x xmlns="urn:x"/>`, ""},
		{`/* [| <x> |] */`, "<comment>", "not well-formed"},
		{`/* [| <x/> */`, "<comment>", "does not end with"},
		{`/* [* */ keep;`, "<comment>", "ends it in the same block"},
		{`/* *] */`, "<comment>", "no displayblock starts"},
	} {
		script, _ := sieve.Parse("f", c.script)
		document, findings := Encode(script)
		if !strings.Contains(string(document), c.element) || (findings == nil) != (c.warning == "") ||
			!strings.Contains(fmt.Sprint(findings), c.warning) {
			t.Errorf("%s: got %v\n%s", c.script, findings, document)
		}
	}
}

func TestOriginsLeadBackToTheScript(t *testing.T) {
	script, _ := sieve.Parse("f", `if size :over 1K { fileinto "a"; }`)
	document, origins, _ := EncodeWithOrigins(script)
	for tag, want := range map[string]string{"<test": "size", "<num": "1K", "<action": "fileinto", "<str": `"a"`} {
		span := origins.Of(strings.Index(string(document), tag))
		if got := script.Source[span.Pos:span.End]; got != want {
			t.Errorf("%s: got %s, want %s", tag, got, want)
		}
	}
}
