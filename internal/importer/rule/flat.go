package rule

import (
	"slices"

	"github.com/sievexml/sievexml/sieve"
)

// maxBranches is the most if and elsif branches that are still easier to maintain than one nested test.
const maxBranches = 4

// Flatten splits a test into alternatives whose "or" is equivalent to it. Each has at most one allof or anyof, not negated, since
// Roundcube's editor alters any other test when it saves. If that needs too many alternatives, Flatten returns the test and false.
func Flatten(test *sieve.Call) (alternatives []*sieve.Call, ok bool) {
	clauses, ok := clausesOf(test, false)
	var single []*sieve.Call
	for _, clause := range clauses {
		if len(clause) == 1 {
			single = append(single, clause[0])
		} else {
			alternatives = append(alternatives, AllOf(clause...))
		}
	}
	if single != nil {
		alternatives = slices.Insert(alternatives, 0, AnyOf(single...))
	}
	if !ok || len(alternatives) > maxBranches {
		return []*sieve.Call{test}, false
	}
	return alternatives, true
}

// clausesOf returns a test, or its negation, in disjunctive normal form. Ok is false if that form grows too large.
func clausesOf(test *sieve.Call, negated bool) (clauses [][]*sieve.Call, ok bool) {
	switch {
	case test.Name == "not":
		return clausesOf(test.Tests[0], !negated)
	case test.Tests == nil && negated:
		return [][]*sieve.Call{{Not(test)}}, true
	case test.Tests == nil:
		return [][]*sieve.Call{{test}}, true
	}
	isAnyOf := (test.Name == "anyof") != negated
	for i, member := range test.Tests {
		own, ok := clausesOf(member, negated)
		switch {
		case !ok:
			return nil, false
		case isAnyOf || i == 0:
			clauses = append(clauses, own...)
		case len(clauses)*len(own) > maxBranches:
			return nil, false
		default:
			clauses = product(clauses, own)
		}
	}
	return clauses, true
}

func product(left, right [][]*sieve.Call) (both [][]*sieve.Call) {
	for _, a := range left {
		for _, b := range right {
			if len(right) > 1 {
				a = slices.Clip(a)
			}
			both = append(both, append(a, b...))
		}
	}
	return both
}
