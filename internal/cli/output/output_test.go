package output

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var samples = map[Kind]string{
	Script:         "# mine\nvacation \"away\";\n",
	XMLSieve:       `<?xml version="1.0"?><s:sieve xmlns:s="urn:ietf:params:xml:ns:sieve"><s:action name="keep"/></s:sieve>`,
	EmailXML:       `<Message xmlns="urn:ietf:params:email-xml:"/>`,
	Message:        "From: a@example.com\r\n\r\nkeep;\r\n",
	RDF:            `<rdf:RDF xmlns:rdf="x"/>`,
	HTML:           "<!DOCTYPE html>\n<html></html>",
	XML:            "<project/>",
	Text:           "a.sieve: a@example.com\n",
	Coverage:       "TN:\nSF:a.sieve\nend_of_record\n",
	mailboxKind:    "From a@example.com Mon Mar  2 09:30:00 2026\nSubject: x\n\n",
	stylesheetKind: `<xsl:stylesheet xmlns:xsl="x"/>`,
	schemaKind:     `<grammar/>`,
	binaryKind:     "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03",
}

func existing(t *testing.T, name, content string) string {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestOnlyTheSameKindIsReplaced(t *testing.T) {
	for oldKind, old := range samples {
		for kind, data := range samples {
			path := existing(t, "out", old)
			err := new(Writer).Write(path, "in", kind, []byte(data+"\n"))
			if replaced := contentOf(t, path) != old; replaced != (kind == oldKind) || replaced != (err == nil) {
				t.Errorf("%s over %s: replaced is %v, with the error %v", kind, oldKind, replaced, err)
			}
		}
	}
}

func TestKindOfFilesAsPeopleKeepThem(t *testing.T) {
	for _, c := range []struct {
		name, content string
		want          Kind
	}{
		{"filter", "require \"fileinto\"\nif broken", Script},
		{"filter.txt", "\xff\xfek\x00e\x00e\x00p\x00;\x00", Script},
		{"A.SIEVE", "# only a comment", Script},
		{"a.sieve", samples[XMLSieve], XMLSieve},
		{"notes.txt", "My notes.\nkeep;\nrequire \"x\";\n", Text},
		{"README.md", "# Filters\n\nEnd with\n\n    stop;\n\n/* a */ keep;\nThat is all.", Text},
		{"notes", "Dear Ann;\n", Text},
		{"filter", "# a\n/* b **/\nif true {\n  broken", Script},
		{"Inbox", "\n" + samples[mailboxKind], mailboxKind},
		{"Inbox", strings.ReplaceAll("\n"+samples[mailboxKind], "\n", "\r"), mailboxKind},
		{"Inbox", "From - Mon Mar  2 09:30:00 2026\nX-A: \x00\n", mailboxKind},
		{"Inbox", "\x01\x01\x01\x01\nSubject: x\n", mailboxKind},
		{"1.emlx", "12   \nSubject: x\n\n", emlxKind},
		{"a.eml", "\rX-A: 1\rSubject: x\r\rtext\r", Message},
		{"page.HTML", "<h1>Rules</h1>", HTML},
		{"page.html", samples[XMLSieve], XMLSieve},
		{"notes.txt", "From here on, it is easy.\n", Text},
		{".sievexml.yaml", "profile: dovecot\n", settingsKind},
		{"a.sievetest.yaml", "filter: a.sieve\ncases: []\n", TestFile},
	} {
		if got := kindOf(c.name, []byte(c.content)); got != c.want {
			t.Errorf("%s is %s, want %s", c.name, got, c.want)
		}
	}
}

func TestNothingDoesNotReplaceSomething(t *testing.T) {
	for kind, empty := range map[Kind]string{
		Text: " \n", XML: "<?xml version=\"1.0\"?>\n", Coverage: "", Script: "/*\nif x {}\n*/ require \"copy\";\n",
		XMLSieve: `<sieve><control name="require"><str>copy</str></control><comment>x</comment></sieve>`,
	} {
		path := existing(t, "out", samples[kind])
		if err := new(Writer).Write(path, "in", kind, []byte(empty)); !errors.Is(err, ErrEmpty) || contentOf(t, path) != samples[kind] {
			t.Errorf("%s: got %v", kind, err)
		}
		if err := (&Writer{Force: true}).Write(path, "in", kind, []byte(empty)); err != nil || contentOf(t, path) != empty {
			t.Errorf("%s, forced: got %v", kind, err)
		}
		if err := new(Writer).Write(path, "in", kind, []byte(empty)); err != nil {
			t.Errorf("%s, over nothing: got %v", kind, err)
		}
	}
}

func TestAnInputIsKnownUnderAnyName(t *testing.T) {
	path := existing(t, "in", "keep;")
	if err := errors.Join(os.Link(path, path+".hard"), os.Symlink(path, path+".soft")); err != nil {
		t.Fatal(err)
	}
	writer := &Writer{Force: true}
	writer.Protect(path)
	for _, name := range []string{path, path + ".hard", path + ".soft"} {
		if err := writer.Write(name, "in", Script, []byte("stop;")); !errors.Is(err, errInput) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRewriteKeepsAnEditMadeMeanwhile(t *testing.T) {
	path := existing(t, "a.sieve", "discard;")
	if err := Rewrite(path, []byte("keep ;"), []byte("keep;")); err == nil ||
		!strings.Contains(err.Error(), "changed") || contentOf(t, path) != "discard;" {
		t.Errorf("got %v", err)
	}
}

func TestAnEmptyResultIsNamedAsSuchOverAnyKind(t *testing.T) {
	for kind, old := range samples {
		err := (&Writer{EmptyHint: "The cause"}).Write(existing(t, "out", old), "in", Text, nil)
		if !errors.Is(err, ErrEmpty) || !strings.Contains(err.Error(), "The cause. If it is meant to be empty, --force") {
			t.Errorf("over %s: got %v", kind, err)
		}
	}
}

func TestSettingsAreNeverReplaced(t *testing.T) {
	path := existing(t, ".sievexml.yaml", "profile: dovecot\n")
	if err := os.Symlink(path, path+".link"); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{path, path + ".link"} {
		if err := (&Writer{Force: true}).Write(name, "in", Text, []byte("text")); !errors.Is(err, errSettings) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
