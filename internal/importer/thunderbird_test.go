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
