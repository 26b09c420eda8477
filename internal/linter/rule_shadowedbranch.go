package linter

import (
	"cmp"
	"math"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/inspect"
	"github.com/sievexml/sievexml/sieve"
)

var shadowedBranch = &rule{
	Rule: Rule{
		Name: "shadowed-branch", Severity: diag.Warning,
		Summary: "An earlier branch always takes the messages that an elsif is for.",
		Details: "It is `dead-rule` within one chain of `if` and `elsif`: the earlier tests repeat its keys, or match all " +
			"that it does. Put the narrower test first." + ordinaryMessages,
		Bad: "require \"fileinto\";\nif header :contains \"subject\" \"invoice\" {\n    fileinto \"Bills\";\n" +
			"} elsif header :contains \"subject\" \"invoice overdue\" {\n    fileinto \"Urgent\";\n}\n",
		Good: "require \"fileinto\";\nif header :contains \"subject\" \"invoice overdue\" {\n    fileinto \"Urgent\";\n" +
			"} elsif header :contains \"subject\" \"invoice\" {\n    fileinto \"Bills\";\n}\n",
	},
	run: func(p *pass) {
		solver := inspect.NewChains(p.Program)
		eachBlock(p.Commands, func(commands []*sema.Node) {
			for start, end := 0, 0; start < len(commands); start = end {
				for end = start + 1; end < len(commands) && commands[end].Name == "elsif"; {
					end++
				}
				if chain := commands[start:end]; len(chain) > 1 && chain[0].Name == "if" {
					p.reportShadowed(chain, solver.Shadowed(chain))
				}
			}
		})
	},
}

// reportShadowed adds to the solver's findings what needs no solver, and so also holds for tests that it does
// not model: a branch after a test that is always true, and one that only repeats earlier tests and keys.
func (p *pass) reportShadowed(chain []*sema.Node, takers map[*sema.Node]*sema.Node) {
	var always *sema.Node
	earlier := map[alternative]*sema.Node{}
	for _, branch := range chain {
		if len(branch.Tests) != 1 || branch.Broken || branch.Truth == sema.Never {
			continue
		}
		by := cmp.Or(always, takers[branch])
		if by == nil && !branch.Dead {
			by = p.repeats(branch.Tests[0], earlier)
		}
		if by != nil {
			p.reportRelated(p.NameSpan(branch), by,
				"this branch is never taken: the test on line %d catches its messages first; put the narrower test first", p.line(by))
			continue
		}
		if isAlwaysTrue(branch) {
			always = branch
		}
		for _, a := range p.alternatives(nil, branch.Tests[0]) {
			if a.test != "" {
				earlier[a] = branch
			}
		}
	}
}

// repeats returns an earlier branch, if the earlier ones have every alternative of a test, or of one member of an allof.
func (p *pass) repeats(test *sema.Node, earlier map[alternative]*sema.Node) (by *sema.Node) {
	own := p.alternatives(nil, test)
	if !slices.ContainsFunc(own, func(a alternative) bool { return earlier[a] == nil }) {
		return earlier[own[0]]
	}
	for i := 0; test.Name == "allof" && i < len(test.Tests) && by == nil; i++ {
		by = p.repeats(test.Tests[i], earlier)
	}
	return by
}

// An alternative is one way to make a test true: the text of a test up to its keys, and one key. It is empty for a test that may vary.
type alternative struct{ test, key string }

func (p *pass) alternatives(all []alternative, test *sema.Node) []alternative {
	if test.Name == "anyof" && len(test.Tests) > 0 {
		for _, member := range test.Tests {
			all = p.alternatives(all, member)
		}
		return all
	}
	keys := test.Param(spec.Key)
	switch {
	case sema.Contains([]*sema.Node{test}, mayVary) || p.Variables && usesMatchVariable(p.File.Text[test.Pos:test.End]):
		return append(all, alternative{})
	case len(keys) == 0:
		return append(all, alternative{test: oneLine(test.Call)})
	}
	withoutKeys := oneLine(&sieve.Call{Name: test.Name, Args: test.Args[:len(test.Args)-1]})
	for _, key := range keys {
		all = append(all, alternative{withoutKeys, key.Value})
	}
	return all
}

// oneLine returns the same text for a test in any layout, in Sieve or XML, and with or without parentheses around a single member.
func oneLine(test *sieve.Call) string {
	text := interp.OneLine(test, sieve.Quote, math.MaxInt)
	for _, member := range test.Tests {
		text += "(" + oneLine(member) + ")"
	}
	return text
}

// mayVary reports a test that need not give the same result twice, or on every server.
func mayVary(test *sema.Node) bool {
	return !isResolved(test) || test.Spec.Does != 0 || test.Name == "ihave"
}
