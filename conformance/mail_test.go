//go:build conformance

package conformance

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/xml/emailxml"
)

// messages calls check, in parallel, on our messages and those in the folder $MAIL_CORPUS.
func messages(t *testing.T, check func(t *testing.T, path string)) {
	for _, root := range []string{"../email/testdata", os.Getenv("MAIL_CORPUS")} {
		if root == "" {
			continue
		}
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err == nil && filepath.Ext(path) == ".eml" {
				t.Run(strings.TrimPrefix(path, root+"/"), func(t *testing.T) {
					t.Parallel()
					check(t, path)
				})
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestPythonSeesTheSameMailAfterTheTrip(t *testing.T) {
	messages(t, func(t *testing.T, path string) {
		document := scratch(t, ".xml", must(t, binary, "mail", "to-xml", path))
		must(t, binary, "validate", document)
		must(t, "python3", "testdata/same_mail.py", path, scratch(t, ".eml", must(t, binary, "mail", "to-eml", document)))
	})
}

var ourElements = regexp.MustCompile(`<(hdr:[\w.-]+)`)

// dtdFor extends the DTD by the fields that it lacks, in the way that its comment shows.
func dtdFor(t *testing.T, document []byte) string {
	dtd, err := os.ReadFile("../schemas/email.dtd")
	if err != nil {
		t.Fatal(err)
	}
	_, dtd, _ = bytes.Cut(dtd, []byte("?>"))
	var names []string
	var choices, declarations string
	for _, match := range ourElements.FindAllSubmatch(document, -1) {
		if name := string(match[1]); !slices.Contains(names, name) && !bytes.Contains(dtd, []byte("ELEMENT "+name+" ")) {
			names, choices = append(names, name), choices+" | "+name
			declarations += "<!ELEMENT " + name + " (#PCDATA)> <!ATTLIST " + name + " %header;>\n"
		}
	}
	return scratch(t, ".dtd", []byte(`<!ENTITY % more.fields "`+choices+`">`+string(dtd)+declarations))
}

func TestXmllintAcceptsMailUnderEachSchema(t *testing.T) {
	messages(t, func(t *testing.T, path string) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		document, _ := emailxml.Document(path, data)
		for flag, schema := range map[string]string{"--schema": "../schemas/email.xsd",
			"--relaxng": "../schemas/email.rng", "--dtdvalid": dtdFor(t, document)} {
			must(t, "xmllint", "--noout", flag, schema, scratch(t, ".xml", document))
		}
	})
}

func mailDocument(children string) []byte {
	return []byte(`<emx:Message xmlns:emx="urn:ietf:params:email-xml:" xmlns:rfc822="urn:ietf:params:rfc822:">` +
		children + `</emx:Message>`)
}

func TestEachSchemaRefusesBrokenMail(t *testing.T) {
	const address = `<emx:Address><emx:adrs>mailto:a@b</emx:adrs></emx:Address>`
	for _, children := range []string{
		`<emx:content/><rfc822:subject/>`,
		`<emx:content/><emx:content/>`,
		`<rfc822:from><emx:Group><emx:name>G</emx:name></emx:Group></rfc822:from><emx:content/>`,
		`<rfc822:to>` + address + address + `</rfc822:to><emx:content/>`,
		`<rfc822:to>a@b</rfc822:to><emx:content/>`,
		`<rfc822:to><emx:Address/></rfc822:to><emx:content/>`,
		`<rfc822:subject mustUnderstand="yes"/><emx:content/>`,
		`<subject/><emx:content/>`,
	} {
		path := scratch(t, ".xml", mailDocument(children))
		for _, command := range [][]string{
			{"xmllint", "--noout", "--schema", "../schemas/email.xsd"}, {"xmllint", "--noout", "--relaxng", "../schemas/email.rng"},
			{"xmllint", "--noout", "--dtdvalid", "../schemas/email.dtd"}, {binary, "validate"},
		} {
			if _, _, ok := run(t, command[0], append(command[1:], path)...); ok {
				t.Errorf("%v accepts %s", command, children)
			}
		}
	}
}

// triples returns what rapper reads. A warning makes it fail too.
func triples(t *testing.T, path string) string {
	return string(must(t, "rapper", "--quiet", "--input", "rdfxml", "--output", "ntriples", path))
}

func TestRapperReadsMailAndItsSchemaKnowsEveryTerm(t *testing.T) {
	schema, terms := triples(t, "../schemas/email.rdfs"), regexp.MustCompile(`<urn:ietf:params:[\w:-]+>`)
	messages(t, func(t *testing.T, path string) {
		graph := triples(t, scratch(t, ".rdf", must(t, binary, "mail", "to-rdf", path)))
		if strings.Count(graph, " <urn:ietf:params:email-xml:content> ") != 1 {
			t.Errorf("not one content in\n%s", graph)
		}
		for _, term := range terms.FindAllString(graph, -1) {
			if !strings.Contains("\n"+schema, "\n"+term) {
				t.Errorf("email.rdfs lacks %s", term)
			}
		}
	})
}

func TestRapperFindsTheResourcesInForeignElements(t *testing.T) {
	document := mailDocument(`<x:see xmlns:x="urn:example:" xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" r:resource="urn:example:page" x:title="T"/>` +
		`<x:notify xmlns:x="urn:example:"><emx:Address><emx:adrs>mailto:a@b</emx:adrs></emx:Address></x:notify><emx:content/>`)
	graph := triples(t, scratch(t, ".rdf", must(t, binary, "mail", "to-rdf", scratch(t, ".xml", document))))
	for _, want := range []string{
		`<urn:example:see> <urn:example:page>`, `<urn:example:page> <urn:example:title> "T"`,
		`<urn:example:notify> _:`, `<urn:ietf:params:email-xml:adrs> "mailto:a@b"`,
	} {
		if !strings.Contains(graph, want) {
			t.Errorf("%s is not in\n%s", want, graph)
		}
	}
}

func TestFoldsAndCharsetsReadAsInDovecot(t *testing.T) {
	script := probes([]string{`header :matches "subject" "*|"`, `header :is "subject" "a|"`, `body :text :contains "é 1+1"`})
	script = strings.ReplaceAll(script, "${2}", "|") // a mailbox's name may not end in a space
	for _, value := range []string{
		"\n a", "\n\ta", " \n a", "\t\n  a", "\n \n\t\n a", "\n a \n\tb", " \t a", "\n  =?utf-8?q?a?=", "\n =?utf-8?q?_a?=", "\n =?a",
		" =?iso-8859-1?q?caf\xe9?=", " =?utf-7?q?caf+AOk?= =?UTF7?q?s?=", " =?unicode-1-1-utf-7?q?+AOk-?=",
	} {
		t.Run(strconv.Quote(value), func(t *testing.T) {
			sameDeliveries(t, script, "Subject:"+value+"| \n \nContent-Type: text/plain; charset=utf-7\n\n+AOk 1+-1\n")
		})
	}
}

func TestRapperTakesMarkupForALiteral(t *testing.T) {
	document := mailDocument(`<x:note xmlns:x="urn:example:" a="b"><x:i/></x:note><emx:content type="text/html"><p>a &amp; b</p></emx:content>`)
	graph := triples(t, scratch(t, ".rdf", must(t, binary, "mail", "to-rdf", scratch(t, ".xml", document))))
	if !strings.Contains(graph, `"<p>a &amp; b</p>"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>`) ||
		!strings.Contains(graph, `content-type> "text/html"`) || strings.Count(graph, "\n") != 4 {
		t.Error(graph)
	}
}
