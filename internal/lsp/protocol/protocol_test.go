package protocol

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func TestMapperAgreesWithCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "é", "€", "😀", "\n", "\r\n", "\rb"}
	units := map[Encoding]func(string) int{
		UTF8: func(s string) int { return len(s) }, UTF32: utf8.RuneCountInString,
		UTF16: func(s string) int { return len(utf16.Encode([]rune(s))) },
	}
	for range 200 {
		mark, text, offsets := []string{"", ByteOrderMark}[random.IntN(2)], "", []int{0}
		for range random.IntN(20) {
			text += pieces[random.IntN(len(pieces))]
			offsets = append(offsets, len(text))
		}
		for encoding, count := range units {
			m := NewMapper(mark+text, encoding)
			for _, i := range random.Perm(len(offsets)) {
				lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(mark+text[:offsets[i]]), "\n")
				want := Position{uint32(len(lines) - 1), uint32(count(lines[len(lines)-1]))}
				if got := m.Position(offsets[i]); got != want || m.Offset(want) != offsets[i] || m.Line(offsets[i]) != want.Line {
					t.Fatalf("%q in %s at %d: got %v and back %d, want %v", mark+text, encoding, offsets[i], got, m.Offset(want), want)
				}
			}
		}
	}
}

func TestPositionsOutOfRange(t *testing.T) {
	m := NewMapper("a😀\r\nb", UTF16)
	for position, want := range map[Position]int{{0, 2}: 1, {0, 99}: 5, {1, 99}: 8, {99, 0}: 8} {
		if got := m.Offset(position); got != want {
			t.Errorf("%v is at %d, want %d", position, got, want)
		}
	}
	if got := m.Apply(ContentChange{&Range{Position{0, 3}, Position{1, 0}}, new("-")}).Text(); got != "a😀-b" {
		t.Errorf("the change gives %q", got)
	}
}

func TestPathOf(t *testing.T) {
	for uri, want := range map[string]string{
		"file:///a%20b/%C3%A9.sieve": "/a b/é.sieve", "file:///a b/#1?.sieve": "/a b/#1?.sieve",
		"file:/a": "/a", "FILE://localhost/a": "/a",
		"file:///100%": "/100%", "file://other/a": "", "untitled:a": "", "": "", URIOf("/50%41 #?+"): "/50%41 #?+",
	} {
		if got := PathOf(uri); got != want {
			t.Errorf("%s is %q, want %q", uri, got, want)
		}
	}
}
