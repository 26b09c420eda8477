package inspect

import (
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// Chains inspects chains of if and elsif, each by itself. No command runs between the tests of
// a chain, so it does not matter what the rest of the script edits, or whether that has errors.
type Chains struct{ in *inspector }

// NewChains returns an inspector for the chains of a script, which share one budget.
func NewChains(program *sema.Program) Chains {
	steps := sat.NewBudget((leastSteps + len(program.File.Text)/bytesPerStep) / 2)
	return Chains{&inspector{program: program, steps: steps}}
}

// Shadowed returns, for each branch of a chain that is never taken, an earlier branch that takes its messages.
func (c Chains) Shadowed(chain []*sema.Node) (takers map[*sema.Node]*sema.Node) {
	in := c.in
	in.index = index{size: chain[len(chain)-1].End - chain[0].Pos}
	for _, n := range chain {
		if len(n.Tests) != 1 || n.Dead || n.Broken || n.Faulty || n.Truth != sema.Depends {
			continue
		}
		in.leaves, in.findings = in.leaves[:0], in.findings[:0]
		f := &fact{branch: n, shape: in.flatten(n.Tests[0], false)}
		if !in.findShadowed(n, f.shape, in.leaves) {
			in.remember(f, in.leaves)
		} else if takers == nil {
			takers = map[*sema.Node]*sema.Node{n: in.findings[0].Other}
		} else {
			takers[n] = in.findings[0].Other
		}
	}
	return takers
}
