package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
)

var unreachable = &rule{
	Rule: Rule{
		Name: "unreachable", Severity: diag.Warning,
		Summary: "A command can never run.",
		Details: "It follows `stop`, `return`, `break` or `error`, or an `if` in which every way ends in one of them. A spare `stop` " +
			"there is let through.",
		Bad:  "require \"fileinto\";\nif exists \"list-id\" {\n    stop;\n    fileinto \"Lists\";\n}\n",
		Good: "require \"fileinto\";\nif exists \"list-id\" {\n    fileinto \"Lists\";\n    stop;\n}\n",
	},
	run: func(p *pass) {
		if !p.hasSyntaxErrors { // a lost brace moves commands to another block
			findUnreachable(p, p.Commands)
		}
	},
}

// findUnreachable reports the first unreachable command of each block, and returns the command that always ends the block early, if any.
func findUnreachable(p *pass, commands []*sema.Node) (exit *sema.Node) {
	allLeave := false // every branch of the chain so far exits
	for _, n := range commands {
		if n.Dead || n.Truth == sema.Never && (exit != nil || n.Name == "elsif") || exit != nil && n.ContinuesChain() {
			continue
		}
		if exit != nil && n.IsExit() { // a spare stop does no harm
			continue
		} else if exit != nil {
			p.reportRelated(p.NameSpan(n), exit,
				"this %s never runs: the %s on line %d always comes first", n.Name, exit.Name, p.line(exit))
			break
		}
		var inner *sema.Node
		if n.Truth != sema.Never {
			inner = findUnreachable(p, n.Block)
		}
		switch {
		case n.IsExit():
			exit = n
		case n.Name == "if" || n.ContinuesChain():
			allLeave = (allLeave || n.Name == "if") && (inner != nil || n.Truth == sema.Never && !n.HasIhave())
			if allLeave && (n.Name == "else" || isAlwaysTrue(n)) {
				exit = inner
			}
		}
	}
	return exit
}
