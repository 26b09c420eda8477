package convert_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/sieve"
)

func TestDocumentSurvivesTheWayThroughItsTree(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		document := []byte(testgen.Document(t, testgen.Valid))
		tree, findings := convert.XMLToTree("f", document)
		pretty, want := convert.ToSieve("f", document, convert.Pretty)
		if findings.HasErrors() != want.HasErrors() {
			t.Fatalf("%s\ngives %v, want %v", document, findings, want)
		}
		if tree == nil {
			return
		}
		if printed := sieve.Print(tree); string(printed) != string(pretty) {
			t.Fatalf("got\n%s\nwant\n%s", printed, pretty)
		}
		again, findings := convert.TreeToXML(tree)
		back, _ := convert.XMLToTree("f", again)
		if back == nil {
			t.Fatalf("%s\ngives %v\n%s", document, findings, again)
		}
		_, same := syntax.FirstDifference(&tree.Block, &back.Block)
		if !same || len(syntax.Comments(&tree.Block)) != len(syntax.Comments(&back.Block)) {
			t.Fatalf("%s\nbecomes\n%s", document, again)
		}
	})
}

func TestNoTreeOrDocumentAfterErrors(t *testing.T) {
	for _, text := range []string{
		"keep;", "<sieve/>", "<\xff", `<sieve xmlns="urn:ietf:params:xml:ns:sieve"><action name="x"><str>&#13;</str></action></sieve>`,
	} {
		if tree, findings := convert.XMLToTree("f", []byte(text)); tree != nil || !findings.HasErrors() {
			t.Errorf("%q gives %v, %v", text, tree, findings)
		}
	}
	script, _ := sieve.Parse("f", "keep;\nif true;")
	if document, findings := convert.TreeToXML(script); document != nil || len(findings) != 1 || findings[0].Line != 2 {
		t.Errorf("got %s, %v", document, findings)
	}
}
