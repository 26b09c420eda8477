package email_test

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/validate"
)

// These documents have the shapes of the drafts' examples, oddities included.
// The conformance tests read the examples themselves.
func TestShapesOfTheDraftsExamples(t *testing.T) {
	const (
		part    = "--cut\nContent-Type: text/plain;charset=UTF-8\nContent-ID: <b@example.org>\n\nThe van is late\n--cut--\n"
		related = "From: ann@example.org\nMIME-Version: 1.0\nContent-Type: text/plain;charset=UTF-8\n" +
			"Content-ID: <b@example.org>\n\nThe van is late"
		inline = "From: ann@example.org\n\nThe van\nis late\n"
		lines  = "\n    The van\n    is late\n  "
		ann    = "<e:Address><e:adrs>mailto:ann@example.org</e:adrs></e:Address>"
	)
	for _, c := range []struct{ name, xml, mail, findings string }{
		{
			"-03 §2.2", "Content-type: multipart/related; boundary=\"cut\";\n    start=\"<a@example.org>\";\n" +
				"    type=\"message/Email+XML\"\n\n" +
				"--cut\nContent-type: Message/Email+XML\nContent-ID: <a@example.org>\n\n" +
				"<e:Message xmlns:e='urn:ietf:params:email-xml:' xmlns:h='urn:ietf:params:rfc822:' e:content='cid:b@example.org'>\n" +
				"<h:from>" + ann + "</h:from></e:Message>\n" + part,
			related, "",
		},
		{
			"-03 §2.3", "Content-type: Message/Email+XML\n\n" +
				"<e:Message xmlns:e='URN:ietf:params:email-xml:' xmlns:h='URN:ietf:params:rfc822:'>\n" +
				"<h:from>" + ann + "</h:from><e:content type='text/plain'>" + lines + "</e:content></e:Message>",
			inline, "",
		},
		{
			"-03 §3.3", "Content-type: Message/Email+XML\n\n" +
				"<Message xmlns='URN:ietf:params:email-xml:' xmlns:h='URN:ietf:params:rfc822:'>\n" +
				"<h:from><Address><adrs>im:ann@example.org</adrs></Address></h:from><h:to><Group><name>Drivers</name></Group></h:to>" +
				plain + "</Message>",
			"", "4:error:mail-address",
		},
		{
			"-03 §3.7.1", document("<h:to><Group><name>Drivers</name><member>" + one + "</member>" +
				"<member><Address><adrs>mailto:c@d</adrs><name>Cy</name></Address></member></Group></h:to>" + plain),
			"To: Drivers: a@b, Cy <c@d>;\n\nHi", "",
		},
		{
			"-00 §2.2, with two types and a start that names no part",
			"Content-type: Multipart/related\nContent-Type: multipart/related; boundary=\"cut\"; " +
				"start=\"<a@example.com>\"; type=\"message/RFC822+XML\"\n\n" +
				"--cut\nContent-Type: Message/RFC822+XML\nContent-ID: <a@example.org>\n\n" +
				"<m:message xmlns:m='URN:IANA:message:rfc822:' content='cid:b@example.org'>" +
				"<m:from>mailto:ann@example.org</m:from></m:message>\n" + part,
			related, "2:warning:mail-guess",
		},
		{
			"-00 §2.3", "Content-Type: Message/RFC822+XML\n\n" +
				"<m:message xmlns:m='URN:IANA:message:rfc822:' content='#t'><m:from>mailto:ann@example.org</m:from>" +
				"<m:message-content name='t' type='text/plain'>" + lines + "</m:message-content></m:message>",
			inline, "",
		},
		{"-00 §3.3", "Content-Type: Message/RFC822+XML\n\n" + old("<from>im:ann@example.org</from>"), "", "4:error:mail-address"},
	} {
		t.Run(c.name, func(t *testing.T) {
			mail, findings := email.ToEML("d", []byte(c.xml))
			if strings.ReplaceAll(string(mail), "\r\n", "\n") != c.mail || places(findings) != c.findings {
				t.Errorf("got %v\n%s", findings, mail)
			}
			if faults := validate.Document("d", []byte(c.xml), validate.Both); faults.HasErrors() {
				t.Errorf("validation gives %v", faults)
			}
			checkUpgrade(t, []byte(c.xml))
		})
	}
}
