package symbolic

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A result is the condition that a test is true, and the match variables after it.
type result struct {
	holds           sat.Formula
	ifTrue, ifFalse *choice
}

func (r result) not() result { return result{r.holds.Not(), r.ifFalse, r.ifTrue} }

func (x *run) constant(holds bool) result { return x.plainResult(sat.Constant(holds)) }

func (x *run) plainResult(holds sat.Formula) result {
	return result{holds, x.currentMatches(), x.currentMatches()}
}

// withCapture returns the result of a test that may set the match variables when it is true.
func (x *run) withCapture(n *sema.Node, holds sat.Formula, captured func() *choice) result {
	r := x.plainResult(holds)
	if x.matches != nil && setsMatches(n) {
		r.ifTrue = captured()
	}
	return r
}

func (x *run) test(n *sema.Node) result {
	x.steps.Spend(4)
	if n.IsKnown() {
		switch n.Name {
		case "true", "false", "ihave":
			return x.plainResult(x.constantTest(n))
		case "not":
			return x.test(n.Tests[0]).not()
		case "anyof", "allof":
			return x.testList(n)
		}
	}
	all := x.bindings(n)
	var r result
	for i, b := range all {
		x.values, x.evaluating = b, append(x.evaluating, b.condition)
		// a pattern that is not valid ends the run
		if b.values != nil && x.script.Server.PerlRegex && n.IsKnown() && n.MatchType() == "regex" {
			x.sideEffect(func() { x.effect(joinParts("compile", joinParts(x.keys(n)...)), sat.True) })
		}
		one := x.leaf(n)
		x.evaluating = x.evaluating[:len(x.evaluating)-1]
		if i == 0 {
			r = one
		}
		r = result{x.If(b.condition, one.holds, r.holds),
			choose(b.condition, one.ifTrue, r.ifTrue), choose(b.condition, one.ifFalse, r.ifFalse)}
	}
	return r
}

// constantTest models true, false and ihave. The result of ihave is known only if the user has given the server's capabilities.
func (x *run) constantTest(n *sema.Node) sat.Formula {
	if n.Name != "ihave" || x.filter.Server().CapabilitiesGiven {
		return sat.Constant(n.Truth == sema.Always)
	}
	x.HidesExamples = true
	if x.mode == ForExamples {
		return sat.Constant(n.Truth == sema.Always)
	}
	x.opaque("only the server can decide ihave; give its extensions with --capabilities")
	holds := sat.True
	for _, capability := range n.Params[0] {
		if n.Truth != sema.Always || x.script.RequireOf(capability.Value) == nil { // a required one is always present
			holds = x.And(holds, x.Unknown(joinParts("ihave", capability.Value)))
		}
	}
	return holds
}

// testList models anyof and allof.
func (x *run) testList(n *sema.Node) (r result) {
	before, isLeftOut := x.currentMatches(), x.isLeftOut(n)
	x.evaluating = append(x.evaluating, isLeftOut.Not())
	if n.Name == "anyof" {
		r = x.anyOf(n.Tests, x.test)
	} else {
		r = x.anyOf(n.Tests, func(n *sema.Node) result { return x.test(n).not() }).not()
	}
	x.evaluating = x.evaluating[:len(x.evaluating)-1]
	return result{r.holds, choose(isLeftOut, before, r.ifTrue), choose(isLeftOut, before, r.ifFalse)}
}

// anyOf stops at the first test that is true, as a server does.
func (x *run) anyOf(tests []*sema.Node, test func(*sema.Node) result) result {
	r := x.constant(false)
	for _, n := range tests {
		if r.holds == sat.True {
			break
		}
		x.evaluating = append(x.evaluating, r.holds.Not())
		x.setMatches(r.ifFalse)
		one := test(n)
		x.evaluating = x.evaluating[:len(x.evaluating)-1]
		r = result{x.Or(r.holds, one.holds), choose(r.holds, r.ifTrue, one.ifTrue), one.ifFalse}
	}
	return r
}

// isEvaluated returns the condition that the run gets to the test at hand.
func (x *run) isEvaluated() sat.Formula {
	all := sat.True
	for _, f := range x.evaluating {
		all = x.And(all, f)
	}
	return x.And(x.here, all) // include here, since it also excludes the earlier branches of the chain
}

// sideEffect runs body, the side effect of a test, for the messages for which the test is evaluated.
func (x *run) sideEffect(body func()) { x.when(x.isEvaluated(), body) }

// leaf models a test other than not, anyof, allof and the constants, under the current binding of its variables.
func (x *run) leaf(n *sema.Node) result {
	if !n.IsKnown() {
		return x.vendorTest(n)
	}
	switch n.Name {
	case "header", "address", "exists", "date", "size", "body", "envelope", "currentdate":
		return x.messageTest(n)
	case "string":
		return x.stringTest(n)
	case "hasflag":
		return x.hasFlag(n)
	case "valid_notify_method", "notify_method_capability":
		return x.testOfVariables(n)
	}
	return x.serverTest(n)
}

// unknown returns an unknown for the result of a test, keyed by the test's arguments, the server's dialect and more.
func (x *run) unknown(n *sema.Node, reason string, more ...string) sat.Formula {
	x.opaque(reason)
	return x.Unknown(joinParts(append(more, x.spell(n), x.dialect())...))
}

func (x *run) keys(n *sema.Node) []string { return x.texts(n, n.Params[len(n.Params)-1]) }

func (x *run) matcher(n *sema.Node) condition.Matcher {
	m := condition.Matcher{Type: n.MatchType(), Comparator: n.Comparator(), Perl: x.script.Server.PerlRegex}
	if m.Type == "value" || m.Type == "count" {
		m.Relation = strutil.LowerASCII(n.TagValue(m.Type).Text())
	}
	return m
}

// compare returns the condition that some value of a subject matches one of the keys.
func (x *run) compare(m condition.Matcher, of condition.Subject, part string, keys []string) sat.Formula {
	holds := sat.False
	if part == "detail" && x.mayTakeEmpty(m, keys) && x.departs(spec.AbsentDetailIsEmpty) {
		holds = x.Unknown(joinParts("has an address without a detail", fmt.Sprintf("%#v", of)))
		surelyTakes := func(key string) bool {
			return key == "" && (m.Type == "is" || m.Type == "contains") || key == "*" && m.Type == "matches"
		}
		if m.Comparator == match.ASCIINumeric || !slices.ContainsFunc(keys, surelyTakes) {
			holds = x.And(holds, x.Unknown(joinParts("takes an absent detail", fmt.Sprintf("%#v", m), joinParts(keys...))))
		}
	}
	isUnsure := func(key string) bool { return isSymbolic(key) || m.Type == "list" || x.keyDeparts(m, of, part, key) }
	allSure := !slices.ContainsFunc(keys, isUnsure)
	of, part = x.viewOf(m, of, part)
	if allSure {
		if some, ok := x.Match(of, part, m, keys); ok {
			return x.Or(holds, some)
		}
	}
	for _, key := range keys {
		one, ok := sat.False, false
		if !isUnsure(key) {
			one, ok = x.Match(of, part, m, []string{key})
		} else if isSymbolic(key) && m.Type != "list" {
			one, ok = x.supposeMatch(m, of, part, key)
		}
		if !ok {
			one = x.unknownMatch(m, of, part, key)
		}
		holds = x.Or(holds, one)
	}
	return holds
}

func (x *run) mayTakeEmpty(m condition.Matcher, keys []string) bool {
	return slices.ContainsFunc(keys, func(key string) bool {
		takes, known := m.Takes("", key)
		return takes || !known || isSymbolic(key)
	})
}

// supposeMatch returns one condition under which a key that depends on the message matches. It serves only examples, not proofs.
func (x *run) supposeMatch(m condition.Matcher, of condition.Subject, part, key string) (sat.Formula, bool) {
	value := "x"
	if m.Comparator == match.ASCIINumeric {
		value = "5"
	} else if part == "all" && key[0] == symbolStart[0] {
		value = "x@example.com"
	}
	key, when, ok := x.suppose(key, value)
	if !ok {
		return sat.False, false
	}
	holds, ok := x.Match(of, part, m, []string{key})
	return x.And(when, holds), ok
}

// testOfVariables is for a test that reads nothing but its arguments.
func (x *run) testOfVariables(n *sema.Node) result {
	if x.values.isConstant() && n.MatchType() != "list" {
		if e := x.evaluate(n, true); !e.Failed {
			return x.withCapture(n, sat.Constant(e.Holds), func() *choice {
				// Perl's engine takes the first match, where POSIX takes the longest.
				if n.MatchType() == "regex" && !x.script.Server.PerlRegex && x.departs(spec.PerlPatterns) {
					return x.unknownCapture(x.spell(n), x.dialect())
				}
				return x.newCapture(x.symbol(append([]string{"constant"}, e.Matches...)...),
					capture{groups: e.Matches, count: len(e.Matches)})
			})
		}
	}
	return x.unknownOfVariables(n)
}

func (x *run) unknownOfVariables(n *sema.Node) result {
	holds := x.unknown(n, "it compares text that the filter has made")
	return x.withCapture(n, holds, func() *choice { return x.unknownCapture(x.spell(n), x.dialect()) })
}
