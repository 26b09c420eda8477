package convert_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/sieve"
)

// rewriting compiles the identity stylesheet with more templates.
func rewriting(t interface{ Fatal(...any) }, templates string) *convert.Stylesheet {
	style, findings := convert.CompileStylesheet("test.xsl", []byte(`<xsl:stylesheet version="1.0"
		xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:s="urn:ietf:params:xml:ns:sieve" xmlns="urn:ietf:params:xml:ns:sieve">
		<xsl:template match="@*|node()" name="copy" priority="-9">`+
		`<xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>`+
		templates+`</xsl:stylesheet>`))
	if style == nil {
		t.Fatal(findings)
	}
	return style
}

func template(match, body string) string {
	return `<xsl:template match="` + match + `">` + body + `</xsl:template>`
}

const (
	copied   = `<xsl:call-template name="copy"/>`
	reversed = `<xsl:copy><xsl:copy-of select="@*"/><xsl:for-each select="*"><xsl:sort select="-position()" data-type="number"/>` +
		`<xsl:copy-of select="."/></xsl:for-each></xsl:copy>`
	newRule = `<comment> new</comment><control name="if"><test name="true"/><action name="a"><str>x&#10;y</str></action></control>`
)

func TestRewritingTouchesOnlyWhatChanged(t *testing.T) {
	rename := template("s:str[. = 'A']", "<str>B</str>")
	for name, c := range map[string]struct{ templates, before, after string }{
		"string":        {rename, "IF  x[\"A\" ,/* c */\"\\z\"]{y 1k \"A\"  ;}", "IF  x[\"B\" ,/* c */\"\\z\"]{y 1k \"B\"  ;}"},
		"duplicate":     {rename, "a  \"A\";\na \"B\" ;\n", "a  \"B\";\na \"B\" ;\n"},
		"text":          {template("s:str", "<str>.b&#10;</str>"), "a text: # c\nold\n.\n;\n", "a text: # c\n..b\n.\n;\n"},
		"text to quote": {template("s:str", "<str>b</str>"), "a text:\nold\n.\n;\n", "a \"b\";\n"},
		"name":          {template("@name[. = 'a']", `<xsl:attribute name="name">b</xsl:attribute>`), "a   1k;\n", "b   1k;\n"},
		"add tag":       {template("s:str", "<tag>copy</tag>"+copied), "a \"x\"; # c\n", "a :copy \"x\"; # c\n"},
		"remove tags":   {template("s:tag", ""), "a :b \"x\" :c;\n", "a \"x\";\n"},
		"remove items":  {template("s:str[. = 'A']", ""), `a ["A", "b", "A", "c", "A"];`, `a ["b", "c"];`},
		"remove lines":  {template("s:str[. = 'A']", ""), "a [\n \"A\",\n \"b\", # c\n \"A\"\n];", "a [\n \"b\" # c\n];"},
		"add items": {template("s:str", copied+"<str>n</str>"),
			"a [\n\t\"a\", # 1\n\t\"b\" # 2\n];", "a [\n\t\"a\", # 1\n\t\"n\",\n\t\"b\", # 2\n\t\"n\"\n];"},
		"wrap test": {template("s:test", `<test name="allof"><test name="n"/>`+copied+"</test>"),
			"if a  [\"x\",\n  \"y\"] {}", "if allof (n, a  [\"x\",\n  \"y\"]) {}"},
		"unwrap test": {template("s:test[@name = 'not']", `<xsl:copy-of select="*"/>`), "if not a  1k {}", "if a  1k {}"},
		"remove test": {template("s:test[@name = 'b']", ""), "if anyof (a,\n  b, # why\n  c) {}", "if anyof (a,\n  c) {}"},
		"disable": {template("s:test", `<test name="false"><comment> a</comment></test>`),
			"if a\n{\n  b  1k;\n}\n", "if false # a\n{\n  b  1k;\n}\n"},
		"add command": {template("s:action", copied+`<control name="stop"/>`),
			"if a {\n\tb; # c\n}\nif a { b; }\n", "if a {\n\tb; # c\n\tstop;\n}\nif a { b; stop; }\n"},
		"add rule": {template("s:control[@name = 'if']", copied+newRule),
			"if a {\n\tb;\n} # done\n", "if a {\n\tb;\n} # done\n\n# new\nif true {\n\ta \"x\ny\";\n}\n"},
		"fill block": {template("s:test", copied+`<action name="b"/>`), "if a {}\n", "if a {\n    b;\n}\n"},
		"remove rule": {template("s:control[s:test/@name = 'b']", ""),
			"if a {}\n\nif b { # 1\n  c; # 2\n} # 3\n\nif c {}\n\nif b {}\n", "if a {}\n\nif c {}\n"},
		"remove branch":   {template("s:control[@name = 'elsif']", ""), "if a {\n} elsif b {\n} else {\n}\n", "if a {\n} else {\n}\n"},
		"keep a comment":  {template("s:action[@name = 'a']", ""), "a /* c */ 1;\nb;\n", "/* c */\nb;\n"},
		"remove comments": {template("s:comment", ""), "# 1\na; # 2\nif /* 3 */ b {\n  # 4\n}\n", "a;\nif b {\n}\n"},
		"reword":          {template("s:comment", "<comment>n</comment>"), "/*o*/ a; #o\n", "/*n*/ a; #n\n"},
		"reorder":         {template("s:sieve", reversed), "A  1k;\nB  \"\\b\";\nC ;\n", "C ;\nB  \"\\b\";\nA  1k;\n"},
		"wrap commands": {template("s:sieve", `<sieve><control name="if"><test name="t"/><xsl:copy-of select="*"/></control></sieve>`),
			"A  [\"a\nb\",\n \"c\"];\n", "if t {\n    A  [\"a\nb\",\n     \"c\"];\n}\n"},
		"reorder equal": {template("s:sieve",
			`<sieve><xsl:copy-of select="*[position() > 2]"/><xsl:copy-of select="*[position() &lt; 3]"/></sieve>`),
			"a 1k;\nA 1024;\nb;\nc;\nd;\n", "b;\nc;\nd;\na 1k;\nA 1024;\n"},
		"wrap and change": {template("s:sieve", `<sieve><control name="x"><xsl:apply-templates/></control></sieve>`) + rename,
			"IF t  [\"a\",\n  \"b\"]\n{\n  a \"A\";   # c\n}\n", "x\n{\n  IF t  [\"a\",\n    \"b\"]\n  {\n    a \"B\";   # c\n  }\n}\n"},
		"displayblock": {template("@name[. = 'x']", `<xsl:attribute name="name">y</xsl:attribute>`),
			"/* [* name='x' */\na;\n/**]*/\n/* [* name='z' */ /* *] */", "/* [* name=\"y\" */\na;\n/**]*/\n/* [* name='z' */ /* *] */"},
		"strip and indent": {`<xsl:strip-space elements="*"/><xsl:output indent="yes" encoding="US-ASCII"/>` + rename,
			"# \na \" \" \"é\" \"A\"; /* [| <a><b/></a> |] */", "# \na \" \" \"é\" \"B\"; /* [| <a><b/></a> |] */"},

		"xml string": {rename, xmlSieve("<!--c--><action  name='a'><str><![CDATA[A]]></str><str>&#65;A</str></action>"),
			xmlSieve("<!--c--><action  name='a'><str>B</str><str>&#65;A</str></action>")},
		"xml add": {template("s:action", copied+`<s:control name="if"><s:test name="t"/></s:control>`),
			xmlSieve("\n\t<action name='a' />\n"),
			xmlSieve("\n\t<action name='a' />\n\t<control name=\"if\">\n\t\t<test name=\"t\"/>\n\t</control>\n")},
		"xml remove": {template("s:action[@name = 'a']|comment()", ""),
			"<!--c-->\n" + xmlSieve("\n <action name='a'/>\n <action name='b'/>\n"), xmlSieve("\n <action name='b'/>\n")},
		"xml attribute": {template("@name[. = 'a']", `<xsl:attribute name="name">b</xsl:attribute>`),
			xmlSieve("<action name='a'><num>&#49;</num></action >"), xmlSieve(`<action name="b"><num>&#49;</num></action >`)},
		"xml reorder": {template("s:sieve", reversed),
			xmlSieve("\n<action name='a' />\n<action  name='b'/>\n"), xmlSieve("\n<action  name='b'/>\n<action name='a' />\n")},
		"xml wrap": {template("s:sieve", `<sieve><displayblock><xsl:apply-templates/></displayblock></sieve>`),
			xmlSieve("\n <action  name='a'> <!--c-->\n  <str>&#65;\n b</str>\n </action>\n"),
			xmlSieve("\n <displayblock>\n  <action  name='a'> <!--c-->\n   <str>&#65;\n b</str>\n  </action>\n </displayblock>\n")},
		"xml unwrap": {template("s:displayblock", `<xsl:apply-templates/>`),
			xmlSieve("\n <displayblock>\n  <action name='a' />\n </displayblock>\n"), xmlSieve("\n <action name='a' />\n")},
		"xml prefix left behind": {template("s:displayblock", `<xsl:apply-templates/>`),
			xmlSieve("<displayblock xmlns:p='urn:ietf:params:xml:ns:sieve'><p:action name='a'/></displayblock><action name='b'/>"),
			xmlSieve(`<action name="a"/><action name='b'/>`)},
		"xml entity": {rename, `<!DOCTYPE sieve [<!ENTITY e "x">]>` + xmlSieve("<action name='a'><str>&e;</str><str>A</str></action>"),
			`<!DOCTYPE sieve [<!ENTITY e "x">]>` + xmlSieve("<action name='a'><str>&e;</str><str>B</str></action>")},
	} {
		for _, ending := range []string{"\n", "\r\n"} {
			before, after := strings.ReplaceAll(c.before, "\n", ending), strings.ReplaceAll(c.after, "\n", ending)
			if !strings.Contains(c.before, "\n") {
				after = c.after
			}
			result, findings := rewriting(t, c.templates).Transform("f", []byte(before), convert.TransformOptions{})
			findings = aboutLayout(findings)
			if string(result.Data) != after || len(findings) > 0 || !result.InPlace {
				t.Errorf("%s: %v\n got %q\nwant %q", name, findings, result.Data, after)
			}
		}
	}
}

// aboutLayout leaves out that no server knows the made-up commands of these tests.
func aboutLayout(findings diag.List) diag.List {
	return slices.DeleteFunc(findings, func(f diag.Finding) bool { return strings.HasPrefix(f.Message, "a server would refuse") })
}

func xmlSieve(content string) string {
	return `<sieve xmlns='urn:ietf:params:xml:ns:sieve'>` + content + `</sieve>`
}

// changes are templates, as a pattern and a body, that leave most filters valid.
var changes = [][2]string{
	{"s:str", "<str>new \"&#10;</str>"}, {"s:str", "<str>new</str>"}, {"s:str", ""}, {"s:str", copied + "<str>n</str>"},
	{"s:tag", ""}, {"s:num", "<list><str>n</str></list>"}, {"s:list", reversed},
	{"s:action", ""}, {"s:control", ""}, {"s:action", copied + `<action name="n"/>`}, {"s:action", `<action name="n"/>` + copied},
	{"s:sieve/*", newRule + copied}, {"s:sieve/*", copied + newRule}, {"s:sieve", reversed},
	{"s:action", `<control name="if"><test name="t"/>` + copied + "</control>"},
	{"s:action", `<displayblock name="n">` + copied + "</displayblock>"}, {"s:displayblock", `<xsl:copy-of select="*"/>`},
	{"s:test", `<test name="not">` + copied + "</test>"}, {"s:test", `<test name="n"><comment>n</comment></test>`},
	{"s:test/s:test", ""}, {"s:test/s:test", copied + `<test name="n"/>`}, {"s:test[s:test]", `<xsl:copy-of select="s:test[1]"/>`},
	{"s:comment", ""}, {"s:comment", "<comment>n*/</comment>"}, {"s:comment", "<comment>n&#10;</comment>"},
	{"s:comment", copied + "<comment>n</comment>"},
}

func someChange(t *rapid.T) *convert.Stylesheet {
	templates := ""
	for _, c := range rapid.SliceOfN(rapid.SampledFrom(changes), 1, 2).Draw(t, "changes") {
		templates += template(fmt.Sprintf("%s[count(preceding::*) mod %d = 0]", c[0], rapid.IntRange(1, 3).Draw(t, "every")), c[1])
	}
	t.Log(templates)
	return rewriting(t, templates)
}

// meaning returns a filter's commands and plain comments, laid out in one way.
func meaning(t *rapid.T, data []byte) (*sieve.Script, []string) {
	if !strings.HasPrefix(strings.TrimSpace(string(data)), "<") {
		data, _ = convert.ToXML("", data)
	}
	printed, findings := convert.ToSieve("", data, convert.Pretty)
	if findings.HasErrors() {
		t.Skip(findings)
	}
	script, _ := sieve.Parse("", string(printed))
	var comments []string
	for _, c := range syntax.Comments(&script.Block) {
		if !strings.HasPrefix(c.Text, " [") && c.Text != " *] " {
			comments = append(comments, c.Text)
		}
	}
	return script, comments
}

func TestRewritingInPlaceSaysWhatTheResultSays(t *testing.T) {
	for other, draw := range map[convert.Format]func(*rapid.T) string{
		convert.XML: testgen.Script, convert.Sieve: func(t *rapid.T) string { return testgen.Document(t, testgen.Valid) },
	} {
		runs, lost := 0, 0
		testgen.Check(t, func(t *rapid.T) {
			input := []byte(draw(t))
			same, findings := rewriting(t, "").Transform("f", input, convert.TransformOptions{})
			if findings.HasErrors() {
				return
			}
			if string(same.Data) != string(input) {
				t.Fatalf("the identity changes\n%s\nto\n%s", input, same.Data)
			}
			style := someChange(t)
			fresh, findings := style.Transform("f", input, convert.TransformOptions{To: other})
			if findings.HasErrors() {
				return
			}
			spliced, findings := style.Transform("f", input, convert.TransformOptions{})
			runs++
			if strings.Contains(fmt.Sprint(findings), "layout-lost") {
				lost++
			}
			want, wantComments := meaning(t, fresh.Data)
			got, comments := meaning(t, spliced.Data)
			if _, same := syntax.FirstDifference(&want.Block, &got.Block); !same || !cmp.Equal(comments, wantComments) {
				t.Fatalf("%v\n%s\nbecomes\n%s\nwhich is not\n%s", findings, input, spliced.Data, fresh.Data)
			}
		})
		if lost > (runs+99)/100 { // rounded up, since -short has fewer than 100 runs
			t.Fatalf("%d of %d lost their layout", lost, runs)
		}
	}
}

func TestRewritingWhatEntitiesStandFor(t *testing.T) {
	const entities = `<!DOCTYPE sieve [<!ENTITY c "<!--c--><?p?>">
		<!ENTITY a "&c;<action xmlns='urn:ietf:params:xml:ns:sieve' name='a'><str>x</str>&c;</action>&c;">]>`
	for _, content := range []string{"&a;", "<action name='b'/>&c;", "&c;<!--own--><action name='b'>&c;</action>",
		"<control name='if'><test name='t'/>&a;</control><action name='b'><str>x</str></action>&a;<!--own-->"} {
		input := []byte(entities + xmlSieve(content))
		for _, c := range changes {
			style := rewriting(t, template(c[0], c[1]))
			want, _ := style.Transform("f", input, convert.TransformOptions{To: convert.Sieve})
			result, findings := style.Transform("f", input, convert.TransformOptions{})
			got, _ := rewriting(t, "").Transform("f", result.Data, convert.TransformOptions{To: convert.Sieve})
			if string(got.Data) != string(want.Data) || want.Data == nil {
				t.Errorf("%s on %s: %v\n got %s\nwant %s", c, content, findings, got.Data, want.Data)
			}
		}
	}
}

func FuzzRewrite(f *testing.F) {
	f.Add("# c\nif anyof (a, b [\"x\", /* d */ \"y\"]) { c text:\nt\n.\n; } # e\n", uint8(2))
	f.Add(xmlSieve("<!--c--><action name='a'><str>x</str></action>"), uint8(9))
	var styles []*convert.Stylesheet
	for _, c := range changes {
		styles = append(styles, rewriting(f, template(c[0], c[1])))
	}
	identity := rewriting(f, "")
	f.Fuzz(func(t *testing.T, filter string, change uint8) {
		result, findings := styles[int(change)%len(styles)].Transform("f.sieve", []byte(filter), convert.TransformOptions{})
		if findings.HasErrors() || !result.InPlace {
			return
		}
		if again, findings := identity.Transform("f.sieve", result.Data,
			convert.TransformOptions{}); string(again.Data) != string(result.Data) {
			t.Errorf("%q does not read back: %v", result.Data, findings)
		}
	})
}

func ExampleStylesheet_Transform() {
	style, _ := convert.CompileStylesheet("copy.xsl", []byte(`
		<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:s="urn:ietf:params:xml:ns:sieve">
		  <xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>
		  <xsl:template match="s:action[@name = 'redirect']/s:str"><s:tag>copy</s:tag><xsl:copy-of select="."/></xsl:template>
		</xsl:stylesheet>`))
	result, _ := style.Transform("away.sieve", []byte(`if true { redirect "me@example.org"; }  # until May`), convert.TransformOptions{})
	fmt.Printf("%s\n", result.Data)
	// Output: if true { redirect :copy "me@example.org"; }  # until May
}
