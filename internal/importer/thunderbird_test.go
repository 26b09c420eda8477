package importer_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/importer/importtest"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/run"
	"github.com/sievexml/sievexml/sieve"
)

func TestNoRuleTakesMoreThanThunderbird(t *testing.T) {
	t.Setenv("TZ", "UTC")
	recorded := importtest.Recorded()
	terms := recorded.Terms()
	for _, profile := range append(spec.Profiles(), "") {
		t.Run(profile, func(t *testing.T) {
			filter, counts, findings := mustImport(t, recorded.Export(terms), optionsFor(t, profile))
			expectTidy(t, filter, profile)
			if counts.SwitchedOff > 1 && profile != "proton" { // one term has both a name and an address
				t.Errorf("%d rules are switched off: %v", counts.SwitchedOff, findings)
			}
			compiled, _, _ := run.Compile("filter", []byte(filter), run.Options{Profile: profile})
			taken, wanted := 0, 0
			for name, message := range recorded.Messages {
				result, err := compiled.Run([]byte(message), &run.Settings{})
				if err != nil || result.Error != nil {
					t.Fatal(name, err, result)
				}
				tags, _ := result.Actions[0].Args["flags"].([]string)
				for i, term := range terms {
					ours := slices.Contains(tags, "$t"+strconv.Itoa(i))
					if ours && !recorded.MayTake(term, name) && (name != "t_twobcc" || profile != "proton") {
						t.Errorf("(%s) takes %s", term, name)
					}
					if recorded.Takes(term, name) {
						wanted++
						if ours {
							taken++
						}
					}
				}
			}
			t.Logf("%d of Thunderbird's %d matches", taken, wanted)
			if profile != "proton" && taken < wanted*9/10 {
				t.Error("the rules have become too narrow")
			}
		})
	}
}

func TestFileThatIsCutOffTakesNoMore(t *testing.T) {
	export := importtest.Thunderbird([]string{
		"action=Delete", `condition=AND (from,contains,shop) AND ("List-Id",contains,news) AND (subject,contains,sale)`,
	})
	for end := range len(strings.TrimSpace(export)) {
		for _, ending := range []string{"", "\r\n", "\nname=\"Next\"\n"} {
			filter, counts, findings := importer.Import(source.FromText("export", export[:end]+ending), optionsFor(t, ""))
			if filter == nil && !findings.HasErrors() || counts.Translated+counts.Approximated > 0 {
				t.Errorf("%q gives\n%s%v", export[:end]+ending, filter, findings)
			}
		}
	}
}

// Roundcube's editor drops a "not" in front of a list of tests, and merges a list into the one around it.
func TestRulesAreFlatOrSaySo(t *testing.T) {
	recorded := importtest.Recorded()
	var rules [][]string
	for _, term := range recorded.Terms() {
		rules = append(rules, []string{"action=Delete", "condition=AND (subject,contains,${a}) AND (" + term + ")"})
	}
	filter, _, findings := mustImport(t, importtest.Thunderbird(rules...), optionsFor(t, ""))
	tree, _ := sieve.Parse("filter", filter)
	nested, said := 0, 0
	for _, command := range tree.Commands {
		for _, test := range command.Tests {
			if test.Name == "not" && test.Tests[0].Parens || slices.ContainsFunc(test.Tests, func(member *sieve.Call) bool {
				return member.Parens || member.Name == "not" && member.Tests[0].Parens
			}) {
				nested++
			}
		}
	}
	for _, f := range findings {
		said += strings.Count(f.Message, "nested tests")
	}
	if nested != said || nested > len(rules)/20 {
		t.Errorf("%d of %d rules are nested, and %d say so", nested, len(rules), said)
	}
	if strings.Contains(filter, "${dollar}{dollar}") {
		t.Error("a dollar sign is protected twice")
	}
}
