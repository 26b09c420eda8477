package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var straySpace = &rule{
	Rule: Rule{
		Name: "stray-space", Severity: diag.Warning, Fixable: true,
		Summary: "A key has a space or a line break where the text has none.",
		Details: "An address has no spaces, and a header is compared on one line, without those at its ends (RFC 5228 §5.7). A space " +
			"that marks off a word, as in `:contains \" sale \"`, is let through.",
		Bad:  "require \"fileinto\";\nif address :is \"from\" \"ann@example.com \" {\n    fileinto \"Ann\";\n}\n",
		Good: "require \"fileinto\";\nif address :is \"from\" \"ann@example.com\" {\n    fileinto \"Ann\";\n}\n",
	},
	fixRisk: anyEffect,
	visitKeys: func(p *pass, t *keyTest) {
		isAddress := t.part != "" && t.part != "name"
		if !isAddress && (t.source != "header" || t.Tag("param") != nil) {
			return
		}
		const spaces = " \t\r\n"
		for _, k := range t.keys {
			if k.text == "" {
				continue
			}
			trimmed := k.text
			if (isAddress || !k.openStart) && trimmed[0] <= ' ' {
				trimmed = strings.TrimLeft(trimmed, spaces)
			}
			if (isAddress || !k.openEnd) && k.text[len(k.text)-1] <= ' ' {
				trimmed = strings.TrimRight(trimmed, spaces)
			}
			switch {
			case trimmed == "":
			case strings.Contains(trimmed, "\n"):
				p.report(k.Span, "%q has a line break, which no unfolded header has, so it never matches; write it on one line",
					textpos.Truncate(k.Value))
			case trimmed != k.text:
				found := p.report(k.Span, "%q never matches, as %s; remove it", textpos.Truncate(k.Value), whyNoSpace(isAddress))
				if t.match != "regex" && strings.Trim(trimmed, "*?") != "" && !t.hasKey(trimmed) {
					found.Fix = p.replaceString(k.Arg, strings.Replace(k.Value, k.text, trimmed, 1))
				}
			case k.openEnd && endsInDomainAndSpace(k.text) &&
				t.onlyHeaders("from", "to", "cc", "reply-to", "sender") && !t.hasKey(strings.TrimSpace(k.text)+">"):
				p.report(k.Span, `%q misses most mail, as an address is followed by ">", "," or nothing; remove the space`,
					textpos.Truncate(k.Value))
			case isAddress && strings.Contains(trimmed, " ") && (strings.Count(trimmed, "@") == 1 || isDomainWithSpace(t, trimmed)) &&
				!strings.ContainsAny(trimmed, `"<>`):
				p.report(k.Span, "%q never matches, as %s; give the bare address or domain",
					textpos.Truncate(k.Value), whyNoSpace(isAddress))
			}
		}
	},
}

// endsInDomainAndSpace reports a key such as "ann@example.com ".
func endsInDomainAndSpace(text string) bool {
	address, spaced := strings.CutSuffix(text, " ")
	if !spaced {
		return false
	}
	_, domain, _ := strings.Cut(address, "@")
	return strings.Contains(domain, ".") && !strings.ContainsAny(address, ` <>,;"'()`)
}

// isDomainWithSpace tells a mistyped domain from a display name.
func isDomainWithSpace(t *keyTest, text string) bool {
	return t.part == "domain" && strings.Contains(strings.TrimSuffix(text, "."), ".") && !strings.Contains(text, "@")
}

func whyNoSpace(isAddress bool) string {
	if isAddress {
		return "an address has no space"
	}
	return "a header is compared without a space at its start or end"
}
