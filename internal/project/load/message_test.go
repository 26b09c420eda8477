package load

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// filterView lists all that a filter can see of a message.
func filterView(m *message.Message) []string {
	view := []string{fmt.Sprint(m.Size())}
	m.Walk(func(p *message.Part) bool {
		content, _ := p.Content()
		view = append(view, p.Header.String(), fmt.Sprint(p.HasBody), p.Body(), content)
		return true
	})
	return view
}

func emailXML(children string) string {
	return `<Message xmlns="urn:ietf:params:email-xml:" xmlns:h="urn:ietf:params:rfc822:" xmlns:x="urn:x-sievexml:header:">` +
		children + "</Message>"
}

func TestEmailXMLLooksLikeTheMailThatItConvertsTo(t *testing.T) {
	inline := emailXML("<h:subject>" + strings.Repeat("é word\t", 40) +
		`</h:subject><x:é>a</x:é><content type="text/plain">café` + "\n</content>")
	documents := []string{
		inline,
		"Content-Type: multipart/related; boundary=b\n\n--b\nContent-Type: message/Email+XML\n\n" +
			inline + "\n--b\nContent-Type: image/png\n\npng\n--b--\n",
	}
	paths, _ := filepath.Glob("../../../email/testdata/*.golden")
	if len(paths) == 0 {
		t.Fatal("no samples")
	}
	for _, path := range paths {
		data, err := os.ReadFile(strings.TrimSuffix(path, ".golden") + ".eml")
		if err != nil {
			t.Fatal(err)
		}
		xml, _ := email.ToXML(path, data)
		documents = append(documents, string(xml))
	}
	for _, document := range documents {
		m, findings := Message(xmlsupport.Libxml, "m", []byte(document))
		if m == nil {
			t.Fatalf("%v in\n%s", findings, document)
		}
		mail, _ := email.ToEML("m", []byte(document))
		if diff := cmp.Diff(filterView(message.Parse(string(mail))), filterView(m)); diff != "" {
			t.Errorf("%s\n%s", document, diff)
		}
	}
}

func TestEmailXMLThatMailCannotCarryIsRefused(t *testing.T) {
	m, findings := Message(xmlsupport.Libxml, "m",
		[]byte(emailXML(`<h:to><Address><adrs>im:a@example.com</adrs></Address></h:to><content type="text/plain"/>`)))
	if m != nil || len(findings) != 1 || findings[0].Rule != "mail-address" {
		t.Errorf("got %v, %v", m, findings)
	}
}
