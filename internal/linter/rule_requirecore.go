package linter

import (
	"github.com/sievexml/sievexml/diag"
)

// Package sema reports this problem; the rule only adds the fix.
var requireCore = &rule{
	Rule: Rule{
		Name: "require-core", Severity: diag.Error, Fixable: true,
		Summary: "require names a part of Sieve itself.",
		Details: "`keep`, `discard`, `redirect`, `stop` and the base tests are not extensions, and a server refuses them in `require`.",
		Bad:     "require [\"fileinto\", \"redirect\"];\nredirect \"ann@example.com\";\nfileinto \"Sent on\";\n",
		Good:    "require [\"fileinto\"];\nredirect \"ann@example.com\";\nfileinto \"Sent on\";\n",
	},
	fixRisk: removalRisk,
	run:     (*pass).addRemovalFixes,
}
