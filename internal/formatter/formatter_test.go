package formatter

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/japanese"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

type failer interface{ Fatalf(string, ...any) }

func try(text string) (string, diag.List) {
	file, findings := xmldoc.Decode("f", []byte(text), nil)
	if findings != nil {
		return "", findings
	}
	out, findings := File(xmlsupport.Libxml, file)
	return string(out), findings
}

// formatted also checks that a second pass changes nothing.
func formatted(t failer, text string) string {
	once, findings := try(text)
	if findings.HasErrors() {
		t.Fatalf("%v\n%s", findings, text)
	}
	if twice, _ := try(once); twice != once {
		t.Fatalf("a second pass changed it:\n%s", cmp.Diff(once, twice))
	}
	return once
}

const root = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`

func TestXMLStyle(t *testing.T) {
	const prolog = "<?xml version='1.0'?>\n<!DOCTYPE sieve [ <!ENTITY k '<comment xmlns=\"urn:ietf:params:xml:ns:sieve\"/>'> ]>\n\n"
	in := prolog + "   " + root + `

<action name='a'  ><str> &#233; <![CDATA[<b>
]]></str><list><str/></list></action>   <!-- beside <a> -->


      <!-- above --><?pi <?>&k;<control name="stop">
</control>
<displayblock xml:space="preserve"> <comment/></displayblock>
<displaydata><b>a</b> <i>b</i></displaydata>
<displaydata>
<a>
<b/></a>
</displaydata><u:x xmlns:u="urn:u"> <u:y/></u:x>

</sieve>

`
	want := prolog + root + `
  <action name='a'  >
    <str> &#233; <![CDATA[<b>
]]></str>
    <list>
      <str/>
    </list>
  </action> <!-- beside <a> -->

  <!-- above -->
  <?pi <?>
  &k;
  <control name="stop"></control>
  <displayblock xml:space="preserve"> <comment/></displayblock>
  <displaydata><b>a</b> <i>b</i></displaydata>
  <displaydata>
    <a>
<b/></a>
  </displaydata>
  <u:x xmlns:u="urn:u"> <u:y/></u:x>
</sieve>
`
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		if diff := cmp.Diff(strings.ReplaceAll(want, "\n", ending), formatted(t, strings.ReplaceAll(in, "\n", ending))); diff != "" {
			t.Errorf("%q: %s", ending, diff)
		}
	}
}

func TestXMLWithMixedLineEndsSettlesAtOnce(t *testing.T) {
	for outside, inside := range map[string]string{"\n": "\r\n", "\r\n": "\n"} {
		str := "<str>" + strings.Repeat(inside, 9) + "</str>"
		got := formatted(t, root+strings.Repeat(outside, 12)+`<action name="a">`+str+"</action></sieve>")
		if !strings.Contains(got, str) || formatted(t, got) != got {
			t.Errorf("became %q", got)
		}
	}
}

func wild(t *rapid.T) string { return testgen.Document(t, testgen.Valid) }

var betweenTags = regexp.MustCompile(`[>;]\s*[<&]|^\s+|\s+$`)

func squeezed(text string) string {
	return betweenTags.ReplaceAllStringFunc(text, func(gap string) string { return strings.Join(strings.Fields(gap), "") })
}

func TestXMLKeepsAllButWhiteSpace(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		text := wild(t)
		if out := formatted(t, text); squeezed(out) != squeezed(text) {
			t.Fatalf("%s", cmp.Diff(text, out))
		}
	})
}

func TestConversionsWriteTheStyle(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		document, _ := convert.ToXML("f", []byte(formatted(t, testgen.Script(t))))
		script, _ := convert.ToSieve("f", document, convert.Pretty)
		for _, text := range []string{string(document), string(script)} {
			if diff := cmp.Diff(text, formatted(t, text)); diff != "" {
				t.Fatalf("%s", diff)
			}
		}
	})
}

func TestAChangeOfMeaningIsSeen(t *testing.T) {
	tree, _ := sieve.Parse("f", `x "a"; # c`)
	for _, text := range []string{`x "b"; # c`, `x "a"; y; # c`, `x "a";`, `x "a"; /* c*/`, "x \"a\"; # c\n# d", `x "a" # c`} {
		if _, same := sameFilter(xmlsupport.Libxml, tree, source.FromText("f", text)); same {
			t.Errorf("%q passed", text)
		}
	}
}

func TestBytesOfStringsNeverChange(t *testing.T) {
	if got := formatted(t, "x  \"\xe9\";"); got != "x \"\xe9\";\n" {
		t.Errorf("became %q", got)
	}
	saved := []byte("x  \"\x87\x90\";") // one of the two codes for U+2252
	file, _ := xmldoc.Decode("f", saved, japanese.ShiftJIS)
	if out, findings := File(xmlsupport.Libxml, file); out != nil || findings[0].Rule != "encoding" {
		t.Errorf("became %q", out)
	}
}

func FuzzXML(f *testing.F) {
	for seed := range 20 {
		f.Add(rapid.Custom(wild).Example(seed))
	}
	f.Add(`<!DOCTYPE sieve [<!ENTITY k "<comment/>">]>` + root + "&k;<!-- a --><![CDATA[ ]]>&#32;<?b?></sieve>")
	f.Fuzz(func(t *testing.T, text string) {
		if file, findings := xmldoc.Decode("f", []byte(text), nil); findings == nil && file.XML {
			if _, err := file.Encode(file.Text); err == nil {
				if tree, _ := xmlform.ParseTree(file); tree != nil {
					formatted(t, text)
				}
			}
		}
	})
}

func TestTheManualsExample(t *testing.T) {
	page, err := os.ReadFile("../../docs/fmt.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```sieve\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	if diff := cmp.Diff(blocks[1][1], formatted(t, blocks[0][1])); diff != "" {
		t.Error(diff)
	}
}
