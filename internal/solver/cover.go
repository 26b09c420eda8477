package solver

import (
	"cmp"
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// A Branch is an if, elsif or else, with a message that takes it or the reason why there is none.
type Branch struct {
	interp.Place
	Example *Example
	// Unreachable says that no message can take it, which is proved.
	Unreachable bool
	Reason      string
}

// Cover looks for a message that takes each branch of a filter that has no findings. Plain, unless nil, is a message that makes as few
// tests true as possible. Steps is the budget, or 0 for the default.
func Cover(filter *interp.Filter, steps int) (branches []Branch, plain *Example) {
	c := &coverer{Context: symbolic.NewContext(sizeOf(filter)), filter: filter, steps: sat.NewBudget(cmp.Or(steps, 5*DefaultSteps))}
	c.exact = c.Run(filter, symbolic.ForProof, nil, c.steps.Part(c.steps.Left()/8))
	c.runnable = c.exact
	if c.exact.HidesExamples {
		c.runnable = c.Run(filter, symbolic.ForExamples, nil, c.steps.Part(c.steps.Left()/8))
	}
	c.exactEntries, c.entries = c.entriesOf(c.exact), c.entriesOf(c.runnable)
	if filter.Scripts[0].RequireOf("imapsieve") != nil { // the script is meant for IMAP events, and may fail on a delivery
		plain = c.find(c.runnable.Fails.Not(), func(r *interp.Result) bool { return r.Error == nil })
	}
	if plain == nil {
		plain = c.find(sat.True, func(*interp.Result) bool { return true })
	}
	for _, script := range filter.Scripts {
		c.walk(script, script.Commands, !c.exact.HidesExamples && c.exact.Undecided == sat.False || script == filter.Scripts[0])
	}
	return c.branches, plain
}

type coverer struct {
	*symbolic.Context
	filter                *interp.Filter
	steps                 *sat.Budget
	exact, runnable       *symbolic.Model
	exactEntries, entries map[*sema.Node]entry
	branches              []Branch
}

// An entry is the condition that a branch is taken, with what is not known about its test.
type entry struct {
	condition sat.Formula
	opaque    string
}

func (c *coverer) entriesOf(model *symbolic.Model) map[*sema.Node]entry {
	entries := map[*sema.Node]entry{}
	for _, site := range model.Sites {
		if site.IsBranch() {
			entries[site.Node] = entry{c.Or(entries[site.Node].condition, c.And(site.Reached, site.Test)), site.Opaque}
		}
	}
	return entries
}

// walk covers the branches among commands. Modelled says that the proof model includes them, which is not so inside a loop.
func (c *coverer) walk(script *interp.Script, commands []*sema.Node, modelled bool) {
	for _, n := range commands {
		isBranch := n.IsBranch()
		if isBranch {
			c.branches = append(c.branches, c.cover(interp.Place{Script: script, Node: n}, modelled))
		}
		if !isBranch || !c.branches[len(c.branches)-1].Unreachable {
			c.walk(script, n.Block, modelled && isBranch)
		}
	}
}

func (c *coverer) cover(p interp.Place, modelled bool) Branch {
	b := Branch{Place: p}
	if p.Node.Dead || p.Node.Truth == sema.Never {
		b.Unreachable, b.Reason = true, "a constant test switches it off"
		return b
	}
	b.Example = c.find(c.entries[p.Node].condition, func(r *interp.Result) bool { return slices.Contains(r.Taken, p) })
	if b.Example != nil {
		return b
	}
	if modelled && c.exact.GaveUp == nil {
		verdict, _ := c.Check(c.exactEntries[p.Node].condition, condition.AnyMessage, c.steps.Part(stepsPerExample(c.Context)))
		b.Unreachable = verdict == sat.Unsatisfiable
	}
	switch {
	case b.Unreachable:
		b.Reason = "no message gets there with its test true"
	case c.runnable.GaveUp != nil:
		b.Reason = c.runnable.GaveUp.From(p.Script) + ": " + c.runnable.GaveUp.Message
	case c.steps.Exhausted():
		b.Reason = "the search ran out of steps"
	default:
		b.Reason = cmp.Or(c.entries[p.Node].opaque, "the search found none")
	}
	return b
}

// find prefers an ordinary message, and one on which the filter does not fail.
func (c *coverer) find(goal sat.Formula, serves func(*interp.Result) bool) (found *Example) {
	goal = c.And(goal, c.runnable.Undecided.Not())
	for _, goal := range slices.Compact([]sat.Formula{c.And(goal, c.runnable.Fails.Not()), goal}) {
		for _, assumption := range []condition.Assumption{condition.OrdinaryMessage, condition.AnyMessage} {
			verdict := c.Find(goal, assumption, c.steps.Part(stepsPerExample(c.Context)), func(e *condition.Example) bool {
				found = c.confirm(e, serves)
				return found != nil
			})
			if verdict == sat.Satisfiable {
				return found
			}
		}
	}
	return nil
}

func (c *coverer) confirm(found *condition.Example, serves func(*interp.Result) bool) *Example {
	c.steps.Spend(len(c.runnable.Sites) + found.Size/100)
	e := newExample(c.Context, found, func(q *symbolic.Question) bool { return found.Holds(q.Holds) })
	stillServes := func() bool {
		result := e.Run(c.filter)
		return result != nil && serves(result)
	}
	if e == nil || !stillServes() {
		return nil
	}
	e.trimSettings(stillServes)
	return e
}
