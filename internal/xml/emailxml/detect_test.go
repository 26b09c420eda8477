package emailxml

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/text/source"
)

func TestKindsOfFile(t *testing.T) {
	const root = `<e:Message xmlns:e="URN:ietf:params:email-xml:">`
	for text, want := range map[string]string{
		root: "document",
		"<!--" + strings.Repeat(" ", 5000) + "-->" + root:                                       "document",
		"Content-Type: multipart/related; boundary=b\n\n--b\nContent-Type: message/email+xml\n": "document",
		"Content-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n":         "mail",
		"From a Thu Jan  1 00:00:00 2026\nSubject: a\n":                                         "mail",
		"<a><b>" + root:               "document",
		"<a><!--" + root + "--></a>":  "",
		"<sieve><displaydata>" + root: "",
		"<xsl:stylesheet>" + root:     "",
		"Content-Type: multipart/related; boundary=b; start=p\n\n--b\nContent-Type: message/email+xml\n\n--b\nContent-ID: <p>\n": "mail",
		"<message>other</message>":         "",
		"#to: me\nkeep;":                   "",
		"if header :is \"to\" \"a\" {}\n":  "",
		"vacation text:\nSubject: a\n.\n;": "",
	} {
		if is, isMail := Is([]byte(text)), IsMail([]byte(text)); is != (want == "document") || isMail != (want == "mail") {
			t.Errorf("%.80q: Is %v, IsMail %v", text, is, isMail)
		}
		file := source.FromText("", text)
		if is, isMail := IsFile(file), isMailFile(file); is != (want == "document") || isMail != (want == "mail") {
			t.Errorf("%.80q: IsFile %v, isMailFile %v", text, is, isMail)
		}
	}
}

func TestDocumentLeavesOutTheParts(t *testing.T) {
	xml, findings := Document("m", []byte("Subject: a\nContent-Type: text/html\n\n<p>page"))
	if text := string(xml); findings != nil || !strings.HasPrefix(text, "<?xml") ||
		!strings.Contains(text, `content="cid:`) || strings.Contains(text, "page") {
		t.Errorf("got %v\n%s", findings, xml)
	}
}
