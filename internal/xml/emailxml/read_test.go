package emailxml

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

func document(children string) string {
	return `<Message xmlns="` + nsEmail + `" xmlns:h="` + nsRFC822 + `">` + "\n" + children + "</Message>"
}

func TestMistakesHaveTheirLineAndRule(t *testing.T) {
	const content, wrapper = `<content type="text/plain"/>`, "Content-Type: message/Email+XML\n\n"
	for text, want := range map[string]string{
		document(content):                                   "",
		document("<h:subjet/>" + content):                   "2 mail-structure",
		wrapper + document("<h:subjet/>"+content):           "4 mail-structure",
		document("<h:subject/>\n<h:subject/>" + content):    "3 mail-structure",
		document("<h:to>ann@example.com</h:to>" + content):  "2 mail-address",
		document(content + "\n<h:subject>late</h:subject>"): "2 mail-content",
		"Subject: a\n\nb\n":                                 "1 xml-syntax",
	} {
		findings, got := Check("m", []byte(text), xmlvalid.Both, nil), ""
		if len(findings) > 0 {
			got = fmt.Sprint(findings[0].Line, " ", findings[0].Rule)
		}
		if got != want {
			t.Errorf("%q gives %v, want %q", text, findings, want)
		}
	}
}

func TestMailComesBackFromXML(t *testing.T) {
	for _, mail := range []string{
		"From: Ann <ann@example.com>\r\nTo: Team: a@example.com, b@example.com;\r\nX-1/2: odd name\r\n\r\n  Hello\r\n",
		"Subject: page\nMIME-Version: 1.0\nContent-Type: text/html\n\n<p>page",
	} {
		m, findings := Read("m", []byte(mail))
		if findings != nil {
			t.Fatal(findings)
		}
		m, findings = ReadXML("m", m.XML())
		if findings != nil {
			t.Fatal(findings)
		}
		if back, findings := m.Mail(); string(back) != mail || findings != nil {
			t.Errorf("%q comes back as %q, %v", mail, back, findings)
		}
	}
}

func TestAnyFieldNameHasAnElementName(t *testing.T) {
	for _, name := range []string{"subject", "1st", "x-a/b", "_x0041_", "é"} {
		element := elementName(name)
		if strings.Trim(element, "abcdefghijklmnopqrstuvwxyz0123456789_-") != "" || fieldName(element) != name {
			t.Errorf("%q becomes %q, and then %q", name, element, fieldName(element))
		}
	}
}

func TestDedent(t *testing.T) {
	for content, want := range map[string]string{"\n    a\n      b\n\n    c\n  ": "a\n  b\n\nc\n", "  a\n  b": "  a\n  b"} {
		if got := dedent(content); got != want {
			t.Errorf("%q gives %q", content, got)
		}
	}
}

func TestSkippingRelaxNGIsSaid(t *testing.T) {
	large := []byte(document(strings.Repeat("<h:comments>a</h:comments>", maxRelaxNGNodes/2) + `<content type="text/plain"/>`))
	findings := Check("m", large, xmlvalid.Both, nil)
	if len(findings) != 1 || findings.HasErrors() || !strings.Contains(findings[0].Message, "Relax NG schema was skipped") {
		t.Errorf("got %v, want a note", findings)
	}
	if findings := Check("m", large, xmlvalid.XSD, nil); findings != nil {
		t.Errorf("with only the XML Schema asked for, got %v", findings)
	}
}
