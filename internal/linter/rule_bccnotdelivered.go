package linter

import (
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
)

var bccNotDelivered = &rule{
	Rule: Rule{
		Name: "bcc-not-delivered", Severity: diag.Note,
		Summary: "A test looks at Bcc, which delivered mail seldom has.",
		Details: "Most senders remove the header (RFC 5322 §3.6.3). The envelope tells whom this copy is for. Bcc is let through " +
			"beside To or Cc, where it does no harm, and in a script for IMAP events, which sees sent mail too.",
		Bad: "if address :is \"bcc\" \"me@example.com\" {\n    discard;\n}\n",
		Good: "require \"envelope\";\n" +
			"if allof (envelope :is \"to\" \"me@example.com\", not address :is [\"to\", \"cc\"] \"me@example.com\") {\n    discard;\n" +
			"}\n",
	},
	visit: func(p *pass, n *sema.Node) {
		if n.Name != "address" && n.Name != "header" && n.Name != "exists" {
			return
		}
		if names := p.withKnownValues(headerNames(n)); onlyNames(names, "bcc", "resent-bcc") &&
			!p.Enabled("imapsieve") && !standsBesideRecipients(p) {
			p.report(names[0].Span,
				`most senders remove %s, so this is seldom there to test; use envelope "to" for the address that this copy went to`,
				names.Text())
		}
	},
}

// standsBesideRecipients reports whether the visited test is one of several ways to find a recipient.
func standsBesideRecipients(p *pass) bool {
	const nearby = 100 // avoids quadratic time on a long list of tests
	list := "anyof"
	for _, parent := range slices.Backward(p.ancestors) {
		if parent.Name == "not" {
			list = "allof"
			continue
		}
		return parent.Name == list && (len(parent.Tests) > nearby || slices.ContainsFunc(parent.Tests, func(test *sema.Node) bool {
			if test.Name == "not" && len(test.Tests) == 1 {
				test = test.Tests[0]
			}
			return isResolved(test) && (test.Name == "envelope" || containsName(headerNames(test), "to", "cc"))
		}))
	}
	return false
}
