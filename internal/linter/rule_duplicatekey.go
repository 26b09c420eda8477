package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var duplicateKey = &rule{
	Rule: Rule{
		Name: "duplicate-key", Severity: diag.Note,
		Summary: "A list of keys has the same one twice.",
		Details: "Under the default comparator, upper and lower case are the same.",
		Bad:     "if header :contains \"subject\" [\"Sale\", \"offer\", \"sale\"] {\n    discard;\n}\n",
		Good:    "if header :contains \"subject\" [\"Sale\", \"offer\"] {\n    discard;\n}\n",
	},
	visit: func(p *pass, n *sema.Node) {
		keys := n.Param(spec.Key)
		if len(keys) < 2 {
			return
		}
		exact := n.MatchType() == "regex" || n.MatchType() == "list"
		seen := make(map[string]sieve.Span, len(keys))
		for _, key := range keys {
			text := key.Value
			if !exact {
				text = foldKey(n, text)
			}
			if first, ok := seen[text]; ok {
				p.report(key.Span, "%q is in this list already, on line %d; remove it",
					textpos.Truncate(key.Value), p.File.Line(first.Pos)).Related =
					&Related{Span: first, Message: "the first one"}
			} else {
				seen[text] = key.Span
			}
		}
	},
}
