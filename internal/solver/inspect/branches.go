package inspect

import (
	"slices"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// enclosing is a branch that the command at hand stands in.
type enclosing struct {
	branch   *sema.Node
	fields   fieldSet
	mayClash bool
}

// alwaysLeaves reports whether no run gets to the end of a block.
func alwaysLeaves(commands []*sema.Node) bool {
	allLeave := false
	for _, n := range commands {
		if n.IsBranch() {
			allLeave = (allLeave || n.Name == "if") && alwaysLeaves(n.Block)
		}
		if n.IsExit() || n.Name == "else" && allLeave {
			return true
		}
	}
	return false
}

// block inspects each branch in commands, using the facts that hold at that branch.
func (in *inspector) block(commands []*sema.Node) {
	var facts []*fact
	lasting := 0 // how many facts outlive the current chain, because their branch and all before it exit
	expire := func(from int) {
		for _, f := range facts[from:] {
			f.expired = true
		}
		facts = facts[:from]
	}
	allLeave := false
	for _, n := range commands {
		if !n.ContinuesChain() {
			expire(lasting)
			allLeave = true
		}
		in.mayLose = in.mayLose || mayLose(n)
		switch {
		case n.Dead || n.Truth == sema.Never:
			allLeave = allLeave && !n.HasIhave()
		case n.IsExit():
			expire(0)
			return
		case n.Does(spec.Includes): // which may edit the message
			expire(0)
			lasting = 0
		case len(n.Tests) != 1 || !n.IsBranch():
			in.block(n.Block)
		default:
			facts = append(facts, in.branch(n))
			allLeave = allLeave && alwaysLeaves(n.Block)
			if allLeave {
				lasting = len(facts)
			}
		}
	}
	expire(0)
}

// branch inspects an if or elsif, and returns the fact that its test was false, for the commands after it.
func (in *inspector) branch(n *sema.Node) *fact {
	start := len(in.leaves)
	f := &fact{branch: n, shape: in.flatten(n.Tests[0], false)}
	leaves := in.leaves[start:]
	first := len(in.findings)
	reported := n.Truth == sema.Depends &&
		(in.findConstant(n, f.shape, leaves) || in.findContradiction(n, f.shape, leaves) || in.findShadowed(n, f.shape, leaves))
	for i := range in.findings[first:] {
		in.findings[first+i].Branch = n
	}
	in.mayLose = in.mayLose || slices.ContainsFunc(n.Block, mayLose)
	if !reported && slices.ContainsFunc(n.Block, func(n *sema.Node) bool { return len(n.Block) > 0 }) {
		in.enclosing = append(in.enclosing, enclosing{n, f.fields, slices.ContainsFunc(leaves, mayClash)})
		in.block(n.Block)
		in.enclosing = in.enclosing[:len(in.enclosing)-1]
	}
	if !reported {
		in.remember(f, leaves)
	}
	in.leaves = in.leaves[:start]
	return f
}

// remember adds the leaves of a fact's test to the index.
func (in *inspector) remember(f *fact, leaves []leaf) {
	for _, l := range leaves {
		if l.fixed && !l.negated {
			in.index.add(f, l.Node)
		} else if l.fixed && f.needs == 0 {
			in.index.addGeneral(f, l.Node, negatedTest)
		}
	}
}

// mayBeConstant reports whether a test is worth a solver call: it tests a date or a rating, or has two leaves that may contradict.
func mayBeConstant(s shape, leaves []leaf) bool {
	var seen, exclusive fieldSet
	for _, l := range leaves {
		if !l.fixed {
			continue
		}
		isRange := l.Name == "size" || l.MatchType() == "value"
		isExclusive := isRange || l.negated || mayClash(l) && l.Name != "exists"
		switch {
		case isRange && l.Name != "size" && l.Name != "header" && l.Name != "address", l.Name == "currentdate":
			return true
		case s.isUnion && !isRange:
		case exclusive&l.fields != 0, isExclusive && seen&l.fields != 0:
			return true
		case isExclusive:
			seen, exclusive = seen|l.fields, exclusive|l.fields
		default:
			seen |= l.fields
		}
	}
	return false
}

func (in *inspector) findConstant(n *sema.Node, s shape, leaves []leaf) bool {
	if !mayBeConstant(s, leaves) || !in.ready() {
		return false
	}
	// A literal true or false switches the branch on or off on purpose.
	if slices.ContainsFunc(leaves, func(l leaf) bool { return l.Name == "true" || l.Name == "false" }) {
		return false
	}
	var kind Kind
	switch test := in.formula(n.Tests[0], nil); {
	case in.isImpossible(test):
		kind = NeverTrue
	case in.isImpossible(test.Not()):
		kind = AlwaysTrue
	default:
		return false
	}
	// A key that matches no valid address may be meant for an invalid address.
	if slices.ContainsFunc(leaves, func(l leaf) bool {
		return (l.Name == "address" || l.Name == "envelope") && !in.isPossible(in.leafFormula(l.Node))
	}) {
		return false
	}
	if kind == AlwaysTrue && len(leaves) == 1 && leaves[0].MatchType() != "value" { // the usual way to capture a value
		return false
	}
	in.report(Finding{Kind: kind, Node: n})
	return kind == NeverTrue
}

// mayClash reports whether a leaf is likely to contradict another. A positive :contains or :regex rarely does, and is costly to solve.
func mayClash(l leaf) bool {
	return l.fixed && (l.negated || l.MatchType() != "contains" && l.MatchType() != "regex")
}

func (in *inspector) findContradiction(n *sema.Node, s shape, leaves []leaf) bool {
	for _, outer := range in.enclosing {
		if outer.fields&s.fields == 0 || !outer.mayClash && !slices.ContainsFunc(leaves, mayClash) || !in.ready() {
			continue
		}
		test, around := in.formula(n.Tests[0], nil), in.formula(outer.branch.Tests[0], nil)
		if in.isImpossible(in.space.And(around, test)) && in.isPossible(test) && in.isPossible(around) {
			in.report(Finding{Kind: Contradiction, Node: n, Other: outer.branch})
			return true
		}
	}
	return false
}

// surroundings returns the condition that the branches around the command at hand are taken.
func (in *inspector) surroundings() sat.Formula {
	all := sat.True
	for _, outer := range in.enclosing {
		all = in.space.And(all, in.formula(outer.branch.Tests[0], nil))
	}
	return all
}
