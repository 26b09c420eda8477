package interp

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/mail/message"
)

// A keyGenerator draws on few words, so that keys often match, and tests often read the same values.
type keyGenerator struct {
	*rand.Rand
	kinds []string
}

func (g keyGenerator) pick(all ...string) string { return all[g.IntN(len(all))] }

func (g keyGenerator) text(most int, pieces ...string) (out string) {
	for range g.IntN(most + 1) {
		out += g.pick(pieces...)
	}
	return out
}

func (g keyGenerator) value() string {
	return g.text(3, "a", "B", "kiss", "Abababab", "é", "É", "07", "*")
}

func (g keyGenerator) key(kind string) string {
	switch {
	case g.IntN(60) == 0:
		return g.pick("${1}", "${v}", "a\nb")
	case kind == "matches":
		return g.pick("", "*") + g.text(2, "a", "b", "KISS", "abababab", "é", "*", "?", `\\*`) + g.pick("", "*", "*")
	case kind == "regex" && g.IntN(100) == 0:
		return `(a)\\1`
	case kind == "regex":
		return g.pick("", "^") + g.pick("a", "B", "kiss") +
			g.text(2, "b", "(KISS)", "(ab)+", "é", ".*", "(a|07)", "a?", "[ab]") + g.pick("", "$")
	}
	return strings.ToLower(g.value()) + g.pick("", "", "b", "@x.org")
}

func (g keyGenerator) test(reads []string) string {
	kind := g.pick(g.kinds...)
	comparator := g.pick("", "", "", "", "", "", `:comparator "i;octet"`, `:comparator "i;unicode-casemap"`)
	if kind == "is" && g.IntN(8) == 0 {
		comparator = `:comparator "i;ascii-numeric"`
	}
	keys := make([]string, 1+g.IntN(6))
	for i := range keys {
		keys[i] = `"` + g.key(kind) + `"`
	}
	name, rest, _ := strings.Cut(g.pick(reads...), " ")
	return fmt.Sprintf("%s :%s %s %s [%s]", name, kind, comparator, rest, strings.Join(keys, ", "))
}

func (g keyGenerator) script(mayInclude bool) string {
	var reads []string
	for range 3 {
		reads = append(reads, g.pick(`header "x-a"`, `header "x-a"`, `header ["x-a", "subject"]`, `header :index 2 "x-a"`, `header "${h}"`,
			`header :mime :anychild "x-a"`, `header :mime "x-a"`, `address "from"`,
			`address :localpart "from"`, `envelope :localpart "from"`,
			`body`, `body :raw`, `body :content "text/html"`, `string "${1}"`, `string ["${v}", "a"]`))
	}
	var out strings.Builder
	for i := range 30 {
		rule := fmt.Sprintf(`if %s { set "v" "${1}"; set "log" "${log} %d:${0}|${1}|${2}"; }`, g.test(reads), i)
		switch g.IntN(16) {
		case 0:
			rule = fmt.Sprintf(`addheader %s "X-A" "%s";`, g.pick("", ":last"), g.value())
		case 1:
			rule = g.test([]string{`deleteheader "x-a"`}) + ";"
		case 2:
			rule = fmt.Sprintf(`set "h" "%s";`, g.pick("x-a", "subject"))
		case 3, 4:
			rule = "foreverypart { " + rule + " }"
		case 5:
			if mayInclude {
				rule = `include "1";`
			}
		}
		out.WriteString(rule + "\n")
	}
	return out.String() + `if not string "${log}" "" { fileinto "${log}"; }`
}

func (g keyGenerator) message() string {
	out := "From: x" + g.text(2, "a", "B", "kiss") + "@x.org, kiss@x.org\nSubject: " + g.value() + "\n"
	for range g.IntN(4) {
		out += "X-A: " + g.value() + "\n"
	}
	if g.IntN(6) == 0 {
		return out
	}
	out += "Content-Type: multipart/mixed; boundary=b\n\n"
	for range g.IntN(12) {
		out += fmt.Sprintf("--b\nX-A: %s\nContent-Type: text/%s\n\n%s\n", g.value(), g.pick("plain", "html"), g.value())
	}
	return out + "--b--\n"
}

func TestIndexChangesNoResultTraceOrStepCount(t *testing.T) {
	g := keyGenerator{Rand: rand.New(rand.NewPCG(3, 3))}
	searches, taken := 0, 0
	for round := range 120 {
		hasRegex := round%2 == 0 // one that is passed over is compiled later, perhaps where that counts as steps
		g.kinds = []string{"is", "contains", "matches", "matches"}
		if hasRegex {
			g.kinds = append(g.kinds, "regex", "regex")
		}
		scripts := []string{g.script(true), g.script(false)}
		filter := load(t, g.pick("", "dovecot"), scripts...)
		if filter.Findings != nil {
			continue // the server lacks a comparator
		}
		index := newKeyIndex(filter.Scripts)
		for i := range 8 {
			text, options := g.message(), Options{Trace: i%4 == 0}
			run := func(index *keyIndex) *Machine {
				filter.patterns.Clear() // compiling one counts as steps
				return filter.run(message.Parse(text), &Settings{}, options, index)
			}
			plain, indexed := run(nil), run(index)
			want, got := plain.Result(), indexed.Result()
			if summary(got) != summary(want) || !reflect.DeepEqual(
				[]any{got.Error, got.Taken, got.Notes, got.Steps, indexed.matches, indexed.header.String()},
				[]any{want.Error, want.Taken, want.Notes, want.Steps, plain.matches, plain.header.String()},
			) || !hasRegex && indexed.steps != plain.steps {
				t.Fatalf("got %s in %d steps\nwant %s in %d steps\n%s\n%s", summary(got),
					indexed.steps, summary(want), plain.steps, scripts, text)
			}
			taken += len(want.Taken)
			for _, s := range indexed.searches {
				searches += s.count
			}
		}
	}
	if searches < 1000 || taken < 1000 {
		t.Errorf("only %d searches were made, and %d branches taken", searches, taken)
	}
}

func TestManySmallRulesShareOneSearch(t *testing.T) {
	var script strings.Builder
	for i := range 500 {
		fmt.Fprintf(&script, `if anyof (header :contains "subject" "invoice %d2", address "from" "a%[1]d@example.com") { fileinto "%[1]d"; }`, i)
	}
	filter, msg := load(t, "", script.String()), message.Parse(mail)
	run := func() {
		if got := summary(filter.Run(msg, &Settings{}, Options{})); got != `fileinto "4"` {
			t.Fatal(got)
		}
	}
	run()
	if allocations := testing.AllocsPerRun(3, run); allocations > 100 {
		t.Errorf("1,000 tests make %v allocations", allocations)
	}
}

func TestCostlyRegexIsUndecidedOnlyWhereItMatters(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	mixed := make([]byte, 60_000)
	for i := range mixed {
		mixed[i] = "ab"[random.IntN(2)]
	}
	text := "X-Same: " + strings.Repeat("a", 60_000) + "\nX-Mixed: " + string(mixed) + "\n\n"
	for script, want := range map[string]string{
		`if header :regex "x-same" "(.{500})$" { discard; }`:                                          "discard",
		`if header :regex "x-same" "(.{500})$" { fileinto "${1}"; }`:                                  "undecided",
		`if allof (header :regex "x-same" "(.{500})$", string :matches "b" "*") { fileinto "${1}"; }`: `fileinto "b"`,
		`if header :regex "x-mixed" "a.{999}[cd]" { discard; }`:                                       "undecided",
	} {
		if got := summary(load(t, "", script).Run(message.Parse(text), &Settings{}, Options{})); got != want {
			t.Errorf("%s: got %.80s, want %s", script, got, want)
		}
	}
}
