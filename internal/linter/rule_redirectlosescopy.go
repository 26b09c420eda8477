package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/solver/inspect"
)

var redirectLosesCopy = &rule{
	Rule: Rule{
		Name: "redirect-loses-copy", Severity: diag.Warning,
		Summary: "Of the mail that is redirected, later rules store some, and the rest is not kept.",
		Details: "`redirect` cancels the implicit keep (RFC 5228 §4.2). Add `:copy` to keep all of it, or `stop` to keep none. The " +
			"finding is a note if the redirect stands in a rule." + ordinaryMessages,
		Bad: "require \"fileinto\";\nredirect \"me@example.net\";\nif exists \"list-id\" {\n    fileinto \"Lists\";\n}\n",
		Good: "require [\"copy\", \"fileinto\"];\nredirect :copy \"me@example.net\";\nif exists \"list-id\" {\n" +
			"    fileinto \"Lists\";\n}\n",
	},
	describe: func(p *pass, found inspect.Finding) {
		p.reportInspected(p.NameSpan(found.Node), found,
			"redirect leaves no copy here, unless a later rule stores one as on line %d; add :copy to keep all such mail, "+
				"or stop to keep none", p.line(found.Other))
	},
}
