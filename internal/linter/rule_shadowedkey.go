package linter

import (
	"strconv"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/solver/inspect"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var shadowedKey = &rule{
	Rule: Rule{
		Name: "shadowed-key", Severity: diag.Warning,
		Summary: "An earlier rule takes every message that one key of a later rule is for.",
		Details: "The later rule still runs for its other keys. If the earlier rule does the same with that mail, the finding is a note." +
			ordinaryMessages,
		Bad: "require \"fileinto\";\nif address :domain \"from\" [\"shop.example\", \"air.example\"] {\n" +
			"    fileinto \"Shopping\";\n} elsif address :domain \"from\" [\"rail.example\", \"air.example\"] {\n" +
			"    fileinto \"Travel\";\n}\n",
		Good: "require \"fileinto\";\nif address :domain \"from\" \"shop.example\" {\n    fileinto \"Shopping\";\n" +
			"} elsif address :domain \"from\" [\"rail.example\", \"air.example\"] {\n    fileinto \"Travel\";\n}\n",
	},
	describe: func(p *pass, found inspect.Finding) {
		at, what := found.Key.Span, strconv.Quote(textpos.Truncate(found.Key.Value))
		if found.Key.End == 0 {
			at, what = p.NameSpan(found.Node), "this test"
		}
		advice := "; remove it from one of the two, or put this rule first"
		if found.Mild {
			advice = ", and does the same; remove it here"
		}
		p.reportInspected(at, found,
			"%s has no effect here: the rule on line %d takes those messages first%s", what, p.line(found.Other), advice)
	},
}
