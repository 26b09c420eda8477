package xslt

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

func stylesheet(body string) []byte {
	return []byte(`<xsl:stylesheet version="1.0" xmlns:xsl="` + xsltNamespace + `">` + "\n" + body + `</xsl:stylesheet>`)
}

// run compiles a template as s/a.xsl, and applies it. It returns the result and the findings as one text.
func run(t *testing.T, template string) string {
	t.Helper()
	data := stylesheet(`<xsl:output method="text"/><xsl:param name="p"/><xsl:template match="/">` + template + `</xsl:template>`)
	if err := os.WriteFile("s/a.xsl", data, 0o600); err != nil {
		t.Fatal(err)
	}
	sheet, findings := Compile("s/a.xsl", data)
	if sheet == nil {
		return fmt.Sprint(findings)
	}
	doc, _ := xmldoc.Parse(source.FromText("-", "<r/>"), libxml.Expanded)
	defer doc.Free()
	out, findings := sheet.Apply(doc, map[string]string{"p": `1 + '1"`})
	return fmt.Sprint(string(out.Data), findings)
}

func TestApply(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(
		os.Mkdir("s", 0o700), os.WriteFile("outside.xml", []byte("<a/>"), 0o600),
		os.WriteFile("s/b.sieve", []byte("discard;"), 0o600), os.WriteFile("s/broken.xml", []byte("<a>\n&</a>"), 0o600),
	); err != nil {
		t.Fatal(err)
	}
	for template, want := range map[string]string{
		`<xsl:value-of select="$p"/>`:                          `1 + '1"`,
		`<xsl:value-of select="document('b.sieve')//@name"/>`:  "discard",
		`<xsl:value-of select="document('broken.xml')"/>`:      "s/broken.xml:2:1: error",
		`<xsl:value-of select="document('../outside.xml')"/>`:  "cannot read outside.xml: a stylesheet reads only in its own folder",
		`<xsl:message>hello</xsl:message>`:                     "note: hello",
		`<xsl:message terminate="yes">stop here</xsl:message>`: "error: stop here",
		`<xsl:apply-templates select="."/>`:                    "recurses without end",
		`<xsl:value-of select="(("/>`:                          "s/a.xsl:2:1: error",
	} {
		if got := run(t, template); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", template, got, want)
		}
	}
}

func TestCompileListsParamsAndUnprefixedPatterns(t *testing.T) {
	sheet, findings := Compile("-", stylesheet(`<xsl:param name="b"/><xsl:param name="a"/><xsl:template match="action"/>`))
	if sheet == nil {
		t.Fatal(findings)
	}
	if !slices.Equal(sheet.Params, []string{"a", "b"}) || !strings.Contains(fmt.Sprint(sheet.FilterWarnings), "write s:action") {
		t.Errorf("got %v, %v", sheet.Params, sheet.FilterWarnings)
	}
}

func TestLoadBuiltinKnowsOnlyItsOwn(t *testing.T) {
	for url, want := range map[string]bool{
		"sievexml:html.xsl": true, "sievexml:/corrected.xsl": true, "sievexml:none.xsl": false, "html.xsl": false,
	} {
		if _, _, err := LoadBuiltin(url); (err == nil) != want {
			t.Errorf("%s: got %v", url, err)
		}
	}
}
