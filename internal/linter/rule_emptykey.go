package linter

import (
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

var emptyKey = &rule{
	Rule: Rule{
		Name: "empty-key", Severity: diag.Warning,
		Summary: "An empty key matches everything.",
		Details: "Every text contains `\"\"`. A lone empty key is also a way to ask whether a header is there, so it is let through " +
			"under `not`, and for a header that not every message has (RFC 5228 §5.7).",
		Bad:  "if header :contains \"subject\" [\"lottery\", \"\"] {\n    discard;\n}\n",
		Good: "if header :contains \"subject\" \"lottery\" {\n    discard;\n}\n",
	},
	newVisitor: func() func(*pass, *sema.Node) { return new(emptyKeyVisitor).visit },
}

// An emptyKeyVisitor remembers the last block that it searched, since one condition may have many empty keys.
type emptyKeyVisitor struct{ command, discarding *sema.Node }

func (v *emptyKeyVisitor) visit(p *pass, n *sema.Node) {
	keys := n.Param(spec.Key)
	at := slices.IndexFunc(keys, func(key sieve.Arg) bool { return key.Value == "" })
	if match := n.MatchType(); at < 0 || match != "contains" && match != "regex" {
		return
	}
	alwaysPresent := n.Name == "envelope" || n.Name == "string" || n.Name == "body" && n.Tag("content") == nil ||
		n.Tag("mime") == nil && n.Tag("detail") == nil &&
			containsName(headerNames(n), "from", "to", "subject", "date", "message-id", "received")
	isIdiom := n.Name == "environment" || n.Tag("detail") != nil || n.Tag("content") != nil // the RFCs' own idioms
	negated, discarding := p.negated(), v.discardingAction(p)
	switch {
	case len(keys) == 1 && (negated || isIdiom || !alwaysPresent):
	case negated:
		p.report(keys[at].Span, "an empty key matches any text, so the other keys make no difference; remove it")
	case discarding != nil:
		p.reportRelated(keys[at].Span, discarding,
			"an empty key matches any text, so the %s on line %d gets every such message; remove the key, or use exists",
			discarding.Name, p.line(discarding))
	default:
		p.report(keys[at].Span, "an empty key matches any text; remove it, or use exists to ask for a header")
	}
}

// discardingAction returns the first command that throws the message away if the visited test's command runs its block, or nil.
func (v *emptyKeyVisitor) discardingAction(p *pass) *sema.Node {
	if len(p.ancestors) == 0 {
		return nil
	}
	if command := p.ancestors[0]; command != v.command {
		v.command, v.discarding = command, nil
		if at := slices.IndexFunc(command.Block, func(n *sema.Node) bool { return n.Does(spec.Discards | spec.Refuses) }); at >= 0 {
			v.discarding = command.Block[at]
		}
	}
	return v.discarding
}
