package inspect

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

func inspectText(t *testing.T, text string) (*sema.Program, []Finding) {
	t.Helper()
	file := source.FromText("a.sieve", `require "fileinto";`+"\n"+text)
	tree, errors := sieve.Parse(file.Name, file.Text)
	server, _ := spec.NewServer("", nil)
	program := sema.Check(file, tree, server)
	if errors != nil || program.Problems != nil {
		t.Fatal(errors, program.Problems, text)
	}
	return program, Script(program)
}

type random struct{ *rand.Rand }

func (r random) pick(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r random) test(depth int) string {
	keys := func(choices ...string) string {
		return fmt.Sprintf(`["%s", "%s"]`, r.pick(choices...), r.pick(choices...))
	}
	switch n := r.IntN(10); {
	case n < 2 && depth > 0:
		return r.pick("anyof", "allof") + " (" + r.test(depth-1) + ", " + r.test(depth-1) + ")"
	case n < 3 && depth > 0:
		return "not " + r.test(depth-1)
	case n < 7:
		return "header " + r.pick(":is", ":contains", ":matches") +
			r.pick(` "subject" `, ` "subject" `, ` "x" `) + keys("aa", "bb", "aabb", "aa*")
	}
	return r.pick(`address :domain "from" `+keys("aa", "bb"),
		`address "from" `+keys("aa@aa", "aa@bb", "bb@bb"), `header :contains "from" "@aa"`, `exists "x"`)
}

func (r random) block(depth int) (text string) {
	for i := range 1 + r.IntN(2+2*depth) {
		if depth == 0 || i == 0 && depth == 1 {
			return r.pick("stop;", "stop;", "discard;", `fileinto "A"; stop;`, `fileinto "B";`, `redirect "a@example.com";`)
		}
		keyword := "if "
		if i > 0 {
			keyword = r.pick("if ", "if ", "elsif ")
		}
		inner := r.block(0)
		if r.IntN(6) == 0 {
			inner = "if " + r.test(1) + " { " + inner + " }"
		}
		text += keyword + r.test(2) + " { " + inner + " }\n"
	}
	return text
}

func ordinaryMessages() (all []*message.Message) {
	texts := []string{"", "aa", "bb", "aabb", "aa*", "aac", "cbb", "c"}
	for _, from := range []string{"", "aa@aa", "aa@bb", "bb@bb", "bb@aa", "c@aac", "c@c"} {
		for _, subject := range texts {
			for _, x := range append(texts, "aa\r\nX: bb") {
				header := "From: " + from + "\r\nSubject: " + subject + "\r\nX: " + x + "\r\n"
				all = append(all,
					message.Parse(strings.NewReplacer("From: \r\n", "", "Subject: \r\n", "", "X: \r\n", "").Replace(header)+"\r\n"))
			}
		}
	}
	return all
}

// Each finding makes a claim about all ordinary messages, which the interpreter can put to the test.
func TestNoMessageContradictsAFinding(t *testing.T) {
	messages, counts, inChains := ordinaryMessages(), map[Kind]int{}, 0
	for seed := range uint64(250) {
		text := random{rand.New(rand.NewPCG(seed, 0))}.block(2)
		program, findings := inspectText(t, text)
		chains, start := NewChains(program), 0
		for i, n := range program.Commands {
			if !n.ContinuesChain() {
				start = i
			}
			if taker := chains.Shadowed(program.Commands[start : i+1])[n]; taker != nil {
				findings, inChains = append(findings, Finding{Kind: DeadRule, Node: n, Other: taker}), inChains+1
			}
		}
		for _, f := range findings {
			counts[f.Kind]++
			for _, m := range messages {
				if contradicts(program, f, m) {
					t.Fatalf("seed %d: finding of kind %d on line %d, against\n%s\n%s", seed,
						f.Kind, program.File.Line(f.Node.Pos), m.Header, program.File.Text)
				}
			}
		}
	}
	for kind := range RedirectLosesCopy + 1 {
		if counts[kind] == 0 || inChains == 0 {
			t.Errorf("no finding of kind %d was put to the test: %v", kind, counts)
		}
	}
}

func contradicts(program *sema.Program, f Finding, m *message.Message) bool {
	run := func() *interp.Result { return interp.Alone(program).Run(m, &interp.Settings{}, interp.Options{}) }
	filter := interp.Alone(program)
	switch f.Kind {
	case DeadRule, Contradiction:
		return slices.ContainsFunc(run().Taken, func(p interp.Place) bool { return p.Node == f.Node })
	case NeverTrue, AlwaysTrue:
		alone := *program
		alone.Commands = []*sema.Node{{Call: &sieve.Call{Name: "if"}, Spec: f.Node.Spec, Tests: f.Node.Tests}}
		return len(interp.Alone(&alone).Run(m, &interp.Settings{}, interp.Options{}).Taken) > 0 != (f.Kind == AlwaysTrue)
	case ShadowedKey:
		keys, before := keysOf(f.Node), run().Effects()
		if keys == nil {
			return false
		}
		without := *f.Node
		without.Params = slices.Clone(f.Node.Params)
		without.Params[len(without.Params)-1] = slices.DeleteFunc(slices.Clone(keys),
			func(key sieve.Arg) bool { return key.Pos == f.Key.Pos })
		original := *f.Node
		*f.Node = without
		defer func() { *f.Node = original }()
		return !slices.Equal(before, run().Effects())
	case DiscardUndone:
		var ran []*sema.Node
		filter.Run(m, &interp.Settings{}, interp.Options{Visit: func(p interp.Place) { ran = append(ran, p.Node) }})
		return !f.Mild && slices.Contains(ran, f.Node) && !slices.Contains(ran, f.Other)
	}
	return false
}

func TestTheIndexFindsOneShadowAmongManyRules(t *testing.T) {
	var text strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&text, "if anyof (address :domain \"from\" \"d%d.example\", "+
			"header :contains \"subject\" \"<%[1]d>\") { fileinto \"%[1]d\"; stop; }\n", i)
	}
	program, findings := inspectText(t, text.String()+`if header :matches "subject" "Re: <1234> *" { discard; }`)
	if len(findings) != 1 || findings[0].Kind != DeadRule || program.File.Line(findings[0].Other.Pos) != 1236 {
		t.Errorf("found %v", findings)
	}
}

func TestATestThatIsTooHardIsLeftAlone(t *testing.T) {
	const pattern = `"^[ab]*a[ab]{%d}$"`
	for repeats, want := range map[int]int{2: 1, 40: 0} {
		text := fmt.Sprintf(`if allof (header :regex "subject" `+pattern+`, not header :regex "subject" "a[ab]{%[1]d}$") { discard; }`,
			repeats)
		if _, findings := inspectText(t, `require "regex";`+text); len(findings) != want {
			t.Errorf("with %d repeats: %v", repeats, findings)
		}
	}
}
