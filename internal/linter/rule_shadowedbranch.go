package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/inspect"
)

var shadowedBranch = &rule{
	Rule: Rule{
		Name: "shadowed-branch", Severity: diag.Warning,
		Summary: "An earlier branch always takes the messages that an elsif is for.",
		Details: "It is `dead-rule` within one chain of `if` and `elsif`: the test is repeated, or the earlier ones take in all that " +
			"it does. Put the narrower test first." + ordinaryMessages,
		Bad: "require \"fileinto\";\nif header :contains \"subject\" \"invoice\" {\n    fileinto \"Bills\";\n" +
			"} elsif header :contains \"subject\" \"invoice overdue\" {\n    fileinto \"Urgent\";\n}\n",
		Good: "require \"fileinto\";\nif header :contains \"subject\" \"invoice overdue\" {\n    fileinto \"Urgent\";\n" +
			"} elsif header :contains \"subject\" \"invoice\" {\n    fileinto \"Bills\";\n}\n",
	},
	run:      func(p *pass) { eachBlock(p.Commands, p.findRepeatedTests) },
	describe: func(p *pass, found inspect.Finding) { p.reportShadowedBranch(found.Node, found.Other) },
}

func (p *pass) reportShadowedBranch(branch, by *sema.Node) {
	p.reportRelated(p.NameSpan(branch), by,
		"this branch is never taken: the test on line %d catches its messages first; put the narrower test first", p.line(by))
}

// findRepeatedTests reports an elsif that follows an always-true test, or that repeats an earlier test verbatim. This needs no solver, so
// it also works for tests that the solver does not model.
func (p *pass) findRepeatedTests(commands []*sema.Node) {
	var always *sema.Node
	var earlier map[string]*sema.Node // the branches of the chain at hand, by the text of their tests
	inChain := false
	for i, branch := range commands {
		if !branch.ContinuesChain() {
			always, earlier = nil, nil
			inChain = branch.Name == "if" && i+1 < len(commands) && commands[i+1].Name == "elsif"
		}
		if !inChain || len(branch.Tests) != 1 || branch.Broken || branch.Truth == sema.Never {
			continue
		}
		text := p.File.Text[branch.Tests[0].Pos:branch.Tests[0].End]
		switch {
		case always != nil:
			p.reportShadowedBranch(branch, always)
		case earlier[text] != nil && !branch.Dead && !sema.Contains(branch.Tests, mayVary) && (!p.Variables || !usesMatchVariable(text)):
			p.reportShadowedBranch(branch, earlier[text])
		case isAlwaysTrue(branch):
			always = branch
		case earlier == nil:
			earlier = map[string]*sema.Node{text: branch}
		default:
			earlier[text] = branch
		}
	}
}

// mayVary reports a test that need not give the same result twice, or on every server.
func mayVary(test *sema.Node) bool {
	return !isResolved(test) || test.Spec.Does != 0 || test.Name == "ihave"
}
