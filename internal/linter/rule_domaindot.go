package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var domainDot = &rule{
	Rule: Rule{
		Name: "domain-dot", Severity: diag.Warning,
		Summary: "A key has a domain that starts or ends with a dot.",
		Details: "Postfix and others read `.example.org` as \"any subdomain\". To Sieve the dot is a dot, and no address has one there.",
		Bad:     "if address :domain :is \"from\" \".example.org\" {\n    discard;\n}\n",
		Good:    "if address :domain :matches \"from\" \"*.example.org\" {\n    discard;\n}\n",
	},
	visitKeys: func(p *pass, t *keyTest) {
		if t.part != "domain" && t.part != "all" || t.match == "regex" && !allDotsEscaped(t) {
			return
		}
		for _, k := range t.keys {
			domain, startsHere := k.text, t.part == "domain" && !k.openStart
			if t.part == "all" {
				_, domain, startsHere = strings.Cut(k.text, "@")
			}
			switch {
			case t.match == "matches" && strings.HasPrefix(k.Value, ".*") && k.text != "":
				p.report(k.Span, "under :matches the dot in .* is a dot, with which no address starts, so this never matches; write %q",
					textpos.Truncate(k.Value[1:]))
			case len(domain) < 2 || strings.Contains(domain, "@"):
			case startsHere && domain[0] == '.' && domain[1] != '*':
				p.report(k.Span, "no domain starts with a dot, so this never matches; for the subdomains write :domain :matches %q",
					textpos.Truncate("*"+domain))
			case !k.openEnd && strings.HasSuffix(domain, "."):
				p.report(k.Span, "no address ends in a dot, so %q never matches; remove the dot", textpos.Truncate(k.Value))
			}
		}
	},
}

func allDotsEscaped(t *keyTest) bool {
	return !slices.ContainsFunc(t.keys, func(k key) bool { return strings.Count(k.text, ".") > strings.Count(k.Value, `\.`) })
}
