package posixre

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

func compile(t *testing.T, pattern string, options Options) *Matcher {
	t.Helper()
	parsed, problem := Parse(pattern, options)
	if problem != nil {
		return nil
	}
	m, _ := parsed.Compile()
	return m
}

func TestAutomatonAndLiteralsAgreeWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	text := func(pieces ...string) (out string) {
		for range random.IntN(7) {
			out += pieces[random.IntN(len(pieces))]
		}
		return out
	}
	matches, literals := 0, 0
	for range 3000 {
		pattern := text("a", "B", "k", "é", "[\xc9\xe9]", "[Aa]", " ", ".", "[^a]", "(a|bk)",
			"(ab)", "|", "*", "+", "?", "{2}", "{0,2}", "^", "$", `\b`, `\B`, `\<`, `\>`)
		m := compile(t, pattern, Options{FoldCase: random.IntN(2) == 0, Perl: random.IntN(4) == 0})
		for i := 0; m != nil && i < 10; i++ {
			value := text("a", "A", "b", "B", "k", "K", "é", "\xe9", "\xc9", " ", "\n")
			want := m.Groups(value) != nil
			if got, _, ok := runDFA(m.program, m.prepare(value), i%2 == 0, baseWork); got != want || !ok {
				t.Fatalf("%q on %q gives %v, %v", pattern, value, got, ok)
			}
			if want {
				matches, literals = matches+1, literals+len(m.literals())
				if slices.ContainsFunc(m.literals(), func(literal string) bool {
					return !strings.Contains(strutil.LowerASCII(value), literal)
				}) {
					t.Fatalf("%q matches %q, which lacks one of %q", pattern, value, m.literals())
				}
			}
		}
	}
	if matches < 1000 || literals < 300 {
		t.Errorf("only %d matches, with %d literals", matches, literals)
	}
}

func TestLongValuesAreDecided(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	mixed := make([]byte, 150_000)
	for i := range mixed {
		mixed[i] = "ab"[random.IntN(2)]
	}
	long := strings.Repeat("a", 1<<20)
	for _, c := range []struct {
		pattern, value string
		want           []string
	}{
		{"(a{1,30}){1,30}[bc]", long, nil},
		{"(.*a){200}[bc]", long, nil},
		{"a.{999}c", string(mixed), nil},
		{"b(a+)c", long + "baac", []string{"baac", "aa"}},
		// The automaton is given up, and the pattern is small enough for package regexp.
		{"a[ab]{20}[cd]", string(mixed) + "a" + strings.Repeat("b", 20) + "c", []string{"a" + strings.Repeat("b", 20) + "c"}},
	} {
		matched, groups, ok := compile(t, c.pattern, Options{}).Find(c.value, true)
		if !ok || matched != (c.want != nil) || !slices.Equal(groups, c.want) {
			t.Errorf("%s gives %v, %.40q, %v", c.pattern, matched, groups, ok)
		}
	}
}

func TestAutomatonStartsAfreshWhenItIsFull(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	text := make([]byte, maxDFASize/8)
	for i := range text {
		text[i] = "ab"[random.IntN(2)]
	}
	// Only a thread that has lived through each restart can match.
	program := compile(t, "^c[ab]*a[ab]{20}$", Options{}).program
	for _, c := range "ab" {
		matched, _, ok := runDFA(program, "c"+string(text)+string(c)+strings.Repeat("b", 20), false, baseWork)
		if !ok || matched != (c == 'a') {
			t.Errorf("with %c it gives %v, %v", c, matched, ok)
		}
	}
}
