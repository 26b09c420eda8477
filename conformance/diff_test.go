//go:build conformance

package conformance

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"
)

// deliveriesOf is dovecotDeliveries for a message with its own envelope.
func deliveriesOf(t *testing.T, script, mail, from, to string) []string {
	usual := envelope
	defer func() { envelope = usual }()
	envelope = []string{cmp.Or(from, "<>"), to}
	return dovecotDeliveries(t, script, scratch(t, ".eml", []byte(mail)))
}

// TestDovecotBearsOutDiff gives Dovecot each first example, and some messages against each proof.
func TestDovecotBearsOutDiff(t *testing.T) {
	const requires = `require ["fileinto", "copy", "imap4flags", "envelope", "subaddress", "relational", "regex", "body", "comparator-i;ascii-numeric"];` + "\n"
	tests := []string{
		`header :contains "subject" "sale"`, `header :matches "subject" "*SALE*"`,
		`header :is "subject" "sale"`, `header :regex "subject" "^re: *[0-9]+"`,
		`address :domain "from" "example.com"`, `address :is "from" "bob@example.com"`,
		`address :user "to" "me"`, `envelope :detail "to" "shop"`,
		`exists "list-id"`, `not exists "list-id"`, `size :over 2K`, `not size :under 2049`, `body :contains "pay now"`,
		`header :value "ge" :comparator "i;ascii-numeric" "x-score" "5"`, `address :count "ge" :comparator "i;ascii-numeric" "to" "3"`,
	}
	actions := []string{`fileinto "A"; stop;`, `fileinto "A";`, `fileinto :copy "B";`,
		`discard; stop;`, `addflag "\\Seen";`, `redirect "a@example.net";`, `keep;`, `stop;`}
	verdicts := map[string]int{}
	for seed := range 80 {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		var pieces []string
		for range 3 {
			pieces = append(pieces, "if "+tests[random.IntN(len(tests))], "{ "+actions[random.IntN(len(actions))]+" }\n")
		}
		old := requires + strings.Join(pieces, " ")
		switch at := random.IntN(len(pieces)); {
		case at%2 == 1:
			pieces[at] = "{ " + actions[random.IntN(len(actions))] + " }\n"
		case random.IntN(2) == 0:
			pieces[at] = "if " + tests[random.IntN(len(tests))]
		default:
			pieces[at] = fmt.Sprintf("if anyof (allof (%s, %s), allof (%[2]s, not %[1]s))",
				tests[random.IntN(len(tests))], pieces[at][len("if "):])
		}
		edited := requires + strings.Join(pieces, " ")
		oldPath, newPath := scratch(t, ".sieve", []byte(old)), scratch(t, ".sieve", []byte(edited))
		out, _, _ := run(t, binary, "diff", "--profile", "dovecot", "--format", "json", oldPath, newPath)
		var report struct {
			Verdict  string
			Examples []struct{ Message, From, To string }
		}
		if err := json.Unmarshal(out, &report); err != nil {
			t.Fatal(err, old, edited)
		}
		verdicts[report.Verdict]++
		differ := func(mail, from, to string) bool {
			return !slices.Equal(deliveriesOf(t, oldPath, mail, from, to), deliveriesOf(t, newPath, mail, from, to))
		}
		for _, e := range report.Examples[:min(len(report.Examples), 2)] {
			if !differ(e.Message, e.From, e.To) {
				t.Errorf("Dovecot treats %q alike under\n%s\n%s", e.Message, old, edited)
			}
		}
		for i := 0; report.Verdict == "same" && i < 3; i++ {
			mail := "Subject: sale\r\nList-Id: <a>\r\n"[:[]int{0, 15, 29}[i]] + rapid.Custom(drawMessage).Example(3*seed+i)
			if differ(mail, "ann@example.com", "me+shop@example.org") {
				t.Errorf("Dovecot treats %q differently under\n%s\n%s", mail, old, edited)
			}
		}
	}
	if verdicts["same"] < 15 || verdicts["different"] < 15 || verdicts["unknown"] > 4 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}

// TestGeneratedTestsReachTheBranches counts by test --coverage, over our filters and the corpus's.
func TestGeneratedTestsReachTheBranches(t *testing.T) {
	var taken, reachable atomic.Int64
	number := func(pattern, text string) int64 {
		found := append(regexp.MustCompile(pattern).FindStringSubmatch(text), "", "")
		n, _ := strconv.ParseInt(found[1], 10, 64)
		return n
	}
	t.Run("filters", func(t *testing.T) {
		corpus(t, func(t *testing.T, path string, _ []byte) {
			if strings.Contains(path, "/tests/") { // a server's own tests have branches that are there to be missed
				return
			}
			file := filepath.Join(t.TempDir(), "a.sievetest.yaml")
			_, said, _ := run(t, binary, "test", "--generate", "-o", file, path)
			if _, err := os.Stat(file); err != nil { // the filter has errors, or is no whole one
				return
			}
			out, summary, passed := run(t, binary, "test", "--coverage", file)
			if !passed {
				t.Errorf("the generated tests fail: %s%s", out, summary)
			}
			covered := number(`branches taken: (\d+)`, summary)
			taken.Add(covered)
			reachable.Add(covered + int64(strings.Count(said, ": no message was found: ")))
		}, ".sieve")
	})
	t.Logf("%d of %d branches that are not proved unreachable", taken.Load(), reachable.Load())
	if taken.Load() == 0 || taken.Load()*100 < reachable.Load()*95 {
		t.Error("fewer than 95% are taken")
	}
}
