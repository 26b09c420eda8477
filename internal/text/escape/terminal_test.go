package escape

import "testing"

func TestEscapes(t *testing.T) {
	for _, c := range []struct{ text, line, lines, exact string }{
		{"café 日本", "café 日本", "café 日本", "café 日本"},
		{"a\r\nb\x1b\xff", `a\r\nb\x1b\xff`, "a\nb" + `\x1b\xff`, `a\r\nb\x1b\xff`},
		{"a\u202eb", `a\u202eb`, `a\u202eb`, `a\u202eb`},
		{"a\u200b\u00a0\u00ad\t", "a\u200b\u00a0\u00ad\t", "a\u200b\u00a0\u00ad\t", `a\u200b\u00a0\u00ad\t`},
	} {
		if line, lines, exact := Line(c.text), Text(c.text), Invisible(c.text); line != c.line ||
			lines != c.lines || exact != c.exact {
			t.Errorf("%q: got %q, %q and %q", c.text, line, lines, exact)
		}
	}
}
