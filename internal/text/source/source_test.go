package source

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"
)

func TestDecodeThenEncodeGivesTheSameBytes(t *testing.T) {
	for _, c := range []struct {
		data, text, wide string
		bom, legacy      bool
	}{
		{data: "#é", text: "#é"},
		{data: "\xef\xbb\xbf#é", text: "#é", bom: true},
		{data: "#\x80", text: "#€", legacy: true},
		{data: "\xff\xfe#\x00\xe9\x00", text: "#é", wide: "UTF-16", bom: true},
		{data: "\xfe\xff\x00#", text: "#", wide: "UTF-16", bom: true},
		{data: "#\x00a\x00", text: "#a", wide: "UTF-16"},
		{data: "\x00#\x00a", text: "#a", wide: "UTF-16"},
		{data: "\xff\xfe\x00\x00#\x00\x00\x00", text: "#", wide: "UTF-32", bom: true},
		{data: "\x00\x00\x00#\x00\x00\x00a", text: "#a", wide: "UTF-32"},
		{data: "<?xml encoding='latin1'?><a>\xe9", text: "<?xml encoding='latin1'?><a>é"},
	} {
		file, findings := Decode("", []byte(c.data), charmap.Windows1252, nil)
		if findings != nil || file.Text != c.text || file.Wide != c.wide || file.BOM != c.bom || file.Legacy() != c.legacy {
			t.Errorf("%q: text %q, wide %q, BOM %v, legacy %v, findings %v",
				c.data, file.Text, file.Wide, file.BOM, file.Legacy(), findings)
		}
		if back, err := file.Encode(file.Text); err != nil || string(back) != c.data {
			t.Errorf("%q is written back as %q, %v", c.data, back, err)
		}
	}
}

func TestEncodingErrorsHaveTheirLineAndCause(t *testing.T) {
	for _, c := range []struct {
		data, want string
		line       int
	}{
		{"<a>\n\xe9", "declare its encoding", 2},
		{"\xef\xbb\xbf<a>\xe9", "byte-order mark", 1},
		{"<a>\xe9\n\n\x00", "binary file", 3},
		{"<?xml\nencoding='nope'?>", `as "nope"`, 2},
		{"<?xml encoding='UTF-16'?>", "is not saved so", 1},
		{"\xff\xfe\n\x00\x00\xd8a\x00", "not valid in UTF-16", 2},
	} {
		_, findings := Decode("", []byte(c.data), nil, nil)
		if len(findings) != 1 || findings[0].Line != c.line || !strings.Contains(findings[0].Message, c.want) {
			t.Errorf("%q: got %v, want %q on line %d", c.data, findings, c.want, c.line)
		}
	}
}

func TestEncodeRefusesWhatTheEncodingLacks(t *testing.T) {
	file, _ := Decode("", []byte("#\x80"), charmap.Windows1252, nil)
	if data, err := file.Encode("#日本"); err == nil {
		t.Errorf("wrote %q", data)
	}
}

func TestRootTag(t *testing.T) {
	for text, want := range map[string]string{
		"<a/>":                                   "a",
		"<?xml version='1.0'?><p:a\nb='c'>":      "a",
		"<!-- <b> --><a>":                        "a",
		`<!DOCTYPE a [<!ENTITY e "<b>">]><a><c>`: "a",
		"<!-- <a>":                               "",
		"keep; # <a>":                            "",
	} {
		if _, name := FromText("", text).RootTag(); name != want {
			t.Errorf("%q has the root %q, want %q", text, name, want)
		}
	}
}

func TestSniffRootReadsNoMoreThanItNeeds(t *testing.T) {
	spaces := strings.Repeat(" ", 5000)
	for _, c := range []struct {
		text, root string
		sizes      []int
	}{
		{"<a><b>" + spaces, "a", []int{4 << 10}},
		{"keep;" + spaces, "", []int{4 << 10}},
		{"<!--" + spaces + "--><a/>", "a", []int{4 << 10, 1 << 20}},
		{spaces + "<a/>", "a", []int{4 << 10, 1 << 20}},
		{spaces[:4<<10-3] + "<sieve/>", "sieve", []int{4 << 10, 1 << 20}},
	} {
		var sizes []int
		file, err := SniffRoot(func(size int) ([]byte, error) {
			sizes = append(sizes, size)
			return []byte(c.text[:min(size, len(c.text))]), nil
		}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, root := file.RootTag(); root != c.root || !cmp.Equal(sizes, c.sizes) {
			t.Errorf("%.20q: root %q after reading %v", c.text, root, sizes)
		}
	}
	unreadable := errors.New("unreadable")
	if _, err := SniffRoot(func(int) ([]byte, error) { return nil, unreadable }, nil); !errors.Is(err, unreadable) {
		t.Errorf("the error is %v", err)
	}
}
