package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var negativeNumber = &rule{
	Rule: Rule{
		Name: "negative-number", Severity: diag.Warning,
		Summary: "i;ascii-numeric ranks a negative number above every other.",
		Details: "To that comparator all that does not start with a digit is infinity (RFC 4790 §9.1), so the best mail, with a score " +
			"of -2, counts as the worst spam. The rule looks at headers whose name suggests a score, and is quiet if the script tests " +
			"the same header for a minus sign.",
		Bad: "require [\"relational\", \"comparator-i;ascii-numeric\"];\n" +
			"if header :value \"gt\" :comparator \"i;ascii-numeric\" \"x-spam-score\" \"5\" {\n    discard;\n}\n",
		Good: "require [\"relational\", \"comparator-i;ascii-numeric\"];\nif allof (not header :matches \"x-spam-score\" \"-*\",\n" +
			"          header :value \"gt\" :comparator \"i;ascii-numeric\" \"x-spam-score\" \"5\") {\n    discard;\n}\n",
	},
	newVisitor: func() func(*pass, *sema.Node) { return new(negativeNumberVisitor).visit },
}

type negativeNumberVisitor struct {
	signTested map[string]bool // the headers that the script tests for a minus sign; nil until it is needed
}

func (v *negativeNumberVisitor) visit(p *pass, n *sema.Node) {
	if n.Tag("comparator") == nil || n.Comparator() != "i;ascii-numeric" {
		return
	}
	for _, key := range n.Param(spec.Key) {
		if len(key.Value) > 1 && key.Value[0] == '-' && key.Value[1] >= '0' && key.Value[1] <= '9' {
			p.report(key.Span, `i;ascii-numeric has no negative numbers, and takes %q for infinity; test the sign with :matches "-*"`,
				textpos.Truncate(key.Value))
			return
		}
	}
	relation := strings.ToLower(n.TagValue("value").Text())
	if n.Name != "header" || relation == "" || relation == "eq" || relation == "ne" {
		return
	}
	for _, name := range headerNames(n) {
		if header := strings.ToLower(name.Value); v.mayBeNegative(p, header) {
			p.report(name.Span, `i;ascii-numeric ranks a negative score, such as -2, above every number; also test header :matches %q "-*"`,
				textpos.Truncate(name.Value))
			return
		}
	}
}

func (v *negativeNumberVisitor) mayBeNegative(p *pass, header string) bool {
	isScore := containsAny(header, "score", "points", "hits", "rating", "-scl")
	if !isScore || p.Server.EmbedsScript && header == "x-spam-score" {
		return false
	}
	if v.signTested == nil {
		v.signTested = map[string]bool{}
		sema.Walk(p.Commands, func(n *sema.Node) {
			if !isResolved(n) || n.Name != "header" {
				return
			}
			checks := slices.ContainsFunc(n.Param(spec.Key), func(key sieve.Arg) bool {
				return strings.Contains(key.Value, "-") && n.Comparator() != "i;ascii-numeric"
			})
			for _, name := range headerNames(n) {
				if checks {
					v.signTested[strings.ToLower(name.Value)] = true
				}
			}
		})
	}
	return !v.signTested[header]
}
