package xmldoc

import (
	"bytes"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var saved = map[string]string{
	"\xef\xbb\xbf#é":                   "#é",
	"\xff\xfe#\x00\xe9\x00":            "#é",
	"\x00#\x00\xe9":                    "#é",
	"\xff\xfe\x00\x00#\x00\x00\x00":    "#",
	"#\x80":                            "#€",
	"#é":                               "#é",
	"<?xml encoding='latin1'?><a>\xe9": "<?xml encoding='latin1'?><a>é",
	"<?xml encoding='Shift_JIS'?><a>\x82\xa0":  "<?xml encoding='Shift_JIS'?><a>あ",
	`<!DOCTYPE a [<!ENTITY b "<c>">]><p:a b/>`: `<!DOCTYPE a [<!ENTITY b "<c>">]><p:a b/>`,
}

func TestDecode(t *testing.T) {
	for data, want := range saved {
		if file, findings := Decode("", []byte(data), charmap.Windows1252); file.Text != want || findings != nil {
			t.Errorf("%q: got %q, %v", data, file.Text, findings)
		}
	}
	for _, data := range []string{"\xff\xfea", "\xff\xfe\x00\xd8a\x00", "<a>\xe9", "<?xml encoding='nope'?>", "<?xml encoding='UTF-16'?>"} {
		if _, findings := Decode("", []byte(data), nil); len(findings) != 1 || findings[0].Rule != "encoding" {
			t.Errorf("%q: got %v", data, findings)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for data := range saved {
		f.Add([]byte(data), true)
	}
	f.Add([]byte("\x4c\x6f\xa7\x94\x93"), false)
	f.Fuzz(func(t *testing.T, data []byte, legacy bool) {
		file, findings := Decode("", data, nil)
		if legacy {
			file, findings = Decode("", data, charmap.Windows1252)
		}
		if tag, name := file.RootTag(); len(name) > len(tag) {
			t.Fatalf("the root %q is named %q", tag, name)
		}
		if findings != nil {
			return
		}
		if (file.NotUTF8() == nil) != utf8.ValidString(file.Text) || file.XML && !utf8.ValidString(file.Text) {
			t.Fatalf("%q is not reported rightly", file.Text)
		}
		// Some declared encodings have two spellings of a character, so there only the text must last.
		back, err := file.Encode(file.Text)
		if again, _ := Decode("", back, nil); file.XML && err == nil && again.Text != file.Text || !file.XML && !bytes.Equal(back, data) {
			t.Fatalf("written back it is %q, %v", back, err)
		}
	})
}
