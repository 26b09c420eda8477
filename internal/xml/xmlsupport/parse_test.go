package xmlsupport

import (
	"testing"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

const start = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`

func TestBothFormatsGiveOneTree(t *testing.T) {
	want, _ := parse.Filter(Libxml, source.FromText("f", `if size :over 1K { Discard; }`))
	got, findings := parse.Filter(Libxml, source.FromText("f", start+`<control name="if">
	<test name="size"><tag>OVER</tag><num>01024</num></test><action name="discard"/></control></sieve>`))
	if findings != nil {
		t.Fatal(findings)
	}
	if _, same := syntax.FirstDifference(&want.Block, &got.Block); !same {
		t.Errorf("got %s", sieve.Print(got))
	}
}

func TestOnlyFilterGivesATreeForAnImperfectScript(t *testing.T) {
	for _, c := range []struct {
		text, rule      string
		strict, lenient bool // whether Tree and Filter give a tree
	}{
		{"keep;", "", true, true},
		{"keep", "syntax", false, true},
		{"fileinto \"\xe9\";", "encoding", false, true},
		{start, "xml-syntax", false, false},
		{start + "<keep/></sieve>", "schema", false, false},
		{start + `<action xmlns="" name="keep"/></sieve>`, "no-namespace", false, false},
	} {
		file := source.FromText("f", c.text)
		strict, findings := xmlform.ParseTree(file)
		lenient, _ := parse.Filter(Libxml, file)
		if (strict != nil) != c.strict || (lenient != nil) != c.lenient || !c.strict && findings[0].Rule != c.rule {
			t.Errorf("%q: got %v and %v, with %v", c.text, strict, lenient, findings)
		}
	}
}

func TestUnindentedDropsOnlyLayout(t *testing.T) {
	file := source.FromText("f", start+"\n <action name='x'>\n  <str> </str>\n </action>\n</sieve>")
	whole, _ := xmlform.ParseDocument(file)
	defer whole.Free()
	lean, _ := xmlform.ParseUnindented(file)
	defer lean.Free()
	if whole.Root().Text() != "\n \n   \n \n" || lean.Root().Text() != " " {
		t.Errorf("got %q and %q", whole.Root().Text(), lean.Root().Text())
	}
}
