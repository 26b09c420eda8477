package solver

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

var rounds = flag.Int("rounds", 120, "how many pairs of filters the property tests draw")

const requires = `require ["fileinto", "copy", "imap4flags", "variables", "relational", "regex", "comparator-i;ascii-numeric", "envelope", "subaddress",
"body", "index", "reject", "vacation", "enotify", "editheader", "include", "foreverypart", "mime", "date", "mailbox", "duplicate", "spamtest", "extlists",
"comparator-i;unicode-casemap"];
`

// loadFilter reads a script, which may include another as "other". Without a require of its own it gets many.
func loadFilter(t testing.TB, profile, main, other string) *interp.Filter {
	t.Helper()
	folder := t.TempDir()
	for name, text := range map[string]string{"main": main, "other": other} {
		if !strings.HasPrefix(text, "require") {
			text = requires + text
		}
		if profile == "dovecot" {
			text = strings.Replace(text, `, "extlists"`, "", 1)
		}
		if err := os.WriteFile(filepath.Join(folder, name+".sieve"), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var capabilities []string
	if profile == "dovecot" {
		capabilities = spec.Known().Capabilities()
	}
	server, err := spec.NewServer(profile, capabilities)
	if err != nil {
		t.Fatal(err)
	}
	filter, err := interp.Loader{Server: server,
		Includes: &include.Resolver{Root: folder}}.Load(fileutil.Input{Path: filepath.Join(folder, "main.sieve")})
	if err != nil {
		t.Fatal(err)
	}
	return filter
}

func compare(t *testing.T, profile, old, edited string, steps int) *Comparison {
	t.Helper()
	const other = `global "g"; if exists "o" { set "g" "Other"; addflag "o"; return; } if exists "p" { stop; } addflag "q";`
	a, b := loadFilter(t, profile, old, other), loadFilter(t, profile, edited, other)
	if findings := append(a.Findings, b.Findings...); len(findings) > 0 {
		t.Fatal(findings)
	}
	return Diff(a, b, steps)
}

func TestVerdicts(t *testing.T) {
	data, err := os.ReadFile("testdata/verdicts.txt")
	if err != nil {
		t.Fatal(err)
	}
	for number, line := range strings.Split(string(data), "\n") {
		if line == "" || line[0] == '#' {
			continue
		}
		fields := strings.Split(line+" ", " | ")
		want, profile, _ := strings.Cut(fields[0], " ")
		for _, pair := range [][]string{{fields[1], fields[2]}, {fields[2], fields[1]}} {
			if c := compare(t, profile, pair[0], pair[1], 0); c.Verdict != Verdict(want) || (c.Doubt != nil) != (c.Verdict == Unknown) {
				t.Errorf("line %d: %s (%v): %s", number+1, c.Verdict, c.Doubt, line)
				break
			}
		}
	}
}

func manyRules(count int, rule string) string {
	var out strings.Builder
	for i := range count {
		fmt.Fprintf(&out, rule+"\n", i)
	}
	return out.String()
}

func TestOneEditAmongManyRulesTakesFewSteps(t *testing.T) {
	for _, rule := range []string{
		`if address "from" "a%d@example.com" { fileinto "F%[1]d"; stop; }`,
		`if header :contains "subject" "<%d>" { addflag "f%[1]d"; fileinto "F%[1]d"; stop; }`,
		`if header :matches "subject" "<%d>*" { fileinto "F%[1]d/${1}"; stop; }`,
		`if header :contains "subject" "<%d>" { fileinto "F%[1]d"; }`,
	} {
		old := manyRules(1000, rule)
		for _, edit := range []struct {
			from, to string
			want     Verdict
		}{{"F500", "G500", Different}, {"500@", "x@", Different}, {"<500>", "<x>", Different}, {"\nif ", "\nif not not ", Same}} {
			if edited := strings.Replace(old, edit.from, edit.to, 1); edited != old {
				if got := compare(t, "", old, edited, 10_000_000).Verdict; got != edit.want {
					t.Errorf("%s with %v: %s", rule, edit, got)
				}
			}
		}
	}
}

func TestEachChangedKeyIsAKindOfMail(t *testing.T) {
	old := `if address "from" [` + manyRules(5000, `"a%d@example.com",`) + `"z@example.com"] { discard; }`
	c := compare(t, "", old, strings.NewReplacer(`"a17@`, `"b17@`, `"a4000@example.com",`, "").Replace(old), 0)
	var got []string
	for _, change := range c.Changes {
		got = append(got, fmt.Sprint(change.Traits, change.Loss() == Discarded))
	}
	if want := "[From b17@example.com] true;[From a17@example.com] false;[From a4000@example.com] false"; strings.Join(got, ";") != want ||
		c.Cut {
		t.Errorf("got %q, cut: %t", got, c.Cut)
	}
}

func TestAnotherRuleThatRunsInBothMakesNoNewKind(t *testing.T) {
	const old = `if exists "a" { fileinto "A"; } if exists "b" { fileinto "B"; }`
	c := compare(t, "", old, strings.Replace(old, `"A"`, `"C"`, 1), 0)
	if len(c.Changes) != 1 || len(c.Changes[0].Traits) != 1 {
		t.Errorf("got %d kinds of mail", len(c.Changes))
	}
}

func TestAnExampleThatHoldsOnDovecotComesFirst(t *testing.T) {
	for _, edit := range []struct{ old, from, to, want string }{
		{`if header :matches "x" "*" { set :lower "v" "${1}"; if string "${v}" "old" { fileinto "A"; } }`, "old", "New", "X: old"},
		{`if header :mime :param "name" "content-type" "a" { fileinto "A"; }`, "content-type", "x", "Content-Type:"},
	} {
		c := compare(t, "", edit.old, strings.Replace(edit.old, edit.from, edit.to, 1), 0)
		if len(c.Changes) != 2 || !strings.Contains(c.Changes[0].Message, edit.want) {
			t.Errorf("got %d kinds of mail, and not the one with %q first", len(c.Changes), edit.want)
		}
	}
}

func TestTooFewStepsNeverGiveAWrongVerdict(t *testing.T) {
	const old = `if header :regex "subject" "^a+b" { fileinto "A"; stop; } if size :over 1K { discard; }`
	undecided := 0
	for steps := 1; steps < 1_000_000; steps = steps*3/2 + 1 {
		differing := compare(t, "", old, strings.Replace(old, "a+", "a*", 1), steps)
		alike := compare(t, "", old, strings.Replace(old, "a+", "aa*", 1), steps)
		if differing.Verdict == Same || alike.Verdict == Different {
			t.Fatalf("with %d steps: %s and %s", steps, differing.Verdict, alike.Verdict)
		}
		if alike.Verdict == Unknown && alike.Doubt.Line() > 0 {
			undecided++
		}
	}
	if undecided == 0 {
		t.Error("the budget never ran out")
	}
}

func TestTheExamplesAreTheSameEachTime(t *testing.T) {
	for seed := range uint64(20) {
		old, edited, text := world{rand.New(rand.NewPCG(seed, 3))}.filters(t)
		describe := func() (all string) {
			c := Diff(old, edited, 0)
			for _, change := range c.Changes {
				all += fmt.Sprint(change.Message, change.From, change.To, change.Settings)
			}
			return all + string(c.Verdict)
		}
		if len(old.Findings)+len(edited.Findings) > 0 {
			continue
		}
		if first, second := describe(), describe(); first != second {
			t.Errorf("%q, and then %q, for %s", first, second, text)
		}
	}
}

// FuzzDiff holds a proof against the interpreter, and against the verdict the other way round.
func FuzzDiff(f *testing.F) {
	data, err := os.ReadFile("testdata/verdicts.txt")
	if err != nil {
		f.Fatal(err)
	}
	for i, line := range strings.Split(string(data), "\n") {
		if fields := strings.Split(line, " | "); len(fields) == 3 && i%3 == 0 {
			f.Add(fields[1], fields[2])
		}
	}
	mail := world{rand.New(rand.NewPCG(0, 0))}.deliveries(20)
	f.Fuzz(func(t *testing.T, oldText, newText string) {
		old, edited := loadFilter(t, "", oldText, "keep;"), loadFilter(t, "", newText, "keep;")
		if len(old.Findings)+len(edited.Findings) > 0 || Diff(old, edited, 2_000_000).Verdict != Same {
			return
		}
		if Diff(edited, old, 2_000_000).Verdict == Different {
			t.Fatal("the same one way, and different the other")
		}
		for _, d := range mail {
			if d.tellsApart(old, edited) {
				t.Fatalf("proved the same, but they differ on %s", d.text)
			}
		}
	})
}

func TestAProofNamesTheAssumptionsThatItNeeds(t *testing.T) {
	filing := manyRules(40, `if exists "x%d" { fileinto "F%[1]d"; }`)
	stopping := strings.ReplaceAll(filing, "; }", "; stop; }")
	for _, c := range []struct{ profile, old, edited, want string }{
		{"", `if address :user "to" "a" { discard; }`,
			`if anyof (address :user "to" "a", address "to" "a+b@x.example") { discard; }`, "separator"},
		{"", `if address :user "to" "a" { discard; }`, `if not not address :user :matches "to" "A" { discard; }`, ""},
		{"dovecot", `require "fileinto"; keep;`, `require "fileinto"; fileinto "inbox";`, "inbox"},
		{"dovecot", `require "fileinto"; fileinto "INBOX";`, `require "fileinto"; fileinto "inbox";`, ""},
		{"", filing + `fileinto "A";`, filing + `fileinto "A"; discard;`, "action-limit"},
		{"", filing + `fileinto "A";`, filing + `fileinto "A"; stop;`, ""},
		{"", stopping + `fileinto "A";`, stopping + `fileinto "A"; discard;`, ""},
		{"", `if header :matches "x" "*" { set "f" "L/${1}"; fileinto "${f}"; }`,
			`if header :matches "x" "*" { fileinto "L/${1}"; }`, "variable-size"},
		{"", `set "f" "A"; fileinto "${f}";`, `fileinto "A";`, ""},
		{"fastmail", `require ["variables", "fileinto"]; set "f" "A"; fileinto "${f}";`,
			`require "fileinto"; fileinto "A";`, "own-variables"},
		{"proton", `require "date"; if header :matches "x" "*?*" { discard; }`,
			`require "date"; if header :matches "x" "?*" { discard; }`, "unmeasured-server"},
		{"proton", `require "date"; if header :matches "x" "?*" { discard; }`,
			`require "date"; if header :matches "X" "?*" { discard; }`, ""},
		{"", `require "copy"; keep;`, `require ["body", "ereject"]; keep;`, "extension"},
		{"", `require "copy"; keep;`, `require "editheader"; keep;`, "extension"},
		{"", `if exists "a" { addflag "a"; } deleteheader "x";`, `deleteheader "x"; if exists "a" { addflag "a"; }`, "no-nul"},
		{"", `require "ereject"; keep;`, `require "body"; keep;`, ""},
	} {
		got := compare(t, c.profile, c.old, c.edited, 0)
		var names []string
		for _, a := range got.Assumptions {
			names = append(names, a.Name)
		}
		if got.Verdict != Same || strings.Join(names, " ") != c.want {
			t.Errorf("%s (%v), assuming %q, want %q: %.200s", got.Verdict, got.Doubt, names, c.want, c.edited)
		}
	}
}

func TestAScriptThatIhaveSwitchesOffIsComparedToo(t *testing.T) {
	const main = `require ["ihave", "include"]; if ihave "vnd.other" { include "other"; }`
	const other = `require ["vnd.other", "ihave", "include"]; if not ihave "copy" { include "main"; } other "a";`
	old := loadFilter(t, "cyrus", main, other)
	for edited, want := range map[string]Verdict{other: Same, strings.Replace(other, `"a"`, `"b"`, 1): Unknown} {
		if c := Diff(old, loadFilter(t, "cyrus", main, edited), 0); c.Verdict != want || len(old.Findings) > 0 {
			t.Errorf("%s, and the findings %v, with %s", c.Verdict, old.Findings, edited)
		}
	}
}

func TestNoProofForAFilterThatAMeasuredServerNewlyRefuses(t *testing.T) {
	const plain = `require "relational"; if header :value "ge" "x" "5" { discard; }`
	capitals := strings.Replace(plain, "ge", "GE", 1)
	if got := compare(t, "", plain, capitals, 0); got.Verdict != Unknown || !strings.Contains(got.Doubt.Message, "in lower case") {
		t.Errorf("%s (%v)", got.Verdict, got.Doubt)
	}
	if got := compare(t, "", capitals, plain, 0); got.Verdict != Same {
		t.Errorf("the way back is %s (%v)", got.Verdict, got.Doubt)
	}
}
