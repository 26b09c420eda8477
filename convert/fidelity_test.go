package convert_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/validate"
)

var checkedStyles = []convert.Style{convert.Corrected, convert.Pretty}

func sieveOf(content string) []byte {
	return []byte(`<sieve xmlns="` + namespace + `" xmlns:u="urn:u" xmlns:q="urn:q">` + content + `</sieve>`)
}

// unindented drops the white space before each line that starts with a tag.
func unindented(document []byte) string {
	return regexp.MustCompile(`\n *<`).ReplaceAllString(string(document), "<")
}

// An editor finds its markup by the element that holds it.
func TestMarkupStaysInItsElement(t *testing.T) {
	const a, data = `<u:a xmlns:u="urn:u"/>`, `<displaydata><d/><e/></displaydata>`
	commands := []string{
		`<action name="keep">PREPOST</action>`,
		`<action name="fileinto">PRE<tag>copy</tag><str>a</str>POST</action>`,
		`<control name="require">PRE<list><str>a</str><str>b</str></list>POST</control>`,
		`<action name="reject">PRE<str>a` + "\n" + `</str>POST</action>`,
		`<control name="if">PRE<test name="true"/>POST</control>`,
		`<control name="if">PRE<test name="false"/><action name="keep"/>POST</control>`,
		`<control name="if">PRE<test name="not"><test name="anyof"><test name="true"/></test></test><action name="keep"/>POST</control>`,
		`<control name="if"><test name="true"/></control><control name="else">PRE<action name="keep"/>POST</control>`,
	}
	for _, around := range []string{
		"%s", a + "%s" + a, `<displayblock>%s</displayblock>`, `<control name="if"><test name="true"/>%s</control>`,
	} {
		for _, command := range commands {
			for _, markup := range []string{a, data, a + data + a, a + "<comment>c</comment>" + a} {
				pre, post := "<preamble>"+markup+"</preamble>", "<postamble>"+markup+"</postamble>"
				for _, parts := range [][2]string{{pre, ""}, {"", post}, {pre, post}} {
					content := fmt.Sprintf(around, strings.NewReplacer("PRE", parts[0], "POST", parts[1]).Replace(command))
					for _, style := range checkedStyles {
						script := toSieve(t, sieveOf(content), style)
						if back := toXML(t, script); !strings.Contains(unindented(back), unindented([]byte(content))) {
							t.Errorf("style %d: %s\n----\n%s\n----\n%s", style, content, script, unindented(back))
						}
					}
				}
			}
		}
	}
}

func TestThereAndBack(t *testing.T) {
	const u, uq = ` xmlns:u="urn:u"`, ` xmlns:u="urn:u" xmlns:q="urn:q"`
	// An empty want stands for the content itself.
	for content, want := range map[string]string{
		`<action name="keep"><displayblock name="x"/></action>`: `<action name="keep"/><displayblock name="x"/>`,
		`<control name="STOP"><displayblock/></control>`:        `<control name="stop"/><displayblock/>`,
		`<action name="fileinto"><str>a</str><displayblock><comment>in</comment><displayblock/></displayblock>` +
			`<postamble><comment>after</comment></postamble></action>`: `<action name="fileinto"><str>a</str></action>` +
			`<displayblock><comment>in</comment><displayblock/></displayblock><comment>after</comment>`,
		`<action name="keep"><displayblock stands-for="braces"/></action>`: "",
		`<action name="vendor"><displayblock name="x"/></action>`:          "",

		`<u:p` + u + `>un<u:b>believ</u:b>able</u:p>`:                                  "",
		`<u:p` + u + `><u:b>un</u:b><u:i>able</u:i></u:p>`:                             "",
		`<u:p` + u + `><u:b>a</u:b> <u:i>b</u:i></u:p>`:                                "",
		`<u:sep` + u + ` xml:space="preserve"> </u:sep>`:                               "",
		`<displaydata><p>a <b><i>b</i></b> c</p><sep> </sep></displaydata>`:            "",
		`<displaydata><p><b>a</b> <b>b</b></p></displaydata>`:                          "",
		`<u:a` + u + `><?app hint?>x<?bare?></u:a>`:                                    "",
		`<displaydata><?app a < b?><a><?app *?>/</a></displaydata>`:                    `<displaydata><?app a < b?><a><?app *?>`,
		`<u:a select="/q:x"/>`:                                                         `<u:a` + uq + ` select="/q:x"/>`,
		`<u:a select="u:y[child::q:x]"/>`:                                              `<u:a` + uq + ` `,
		`<u:a>see q:name</u:a>`:                                                        `<u:a` + uq + `>`,
		`<u:a>faq:name</u:a>`:                                                          `<u:a` + u + `>`,
		`<displayblock when="not(q:x)"/>`:                                              `<displayblock xmlns:q="urn:q" `,
		`<displaydata><a>q:x</a></displaydata>`:                                        `<a xmlns:q="urn:q">`,
		`<action name="keep"><postamble><comment>a</comment></postamble></action>`:     "",
		`<action name="a"><num>1</num><postamble><u:a` + u + `/></postamble></action>`: "",

		`<control name="if"><test name="true"/><action name="keep"><preamble><comment>a</comment></preamble><postamble>` +
			`<comment>b */</comment><comment>c&#10;d</comment><displaydata><e/></displaydata><comment>f</comment></postamble></action>` +
			`<control name="stop"/></control>`: "<preamble><comment>a</comment></preamble><postamble>" +
			"<comment>b */</comment><comment>c\nd</comment>" +
			`<displaydata><e/></displaydata><comment>f</comment></postamble></action><control name="stop"/>`,
	} {
		if want == "" {
			want = content
		}
		for _, style := range checkedStyles {
			script := toSieve(t, sieveOf(content), style)
			back := toXML(t, script)
			if !strings.Contains(unindented(back), want) {
				t.Errorf("style %d: %s\n----\n%s\n----\n%s\nwant %s", style, content, script, back, want)
			}
			if again := toXML(t, toSieve(t, back, style)); string(again) != string(back) {
				t.Errorf("style %d: a second trip changes\n%s\nto\n%s", style, back, again)
			}
		}
	}
}

func TestMarkupGetsNoWhiteSpace(t *testing.T) {
	for _, markup := range []string{
		`<u:p xmlns:u="urn:u"><u:b>un</u:b><u:i>able</u:i></u:p>`,
		"<u:p xmlns:u=\"urn:u\">\n\t<u:b/>\n</u:p>",
		"<p>a<b><i/></b></p>",
		"<p xml:space=\"preserve\">\n<b/>\n\n</p>",
	} {
		document := sieveOf("<displaydata>" + markup + "</displaydata>")
		for _, style := range checkedStyles {
			if back := toXML(t, toSieve(t, document, style)); !strings.Contains(string(back), markup) {
				t.Errorf("style %d: %s came back as\n%s", style, markup, back)
			}
		}
	}
}

func TestAWarningNamesWhatIsDropped(t *testing.T) {
	for content, want := range map[string]string{
		`<displaydata kind="a"/>`:                                 "attribute kind ",
		`<displaydata xml:lang="de"/>`:                            "attribute xml:lang ",
		`<displaydata>un<b>believ</b>able</displaydata>`:          "text directly in <displaydata>",
		`<?app hint?>`:                                            "<?app?>",
		`<action name="a"><str>x<?app y?></str></action>`:         "<?app?>",
		`<displayblock><comment><?app?></comment></displayblock>`: "<?app?>",
	} {
		for _, style := range []convert.Style{convert.Corrected, convert.Pretty, convert.Exact} {
			out, findings := convert.ToSieve("", sieveOf("\n"+content), style)
			if findings.HasErrors() || len(findings) != 1 || findings[0].Severity != diag.Warning || findings[0].Line != 2 ||
				!strings.Contains(findings[0].Message, want) {
				t.Errorf("style %d: %s gives %s%v", style, content, out, findings)
			}
		}
	}
	out, findings := convert.ToSieve("", sieveOf(`<u:a><?app */ discard; /*?></u:a>`), convert.Corrected)
	if strings.Contains(string(out), "discard") || !strings.Contains(fmt.Sprint(findings), "<?app?> is dropped") {
		t.Errorf("an instruction that would end its comment gives %s%v", out, findings)
	}
}

func TestEximsFirstLineStaysFirst(t *testing.T) {
	for _, first := range []string{"# Sieve filter\n", "#sieve  FILTER <<= keep this line\n"} {
		for _, rest := range []string{"", "require \"fileinto\";\n", "# more\nif true { keep; }\n"} {
			for _, style := range checkedStyles {
				if back := toSieve(t, toXML(t, []byte(first+rest)), style); !strings.HasPrefix(string(back), first) {
					t.Errorf("style %d: %q came back as %q", style, first+rest, back)
				}
			}
		}
	}
}

func TestDefaultAttributesCountForEveryReader(t *testing.T) {
	for attribute, valid := range map[string]bool{`name CDATA "keep"`: true, `name CDATA "keep" foo CDATA "x"`: false} {
		document := append([]byte("<!DOCTYPE sieve [<!ATTLIST action "+attribute+">]>"), sieveOf("<action/>")...)
		_, findings := convert.ToSieve("", document, convert.Corrected)
		if verdict := validate.Document("", document, validate.Both); findings.HasErrors() == valid || verdict.HasErrors() == valid {
			t.Errorf("%s: to-sieve says %v, validate says %v", attribute, findings, verdict)
		}
	}
}

func TestLineEndsDoNotMoveAFinding(t *testing.T) {
	for _, content := range []string{"\n\n <action/>\n", "\n<action name='a'>\n</control>", "\n<action name='a'>\n<str>&</str></action>"} {
		_, want := convert.ToSieve("", sieveOf(content), convert.Corrected)
		for _, end := range []string{"\r", "\r\n"} {
			_, got := convert.ToSieve("", sieveOf(strings.ReplaceAll(content, "\n", end)), convert.Corrected)
			if len(got) == 0 || got[0].Line != 3 || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("with %q: got %v, want %v", end, got, want)
			}
		}
	}
}

func TestAFindingInAResultPointsAtItsOrigin(t *testing.T) {
	const script = "keep;\nif true {\n  keep;\n  a \"x\";\n}\nelse { stop; }\n"
	document := toXML(t, []byte(script))
	for templates, want := range map[string]struct {
		inScript, inXML int
		says            string
	}{
		template("s:control/s:action[@name = 'keep']", "<action/>"):              {3, 6, "at /sieve/control[1]/action[1]:"},
		template("s:str", "<num>x</num>"):                                        {4, 8, "at /sieve/control[1]/action[2]/num[1]:"},
		template("s:str", copied+"<new/>"):                                       {4, 7, "at /sieve/control[1]/action[2]/new[1]:"},
		template("s:sieve", reversed):                                            {6, 11, "else must come"},
		template("s:test", `<test name="body"><str>x</str></test>`):              {2, 5, `require "body"`},
		template("s:sieve", `<sieve><xsl:copy-of select="*"/><action/></sieve>`): {1, 1, "at /sieve/action[2]:"},
	} {
		for input, line := range map[string]int{script: want.inScript, string(document): want.inXML} {
			_, findings := rewriting(t, templates).Transform("f", []byte(input), convert.TransformOptions{})
			if len(findings) != 1 || findings[0].Line != line || !strings.Contains(findings[0].Message, want.says) {
				t.Errorf("%s\n got %v\nwant line %d and %q", templates, findings, line, want.says)
			}
		}
	}
}

func TestADefaultNamespaceThatOnlyAValueUsesIsKept(t *testing.T) {
	const start = `<s:sieve xmlns:s="` + namespace + `" xmlns:u="urn:u" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`
	for rest, want := range map[string]string{
		`><u:a xmlns="urn:d" ref="x"/>`:                              ` xmlns="urn:d"`,
		`><u:a><u:b xmlns="urn:d">x</u:b></u:a>`:                     `<u:b xmlns="urn:d">`,
		` xmlns="urn:d"><u:a ref="x"/>`:                              ` xmlns="urn:d"`,
		` xmlns="urn:d"><s:displaydata><u:a>x</u:a></s:displaydata>`: ` xmlns="urn:d"`,
		`><s:displaydata><u:a xsi:type="x"/></s:displaydata>`:        ` xmlns=""`,
	} {
		for _, style := range checkedStyles {
			if back := toXML(t, toSieve(t, []byte(start+rest+"</s:sieve>"), style)); !strings.Contains(string(back), want) {
				t.Errorf("%v: %s came back as\n%s", style, rest, back)
			}
		}
	}
}
