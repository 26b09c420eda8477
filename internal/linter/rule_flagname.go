package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var flagName = &rule{
	Rule: Rule{
		Name: "flag-name", Severity: diag.Warning,
		Summary: "IMAP has no such flag.",
		Details: "A server ignores it without a word (RFC 5232 §2). The flags with a backslash are `\\Seen`, `\\Answered`, " +
			"`\\Flagged`, `\\Deleted` and `\\Draft`. A keyword of one's own has none, and is ASCII without `(){%*\"]`.",
		Bad:  "require \"imap4flags\";\naddflag \"\\\\Read\";\n",
		Good: "require \"imap4flags\";\naddflag \"\\\\Seen\";\n",
	},
	visit: func(p *pass, n *sema.Node) {
		if n.Name == "hasflag" || n.Does(spec.RemovesFlags) {
			return
		}
		for arg, at := range flagsOf(n) {
			word := wordAt(arg.Value, at)
			if sema.IsAtom(word) || isSystemFlag(word) || syntax.HasRefs(word) { // variable-undefined checks references
				continue
			}
			advice := "a keyword is ASCII without any of (){%*\"]"
			if meant := strutil.Closest(word, spec.SystemFlags); meant != "" {
				advice = "write " + p.asWritten(meant)
			} else if word[0] == '\\' {
				advice = "only " + strings.Join(spec.SystemFlags, ", ") + " have a backslash"
			}
			p.report(p.SpanInString(arg, at), "servers ignore the flag %s; %s", textpos.Truncate(word), advice)
		}
	},
}
