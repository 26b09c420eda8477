package batch

import (
	"os"
	"strings"
	"testing"
)

func TestMatches(t *testing.T) {
	t.Chdir(t.TempDir())
	types := []FileType{Scripts, XMLSieves, Mail, EmailXML, TestFiles}
	for _, c := range []struct{ name, text, want string }{
		{"a.SIEVE", "keep;", Scripts.Name},
		{"a.xml", "<s:sieve xmlns:s='x'/>", XMLSieves.Name},
		{"late.xml", "<!--" + strings.Repeat(" ", 9000) + "--><sieve/>", XMLSieves.Name},
		{"pom.xml", "<project><sieve/></project>", ""},
		{"sieve.txt", "<sieve/>", ""},
		{"a.eml", "From: a@example.com\n\n", Mail.Name},
		{"m.xml", "<Message xmlns='urn:ietf:params:email-xml:'/>", EmailXML.Name},
		{"a.sievetest.yml", "", TestFiles.Name},
		{"a.yaml", "", ""},
	} {
		if err := os.WriteFile(c.name, []byte(c.text), 0o666); err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, fileType := range types {
			if fileType.Matches(c.name) {
				got += fileType.Name
			}
		}
		if got != c.want {
			t.Errorf("%s is %q, want %q", c.name, got, c.want)
		}
	}
	if !XMLSieves.Matches("missing.xml") {
		t.Error("a file that cannot be read would go unreported")
	}
}
