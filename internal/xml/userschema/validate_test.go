package userschema

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

func TestStandardAndUserSchemasTogether(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.sch")
	err := os.WriteFile(path,
		[]byte(`<schema xmlns="http://purl.oclc.org/dsdl/schematron"><ns prefix="s" uri="urn:ietf:params:xml:ns:sieve"/>
<pattern><rule context="s:str"><report test="text()[1] = 'ab'">forbidden</report></rule></pattern></schema>`), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	user, err := new(Cache).Load([]string{path})
	if err != nil {
		t.Fatal(err)
	}
	const start = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">` + "\n"
	action := func(text string) string { return `<action name="x"><str>` + text + "</str></action>\n" }
	for text, want := range map[string][]string{
		start + action("a") + "</sieve>":              nil,
		start + action("ab") + "<keep/></sieve>":      {"2: forbidden", "3: RFC 5784 has no element"},
		start + action("a<![CDATA[b]]>") + "</sieve>": {"2: forbidden"},
		start + action("&") + "</sieve>":              {`2: write "&"`},
		start + action("\xe9") + "</sieve>":           {"2: the file is not valid UTF-8"},
		"keep;\nx \"ab\";":                            {"2: forbidden"},
		"keep;\nx \"\xe9\";":                          {"2: the file is not valid UTF-8"},
		"Subject: a\r\n\r\n":                          {"1: this is a message"},
		`<!DOCTYPE sieve [<!ENTITY e "ab">]>` + start + action("&e;") + "</sieve>": {"2: forbidden", "2: libxml2 cannot check the entity"},
	} {
		file, decodeErrors := xmldoc.Decode("f", []byte(text), nil)
		findings := Validate(file, decodeErrors, xmlvalid.Both, user)
		if !slices.EqualFunc(findings, want, func(f diag.Finding, prefix string) bool {
			return strings.HasPrefix(fmt.Sprintf("%d: %s", f.Line, f.Message), prefix)
		}) {
			t.Errorf("%q: got %v, want %q", text, findings, want)
		}
	}
}

func TestScriptNeedsAUsersSchema(t *testing.T) {
	file, _ := xmldoc.Decode("f", []byte("keep;"), nil)
	if findings := Validate(file, nil, xmlvalid.Both, nil); !findings.HasErrors() {
		t.Errorf("got %v", findings)
	}
}

func TestTypesOfTheUsersSchema(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.xsd")
	const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:u"><element name="n"/>
		<simpleType name="rank"><restriction base="int"/></simpleType></schema>`
	if err := os.WriteFile(path, []byte(schema), 0o666); err != nil {
		t.Fatal(err)
	}
	user, err := new(Cache).Load([]string{path})
	if err != nil {
		t.Fatal(err)
	}
	const sieve = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`
	for _, around := range []string{
		sieve + "%s</sieve>", "<!DOCTYPE sieve>" + sieve + "%s</sieve>", sieve + "<displaydata>%s</displaydata></sieve>", "/* [/ %s /] */",
		`<Message xmlns="urn:ietf:params:email-xml:">%s<content>a</content></Message>`,
	} {
		for _, name := range []string{"u:n", "u:undeclared", "v:other"} {
			for rest, valid := range map[string]bool{`"u:rank">1`: true, `"u:rank">high`: false, `"u:rnak">1`: false} {
				text := fmt.Sprintf(around, "<"+name+
					` xmlns:u="urn:u" xmlns:v="urn:v" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type=`+rest+"</"+name+">")
				file, _ := xmldoc.Decode("f", []byte(text), nil)
				if findings := Validate(file, nil, xmlvalid.Both, user); (len(findings) == 0) != valid {
					t.Errorf("%s\ngives %v", text, findings)
				}
			}
		}
	}
}
