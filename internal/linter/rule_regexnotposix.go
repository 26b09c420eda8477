package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

var regexNotPOSIX = &rule{
	Rule: Rule{
		Name: "regex-not-posix", Severity: diag.Warning,
		Summary: "A pattern uses Perl's syntax, which POSIX reads as something else.",
		Details: "`\\d` is no digit, but at best the letter d. The GNU C library, and so Dovecot on most systems, does know `\\w`, " +
			"`\\s` and `\\b`; they are reported for Proton Mail only. The profiles cyrus, fastmail and stalwart take Perl's syntax.",
		Bad:  "require \"regex\";\nif header :regex \"subject\" \"^Order \\\\d+\" {\n    discard;\n}\n",
		Good: "require \"regex\";\nif header :regex \"subject\" \"^Order [0-9]+\" {\n    discard;\n}\n",
	},
	visit: func(p *pass, n *sema.Node) {
		if p.Server.PerlRegex || n.MatchType() != "regex" {
			return
		}
		for _, key := range n.Param(spec.Key) {
			switch pattern, err := p.Regex(n, key.Value); {
			case err != nil:
			case len(pattern.Perlisms) > 0:
				p.report(p.SpanInString(key, pattern.Perlisms[0].Offset), "%s", pattern.Perlisms[0].Message)
			case p.Server.NoShorthands:
				if at := indexShorthand(key.Value); at >= 0 {
					p.report(p.SpanInString(key, at), `%s does not know \%c; write a class in brackets, such as [[:alnum:]]`,
						p.Server.Title, key.Value[at+1])
				}
			}
		}
	},
}

func indexShorthand(pattern string) int {
	for at := 0; at+1 < len(pattern); at++ {
		if pattern[at] == '\\' {
			if strings.IndexByte("wWsSbB", pattern[at+1]) >= 0 {
				return at
			}
			at++
		}
	}
	return -1
}
