package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var impossibleKey = &rule{
	Rule: Rule{
		Name: "impossible-key", Severity: diag.Warning,
		Summary: "A key does not have the form of the address or date that it is compared with.",
		Details: "A domain has no `@`, a whole address has one, and neither has angle brackets. The parts of a date are digits with " +
			"leading zeros (RFC 5260 §4.2), and are compared as text: hour `10` comes before `9`.",
		Bad:  "if address :domain \"from\" \"@example.com\" {\n    discard;\n}\n",
		Good: "if address :domain \"from\" \"example.com\" {\n    discard;\n}\n",
	},
	visitKeys: func(p *pass, t *keyTest) {
		var mistake func(t *keyTest, key string) string
		switch {
		case t.part != "" && t.part != "name":
			mistake = addressKeyMistake
		case t.Name == "date", t.Name == "currentdate":
			mistake = dateKeyMistake
		}
		if mistake == nil || t.Comparator() == "i;ascii-numeric" {
			return
		}
		for _, key := range t.keys {
			if why := mistake(t, key.Value); why != "" && !strings.Contains(key.Value, "${") {
				p.report(key.Span, "%q %s", textpos.Truncate(key.Value), why)
			}
		}
	},
}

func addressKeyMistake(t *keyTest, key string) string {
	match, part := t.match, t.part
	at := strings.IndexByte(key, '@')
	switch {
	case match == "regex" && strings.Contains(key, " <") &&
		strings.HasSuffix(strings.TrimSuffix(key, "$"), ">") && !strings.ContainsAny(key, "|["):
		return "never matches, as " + t.source + " sees no name and no angle brackets; give the bare address"
	case match != "is" && match != "contains" && match != "matches":
	case match != "matches" && indexWildcard(key) >= 0: // wildcard-in-contains reports this
	case at >= 0 && (strings.Contains(key, "<") || strings.Contains(key, ">")):
		return "never matches, as " + t.source + " sees no name and no angle brackets; give the bare address"
	case at >= 0 && part != "all":
		return "never matches, as :" + part + " sees just one side of the @; give only that side, or drop :" + part
	case at >= 0 && strings.Contains(key[at+1:], "@") && strings.ContainsAny(key, ", ;") && !strings.Contains(key, `"`):
		return "never matches, as " + t.source + " sees one address at a time; give a list of keys"
	case (match == "is" || match == "matches" && !strings.ContainsAny(key, "*?")) &&
		part == "all" && at <= 0 && strings.Contains(key, ".") && !strings.Contains(key, " "):
		return "is not a whole address, and never matches; for a domain write :domain, and no @"
	}
	return ""
}

func dateKeyMistake(t *keyTest, key string) string {
	part, example := strings.ToLower(t.Param(spec.DatePart).Text()), ""
	switch part {
	case "year":
		example = "2031"
	case "month", "day", "hour", "minute", "second":
		example = "09"
	case "date":
		example = "2031-01-09"
	case "time":
		example = "09:30:00"
	case "weekday":
		example = "0"
	default:
		return ""
	}
	match, got, want := t.match, digitsAsZeros(key), digitsAsZeros(example)
	// A bound may stop at a coarser unit, as in "09:30", or run on to a finer one.
	bounds := key == "0" || len(got) >= 2 && strings.HasPrefix(want, got) && len(want) > 4 || strings.HasPrefix(got, want)
	switch {
	case match != "is" && match != "value", match == "value" && bounds:
	case part == "weekday" && (got != want || key > "6"):
		return "is no weekday; they count from 0 for Sunday to 6 for Saturday"
	case got != want:
		return "is compared as text with a value such as \"" + example + "\"; write the " + part + " in that form"
	}
	return ""
}

func digitsAsZeros(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return '0'
		}
		return r
	}, text)
}
