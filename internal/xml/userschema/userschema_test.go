package userschema

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func xsd(body string) string {
	return `<xs:schema xmlns:xs="` + xsdNamespace + `" xmlns:u="urn:u" targetNamespace="urn:u" elementFormDefault="qualified">` +
		"\n" + body + "</xs:schema>"
}

func rng(body string) string {
	return `<grammar xmlns="` + relaxNGNamespace + `" ns="urn:u" datatypeLibrary="` +
		xsdNamespace + `-datatypes">` + "\n" + body + "</grammar>"
}

func sch(body string) string {
	return `<schema xmlns="` + schematronNamespace + `"><ns prefix="s" uri="urn:ietf:params:xml:ns:sieve"/><ns prefix="u" uri="urn:u"/>` +
		"\n" + body + "</schema>"
}

func inRule(body string) string {
	return sch(`<pattern><rule context="u:n">` + body + "</rule></pattern>")
}

func inSieve(body string) string {
	return `<sieve xmlns="urn:ietf:params:xml:ns:sieve" xmlns:u="urn:u">` + "\n" + body + "</sieve>"
}

// load writes pairs of name and text to a new current folder, and compiles the first.
func load(t *testing.T, pairs ...string) ([]*Schema, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(pairs); i += 2 {
		if err := os.MkdirAll(filepath.Dir(pairs[i]), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(pairs[i], []byte(pairs[i+1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return new(Cache).Load(pairs[:1])
}

// expect checks a text, and wants for each finding a "LINE:COLUMN part of the rest".
func expect(t *testing.T, schemas []*Schema, text string, want ...string) {
	t.Helper()
	findings, unread := Check(schemas, "in", []byte(text))
	findings = append(findings, unread...)
	ok := len(findings) == len(want)
	for i := 0; ok && i < len(want); i++ {
		at, part, _ := strings.Cut(want[i], " ")
		ok = strings.HasPrefix(findings[i].String(), "in:"+at+":") && strings.Contains(findings[i].String(), part)
	}
	if !ok {
		t.Errorf("%s\ngot  %v\nwant %q", text, findings, want)
	}
}

const (
	numberXSD = `<xs:element name="n" type="xs:int"/><xs:element name="box"><xs:complexType><xs:sequence>` +
		`<xs:element name="item" type="xs:int" maxOccurs="9"/></xs:sequence></xs:complexType></xs:element>`
	numberRNG = `<start><choice><ref name="n"/><element name="box"><oneOrMore><element name="item">` +
		`<data type="int"/></element></oneOrMore></element></choice></start>` +
		`<define name="n"><element name="n"><data type="int"/></element></define>`
	numberRule = `<rule xmlns="` + schematronNamespace +
		`" context="u:n|u:item"><assert test="number() = number()">"<value-of select="."/>" is not an integer</assert></rule>`
)

func TestFindingsAreWhereTheUserWrote(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` +
		xsd(numberXSD))
	const mail = `<Message xmlns="urn:ietf:params:email-xml:">` + "\n" + ` <n xmlns="urn:u">x</n><content>a</content></Message>`
	for name, files := range map[string][]string{
		"xsd": {"a.xsd", xsd(numberXSD)},
		"xsd included": {
			"a b/a.XSD", xsd(`<xs:include schemaLocation="sub/b%20%C3%BC.xsd"/>`), "a b/sub/b ü.xsd",
			xsd(`<xs:include schemaLocation="../a.XSD"/><xs:include schemaLocation="c.xsd"/>`), "a b/sub/c.xsd", wide,
		},
		"xsd imported": {
			"a.xsd", `<schema xmlns="` + xsdNamespace + `"><import namespace="urn:u" schemaLocation="b.xsd"/></schema>`,
			"b.xsd", xsd(numberXSD),
		},
		"rng": {"a.rng", rng(numberRNG)},
		"rng included": {
			"ü #%/a.rng", rng(`<include href="sub/b.rng"/>`), "ü #%/sub/b.rng",
			rng(`<start><externalRef href="c.rng"/></start>`), "ü #%/sub/c.rng", rng(numberRNG),
		},
		"sch":          {"a.sch", sch("<pattern>" + numberRule + "</pattern>")},
		"sch included": {"a.sch", sch(`<pattern><include href="b.sch"/></pattern>`), "b.sch", numberRule},
	} {
		t.Run(name, func(t *testing.T) {
			schemas, err := load(t, files...)
			if err != nil {
				t.Fatal(err)
			}
			expect(t, schemas, inSieve(`<n xmlns="urn:other">x</n>`))
			if schemas[0].Matched() {
				t.Error("it matched another vocabulary")
			}
			expect(t, schemas, inSieve(`<u:n>1</u:n><u:box><u:item>2</u:item></u:box>`))
			if !schemas[0].Matched() {
				t.Error("it matched nothing")
			}
			var threads sync.WaitGroup
			for range 8 {
				threads.Go(func() {
					const wrong = ` "x" is not an integer`
					expect(t, schemas, inSieve("<u:n>x</u:n>\n<displaydata><u:box>\n"+
						"<u:item>1</u:item> <u:item>x</u:item></u:box></displaydata>"), "2:1"+wrong, "4:20"+wrong)
					expect(t, schemas, "keep;\r\n/* [/ <n xmlns='urn:u' >1</n>\r\n <box xmlns='urn:u'><!-- <item> -->\r\n"+
						"  <item>x</item></box> /] */", "4:3"+wrong)
					expect(t, schemas, "if true {\n/* [|\n <n xmlns='urn:u'>x</n> |] */ keep; }", "3:2"+wrong)
					expect(t, schemas, "/* [/ <n xmlns='urn:u'>x /] */", "1:1 structured-comment")
					expect(t, schemas, mail, "2:2"+wrong)
					expect(t, schemas, "Content-Type: message/email+xml\n\n"+mail, "4:2"+wrong)
				})
			}
			threads.Wait()
		})
	}
}

func TestWhatASchemaChecks(t *testing.T) {
	const keeps = `<element xmlns="` + relaxNGNamespace +
		`" ns="urn:ietf:params:xml:ns:sieve" name="sieve"><zeroOrMore><element name="action">` +
		`<attribute name="name"><value>keep</value></attribute></element></zeroOrMore></element>`
	for name, c := range map[string]struct {
		files []string
		text  string
		want  []string
	}{
		"misspelt": {[]string{"a.xsd", xsd(numberXSD)}, inSieve("<u:boxx/>"), []string{"2:1 did you mean <u:box>?"}},
		"attribute": {[]string{"a.xsd", xsd(`<xs:attribute name="rank" type="xs:int"/>`)},
			"/* [* xmlns:u='urn:u' u:rank='1' u:rnak='1' */ /* *] */\n/* [* xmlns:u='urn:u' u:rank='x' */ /* *] */",
			[]string{"1:1 no global attribute u:rnak", `2:1 the attribute rank of <displayblock>: "x"`}},
		"prefix in an attribute": {[]string{"a.xsd", xsd(`<xs:attribute name="kind" type="xs:QName"/>`)},
			inSieve("<displayblock xmlns:p='urn:p' u:kind='p:a'/><displayblock u:kind='a'/>\n<displayblock u:kind='p:a'/>"),
			[]string{"3:1 no corresponding namespace", "3:1 xs:QName"}},
		"from an entity": {
			[]string{"a.xsd", xsd(numberXSD)}, `<!DOCTYPE sieve [<!ENTITY e "<n xmlns='urn:u'>x</n>">]>` + inSieve("\n &e;"),
			[]string{"3:2 not an integer"},
		},
		"misspelt where it passes": {[]string{"a.xsd", xsd(`<xs:element name="box"/>`)},
			inSieve(`<u:box><u:boxx/></u:box><box xmlns="urn:uu"/><displayblock u:rnak="1"/>`), nil},
		"prefix in a value": {
			[]string{"a.xsd", xsd(`<xs:element name="n" type="xs:QName"/>`)},
			inSieve(`<displaydata xmlns:p="urn:p"><u:n>p:a</u:n></displaydata>`), nil,
		},
		"whole document": {[]string{"a.rng", keeps}, "keep;\ndiscard;", []string{"2:1 <action>"}},
		"part of the RFC's": {[]string{
			"a.xsd", `<schema xmlns="` + xsdNamespace +
				`" targetNamespace="urn:ietf:params:xml:ns:sieve"><element name="num" type="byte"/></schema>`,
		},
			"if size :over 1K { keep; }", []string{`1:15 "1024"`}},
		"overridden start": {[]string{
			"a.rng", rng(`<include href="b.rng"><start><ref name="n"/></start></include>`), "b.rng", rng(numberRNG),
		},
			inSieve("<u:box/>"), []string{"2:1 has no <u:box>"}},
		"errors at a neighbour": {[]string{"a.rng",
			rng(`<start><element name="m"><attribute name="k"><value>a</value></attribute><interleave>` +
				`<element name="o"><empty/></element><optional><element name="p"><value>low</value>` +
				`</element></optional></interleave></element></start>`)},
			inSieve("<u:m k='b'>\n<u:o/></u:m>\n<u:m k='a'><u:o/>\n<u:p>mid</u:p></u:m>"),
			[]string{"2:1 <u:m>: an attribute", "5:1 <u:p>"}},
		"wildcard": {[]string{
			"a.rng", rng(`<start><element><nsName><except><name>free</name></except></nsName><empty/></element></start>`),
		},
			inSieve("<u:free>x</u:free>\n<u:a>x</u:a>"), []string{"3:1 <u:a>"}},
		"first rule of each pattern": {[]string{"a.sch", sch(`<pattern><rule context="u:*"><report test="1">one</report>` +
			`</rule><rule context="u:n"><report test="1">two</report></rule></pattern>` +
			`<pattern><rule context="u:n" role="info"><report test="1">three</report><assert test="@a" role="WARNING"/></rule></pattern>`)},
			inSieve("<u:n/>"), []string{"2:1 error: one", "2:1 note: three", "2:1 warning: this fails the test @a"}},
		"let and extends": {[]string{"a.sch",
			sch(`<let name="a" value="count(//u:n)"/><pattern><let name="b" value="$a + 1"/><rule abstract="true" id="r">` +
				"<report test='$c'><name/> in <name path='..'/>:\n <emph>{100%s} &lt;</emph> <value-of select='$c'/></report></rule>" +
				`<rule context="u:n"><let name="c" value="$b * 2"/><extends rule="r"/></rule></pattern>`)},
			inSieve("<u:n/>"), []string{"2:1 u:n in sieve: {100%s} < 4 (a.sch)"}},
		"other contexts": {[]string{"a.sch", sch(`<pattern><rule context="/"><report test="1">top</report></rule>` +
			`<rule context="@name"><report test="1">attribute</report></rule>` +
			`<rule context="text()"><report test="normalize-space()">text</report></rule></pattern>`)},
			"\nredirect\n\"a\";", []string{"1:1 top", "2:1 attribute", "3:1 text"}},
		"table": {[]string{
			"a.sch", inRule(`<assert test="document('t.xml')//v[. = current()]">unknown</assert>`), "t.xml", "<t><v>1</v></t>",
		},
			inSieve("<u:n>1</u:n>\n<u:n>2</u:n>"), []string{"3:1 unknown"}},
		"table outside": {
			[]string{"in/a.sch", inRule(`<assert test="document('../t.xml')"/>`), "t.xml", "<t/>"},
			inSieve("<u:n/>"), []string{"1:1 only in its own folder"},
		},
		"wrong type": {[]string{"a.sch", inRule(`<assert test="count(1)"/>`)}, inSieve("<u:n/>"), []string{"1:1 a.sch:2 could not be run"}},
	} {
		t.Run(name, func(t *testing.T) {
			schemas, err := load(t, c.files...)
			if err != nil {
				t.Fatal(err)
			}
			expect(t, schemas, c.text, c.want...)
		})
	}
}

func TestRefusals(t *testing.T) {
	for want, files := range map[string][]string{
		`"trang a.rnc a.rng"`:                 {"a.rnc", "element a { text }"},
		"must end in .xsd":                    {"a.dtd", ""},
		"a.xsd:1:1: error: the file is empty": {"a.xsd", ""},
		"not a schema":                        {"a.xsd", "<a/>"},
		"would check nothing; declare":        {"a.xsd", xsd("")},
		"b.xsd:2:1: error: this schema does not compile": {
			"a.xsd", xsd(`<xs:include schemaLocation="b.xsd"/>`), "b.xsd", xsd(`<xs:element name="n" type="xs:itn"/>`),
		},
		"a.xsd:2:1: error: cannot read gone.xsd": {
			"a.xsd", xsd(`<xs:import namespace="urn:b" schemaLocation="gone.xsd"/>` + numberXSD),
		},
		"a.xsd:2:1: error: cannot read b.xsd: a schema": {
			"in/a.xsd", xsd(`<xs:include schemaLocation="../b.xsd"/>`), "b.xsd", xsd(numberXSD),
		},
		"Schematron inside another":                      {"a.rng", rng(numberRNG + numberRule)},
		"a.rng:2:1: error: this schema does not compile": {"a.rng", rng(`<start><ref name="gone"/></start>`)},
		"recursion":            {"a.rng", rng(`<include href="a.rng"/>`)},
		"Schematron 1.5":       {"a.sch", `<schema xmlns="` + oldSchematronNamespace + `"/>`},
		`queryBinding="xslt2"`: {"a.sch", `<schema xmlns="` + schematronNamespace + `" queryBinding="xslt2"/>`},
		"a.sch:2:1: error: <phase> is not supported": {"a.sch", sch(`<phase id="a"/>`)},
		"<x:key> is not supported":                   {"a.sch", sch(`<x:key xmlns:x="http://www.w3.org/1999/XSL/Transform"/>`)},
		"attribute is-a of <pattern>":                {"a.sch", sch(`<pattern is-a="a"/>`)},
		"attribute diagnostics of <assert>":          {"a.sch", inRule(`<assert test="1" diagnostics="d"/>`)},
		"<rule> cannot stand in <schema>":            {"a.sch", sch(numberRule)},
		"needs the attribute test":                   {"a.sch", inRule(`<assert/>`)},
		"not XPath 1.0":                              {"a.sch", inRule(`<assert test="1) or (1"/>`)},
		"matches() is not supported":                 {"a.sch", inRule(`<assert test="matches(., 'a')"/>`)},
		"prefix v is not declared":                   {"a.sch", inRule(`<assert test="child::v:a"/>`)},
		"defines $v":                                 {"a.sch", inRule(`<assert test="$v"/>`)},
		"no rule with":                               {"a.sch", inRule(`<extends rule="r"/>`)},
		"extends itself": {
			"a.sch", inRule(`<extends rule="r"/></rule><rule abstract="true" id="r"><extends rule="r"/>`),
		},
		"includes itself": {"a.sch", sch(`<include href="a.sch"/>`)},
		"has an <assert>": {"a.sch", inRule("")},
		"write s:action":  {"a.sch", sch(`<pattern><rule context="action"><assert test="1"/></rule></pattern>`)},
		"a.sch:2:10: error: this schema does not compile:": {
			"a.sch", sch(`<pattern><rule context="ancestor::u:n"><assert test="1"/></rule></pattern>`),
		},
	} {
		t.Run(want, func(t *testing.T) {
			if _, err := load(t, files...); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestLinkOutOfTheFolder(t *testing.T) {
	if _, err := load(t, "b.xsd", xsd(numberXSD), "in/a.xsd", xsd(`<xs:include schemaLocation="b.xsd"/>`)); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("../b.xsd", "in/b.xsd"); err != nil {
		t.Fatal(err)
	}
	if _, err := new(Cache).Load([]string{"in/a.xsd"}); err == nil || !strings.Contains(err.Error(), "only in its own folder") {
		t.Errorf("got %v", err)
	}
}

func TestNoNetwork(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	address := fmt.Sprintf(`"http://%s/x"`, listener.Addr())
	for _, files := range [][]string{
		{"a.xsd", xsd(`<xs:import namespace="urn:b" schemaLocation=` + address + `/>` + numberXSD)},
		{"a.xsd", `<!DOCTYPE s [<!ENTITY e SYSTEM ` + address + `>]>` + xsd(numberXSD+"&e;")},
		{"a.rng", rng(`<include href=` + address + `/>`)},
		{"a.rng", rng(`<start><externalRef href=` + address + `/></start>`)},
		{"a.rng", rng(`<include xml:base=` + address + ` href="b.rng"/>`), "b.rng", rng(numberRNG)},
		{"a.sch", sch(`<include href=` + address + `/>`)},
	} {
		if _, err := load(t, files...); err == nil {
			t.Errorf("%s was accepted", files[1])
		}
	}
	for want, files := range map[string][]string{
		"2:1 not an integer":  {"a.xsd", `<!DOCTYPE s SYSTEM ` + address + `>` + xsd(numberXSD)},
		"1:1 only local file": {"a.sch", inRule(`<assert test='document(` + address + `)'/>`)},
	} {
		schemas, err := load(t, files...)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, schemas, inSieve("<u:n>x</u:n>"), want)
	}
	_ = listener.SetDeadline(time.Now().Add(50 * time.Millisecond))
	if _, err := listener.Accept(); err == nil {
		t.Error("a schema opened a connection")
	}
}

func TestSchematronSeesBothSpellingsAlike(t *testing.T) {
	schemas, err := load(t, "a.sch", sch(`<pattern><rule context="s:action[@name = 'discard']">`+
		`<report test="s:tag = 'x' and s:num = '5'"><value-of select="position()"/> of <value-of select="last()"/>`+
		`</report></rule></pattern>`))
	if err != nil {
		t.Fatal(err)
	}
	expect(t, schemas, "keep;\nDiscard :X 05;", "2:1 2 of 2")
	expect(t, schemas, inSieve("<action name='keep'/>\n<action name=' Discard'><tag>X </tag><num>+05</num></action>"), "3:1 2 of 2")
}

func TestUnprefixedNames(t *testing.T) {
	namespaces := map[string]string{"s": "urn:ietf:params:xml:ns:sieve", "u": "urn:u"}
	for xpath, want := range map[string]string{
		"str = 'a'": "str", "s:test/str": "str", "count(../action) > 1": "action", "not(s:test[tag])": "tag", "u:n or (num)": "num",
		"ancestor::control": "control", "u:n[/sieve]": "sieve", "u:n | *[1]/list": "list",
		"u:n and .//comment": "comment", "current()/str": "str",
		"@test = 'str'": "", "attribute::list": "", "u:n/list": "", "u:n[list]": "", "u:n[1]/list": "", "(u:n)/list": "", "comment()": "",
		"document('t.xml')//list[tag]": "", "$table/list": "", "s:displaydata/list": "", "s:str": "", "$test": "",
	} {
		if got, _ := findUnprefixed(xpath, false, namespaces); got != want {
			t.Errorf("%s: got %q, want %q", xpath, got, want)
		}
	}
	for _, body := range []string{
		`<assert test="str"/>`, `<let name="a" value="str"/><assert test="1"/>`, `<report test="1"><value-of select="str"/></report>`,
	} {
		for context, refused := range map[string]bool{"s:action": true, "u:n": false, "u:n | s:action": false} {
			if _, err := load(t, "a.sch", sch(`<pattern><rule context="`+context+`">`+body+"</rule></pattern>")); (err != nil) != refused {
				t.Errorf("%s in %s: got %v", body, context, err)
			}
		}
	}
}
