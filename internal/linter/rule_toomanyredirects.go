package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

var tooManyRedirects = &rule{
	Rule: Rule{
		Name: "too-many-redirects", Severity: diag.Warning, Profile: "dovecot",
		Summary: "One message is redirected more often than the server allows.",
		Details: "By default Dovecot allows 4 (`sieve_max_redirects`); at the fifth the whole run fails, and the message only goes to " +
			"the inbox. Stalwart allows a user 1, and skips the rest. Redirects under two separate tests are not added up. The rule " +
			"needs one of these profiles; switch it off if your server's limit is higher.",
		Bad: "redirect \"a@example.com\";\nredirect \"b@example.com\";\nredirect \"c@example.com\";\nredirect \"d@example.com\";\n" +
			"redirect \"e@example.com\";\n",
		Good: "redirect \"team@example.com\";\n",
	},
	run: func(p *pass) {
		if p.Server.MaxRedirects > 0 && !p.hasSyntaxErrors {
			countRedirects(p, p.Commands, nil)
		}
	},
}

// countRedirects reports the redirect that exceeds the limit. Sure holds the recipients common to all paths to the block. It returns the
// largest set of recipients on a path through the block, and whether the script may end in the block.
func countRedirects(p *pass, commands []*sema.Node, sure []string) (most []string, mayLeave bool) {
	most = sure
	for _, n := range commands {
		switch {
		case n.Dead || n.Truth == sema.Never:
		case n.IsExit() || n.Spec == nil:
			return nil, true
		case n.Name == "redirect" && isResolved(n):
			to, before := recipient(p.withKnownValues(n.Params[0]).Text()), len(most)
			sure, most = withRecipient(p, sure, to), withRecipient(p, most, to)
			if limit := p.Server.MaxRedirects; before == limit && len(most) > limit {
				result := "the whole run fails, and the message only goes to the inbox"
				if p.Server.SkipsExtraRedirects {
					result = "this one is skipped"
				}
				p.report(p.NameSpan(n),
					"%s allows %d of these by default, so %s; redirect to one alias or list instead", p.Server.Title, limit, result)
			}
		case len(n.Block) > 0:
			inner, left := countRedirects(p, n.Block, sure)
			if left && !n.ContinuesChain() { // the exit may end exactly the paths that redirected
				most = sure
			}
			mayLeave = mayLeave || left
			if len(inner) > len(most) {
				most = inner
			}
		}
	}
	return most, mayLeave
}

// withRecipient adds to a copy of a set, up to one past the server's limit. A second redirect to one address is dropped.
func withRecipient(p *pass, set []string, to string) []string {
	if len(set) > p.Server.MaxRedirects || slices.Contains(set, to) {
		return set
	}
	return append(slices.Clip(set), to)
}

// recipient returns the bare address that a redirect sends to, in lower case.
func recipient(text string) string {
	if open := strings.LastIndexByte(text, '<'); open >= 0 {
		text, _, _ = strings.Cut(text[open+1:], ">")
	}
	return strutil.LowerASCII(strings.TrimSpace(text))
}
