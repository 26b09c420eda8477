package convert_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/sievexml/sievexml/convert"
)

func TestWhatAStylesheetMayDoAndHowItFails(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"my styles/sub/a é%.xml": "<a>beside</a>", "my styles/broken.xml": "<a>\n&</a>", "my styles/b.sieve": `x "script";`,
		"in/f.xml": "<a>t.xml</a>", "in/t.xml": "<a>table</a>", "outside.xml": "<a>outside</a>",
		"my styles/empty.xml": "", "my styles/blank.sieve": `x " ";`,
		"my styles/base.xsl": `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
			<strip-space elements="*"/><variable name="filename">own</variable></stylesheet>`,
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink("../outside.xml", "my styles/link.xml"); err != nil {
		t.Fatal(err)
	}
	server, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = server.Close() }()
	value := func(expression string) string { return `<xsl:value-of select="` + expression + `"/>` }

	// The top-level elements are on line 2 of the stylesheet, and the body on line 3.
	for _, c := range []struct{ top, body, want string }{
		{`<xsl:param name="p"/>`, value("$p"), `^ 1 \+ 1, '"\n \[\]$`},
		{"", value("document('sub/a é%.xml')"), `^beside\[\]$`},
		{"", value("document('b.sieve')//s:str"), `^script\[\]$`},
		{"", value("document(a)") + value("document('t.xml', /)"), `^tabletable\[\]$`},
		{"", value("count(exsl:node-set(document('')/*))"), `^1\[\]$`},
		{`<xsl:import href="sievexml:corrected.xsl"/>`, `<xsl:apply-templates select="document('b.sieve')/*"/>`, `x "script";`},
		{`<xsl:import href="sievexml:html.xsl"/>`, value("$title"), `^f.xml\[\]$`},
		{`<xsl:import href="base.xsl"/>`, value("$filename"), `^own\[\]$`},
		{`<xsl:import href="base.xsl"/>`, value("document('blank.sieve')"), `^ \[\]$`},
		{`<xsl:strip-space elements="* s:str"/>`, value("document('blank.sieve')"), `^ \[\]$`},
		{"", `<xsl:message>hello</xsl:message>on`, `^on\[my styles/s.xsl:3:1: note: hello \[xsl-message`},
		{"", `<xsl:message terminate="yes">stop</xsl:message>on`, `^\[my styles/s.xsl:3:1: error: stop `},

		{"", value("document('../outside.xml')"), `^\[.*:3:1: error: cannot read outside.xml: a stylesheet reads only in its own folder`},
		{"", value("document('link.xml')"), `^\[.*reads only in its own folder`},
		{"", value("document('none.xml')"), `^\[.*:3:1: error: cannot read my styles/none.xml: no such file`},
		{"", value("document('empty.xml')"), `^\[my styles/empty.xml:1:1: error: .*the file is empty`},
		{`<xsl:import href="a b.xsl"/>`, "", `^\[.*:2:1: error: .*%20`},
		{`<xsl:import href="none.xsl"/>`, "", `^\[.*:2:1: error: cannot read my styles/none.xsl: no such file or directory \[`},
		{"", value("document('broken.xml')"), `^\[my styles/broken.xml:2:1: error: write "&"`},
		{"", value(fmt.Sprintf("document('http://%s/a.xml')", server.Addr())), `^\[.*reads only local files`},
		{fmt.Sprintf(`<xsl:import href="http://%s/a.xsl"/>`, server.Addr()), "", `^\[.*:2:1: error: .*reads only local files`},
		{"", `<exsl:document href="written.txt">x</exsl:document>`, `^\[.*:3:1: error: a stylesheet cannot write files`},
		{`<xsl:import href="sievexml:none.xsl"/>`, "", `^\[.*:2:1: error: .*there are sievexml:rfc5784.xsl`},
		{"", `<xsl:apply-templates select="/"/>`, `^\[.*:3:1: error: the stylesheet recurses without end`},
		{"", value("(("), `^\[.*:3:1: error: Invalid expression`},
		{"", value("$typo"), `^\[.*:3:1: error: Variable 'typo'`},
		{"", `<xsl:aply-templates/>`, `^\[.*:3:1: error: `},
	} {
		text := `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:s="urn:ietf:params:xml:ns:sieve"` +
			` xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">` + "\n" + c.top +
			`<xsl:output method="text"/><xsl:template match="/">` + "\n" + c.body + "</xsl:template></xsl:stylesheet>"
		if err := os.WriteFile("my styles/s.xsl", []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		var result convert.Result
		style, findings := convert.CompileStylesheet("my styles/s.xsl", []byte(text))
		if style != nil {
			result, findings = style.Transform("in/f.xml", []byte("<a>t.xml</a>"), convert.TransformOptions{
				Params: map[string]string{"p": " 1 + 1, '\"\n "},
			})
		}
		if got := string(result.Data) + fmt.Sprint(findings); !regexp.MustCompile(c.want).MatchString(got) {
			t.Errorf("%s%s\n got %s\nwant %s", c.top, c.body, got, c.want)
		}
	}
	if _, err := os.Stat("written.txt"); err == nil {
		t.Error("a stylesheet wrote a file")
	}
	_ = server.SetDeadline(time.Now().Add(10 * time.Millisecond)) // a connection would be waiting already
	if _, err := server.Accept(); err == nil {
		t.Error("a stylesheet opened a connection")
	}
}

func TestSlipsInARewrite(t *testing.T) {
	for templates, want := range map[string]string{
		template("s:action", "<action/>"): `^\[f:1:1: error: in the stylesheet's result: ` +
			`<action> needs a name(?s).*has at /sieve/action\[1\]: <action `,
		template("s:action", `<action xmlns="" name="b"/>`):         `^\[f:1:1: error: in the stylesheet's result: .*namespace`,
		template("s:str", `<str>a&#13;</str>`):                      `^\[f:1:3: error: .*carriage return`,
		template("action", ""):                                      `^a "x";\[test.xsl:\d+:\d+: warning: .*write s:action`,
		template("s:action", copied+"<xsl:comment>c</xsl:comment>"): `^a "x";\[f:1:1: note: .*XML comments`,
	} {
		result, findings := rewriting(t, templates).Transform("f", []byte(`a "x";`), convert.TransformOptions{})
		if got := string(result.Data) + fmt.Sprint(findings); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s\n got %s\nwant %s", templates, got, want)
		}
	}
}

func TestARewriteThatAServerWouldRefuseIsWarnedOf(t *testing.T) {
	const script = "if true { keep; }\nelse { keep; }\nunknown;\n"
	document, _ := convert.ToXML("", []byte(script))
	for templates, want := range map[string]string{
		template("s:control[@name = 'if']", ""): `^\[f:[27]:\d: ` +
			`warning: a server would refuse the result, at its line \d+: [^\n]*else[^:]*\]$`,
		template("s:action[@name = 'keep']",
			`<action name="fileinto"><str>A</str></action>`): `^\[f:(1:11|5:5): warning: [^[]*\[missing-require\]\]$`,
		template("s:action[@name = 'keep']", `<action name="discard"/>`): `^\[\]$`,
	} {
		for _, input := range []string{script, string(document)} {
			result, findings := rewriting(t, templates).Transform("f", []byte(input), convert.TransformOptions{})
			if got := fmt.Sprint(findings); result.Data == nil || !regexp.MustCompile(want).MatchString(got) {
				t.Errorf("%s\n got %s\nwant %s", templates, got, want)
			}
		}
	}
}
