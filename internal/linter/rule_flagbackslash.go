package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textedit"
)

var flagBackslash = &rule{
	Rule: Rule{
		Name: "flag-backslash", Severity: diag.Warning, Fixable: true,
		Summary: "A system flag has lost its backslash.",
		Details: "A Sieve string drops a single backslash, so `\"\\Seen\"` sets a keyword called Seen and leaves the message unread. " +
			"In XML a backslash is not doubled: `<str>\\Seen</str>`. `--fix` leaves `\"\\Deleted\"` to you, since the real flag " +
			"deletes mail.",
		Bad:  "require \"imap4flags\";\naddflag \"\\Seen\";\n",
		Good: "require \"imap4flags\";\naddflag \"\\\\Seen\";\n",
	},
	fixRisk: func(risks *scriptRisks, found problem) string {
		switch {
		case isDeleted(found.Subject):
			return deletesMail
		case risks.readsFlags: // a test may come out differently
			return risks.effect
		}
		return ""
	},
	visit: func(p *pass, n *sema.Node) {
		for arg, at := range flagsOf(n) {
			word := wordAt(arg.Value, at)
			if !isSystemFlag(`\` + word) {
				continue
			}
			if span := p.SpanInString(arg, at); p.quotedSource(arg) != "" && p.File.Text[span.Pos] == '\\' {
				span.End += len(word) - 1
				problem := p.report(span, `the string drops this backslash, and gives the keyword %s, not the flag; write \\%[1]s`, word)
				problem.Subject, problem.Fix = word, []textedit.Edit{{Pos: span.Pos, End: span.Pos, Text: `\`}}
			} else if !n.Does(spec.RemovesFlags) && (n.Name != "hasflag" || n.MatchType() == "is") {
				p.report(span, "without a backslash this is the keyword %s, not the flag; write %s", word, p.asWritten(`\`+word))
			}
		}
	},
}
