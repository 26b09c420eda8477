package linter

import (
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var listIDBrackets = &rule{
	Rule: Rule{
		Name: "list-id-brackets", Severity: diag.Warning, Fixable: true,
		Summary: "A List-Id is compared without its angle brackets.",
		Details: "The header is `Our news <news.example.org>` (RFC 2919 §3), so a key that ends in the bare name never matches.",
		Bad:     "require \"fileinto\";\nif header :is \"list-id\" \"news.example.org\" {\n    fileinto \"News\";\n}\n",
		Good:    "require \"fileinto\";\nif header :contains \"list-id\" \"<news.example.org>\" {\n    fileinto \"News\";\n}\n",
	},
	fixRisk: anyEffect,
	visitKeys: func(p *pass, t *keyTest) {
		if t.source != "header" || !containsName(t.headers, "list-id") || !t.onlyHeaders("list-id", "list-post") {
			return
		}
		for _, k := range t.keys {
			const problem = `a List-Id ends in ">", as in News <news.example.org>, so %q never matches; %s`
			if t.match == "regex" && k.text == "" && regexEndsInLetter(k.Value) && !strings.Contains(k.Value, ">") {
				p.report(k.Span, problem, textpos.Truncate(k.Value), `end the pattern in ">"`)
			}
			id := strings.TrimSpace(k.text)
			if id == "" || k.openEnd || strings.Contains(id, ">") || t.match == "matches" && strings.HasSuffix(id, "?") ||
				t.match == "regex" && strings.HasSuffix(id, ".") || t.match == "is" && indexWildcard(id) >= 0 || id == "*" ||
				t.hasKey("<"+id+">") || t.hasKey(id+">") {
				continue
			}
			switch short := textpos.Truncate(k.Value); {
			case t.match == "matches" || t.match == "regex":
				p.report(k.Span, problem, short, `end the pattern in ">"`)
			case strings.ContainsAny(id, " <") || !strings.Contains(id, "."):
				p.report(k.Span, problem, short, "use :contains")
			default:
				p.report(k.Span, problem, short,
					fmt.Sprintf("write :contains %q", "<"+textpos.Truncate(id)+">")).Fix = p.replaceComparison(t, "contains", "<"+id+">")
			}
		}
	},
}
