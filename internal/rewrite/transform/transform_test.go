package transform

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xslt"
)

func apply(t *testing.T, templates, name, input string, options Options) (Result, diag.List) {
	t.Helper()
	sheet, findings := xslt.Compile("-",
		[]byte(`<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:s="urn:ietf:params:xml:ns:sieve">
<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>`+
			templates+`</xsl:stylesheet>`))
	if sheet == nil {
		t.Fatal(findings)
	}
	file, decodeErrors := xmldoc.Decode(name, []byte(input), nil)
	return Apply(sheet, file, decodeErrors, options)
}

func TestResultKeepsTheInputsEncoding(t *testing.T) {
	const rename = `<xsl:template match="s:str/text()">b</xsl:template>`
	result, findings := apply(t, rename, "f", "\ufeffFILEINTO \"a\";\r\n", Options{})
	if string(result.Data) != "\ufeffFILEINTO \"b\";\r\n" || !result.InPlace || result.Format != Sieve {
		t.Errorf("got %+v, %v", result, findings)
	}
	result, findings = apply(t, rename, "f", "\ufeffkeep;", Options{To: XML})
	if !strings.HasPrefix(string(result.Data), "<?xml") || result.InPlace || !result.Filter {
		t.Errorf("got %+v, %v", result, findings)
	}
}

func TestFindingsInTheResultPointAtTheInput(t *testing.T) {
	const script = "keep;\nif true { stop; }\nelsif false { x 1; }\n"
	document, _ := ToXML(source.FromText("f", script))
	for _, c := range []struct {
		templates, input, message string
		line                      int
	}{
		{`<xsl:template match="s:num/text()">many</xsl:template>`, script, "in the stylesheet's result", 3},
		{`<xsl:template match="s:control[@name='if']"/>`, script, "a server would refuse", 3},
		{`<xsl:template match="s:control[@name='if']"/>`, string(document), "a server would refuse", 8},
	} {
		// The input's own error, the unknown command x, is not reported.
		_, findings := apply(t, c.templates, "f", c.input, Options{})
		if len(findings) != 1 || !strings.Contains(findings[0].Message, c.message) || findings[0].Line != c.line {
			t.Errorf("%s: got %v", c.templates, findings)
		}
	}
}

func TestMessageIsSeenAsEmailXML(t *testing.T) {
	result, findings := apply(t, "", "m.eml", "Subject: hello\r\n\r\nbody\r\n", Options{})
	if !strings.Contains(string(result.Data), ">hello<") || result.Filter || result.Format != XML {
		t.Errorf("got %s, %v", result.Data, findings)
	}
}

func TestEximsMarkerStaysFirstInEitherSpelling(t *testing.T) {
	const script = "# Sieve filter\nkeep;\n"
	document, _ := ToXML(source.FromText("f", script))
	for _, content := range []string{
		`<s:control name="stop"/><xsl:copy-of select="*"/>`, `<s:displayblock><xsl:copy-of select="*"/></s:displayblock>`,
		`<xsl:copy-of select="s:action"/>`,
	} {
		for _, input := range []string{script, string(document)} {
			for _, to := range []Format{Sieve, XML} {
				result, findings := apply(t, `<xsl:template match="s:sieve"><xsl:copy>`+content+`</xsl:copy></xsl:template>`,
					"f", input, Options{To: to})
				got := result.Data
				if to == XML {
					got, _ = ToSieve(source.FromText("f", string(got)), Pretty)
				}
				if !strings.HasPrefix(string(got), "# Sieve filter\n") || strings.Count(string(got), "Sieve filter") != 1 {
					t.Errorf("%s to %s: got %v\n%s", content, to, findings, result.Data)
				}
			}
		}
	}
}

func TestLoneCarriageReturnsStayTheLineEnds(t *testing.T) {
	const start, end = "<sieve xmlns=\"urn:ietf:params:xml:ns:sieve\">\n\t<action name=\"keep\"/>\n", "</sieve>\n"
	const templates = `<xsl:template match="s:control"/><xsl:template match="s:action"><xsl:copy-of select="."/>` +
		`<xsl:copy><xsl:attribute name="name">discard</xsl:attribute></xsl:copy></xsl:template>`
	for _, ending := range []string{"\n", "\r"} {
		result, findings := apply(t, templates, "f",
			strings.ReplaceAll(start+"\t<control name=\"stop\"/>\n\t<comment/>\n"+end, "\n", ending), Options{})
		if want := strings.ReplaceAll(start+"\t<action name=\"discard\"/>\n\t<comment/>\n"+end, "\n", ending); string(result.Data) != want {
			t.Errorf("got %q, %v\nwant %q", result.Data, findings, want)
		}
	}
}

func TestToXMLWarnsOfABareQuote(t *testing.T) {
	_, findings := ToXML(source.FromText("f", `vacation "I am "away" today";`))
	if len(findings) != 1 || findings[0].Severity != diag.Warning || findings[0].Column != 16 ||
		!strings.Contains(findings[0].Message, "this quote") {
		t.Errorf("got %v", findings)
	}
}
