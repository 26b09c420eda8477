package inspect

import (
	"slices"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A position is a command's place in its block, with that of the branch around it.
type position struct {
	commands []*sema.Node
	at       int
	outer    *position
}

func stores(n *sema.Node) bool { return n.Does(spec.Stores) }

// redirects reports an action that sends the message itself away.
func redirects(n *sema.Node) bool { return n.Does(spec.Forwards) && n.Does(spec.Sends) }

func mayLose(n *sema.Node) bool { return n.Does(spec.Discards) || redirects(n) }

// settles reports whether a command decides what happens to the user's own copy of the message.
func settles(n *sema.Node) bool { return n.Does(spec.Settles) && !redirects(n) }

// findLosses looks at each discard and redirect after which the script goes on.
func (in *inspector) findLosses(commands []*sema.Node, outer *position) {
	if slices.ContainsFunc(commands, stores) && outer != nil { // the rule says where its mail goes
		return
	}
	goesOn := !slices.ContainsFunc(commands, (*sema.Node).IsExit)
	for at, n := range commands {
		switch {
		case n.Dead || !n.IsKnown() || in.steps.Exhausted():
		case stores(n):
			return
		case n.IsBranch():
			in.findLosses(n.Block, &position{commands, at, outer})
		case n.Does(spec.Discards) && goesOn && outer != nil: // a top-level discard is deliberate: the later rules are an allowlist
			in.findUndoneDiscard(&position{commands, at, outer})
		case redirects(n) && n.Tag("copy") == nil && goesOn && !slices.ContainsFunc(commands, settles):
			in.findLostCopy(&position{commands, at, outer})
		}
	}
}

// maxSiblings bounds the earlier branches of a chain that are taken into account.
const maxSiblings = 50

// reached returns the condition that the branches around a command are taken.
func (in *inspector) reached(p *position) sat.Formula {
	all := sat.True
	for p = p.outer; p != nil; p = p.outer {
		for at := p.at; at >= max(0, p.at-maxSiblings); at-- {
			n := p.commands[at]
			if len(n.Tests) > 0 && at == p.at {
				all = in.space.And(all, in.formula(n.Tests[0], nil))
			} else if len(n.Tests) > 0 {
				all = in.space.And(all, in.formula(n.Tests[0], nil).Not())
			}
			if !n.ContinuesChain() {
				break
			}
		}
	}
	return all
}

// A scan visits the commands that may run after a given command.
type scan struct {
	*inspector
	// visit gets each command that settles the message, with the condition that it runs. It returns false to end the scan.
	visit func(*sema.Node, sat.Formula) bool
	ended bool
}

// scanAfter scans the commands after p, and reports whether the scan reached the end of the script.
func (in *inspector) scanAfter(p *position, here sat.Formula, visit func(*sema.Node, sat.Formula) bool) bool {
	s := &scan{inspector: in, visit: visit}
	for ; p != nil; p = p.outer {
		rest := p.commands[p.at+1:]
		for len(rest) > 0 && rest[0].ContinuesChain() {
			rest = rest[1:]
		}
		here = s.block(rest, here)
	}
	return !s.ended
}

// block scans commands, and returns the condition that the run reaches their end.
func (s *scan) block(commands []*sema.Node, here sat.Formula) sat.Formula {
	rest := here // the condition that no earlier branch of the current chain was taken
	for _, n := range commands {
		if s.ended || here == sat.False {
			break
		}
		switch {
		case n.HasIhave():
			s.ended = true
		case n.Dead || n.Truth == sema.Never:
			if n.Name == "if" {
				rest = here
			}
		case !s.steps.Spend(keySteps) || !n.IsKnown() || n.Does(spec.Includes|spec.Loops) || s.readsState(n):
			s.ended = true
		case n.IsExit():
			return sat.False
		case n.IsBranch():
			if n.Name == "if" {
				rest = here
			}
			test := sat.True
			if len(n.Tests) > 0 {
				test = s.formula(n.Tests[0], nil)
			}
			entry := s.space.And(rest, test)
			here = s.space.And(here, s.space.And(entry, s.block(n.Block, entry).Not()).Not())
			rest = s.space.And(rest, test.Not())
		case settles(n):
			s.ended = !s.visit(n, here)
		}
	}
	return here
}

// readsState reports whether a branch's test reads variables or flags, which may tell it whether an earlier rule ran.
func (in *inspector) readsState(branch *sema.Node) bool {
	return sema.Contains(branch.Tests, func(test *sema.Node) bool {
		return test.Name == "string" || test.Name == "hasflag" || !test.IsKnown() || usesVariables(in.withConstants(test))
	})
}

func (in *inspector) findUndoneDiscard(p *position) {
	if in.edits.names != nil || !in.ready() { // a field that a rule adds can tell later ones that it ran
		return
	}
	discarded := in.reached(p)
	in.scanAfter(p, discarded, func(n *sema.Node, runs sat.Formula) bool {
		if !stores(n) || !in.isPossible(runs) {
			return true
		}
		always := in.isImpossible(in.space.And(discarded, runs.Not()))
		in.report(Finding{Kind: DiscardUndone, Node: p.commands[p.at], Other: n, Mild: !always})
		return false
	})
}

func (in *inspector) findLostCopy(p *position) {
	if in.edits.names != nil || !in.ready() {
		return
	}
	redirected, settled := in.reached(p), sat.False
	var store *sema.Node
	isWhole := in.scanAfter(p, redirected, func(n *sema.Node, runs sat.Formula) bool {
		settled = in.space.Or(settled, runs)
		if store == nil && stores(n) && in.isPossible(runs) {
			store = n
		}
		return true
	})
	if isWhole && store != nil && in.isPossible(in.space.And(redirected, settled.Not())) {
		in.report(Finding{Kind: RedirectLosesCopy, Node: p.commands[p.at], Other: store, Mild: p.outer != nil})
	}
}
