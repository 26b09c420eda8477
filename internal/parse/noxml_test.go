package parse

import "testing"

func TestNoXMLTellsEmailXMLFromMail(t *testing.T) {
	const related = "MIME-Version: 1.0\nContent-Type: multipart/related;\n boundary=\"a:b\"\n" +
		"\n--a:b\nContent-Type: Message/Email+XML\n\n<x/>"
	for text, want := range map[string]bool{
		"<Message/>": true,
		"Content-Type: message/rfc822+xml\n\n<x/>": true,
		related:                             true,
		"From: ann@example.com\n" + related: false,
		"MIME-Version: 1.0\nSubject: message/email+xml\n\n": false,
		"Content-Type: text/plain\n\nHello":                 false,
		"# message/email+xml\nkeep;":                        false,
		"":                                                  false,
	} {
		if got := NoXML.IsMail([]byte(text)); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}
