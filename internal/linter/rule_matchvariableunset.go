package linter

import (
	"strconv"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var matchVariableUnset = &rule{
	Rule: Rule{
		Name: "match-variable-unset", Severity: diag.Warning,
		Summary: "No test on the way sets this match variable.",
		Details: "`${1}` holds the first wildcard or group of the last `:matches` or `:regex` test that was true, `${2}` the second, " +
			"and the rest are empty (RFC 5229 §3.2). `:contains` and `:is` set none, and neither does a test that fails.",
		Bad: "require [\"fileinto\", \"variables\"];\nif header :matches \"subject\" \"[ticket *]\" {\n" +
			"    fileinto \"Tickets/${2}\";\n}\n",
		Good: "require [\"fileinto\", \"variables\"];\nif header :matches \"subject\" \"[ticket *]\" {\n" +
			"    fileinto \"Tickets/${1}\";\n}\n",
	},
	visit: func(p *pass, n *sema.Node) {
		if !p.Variables || p.hasSyntaxErrors {
			return
		}
		for param, value := range n.Values {
			for i := 0; !param.Literal && i < len(value); i++ {
				if usesMatchVariable(value[i].Value) {
					findUnsetMatch(p, n, value[i])
				}
			}
		}
	},
}

func findUnsetMatch(p *pass, n *sema.Node, arg sieve.Arg) {
	last, reached := p.known().matches[n]
	if !reached || !p.known().captures { // variable-undefined covers scripts without a capturing test
		return
	}
	for ref := range syntax.Refs(arg.Value) {
		if index, err := strconv.Atoi(ref.Name); !ref.IsMatch() || err != nil || index < last.count {
			continue
		}
		at, written := p.SpanInString(arg, ref.Start), textpos.Truncate(arg.Value[ref.Start:ref.End])
		switch {
		case last.count == 0:
			p.report(at, "%s is empty, since no :matches or :regex test can have been true on the way here; capture the text with one",
				written)
		case last.test != nil:
			p.reportRelated(at, last.test,
				"%s is empty: the last match is that on line %d, which sets none past ${%d}", written, p.line(last.test), last.count-1)
		default:
			p.report(at, "%s is empty: no pattern on the way here sets one past ${%d}", written, last.count-1)
		}
		return
	}
}
