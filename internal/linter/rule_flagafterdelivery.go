package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

var flagAfterDelivery = &rule{
	Rule: Rule{
		Name: "flag-after-delivery", Severity: diag.Warning,
		Summary: "A flag is set after the message has been filed.",
		Details: "`fileinto` and `keep` take the flags as they are at that moment (RFC 5232 §5). Set the flag first, or use `:flags`. " +
			"The rule is quiet if a further delivery follows, which does get the flag. That is so in the filters that Proton Mail " +
			"generates, which put `keep` behind a late `addflag`.",
		Bad:  "require [\"fileinto\", \"imap4flags\"];\nfileinto \"Digests\";\naddflag \"\\\\Seen\";\n",
		Good: "require [\"fileinto\", \"imap4flags\"];\naddflag \"\\\\Seen\";\nfileinto \"Digests\";\n",
	},
	run: func(p *pass) {
		if p.Used["imap4flags"] {
			findLateFlags(p, p.Commands, nil, false)
		}
	},
}

// findLateFlags reports flags that are set after delivery. Filed is a delivery that has certainly run before the block, or nil, and
// followed says that a later command uses the flags.
func findLateFlags(p *pass, commands []*sema.Node, filed *sema.Node, followed bool) {
	lastCertain, lastPossible := -1, -1
	for i, n := range commands {
		if usesCurrentFlags(n) {
			lastCertain = i
		}
		sema.Walk(commands[i:i+1], func(inner *sema.Node) {
			if usesCurrentFlags(inner) {
				lastPossible = i
			}
		})
	}
	followed = followed && !slices.ContainsFunc(commands, (*sema.Node).IsExit)
	for i, n := range commands {
		switch {
		case n.Dead || !isResolved(n):
		case n.IsExit():
			return
		case n.Does(spec.Stores) && n.Tag("copy") == nil:
			filed = n
		case setsFlags(n):
			if filed != nil && i > lastPossible && !followed {
				p.reportRelated(p.NameSpan(n), filed, "the %s on line %d has filed the message already, without this flag; "+
					"move %s above it", filed.Name, p.line(filed), n.Name)
			}
		case len(n.Block) > 0:
			findLateFlags(p, n.Block, filed, followed || i < lastCertain || filed != nil && i < lastPossible)
		}
	}
}

// usesCurrentFlags reports whether a command or test may read the flags that addflag has set.
func usesCurrentFlags(n *sema.Node) bool {
	return n.Does(spec.Stores) && n.Tag("flags") == nil || n.Name == "hasflag" || n.Does(spec.Includes)
}

func setsFlags(n *sema.Node) bool {
	return n.Does(spec.AddsFlags|spec.ReplacesFlags) && n.Spec.Capability == "imap4flags" &&
		n.Param(spec.VariableSet) == nil && strings.TrimSpace(n.Param(spec.Flags).Text()) != ""
}
