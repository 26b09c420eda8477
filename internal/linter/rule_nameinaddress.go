package linter

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var nameInAddress = &rule{
	Rule: Rule{
		Name: "name-in-address", Severity: diag.Warning,
		Summary: "An address test looks for a display name.",
		Details: "Of `Example Bank <info@bank.example>`, `address` sees only `info@bank.example` (RFC 5228 §5.1), and the envelope " +
			"has no more. `header` sees the name. The rule takes a key with a space in it for a name, and so a whole key such as " +
			"`Amazon`.",
		Bad:  "if address :contains \"from\" \"Example Bank\" {\n    discard;\n}\n",
		Good: "if header :contains \"from\" \"Example Bank\" {\n    discard;\n}\n",
	},
	visitKeys: func(p *pass, t *keyTest) {
		if t.part == "" || t.part == "name" {
			return
		}
		for _, k := range t.keys {
			for _, k := range t.choices(k) {
				if isDisplayName(t, k) && !isDomainWithSpace(t, k.text) {
					p.report(k.Span, "%s sees only addresses, never a name such as %q; use header :contains",
						t.source, textpos.Truncate(k.text))
					break
				}
			}
		}
	},
}

func isDisplayName(t *keyTest, k key) bool {
	if strings.Contains(k.text, "@") {
		return false
	}
	text := strings.TrimSpace(k.text)
	if strings.Contains(text, " ") {
		// A quoted local part may hold a space, and Dovecot compares a field without any address as it stands.
		return (t.part != "localpart" || !strings.Contains(text, `"`)) &&
			!containsAny(strings.ToLower(text), "undisclosed", "recipient", "daemon")
	}
	if k.openStart || k.openEnd || t.part != "all" {
		return false
	}
	first, size := utf8.DecodeRuneInString(text)
	return unicode.IsUpper(first) && len(text) > size &&
		!strings.ContainsFunc(text[size:], func(r rune) bool { return !unicode.IsLetter(r) }) &&
		text != strings.ToUpper(text) && text != "Root" && text != "Postmaster" // these send without a domain
}
