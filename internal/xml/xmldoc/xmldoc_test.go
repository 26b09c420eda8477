package xmldoc

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

func mustParse(t *testing.T, text string) *Doc {
	t.Helper()
	doc, findings := Parse(source.FromText("f", text), libxml.Expanded)
	if doc == nil {
		t.Fatal(findings)
	}
	t.Cleanup(doc.Free)
	return doc
}

func TestSyntaxErrorsSayWhereAndWhat(t *testing.T) {
	for _, c := range []struct {
		text, message string
		line, column  int
	}{
		{"", "the file is empty", 1, 1},
		{"\nkeep;", "looks like a Sieve script", 2, 1},
		{"<a>\nR & D</a>", `write "&" as "&amp;"`, 2, 3},
		{"<a>&nbsp;</a>", "&nbsp; is not defined", 1, 4},
		{"<a>1 < 2</a>", "starts no tag", 1, 6},
		{"\n<?xml version='1.0'?><a/>", "before the XML declaration", 2, 1},
	} {
		doc, findings := Parse(source.FromText("f", c.text), libxml.Expanded)
		if doc != nil || !strings.Contains(findings[0].Message, c.message) || findings[0].Line != c.line || findings[0].Column != c.column {
			t.Errorf("%q: got %v", c.text, findings)
		}
	}
}

func TestEscapedTextReadsBack(t *testing.T) {
	const text = "<&>\"' ]]> \r\n\té😀"
	element := escape.AppendXMLText(append(escape.AppendXMLAttr([]byte("<a"), "v", text), '>'), text+"\x01\xff")
	root := mustParse(t, string(element)+"</a>").Root()
	if value, _ := root.Attr("v"); value != text || root.Text() != text+"\ufffd\ufffd" {
		t.Errorf("got %q and %q", value, root.Text())
	}
}

func TestAppendNodeDeclaresThePrefixesInUse(t *testing.T) {
	doc := mustParse(t, `<r xmlns:a="urn:a" xmlns:b="urn:b" xmlns:c="urn:c"><a:e type="b:t">abc:d</a:e></r>`)
	const want = `<a:e xmlns:a="urn:a" xmlns:b="urn:b" type="b:t">abc:d</a:e>`
	if got := AppendNode(nil, doc.Root().FirstChild(), nil); string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestCursorLocatesEachChild(t *testing.T) {
	doc := mustParse(t, "<r><!--a--><e/> x<?p?></r>")
	var got []int
	cursor := doc.Inside(doc.Root())
	for child := range doc.Root().Children() {
		got = append(got, cursor.Advance(child))
	}
	if !slices.Equal(got, []int{3, 11, 16, 17}) {
		t.Errorf("got %v", got)
	}
}

func TestTracerFollowsMovedAndChangedElements(t *testing.T) {
	input := mustParse(t, "<r><a>1</a><b>2</b><c>3</c></r>")
	result := mustParse(t, "<r><a>changed</a><b>2</b><new><c>3</c></new></r>")
	tracer := NewTracer(input, result)
	for at, want := range map[string]string{"changed": "a /r/a[1]", "2": "b /r/b[1]", "3": "c /r/new[1]/c[1]"} {
		origin, path := tracer.Origin(strings.Index(result.File.Text, at))
		if got := origin.Name() + " " + path; got != want {
			t.Errorf("%s: got %s, want %s", at, got, want)
		}
	}
}

func TestAnElementFromAnEntityIsAtItsReference(t *testing.T) {
	doc, findings := Parse(source.FromText("f", `<!DOCTYPE r [<!ENTITY t "text"><!ENTITY one "<a><b/></a>"><!ENTITY two "&one;<c/>">]><r>
<!-- &two; -->&t;
&two;
<d>
&one;</d>
&one;</r>`), libxml.Expanded)
	if doc == nil {
		t.Fatal(findings)
	}
	defer doc.Free()
	got := ""
	var walk func(parent libxml.Node)
	walk = func(parent libxml.Node) {
		for n := range parent.Elements() {
			got += fmt.Sprint(n.Name(), doc.Finding(n, "", "", "").Line, " ")
			walk(n)
		}
	}
	walk(doc.Root())
	if want := "a3 b3 c3 d4 a5 b5 a6 b6 "; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
