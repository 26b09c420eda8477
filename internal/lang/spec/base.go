package spec

import (
	"slices"
	"strings"
)

// base is RFC 5228, with the optional parts that it defines itself.
func base() []Extension {
	return []Extension{
		{
			Commands: []Spec{
				{Name: "require", Does: Declares, Params: params(literal(list("capabilities", Capability)))},
				{Name: "if", Does: Branches, Takes: OneTest, Block: true},
				{Name: "elsif", Does: Branches, Takes: OneTest, Block: true},
				{Name: "else", Does: Branches, Block: true},
				{Name: "stop", Does: Ends},
				{Name: "keep", Does: Stores, Derived: on("mailbox")},
				{Name: "discard", Does: Discards},
				{Name: "redirect", Does: Forwards | Sends, Params: params(text("address", Address))},
			},
			Tests: []Spec{
				comparing("address", list("header names", AddressHeader)).onAddresses(),
				comparing("header", list("header names", HeaderName)),
				{Name: "exists", Params: params(list("header names", HeaderName))},
				{Name: "size", Params: params(number("limit")), NeedsGroup: "limit", Tags: []Tag{
					{Name: "over", Group: "limit"}, {Name: "under", Group: "limit"},
				}},
				{Name: "allof", Takes: TestList},
				{Name: "anyof", Takes: TestList},
				{Name: "not", Takes: OneTest},
				{Name: "true"},
				{Name: "false"},
			},
			Tags: []Tag{
				{Name: "comparator", Value: literal(text("comparator", Comparator)), On: on(Compares)},
				{Name: "is", Group: MatchType, On: on(Compares)},
				{Name: "contains", Group: MatchType, On: on(Compares)},
				{Name: "matches", Group: MatchType, On: on(Compares)},
				{Name: "all", Group: AddressPart, On: on(AddressParts)},
				{Name: "localpart", Group: AddressPart, On: on(AddressParts)},
				{Name: "domain", Group: AddressPart, On: on(AddressParts)},
			},
		},
		{Capability: "fileinto", Commands: []Spec{{Name: "fileinto", Does: Stores, Params: params(text("mailbox", Mailbox))}}},
		{
			Capability:    "envelope",
			Tests:         []Spec{comparing("envelope", list("envelope parts", EnvelopePart)).onAddresses()},
			EnvelopeParts: []string{"from", "to", "auth"},
		},
		{Capability: "encoded-character", ChangesStrings: true},
		{Capability: "comparator-i;octet"},
		{Capability: "comparator-i;ascii-casemap"},
		{Capability: "comparator-i;ascii-numeric"},   // RFC 4790
		{Capability: "comparator-i;unicode-casemap"}, // RFC 5051
	}
}

// Relations are the operators of :value and :count (RFC 5231 §4).
var Relations = []string{"gt", "ge", "lt", "le", "eq", "ne"}

// DateParts are what the date tests can take from a date (RFC 5260 §4.2).
var DateParts = []string{
	"year", "month", "day", "date", "julian", "hour", "minute", "second", "time", "iso8601", "std11", "zone", "weekday",
}

// SystemFlags are the IMAP flags that a script can set (RFC 3501 §2.3.2).
var SystemFlags = []string{`\Seen`, `\Answered`, `\Flagged`, `\Deleted`, `\Draft`}

// SystemFlag returns the usual spelling of a flag such as \seen, or "" for a keyword.
func SystemFlag(flag string) string {
	if at := slices.IndexFunc(SystemFlags, func(name string) bool { return strings.EqualFold(name, flag) }); at >= 0 {
		return SystemFlags[at]
	}
	return ""
}
