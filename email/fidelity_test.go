package email_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/validate"
)

const rdfPrefix = ` xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"`

func TestEveryCommandReportsASecondFieldOfItsKind(t *testing.T) {
	for _, name := range []string{
		"sender", "date", "subject", "message-id", "in-reply-to", "references", "resent-sender", "resent-date", "resent-message-id",
	} {
		value, want := "a", "3:warning:mail-structure"
		switch name {
		case "sender":
			value, want = one, "3:error:mail-address"
		case "resent-sender":
			value, want = one, "3:warning:mail-address"
		}
		element := "<h:" + name + ">" + value + "</h:" + name + ">"
		xml := []byte(document(element + "\n" + element + plain))
		for _, convert := range []func(string, []byte) ([]byte, diag.List){email.ToEML, email.ToXML, email.ToRDF} {
			if out, findings := convert("d", xml); (out == nil) != (name == "sender") || places(findings) != want {
				t.Errorf("%s: got %v\n%s", name, findings, out)
			}
		}
		if findings := validate.Document("d", xml, validate.Both); places(findings) != want {
			t.Errorf("%s: validation gives %v", name, findings)
		}
	}
}

func TestMailWithRepeatedFieldsComesBack(t *testing.T) {
	for _, header := range []string{
		"Subject: a\nDate: x\nSubject: b\n", "Sender: a@b, c@d\n", "Sender: a@b\nSender: c@d\n", "Resent-Date: x\nResent-Date: y\n",
		"Resent-From: a@b\nResent-Sender: c@d\nResent-Sender: e@f\nResent-From: g@h\n",
	} {
		if back := checkRoundTrip(t, []byte(header+"\n")); string(back) != strings.ReplaceAll(header+"\n", "\n", "\r\n") {
			t.Errorf("%q came back as %q", header, back)
		}
	}
}

func TestStoredCopyOfMailWithTwoSubjectsConverts(t *testing.T) {
	const stored = `<?xml version="1.0" encoding="UTF-8"?>
<emx:Message xmlns:emx="urn:ietf:params:email-xml:" xmlns:rfc822="urn:ietf:params:rfc822:">
  <rfc822:subject>a</rfc822:subject>
  <rfc822:subject>b</rfc822:subject>
  <emx:content type="text/plain">Hi</emx:content>
</emx:Message>
`
	mail, findings := email.ToEML("d", []byte(stored))
	if string(mail) != "Subject: a\r\nSubject: b\r\n\r\nHi" || places(findings) != "4:warning:mail-structure" {
		t.Errorf("got %v\n%s", findings, mail)
	}
	checkUpgrade(t, []byte(stored))
}

func TestEmptyLanguageIsKept(t *testing.T) {
	xml := []byte(root + ` xml:lang="en"><h:subject xml:lang="">a</h:subject><h:to><Group xml:lang=""><name>G</name></Group></h:to>` +
		`<content type="text/plain" xml:lang="">Hi</content></Message>`)
	upgraded, _ := email.ToXML("d", xml)
	rdf, _ := email.ToRDF("d", xml)
	for _, out := range [][]byte{upgraded, rdf} {
		if bytes.Count(out, []byte(`xml:lang=""`)) != 3 {
			t.Errorf("got\n%s", out)
		}
	}
}

func TestForeignElementsInRDF(t *testing.T) {
	const (
		start   = `<ext:a xmlns:ext="urn:example:"`
		address = `<emx:Address><emx:adrs>mailto:a@b</emx:adrs></emx:Address>`
	)
	for _, c := range []struct{ element, want, findings string }{
		{`<x:a rdf:resource="urn:r"> </x:a>`, start + ` rdf:resource="urn:r"></ext:a>`, ""},
		{`<x:a rdf:nodeID="n" x:b="c"/>`, start + ` rdf:nodeID="n" xmlns:ext2="urn:example:" ext2:b="c"></ext:a>`, ""},
		{`<x:a rdf:datatype="urn:t">1</x:a>`, start + ` rdf:datatype="urn:t">1</ext:a>`, ""},
		{`<x:a>` + one + `</x:a>`, start + `>` + address + `</ext:a>`, ""},
		{`<x:a>` + one + one + `</x:a>`, start + `>` + address + `</ext:a>` + start + `>` + address + `</ext:a>`, ""},
		{"<x:a><Address xmlns='URN:ietf:params:email-xml:'><adrs>\n mailto:a@b </adrs></Address></x:a>", address, ""},
		{
			`<x:a><rdf:Description rdf:about="urn:r"><!--c--></rdf:Description></x:a>`,
			start + `><rdf:Description rdf:about="urn:r"><!--c--></rdf:Description>`, "",
		},
		{`<x:a rdf:parseType="Resource"><h:date>d</h:date></x:a>`, ` rdf:parseType="Resource"><rfc822:date>d</rfc822:date>`, ""},
		{`<x:a rdf:parseType="Collection">` + one + one + `</x:a>`, ` rdf:parseType="Collection">` + address + address, ""},
		{`<x:a parseType="Literal">` + one + `</x:a>`, ` rdf:parseType="Literal"><Address `, ""},
		{`<x:a><x:b>text</x:b></x:a>`, ` rdf:parseType="Literal"><x:b `, ""},
		{`<x:a x:unit="kg">3</x:a>`, start + `>3</ext:a>`, "2:warning:mail-ignored"},
	} {
		xml := strings.Replace(document(c.element+plain), ">", rdfPrefix+">", 1)
		if rdf, findings := email.ToRDF("d", []byte(xml)); !strings.Contains(string(rdf), c.want) || places(findings) != c.findings {
			t.Errorf("%s gives %v\n%s", c.element, findings, rdf)
		}
	}
}

func TestOurRDFReadsBack(t *testing.T) {
	for _, message := range []string{
		"To: N <a@b>\r\nX-A: =?utf-8?B?AA==?=\r\n\r\n\r\n  Hi\r\n",
		"Content-Type: text/plain; charset=utf-8\r\nMIME-Version: 1.0\r\n\r\nHi",
	} {
		rdf, _ := email.ToRDF("m", []byte(message))
		if back, findings := email.ToEML("d", rdf); string(back) != message || findings != nil {
			t.Errorf("%q came back as %q, %v", message, back, findings)
		}
	}
}

func TestCommentsAroundAWrappedMessageAreKept(t *testing.T) {
	xml, _ := email.ToXML("d", []byte("<!--1--><a><!--2-->"+document(plain)+"<!--3--></a>"))
	if !strings.Contains(string(xml), "<!--1-->\n<!--2-->\n<emx:Message") || !strings.HasSuffix(string(xml), "<!--3-->\n") {
		t.Errorf("got\n%s", xml)
	}
}

func TestStoredCopyOpensHoweverItIsSaved(t *testing.T) {
	const stored = `<?xml version="1.0" encoding="UTF-8"?>
<emx:Message xmlns:emx="urn:ietf:params:email-xml:" xmlns:rfc822="urn:ietf:params:rfc822:">
  <rfc822:sender><emx:Address><emx:adrs>mailto:a@b</emx:adrs></emx:Address></rfc822:sender>
  <rfc822:sender><emx:Address><emx:adrs>mailto:c@d</emx:adrs></emx:Address></rfc822:sender>
  <rfc822:date>x</rfc822:date>
  <rfc822:date>y</rfc822:date>
  <emx:content type="text/plain">Hi</emx:content>
</emx:Message>
`
	_, bare, _ := strings.Cut(stored, "\n")
	for _, saved := range []string{
		stored, "\ufeff" + strings.ReplaceAll(stored, "\n", "\r\n"), strings.NewReplacer("\n  ", "", `"`, "'").Replace(bare),
	} {
		if findings := validate.Document("d", []byte(saved), validate.Both); findings.HasErrors() || len(findings) != 2 {
			t.Errorf("validation gives %v for\n%s", findings, saved)
		}
		if mail, findings := email.ToEML("d", []byte(saved)); string(mail) != "Sender: a@b, c@d\r\nDate: x\r\nDate: y\r\n\r\nHi" {
			t.Errorf("got %v\n%s", findings, mail)
		}
	}
}

func TestStartThatNamesNoPart(t *testing.T) {
	const (
		content = "--b\nContent-ID: <a@x>\n\nbody\n"
		root    = "--b\nContent-Type: message/email+xml\nContent-ID: <h@x>\n\n" +
			"<Message xmlns='urn:ietf:params:email-xml:' content='cid:a@x'/>\n"
	)
	for _, parameters := range []string{"", `; type="message/email+xml"`} {
		for parts, want := range map[string]string{content + root: "1:error:mail-syntax", root + content: "1:warning:mail-guess"} {
			_, findings := email.ToEML("d",
				[]byte(`Content-Type: multipart/related; boundary=b; start="<gone@x>"`+parameters+"\n\n"+parts+"--b--\n"))
			if places(findings) != want || !strings.Contains(findings[0].Message, "<gone@x> that start= names") {
				t.Errorf("%q: got %v, want %s", parameters+parts, findings, want)
			}
		}
	}
}
