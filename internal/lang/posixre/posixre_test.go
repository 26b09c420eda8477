package posixre

import (
	"strings"
	"testing"
)

var matches = []struct {
	pattern string
	fold    bool
	text    string
	want    string // the match and its groups, each in brackets
}{
	{`a|ab|abc`, false, "xabcd", "[abc]"},
	{`^\[(.*)\] (x)?(.*)$`, false, "[list] Hi\nthere", "[[list] Hi\nthere][list][][Hi\nthere]"},
	{`^b|a$`, false, "a\nb", ""},
	{`.`, false, "é", "[\xc3]"},
	{`^é+$`, true, "É", ""},
	{`sale`, true, "SALE", "[SALE]"},
	{`sale`, false, "SALE", ""},
	{`[^a]`, true, "aAb", "[b]"},
	{`[[:lower:]]+`, true, "aB1", "[aB]"},
	{`[Z-~]+`, true, "az_", "[z_]"},
	{`[]a-]+`, false, "b]-a", "[]-a]"},
	{`[\d]+`, false, `1\d`, `[\d]`},
	{`\d`, false, "1d", "[d]"},
	{`\d`, true, "1dD", ""},
	{`\w+\s\S\W`, false, "a_1\tb!", "[a_1\tb!]"},
	{`\<(a.*)\>`, false, "ba a-é\nb !", "[a-é\nb][a-é\nb]"},
	{`a\<|\>a`, false, "a a", ""},
	{`a{2}{,2}`, false, "aaaaa", "[aaaa]"},
	{`a+?`, false, "aa", "[aa]"},
	{`a)()`, false, "a)", "[a)][]"},
}

func TestMatches(t *testing.T) {
	for _, c := range matches {
		pattern, fault := Parse(c.pattern, Options{FoldCase: c.fold})
		if fault != nil {
			t.Fatalf("%s: %v", c.pattern, fault)
		}
		matcher, err := pattern.Compile()
		if err != nil {
			t.Fatalf("%s: %v", c.pattern, err)
		}
		got := ""
		for _, group := range matcher.Groups(c.text) {
			got += "[" + group + "]"
		}
		if got != c.want || finds(matcher, c.text) != (got != "") {
			t.Errorf("%s on %q: got %q, want %q", c.pattern, c.text, got, c.want)
		}
	}
}

var faults = []struct {
	pattern string
	offset  int
	message string
	inPerl  bool // whether it is a fault there too
}{
	{`*sale*`, 0, `write ".*"`, true},
	{`a|+`, 2, "nothing before it", true},
	{`a(b`, 1, "never closed", true},
	{`a[]`, 1, "never closed", true},
	{`a\`, 1, "ends in a backslash", true},
	{`(?i)a`, 0, "Perl's syntax", false},
	{`a[z-a]`, 2, "backwards", false},
	{`[a-c-e]`, 4, "first or last", false},
	{`[[:word:]]`, 1, "no class", false},
	{`[[.ab.]]`, 1, "one character", false},
	{`a{x}`, 1, "must start a count", false},
	{`a{3,2}`, 1, "smaller count", false},
	{`a{99999999999999999999}`, 1, "more than 32767", false},
	{`(a)|\1`, 4, "does not come before", false},
	{strings.Repeat("(", 1_000_000), maxDepth, "nested more than", true},
}

func TestFaults(t *testing.T) {
	for _, c := range faults {
		if _, fault := Parse(c.pattern, Options{}); fault == nil ||
			fault.Offset != c.offset || !strings.Contains(fault.Message, c.message) {
			t.Errorf("%.30s: got %#v", c.pattern, fault)
		}
		if _, fault := Parse(c.pattern, Options{Perl: true}); (fault != nil) != c.inPerl {
			t.Errorf("%.30s as Perl: got %#v", c.pattern, fault)
		}
	}
}

func TestPerlisms(t *testing.T) {
	for text, want := range map[string]string{`a\d`: "write [0-9]", `[\s]`: "[:space:]", `a+?`: "no lazy", `\w\.a*?`: ""} {
		pattern, _ := Parse(text, Options{})
		if found := pattern.Perlisms; len(found) != min(1, len(want)) ||
			want != "" && (found[0].Offset < 1 || !strings.Contains(found[0].Message, want)) {
			t.Errorf("%s: got %v", text, found)
		}
	}
}

func TestValidButNotMatched(t *testing.T) {
	for text, want := range map[string]string{`(a)\1`: "back-references", `a{1001}`: "1,000 times"} {
		pattern, _ := Parse(text, Options{})
		if _, err := pattern.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func FuzzPattern(f *testing.F) {
	for _, c := range matches {
		f.Add(c.pattern, c.fold, c.text)
	}
	for _, c := range faults[:len(faults)-1] {
		f.Add(c.pattern, true, "")
	}
	f.Fuzz(func(t *testing.T, source string, fold bool, text string) {
		var pattern *Pattern
		var fault *Error
		for _, perl := range []bool{true, false} {
			if pattern, fault = Parse(source, Options{fold, perl}); fault != nil && (fault.Offset < 0 || fault.Offset >= len(source)) {
				t.Fatalf("no place: %#v", fault)
			}
		}
		if fault != nil {
			return
		}
		matcher, err := pattern.Compile()
		if err != nil {
			if pattern.unsupported == "" && !strings.Contains(source, "{") && len(source) < maxDepth {
				t.Fatalf("%s does not compile", pattern.translated)
			}
			return
		}
		groups := matcher.Groups(text)
		for _, group := range groups {
			if !strings.Contains(text, group) {
				t.Fatalf("%q is no part of the text", group)
			}
		}
		if want := groups != nil; finds(matcher, text) != want || fold && finds(matcher, upperASCII(text)) != want {
			t.Fatalf("the groups are %q, but Matches disagrees", groups)
		}
	})
}

func upperASCII(text string) string {
	p, upper := parser{Options: Options{FoldCase: true}}, []byte(text)
	for i, c := range upper {
		upper[i] = p.folded(c)
	}
	return string(upper)
}

func finds(m *Matcher, text string) bool {
	matched, _, _ := m.Find(text, false)
	return matched
}

func TestPatternsThatServersReadDifferently(t *testing.T) {
	for pattern, want := range map[string]struct{ portable, innerAnchor bool }{
		`^(re|fwd?): [a-z0-9_.-]+\.example`: {true, false},
		`.*a{2,3}[.]b.*`:                    {true, false},
		`^a|(^| )b`:                         {true, false},
		`a(^b|c)`:                           {true, true},
		`(^a)+`:                             {true, true},
		`(a$|b$)`:                           {false, false},
		`a$.*`:                              {false, true},
		`a.b`:                               {false, false},
		`[^a]`:                              {false, false},
		`[\w]`:                              {false, false},
		`[A-z]`:                             {false, false},
		`[[.a.]]`:                           {false, false},
		`\d`:                                {false, false},
		`a*+a`:                              {false, false},
		`é`:                                 {false, false},
	} {
		parsed, problem := Parse(pattern, Options{})
		if problem != nil {
			t.Fatal(pattern, problem)
		}
		if IsPortable(pattern) != want.portable || parsed.HasInnerAnchor() != want.innerAnchor {
			t.Errorf("%s: portable %t, with an inner anchor %t", pattern, IsPortable(pattern), parsed.HasInnerAnchor())
		}
	}
}
