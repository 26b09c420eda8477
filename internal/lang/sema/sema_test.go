package sema

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

func check(t *testing.T, profile, text string) *Program {
	t.Helper()
	server, err := spec.NewServer(profile, nil)
	if err != nil {
		t.Fatal(err)
	}
	script, findings := sieve.Parse("a.sieve", text)
	if len(findings) > 0 {
		t.Fatal(findings)
	}
	return Check(source.FromText("a.sieve", text), script, server)
}

func TestProblems(t *testing.T) {
	// Each problem is its severity, its rule, and the text that it points at.
	for _, c := range []struct{ profile, script, want string }{
		{"", `require "fileinto"; if header :contains "to" "a" { fileinto "A"; } else { keep; }`, ``},
		{"", `fileinto "A"; fileinto "B";`, `error missing-require fileinto`},
		{"", `fileinto "A"; require "fileinto";`, `error misplaced-command require`},
		{"", `requier "fileinto"; fileinto "A";`, `error unknown-name requier`},
		{"", `require "keep";`, `error require-core "keep"`},
		{"", `require "vnd.example.zap"; zap :hard;`, `warning unknown-capability "vnd.example.zap"`},
		{"dovecot", `require "ereject";`, `error unsupported "ereject"`},
		{"fastmail", `fileinto "A";`, ``},
		{"", `keep; else { stop; }`, `error misplaced-command else`},
		{"", `keep fileinto "A";`, `error syntax ; error missing-require fileinto`},
		{"", `redirect;`, `error arguments redirect`},
		{"", `redirect "nobody";`, `error invalid-address "nobody"`},
		{"", `if size :over "1" {}`, `error arguments "1"`},
		{"", `if size 1 {}`, `error tags size`},
		{"", `if header :is :contains "a" "b" {}`, `error tags :contains`},
		{"", `if header "a" :is "b" {}`, `error arguments :is`},
		{"", `if header :comparator "i;klingon" "a" "b" {}`, `error comparator "i;klingon"`},
		{"", `require "regex"; if header :regex "a" "\"b(c" {}`, `error invalid-regex (`},
		{"cyrus", `require "regex"; if header :regex "a" "(?i)b" {}`, ``},
		{"", `require "variables"; set "a-b" "c";`, `error variable-name "a-b"`},
		{"", `require "variables"; redirect "${to}";`, ``},
		{"", `require "foreverypart"; break;`, `error misplaced-command break`},
		{"", `if false { fileinto "A"; }`, `error missing-require fileinto`},
		{"dovecot", `if false { fileinto "A"; } fileinto "B";`, `warning missing-require fileinto; error missing-require fileinto`},
		{"dovecot", `require "ihave"; if ihave "ereject" { ereject "no"; }`, ``},
		{"dovecot", strings.Repeat("if true {", 32) + strings.Repeat("}", 32), `error server-limit if`},
	} {
		var got []string
		for _, p := range check(t, c.profile, c.script).Problems {
			got = append(got, fmt.Sprintf("%s %s %s", p.Severity, p.Rule, c.script[p.Pos:p.End]))
		}
		if got := strings.Join(got, "; "); got != c.want {
			t.Errorf("%s (%s):\n got %s\nwant %s", c.script, c.profile, got, c.want)
		}
	}
}

func TestArgumentsAreBound(t *testing.T) {
	program := check(t, "", `require "encoded-character"; if header :comparator "I;Octet" :matches "to" ["${hex:41}", "b"] {}`)
	test := program.Commands[1].Tests[0]
	if test.MatchType() != "matches" || test.Comparator() != "i;octet" || test.Param(spec.HeaderName).Text() != "to" {
		t.Errorf("got :%s, %s and %q", test.MatchType(), test.Comparator(), test.Param(spec.HeaderName).Text())
	}
	if keys := test.Param(spec.Key); len(keys) != 2 || keys.Text() != "A" {
		t.Errorf("the keys are %+v", keys)
	}
	if got := test.Args[4].Items[0].Value; got != "${hex:41}" {
		t.Errorf("decoding changed the syntax tree to %q", got)
	}
}

func TestConstantTestsMarkDeadCode(t *testing.T) {
	for script, want := range map[string][]string{
		`if exists "a" { keep; } else { stop; }`:                nil,
		`if not true { keep; } else { stop; }`:                  {"keep"},
		`if true { keep; } else { stop; } discard;`:             {"else", "stop"},
		`if allof (false, exists "a") { keep; }`:                {"exists", "keep"},
		`if anyof (exists "a", true) { keep; } else { stop; }`:  {"else", "stop"},
		`if anyof (false, exists "a") { keep; } else { stop; }`: nil,
	} {
		var dead []string
		Walk(check(t, "", script).Commands, func(n *Node) {
			if n.Dead {
				dead = append(dead, n.Name)
			}
		})
		if !slices.Equal(dead, want) {
			t.Errorf("%s: %q is dead, want %q", script, dead, want)
		}
	}
}

func TestParenthesesFix(t *testing.T) {
	const script = `if not(true) {}`
	problems := check(t, "", script).Problems
	if len(problems) != 1 {
		t.Fatalf("got %+v", problems)
	}
	if got := textedit.Apply(script, problems[0].Fix); got != `if not true {}` {
		t.Errorf("got %s", got)
	}
}

func TestTheNumberOfVariablesIsLimited(t *testing.T) {
	server, _ := spec.NewServer("dovecot", nil)
	for count, want := range map[int]int{server.MaxVariables: 0, server.MaxVariables + 1: 1, server.MaxVariables + 9: 1} {
		text := `require "variables"; set "V0" "${v1}${1}";`
		for i := range count {
			text += fmt.Sprintf(`set "v%d" "";`, i)
		}
		tree, _ := sieve.Parse("a.sieve", text)
		if problems := Check(source.FromText("a.sieve", text), tree, server).Problems; len(problems) != want {
			t.Errorf("%d variables: %v", count, problems)
		}
	}
}
