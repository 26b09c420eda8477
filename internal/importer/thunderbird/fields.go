package thunderbird

// This file reads a header field as Thunderbird does, which is not always as it is written.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/sieve"
)

func isFilled(field string) *sieve.Call { return rule.Header(field).Match("matches", "?*") }

// onlyOne restricts a test to the first field of that name, or to the last. Without the index extension, it instead makes the test false
// for messages with several such fields, if the server can count them.
func (r *translator) onlyOne(test *sieve.Call, field string, last bool) *sieve.Call {
	switch {
	case r.Server.Has("index"):
		return withIndex(test, last)
	case r.Server.Has("relational") && r.Server.Has("comparator-i;ascii-numeric"):
		several := rule.Call("header count", rule.Strings("gt"), rule.Tag("comparator"),
			rule.Strings("i;ascii-numeric"), rule.Strings(field), rule.Strings("1"))
		return rule.AllOf(test, rule.Not(several))
	}
	return test
}

func withIndex(test *sieve.Call, last bool) *sieve.Call {
	indexed := *test
	indexed.Tests = nil
	for _, member := range test.Tests {
		indexed.Tests = append(indexed.Tests, withIndex(member, last))
	}
	if test.Name == "header" || test.Name == "address" {
		index := []sieve.Arg{rule.Tag("index"), rule.Number(1)}
		if last {
			index = append(index, rule.Tag("last"))
		}
		indexed.Args = slices.Concat(index, test.Args)
	}
	return &indexed
}

// folded returns the test for a pattern in a text that may span lines. Thunderbird joins lines with one space; a server keeps the white
// space that it finds.
func (r *translator) folded(place rule.Place, p rule.Pattern, wide bool) *sieve.Call {
	return r.spaced(place, p, wide, `[[:space:]]+`)
}

// spaced is like [rule.Place.Like], but in the wide test each space in the pattern matches the regular expression space.
func (r *translator) spaced(place rule.Place, p rule.Pattern, wide bool, space string) *sieve.Call {
	if !wide || !strings.Contains(strings.Join(p, ""), " ") {
		return place.Like(p)
	} else if r.Server.Has("regex") {
		return place.Match("regex", strings.ReplaceAll(p.Regex(), " ", space))
	}
	var pieces rule.Pattern
	for _, text := range p {
		pieces = append(pieces, strings.Split(text, " ")...)
	}
	return place.Like(slices.CompactFunc(pieces, func(a, b string) bool { return a == "" && b == "" }))
}
