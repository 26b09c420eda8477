//go:build conformance

package conformance

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

var (
	rounds    = flag.Int("rounds", 1, "how many rounds the search for wrong proofs makes")
	firstSeed = flag.Uint64("seed", 0, "the seed of its first round")
)

// What one round draws, for each server.
const (
	topicsPerRound   = 150
	testsPerTopic    = 48
	scriptsPerFamily = 30
	proofSteps       = 20_000_000
)

// A trial holds the solver's proofs, with a server's profile and with none, against that server.
type trial struct {
	*testing.T
	drawer
	judge
	profile, requires string
}

// TestNoProofIsWrong searches for two filters that the solver calls the same, and that a server treats differently.
func TestNoProofIsWrong(t *testing.T) {
	const common = `"body", "comparator-i;ascii-numeric", "copy", "date", "duplicate", "editheader", "encoded-character", "enotify", "envelope",
"environment", "fileinto", "ihave", "imap4flags", "index", "mailbox", "regex", "reject", "relational", "subaddress", "vacation", "variables"`
	for seed := *firstSeed; seed < *firstSeed+uint64(*rounds); seed++ {
		for _, profile := range []string{"dovecot", "cyrus"} {
			t.Run(fmt.Sprint(profile, "/seed", seed), func(t *testing.T) {
				t.Parallel()
				tr := trial{t, drawer{rand.New(rand.NewPCG(seed, 0))}, dovecotJudge, profile,
					common + `, "foreverypart", "mime", "spamtestplus", "virustest"`}
				if profile == "cyrus" {
					tr.judge, tr.requires = cyrusJudge(t), common
				}
				tr.requires = "require [" + tr.requires + "];\n"
				tests, pairs := 0, 0
				for range topicsPerRound {
					tests += tr.tryTopic(tr.topic())
				}
				for _, family := range commandFamilies {
					pairs += tr.tryFamily(family)
				}
				t.Logf("%d tests on %d messages, and %d pairs of scripts that the server tells apart", tests, topicsPerRound, pairs)
				if tests < topicsPerRound*testsPerTopic/2 || pairs < scriptsPerFamily {
					t.Error("too few of the drawn scripts were run")
				}
			})
		}
	}
}

// load returns nil for a script with errors.
func (tr trial) load(profile, script string) *interp.Filter {
	server, _ := spec.NewServer(profile, nil)
	file, _ := source.Decode("drawn.sieve", []byte(tr.requires+script), nil, nil)
	tree, findings := sieve.Parse(file.Name, file.Text)
	if findings != nil {
		return nil
	}
	filter, _ := interp.Loader{Server: server}.Compile(file.Name, file, tree)
	if len(filter.Findings) > 0 {
		return nil
	}
	return filter
}

// proves reports whether the solver calls two scripts the same.
func (tr trial) proves(profile, a, b string) bool {
	first, second := tr.load(profile, a), tr.load(profile, b)
	return first != nil && second != nil && solver.Proves(first, second, symbolic.Assumption{}, proofSteps)
}

var results = regexp.MustCompile(`reason-([01]+)`)

// trueOf returns each test or its negation, whichever the server finds true. It leaves
// out a few around one that the server refuses or crashes on.
func (tr trial) trueOf(topic topic, tests []string) (holding []string) {
	script := tr.requires + topic.before
	for _, test := range tests {
		script += "if " + test + ` { set "r" "${r}1"; } else { set "r" "${r}0"; }` + "\n"
	}
	outcome, _ := tr.judge(tr.T, script+`reject "reason-${r}";`, topic.mail)
	if found := results.FindStringSubmatch(strings.Join(outcome, "")); found != nil && len(found[1]) == len(tests) {
		for i, test := range tests {
			holding = append(holding, map[byte]string{'0': "not "}[found[1][i]]+test)
		}
	} else if len(tests) > testsPerTopic/8 {
		holding = append(tr.trueOf(topic, tests[:len(tests)/2]), tr.trueOf(topic, tests[len(tests)/2:])...)
	}
	return holding
}

// tryTopic has the server decide many tests on one message, and returns how many.
// The solver must not prove that no message gives those results.
func (tr trial) tryTopic(topic topic) int {
	var tests []string
	for range testsPerTopic {
		if test := topic.test(); tr.load(tr.profile, topic.before+"if "+test+" {}") != nil {
			tests = append(tests, test)
		}
	}
	tests = tr.trueOf(topic, tests)
	for _, profile := range []string{tr.profile, ""} {
		tr.wantPossible(topic, tests, fmt.Sprintf("diff, with the profile %q,", profile),
			func(script string) bool { return tr.proves(profile, script, "") })
		if topic.isOrdinary {
			tr.wantPossible(topic, tests, fmt.Sprintf("lint, with the profile %q,", profile),
				func(script string) bool { return tr.lintRulesOut(profile, script) })
		}
	}
	return len(tests)
}

// wantPossible reports the fewest tests that are proved never to be true together, if there are such.
func (tr trial) wantPossible(topic topic, tests []string, prover string, rulesOut func(script string) bool) {
	script := func(tests []string) string {
		return topic.before + "if allof (" + strings.Join(tests, ", ") + ") { discard; }"
	}
	if len(tests) == 0 || !rulesOut(script(tests)) {
		return
	}
	for i := len(tests) - 1; i >= 0 && len(tests) > 1; i-- {
		if fewer := slices.Delete(slices.Clone(tests), i, i+1); rulesOut(script(fewer)) {
			tests = fewer
		}
	}
	tr.Errorf("%s finds that this discards nothing: %s\nbut it discards %q", prover, script(tests), topic.mail)
}

// lintRulesOut asks what lint's rules on the solver ask: whether no ordinary message meets the tests of a script's allof.
func (tr trial) lintRulesOut(profile, script string) bool {
	filter := tr.load(profile, script)
	if filter == nil { // only the server's profile takes it
		return false
	}
	program, context := filter.Scripts[0].Program, symbolic.NewContext(0)
	translator, all := context.Translator(program, symbolic.ForProof, sat.NewBudget(proofSteps)), sat.True
	for _, test := range program.Commands[1].Tests[0].Tests {
		holds := translator.Leaf
		if test.Name == "not" {
			test, holds = test.Tests[0], func(n *sema.Node) sat.Formula { return translator.Leaf(n).Not() }
		}
		if test.Tag("mime") == nil && test.Tag("count") == nil && test.Tag("index") == nil { // which those rules leave alone
			all = context.And(all, holds(test))
		}
	}
	verdict, _ := context.Check(all, condition.OrdinaryMessage, sat.NewBudget(proofSteps))
	return verdict == sat.Unsatisfiable
}

// tryFamily has the server run many short scripts. The solver must not call any two the same that had different outcomes.
func (tr trial) tryFamily(family string) (pairs int) {
	outcomes := map[string][]string{}
	var scripts []string
	for range scriptsPerFamily {
		for _, script := range tr.scripts(family) {
			if _, known := outcomes[script]; known || tr.load(tr.profile, capture+script) == nil {
				continue
			}
			if outcome, ok := tr.judge(tr.T, tr.requires+capture+script, scriptMail); ok {
				outcomes[script], scripts = outcome, append(scripts, script)
			}
		}
	}
	settings := &interp.Settings{Envelope: map[string]string{"from": scriptMail.from, "to": scriptMail.to}}
	alike := map[string][]string{} // by what the interpreter does: no others can be proved the same
	for _, script := range scripts {
		result := tr.load(tr.profile, capture+script).Run(message.Parse(scriptMail.text), settings, interp.Options{})
		key := fmt.Sprint(result.Effects())
		for _, other := range alike[key] {
			if slices.Equal(outcomes[script], outcomes[other]) {
				continue
			}
			pairs++
			if tr.proves(tr.profile, capture+script, capture+other) || tr.proves("", capture+script, capture+other) {
				tr.Errorf("proved the same:\n%s=> %s\n%s=> %s", script, outcomes[script], other, outcomes[other])
				break
			}
		}
		alike[key] = append(alike[key], script)
	}
	return pairs
}
