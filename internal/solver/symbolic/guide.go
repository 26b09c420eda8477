package symbolic

import (
	"slices"

	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A guide aligns a new model with the branches of an earlier model. Where a test or path condition is written differently but is proved
// equivalent, the earlier formula replaces it. The rest of both models is then built from identical formulas, and needs no proof.
type guide struct {
	branches []Site
	byTest   map[sat.Formula][]int
	next     int
	// tries is the number of attempts left to prove that the two path conditions are equivalent again.
	tries int
	steps *sat.Budget
}

const (
	lookAhead     = 3
	rejoinTries   = 2
	adoptionSteps = 1_000_000
)

func newGuide(like *Model, steps *sat.Budget) *guide {
	if like == nil {
		return nil
	}
	g := &guide{byTest: map[sat.Formula][]int{}, tries: rejoinTries, steps: steps.Part(steps.Left() / 4)}
	for _, site := range like.Sites {
		if site.IsBranch() && site.Node.Name != "else" {
			g.byTest[site.Test] = append(g.byTest[site.Test], len(g.branches))
			g.branches = append(g.branches, site)
		}
	}
	return g
}

// adopt returns a branch's test and path condition, each replaced by the earlier model's formula if that is proved equivalent.
func (g *guide) adopt(c *Context, test, reached sat.Formula) (sat.Formula, sat.Formula) {
	if g == nil {
		return test, reached
	}
	at := g.find(c, test)
	if at != g.next {
		g.tries = rejoinTries
	}
	if at < 0 {
		return test, reached
	}
	old := g.branches[at]
	g.next = at + 1
	if old.Reached != reached && g.tries > 0 {
		g.tries--
		if g.isSame(c, old.Reached, reached) {
			reached, g.tries = old.Reached, rejoinTries
		}
	}
	return old.Test, reached
}

// find returns the earlier branch with a test that means the same, or -1.
func (g *guide) find(c *Context, test sat.Formula) int {
	if equal := g.byTest[test]; equal != nil {
		at, _ := slices.BinarySearch(equal, g.next)
		return equal[min(at, len(equal)-1)]
	}
	for at := g.next; at < min(g.next+lookAhead, len(g.branches)); at++ {
		if g.isSame(c, g.branches[at].Test, test) {
			return at
		}
	}
	return -1
}

func (g *guide) isSame(c *Context, a, b sat.Formula) bool {
	if g.steps.Exhausted() {
		return false
	}
	verdict, _ := c.Check(c.Xor(a, b), condition.AnyMessage, g.steps.Part(adoptionSteps))
	return verdict == sat.Unsatisfiable
}
