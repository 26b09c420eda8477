package linter

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var starBeforeDomain = &rule{
	Rule: Rule{
		Name: "star-before-domain", Severity: diag.Note,
		Summary: "A star straight before a domain also takes other people's domains.",
		Details: "`*bank.example` is meant for the bank and its subdomains, but anyone may register `fakebank.example`. Each test is " +
			"reported once, and a file with more than five gets one note for them all.",
		Bad:  "if address :domain :matches \"from\" \"*bank.example\" {\n    keep;\n}\n",
		Good: "if address :domain :matches \"from\" [\"bank.example\", \"*.bank.example\"] {\n    keep;\n}\n",
	},
	join: func(found []problem) []problem {
		if len(found) <= 5 {
			return found
		}
		found[0].Message += fmt.Sprintf(" (likewise in %d more tests of this file)", len(found)-1)
		return found[:1]
	},
	visitKeys: func(p *pass, t *keyTest) {
		if t.part != "domain" && t.part != "all" || t.match != "matches" && t.match != "regex" {
			return
		}
		for _, k := range t.keys {
			_, domain, starred := strings.Cut(k.text, "@*")
			if t.match == "regex" && k.text == "" {
				if _, rest, found := strings.Cut(k.Value, "@.*"); found {
					domain, _, k.openEnd = literalOfRegex(rest)
					starred = true
				}
			}
			if !starred {
				domain, starred = k.text, strings.HasPrefix(k.Value, "*") ||
					t.match == "regex" && strings.HasPrefix(strings.TrimPrefix(k.Value, "^"), ".*")
			}
			if !starred || k.openEnd || !isRegisteredDomain(domain) {
				continue
			}
			advice := fmt.Sprintf("[%q, %q]", domain, "*."+domain)
			if t.part != "domain" || t.match != "matches" {
				advice = ":domain :matches with " + advice
			}
			p.report(k.Span, "%q also takes %s; write %s", textpos.Truncate(k.Value), "fake"+domain, advice)
			return
		}
	},
}

// isRegisteredDomain reports whether domain is a registrable name such as bank.example or bank.co.uk, and not a subdomain.
func isRegisteredDomain(domain string) bool {
	name, suffix, _ := strings.Cut(domain, ".")
	if second, country, found := strings.Cut(suffix, "."); found {
		if len(country) != 2 ||
			!slices.Contains([]string{"ac", "co", "com", "edu", "go", "gov", "ne", "net", "or", "org"}, strutil.LowerASCII(second)) {
			return false
		}
		suffix = country
	}
	isForeign := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '-' }
	return name != "" && name[0] != '-' && len(suffix) > 1 && len(domain) < 100 &&
		!strings.ContainsFunc(name, isForeign) && !strings.ContainsFunc(suffix, isForeign)
}
