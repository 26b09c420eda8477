// Package match compares values with keys, by the comparators and match types of Sieve.
package match

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Holds reports whether the result of a comparison, below, at or above 0, is in a relation such as "ge" (RFC 5231 §4).
func Holds(relation string, order int) bool {
	switch strutil.LowerASCII(relation) {
	case "gt":
		return order > 0
	case "ge":
		return order >= 0
	case "lt":
		return order < 0
	case "le":
		return order <= 0
	case "eq":
		return order == 0
	}
	return order != 0
}

// The comparators.
const (
	Octet          = "i;octet"
	ASCIICasemap   = "i;ascii-casemap"
	ASCIINumeric   = "i;ascii-numeric"
	UnicodeCasemap = "i;unicode-casemap"
)

// Fold returns a function that normalises a string, so that comparing the results bytewise agrees with the named comparator under a match
// type. It returns nil for an unknown comparator.
func Fold(name, kind string) func(string) string {
	switch {
	case name == Octet || kind == "regex" || kind == "list":
		return func(text string) string { return text }
	case name == ASCIICasemap && (kind == "value" || kind == "count"):
		return strutil.UpperASCII // which puts "_" behind the letters (RFC 4790 §9.2.1)
	case name == ASCIICasemap:
		return strutil.LowerASCII // which most keys are in already
	case name == ASCIINumeric:
		return numeric
	case name == UnicodeCasemap: // RFC 5051 §2
		return func(text string) string {
			return strings.Map(unicode.ToTitle, norm.NFKD.String(text))
		}
	default:
		return nil
	}
}

// numeric prefixes a number's digits with their count, so that numbers sort as text. A non-number sorts as infinity (RFC 4790 §9.1.1).
func numeric(text string) string {
	digits := LeadingDigits(text)
	if digits == "" {
		return "infinity"
	}
	digits = cmp.Or(strings.TrimLeft(digits, "0"), "0")
	return strconv.Itoa(1_000_000_000+len(digits)) + digits
}

// LeadingDigits returns the digits that a text starts with.
func LeadingDigits(text string) string {
	return text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
}
