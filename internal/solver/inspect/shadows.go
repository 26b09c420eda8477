package inspect

import (
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// A suspect is a key of a leaf, or a whole leaf, that earlier rules may shadow.
type suspect struct {
	leaf
	key  int
	hits []hit
}

// fewKeys bounds the keys of a test that get the more costly checks.
const fewKeys = 8

// findShadowed reports a branch that earlier branches shadow completely, and then returns true. Otherwise it reports any shadowed keys.
func (in *inspector) findShadowed(n *sema.Node, s shape, leaves []leaf) bool {
	suspects, keys := in.suspects(s, leaves)
	if len(suspects) == 0 {
		return false
	}
	reportDead := func(taker *sema.Node) {
		in.report(Finding{Kind: DeadRule, Node: n, Other: taker, Mild: doSame(n, taker)})
	}
	isNegated := func(h hit) bool { return h.key == negatedTest }
	if (!s.isUnion || slices.ContainsFunc(suspects, func(one suspect) bool {
		return slices.ContainsFunc(one.hits, isNegated)
	})) && in.ready() {
		if taker := in.taker(in.formula(n.Tests[0], nil), suspects); taker != nil {
			reportDead(taker)
			return true
		}
	}
	var found []Finding
	for i, one := range suspects {
		onlyNegated := !slices.ContainsFunc(one.hits, func(h hit) bool { return !isNegated(h) })
		if one.negated || onlyNegated && s.isUnion && keys > fewKeys || !s.isUnion && keys == 1 || !in.ready() {
			continue
		}
		goal := in.keyFormula(one.Node, one.key)
		others := suspects[i : i+1]
		if !s.isUnion {
			goal, others = in.space.And(goal, in.formula(n.Tests[0], map[*sema.Node]sat.Formula{one.Node: sat.True})),
				suspects[:min(len(suspects), fewKeys)]
			others = append(slices.Clip(others), one)
		}
		if taker := in.taker(goal, others); taker != nil {
			found = append(found, Finding{Kind: ShadowedKey, Node: one.Node, Other: taker, Mild: doSame(n, taker)})
			if one.key >= 0 {
				found[len(found)-1].Key = keysOf(one.Node)[one.key]
			}
		}
	}
	if s.isUnion && len(found) == keys {
		gravest := found[max(0, slices.IndexFunc(found, func(f Finding) bool { return !f.Mild }))]
		reportDead(gravest.Other)
		return true
	}
	in.findings = append(in.findings, found...)
	return false
}

// suspects looks up each key of the leaves in the index. It also returns the total number of keys.
func (in *inspector) suspects(s shape, leaves []leaf) (suspects []suspect, keys int) {
	present := s.fields
	for _, outer := range in.enclosing {
		present |= outer.fields
	}
	for _, l := range leaves {
		if !l.fixed || in.steps.Exhausted() {
			keys++
			continue
		}
		first, end := wholeTest, 0
		if count := len(keysOf(l.Node)); count > 0 && !l.negated {
			first, end = 0, count
		}
		for key := first; key < end; key++ {
			keys++
			in.hits = in.index.find(in.hits[:0], l.Node, key, present)
			in.hits = slices.DeleteFunc(in.hits, func(h hit) bool { return areOtherPatterns(l.Node, key, h) })
			if len(in.hits) > 0 && in.steps.Spend(len(in.hits)) {
				suspects = append(suspects, suspect{l, key, slices.Clone(in.hits)})
			}
		}
	}
	return suspects, keys
}

// areOtherPatterns reports whether a key and a hit are both :regex, and the earlier test lacks that exact pattern. One pattern rarely
// covers another, and the check is costly.
func areOtherPatterns(test *sema.Node, key int, h hit) bool {
	return key >= 0 && test.MatchType() == "regex" && h.test.MatchType() == "regex" &&
		!slices.ContainsFunc(keysOf(h.test), func(earlier sieve.Arg) bool { return earlier.Value == keysOf(test)[key].Value })
}

// taker returns the earlier branch that completes the proof that no message meeting goal gets here, or nil if there is no proof.
func (in *inspector) taker(goal sat.Formula, suspects []suspect) *sema.Node {
	goal = in.space.And(goal, in.surroundings())
	var facts []*fact
	narrowed := map[*fact]map[*sema.Node]sat.Formula{} // each test with only the keys that were hit
	for _, s := range suspects {
		for _, h := range s.hits {
			if narrowed[h.fact] == nil {
				facts, narrowed[h.fact] = append(facts, h.fact), map[*sema.Node]sat.Formula{}
			}
			if in.steps.Exhausted() {
				return nil
			}
			var f sat.Formula
			if h.key >= 0 {
				f = in.keyFormula(h.test, int(h.key))
			} else {
				f = in.leafFormula(h.test)
			}
			narrowed[h.fact][h.test] = in.space.Or(narrowed[h.fact][h.test], f)
			if showsInField(s, h) {
				goal = in.space.And(goal, in.space.Or(in.keyFormula(s.Node, s.key).Not(), f))
			}
		}
	}
	slices.SortFunc(facts, func(a, b *fact) int { return a.branch.Pos - b.branch.Pos })
	left := []sat.Formula{goal} // left[i] is goal without the mail that the first i facts take
	for _, f := range facts {
		left = append(left, in.space.And(left[len(left)-1], in.factFormula(f, narrowed[f]).Not()))
	}
	if !in.isImpossible(left[len(facts)]) {
		return nil
	}
	for i := len(facts) - 1; i >= 0; i-- {
		switch in.check(left[i]) {
		case sat.Satisfiable:
			return facts[i].branch
		case sat.Unknown:
			return nil
		}
	}
	return nil
}

func (in *inspector) factFormula(f *fact, narrowed map[*sema.Node]sat.Formula) (formula sat.Formula) {
	if !f.isUnion {
		return in.formula(f.branch.Tests[0], narrowed)
	}
	return in.space.AnyOf(slices.Sorted(maps.Values(narrowed))) // in one order, so that the steps are the same each time
}

// showsInField reports whether an earlier header test matches every address that a later address key matches. The solver does not know that
// an ordinary field contains its addresses literally.
func showsInField(s suspect, h hit) (shows bool) {
	if s.Name != "address" || h.test.Name != "header" || s.key < 0 || h.key < 0 || h.test.Comparator() != match.ASCIICasemap {
		return false
	}
	sought, kind := keysOf(h.test)[h.key].Value, h.test.MatchType()
	if inner := strings.Trim(sought, "*"); kind == "matches" && sought == "*"+inner+"*" && !strings.ContainsAny(inner, `*?\`) {
		sought, kind = inner, "contains"
	}
	text := keysOf(s.Node)[s.key].Value
	switch s.MatchType() {
	case "matches":
		text = longestPiece(text)
	case "is":
		if s.Tag("domain") != nil {
			text = "@" + text
		}
	case "contains":
	default:
		return false
	}
	isSearched := func(name sieve.Arg) bool {
		return slices.ContainsFunc(h.test.Params[0], func(other sieve.Arg) bool { return strings.EqualFold(other.Value, name.Value) })
	}
	return kind == "contains" && s.Comparator() != match.ASCIINumeric &&
		strings.Contains(strutil.LowerASCII(text), strutil.LowerASCII(sought)) &&
		!slices.ContainsFunc(s.Params[0], func(name sieve.Arg) bool { return !isSearched(name) })
}

// doSame reports whether two branches have the same commands, but for a stop at the end.
func doSame(a, b *sema.Node) bool {
	return sameCommands(withoutStop(a.Block), withoutStop(b.Block))
}

func withoutStop(commands []*sema.Node) []*sema.Node {
	if last := len(commands) - 1; last >= 0 && commands[last].IsExit() {
		return commands[:last]
	}
	return commands
}

func sameCommands(a, b []*sema.Node) bool {
	return slices.EqualFunc(a, b, func(a, b *sema.Node) bool { return syntax.EqualCalls(a.Call, b.Call) && sameCommands(a.Block, b.Block) })
}
