package syntax

import (
	"testing"

	"github.com/sievexml/sievexml/sieve"
)

func parse(t *testing.T, text string) *sieve.Block {
	t.Helper()
	script, findings := sieve.Parse("a.sieve", text)
	if len(findings) > 0 {
		t.Fatal(findings)
	}
	return &script.Block
}

func TestCommands(t *testing.T) {
	for _, c := range []struct {
		name, a, b string
		same       bool
		first      string
	}{
		{"layout, case and comments", `if true{keep;}`, "IF true { # why\n Keep; }", true, ""},
		{"a number's suffix", `if size :over 1K {}`, `if size :OVER 1024 {}`, true, ""},
		{"a string's form", "reject text:\nno\n.\n;", "reject \"no\n\";", true, ""},
		{"a string's case", `fileinto "a";`, `fileinto "A";`, false, "fileinto"},
		{"string and number", `x "1";`, `x 1;`, false, "x"},
		{"string and list", `x "a";`, `x ["a"];`, false, "x"},
		{"a list's item", `x ["a", "b"];`, `x ["a", "c"];`, false, "x"},
		{"an extra argument", `x "a";`, `x "a" "b";`, false, "x"},
		{"a nested test", `if not true {}`, `if not false {}`, false, "if"},
		{"parentheses", `if x true {}`, `if x (true) {}`, false, "if"},
		{"block and semicolon", `x {}`, `x;`, false, "x"},
		{"inside a block", `if true { keep; stop; }`, `if true { keep; discard; }`, false, "stop"},
		{"a longer block", `if true { keep; }`, `if true { keep; stop; }`, false, "if"},
		{"the first has more", `keep; stop;`, `keep;`, false, "stop"},
		{"the second has more", `keep;`, `keep; stop;`, false, ""},
	} {
		command, same := FirstDifference(parse(t, c.a), parse(t, c.b))
		first := ""
		if command != nil {
			first = command.Name
		}
		if same != c.same || first != c.first {
			t.Errorf("%s: got %q, %v; want %q, %v", c.name, first, same, c.first, c.same)
		}
	}
}

func TestCommentsComeInSourceOrder(t *testing.T) {
	block := parse(t, `/*a*/ if /*b*/ anyof /*c*/ (/*d*/ exists /*e*/ [/*f*/ "x" /*g*/] /*h*/, true) /*i*/ {
		/*j*/ reject text: #k
.
		; /*l*/
		/*m*/
	} /*n*/
/*o*/`)
	got := ""
	for _, comment := range Comments(block) {
		got += comment.Text
	}
	if want := "abcdefghijklmno"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
