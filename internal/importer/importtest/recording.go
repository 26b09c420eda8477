package importtest

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Recording says which messages Thunderbird itself takes for some terms. scripts/record-thunderbird makes it.
type Recording struct {
	Messages map[string]string
	// Matches holds, for each term, the names of the matching messages, or "all but" and the names of the others.
	Matches map[string]string
	// Beyond maps each message that Sieve cannot read as Thunderbird does to the prefix of the terms that are affected.
	Beyond map[string]string
}

// Recorded returns the recording.
func Recorded() (r Recording) {
	data, err := files.ReadFile("thunderbird.json")
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err != nil {
		panic(err)
	}
	return r
}

// Terms returns the terms, sorted.
func (r Recording) Terms() []string { return slices.Sorted(maps.Keys(r.Matches)) }

// Takes reports whether Thunderbird takes a message for a term.
func (r Recording) Takes(term, message string) bool {
	names, isRest := strings.CutPrefix(r.Matches[term], "all but")
	return slices.Contains(strings.Fields(names), message) != isRest
}

// MayTake reports whether an imported rule may take a message for a term.
func (r Recording) MayTake(term, message string) bool {
	start, isBeyond := r.Beyond[message]
	return r.Takes(term, message) || isBeyond && strings.HasPrefix(term, start)
}

// Export returns a rule for each of some terms, which tags a message with $tN, where N is the term's index.
func (r Recording) Export(terms []string) string {
	var rules [][]string
	for i, term := range terms {
		rules = append(rules, []string{"action=AddTag", "actionValue=$t" + strconv.Itoa(i), "condition=AND (" + term + ")"})
	}
	return Thunderbird(rules...)
}
