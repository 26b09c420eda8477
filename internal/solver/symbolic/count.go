package symbolic

import (
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A counter returns the condition that a count is at least the given number, which must not be 0.
type counter func(least uint64) sat.Formula

// once returns a counter that is 1 where condition holds, and 0 elsewhere.
func once(condition sat.Formula) counter {
	return func(least uint64) sat.Formula {
		if least == 1 {
			return condition
		}
		return sat.False
	}
}

// maxCount bounds a sum of counts, and a count that is compared as text.
const maxCount = 64

// atLeast returns the condition that the counters add up to a number or more.
func (x *run) atLeast(counters []counter, least uint64) (holds sat.Formula, ok bool) {
	switch {
	case least == 0:
		return sat.True, true
	case len(counters) == 1:
		return counters[0](least), true
	case least > maxCount+1:
		return sat.False, false
	}
	sums := make([]sat.Formula, least+1) // sums[i]: the counters so far add up to at least i
	sums[0] = sat.True
	for _, c := range counters {
		x.steps.Spend(len(sums) * len(sums))
		for total := least; total > 0; total-- {
			for own := uint64(1); own <= total; own++ {
				sums[total] = x.Or(sums[total], x.And(sums[total-own], c(own)))
			}
		}
	}
	return sums[least], true
}

// count is the :count match type (RFC 5231 §4.2). Version names what else the counters depend on.
func (x *run) count(n *sema.Node, counters []counter, keys []string, version string) (holds sat.Formula, ok bool) {
	m := x.matcher(n)
	fold := match.Fold(m.Comparator, m.Type)
	ok = fold != nil
	// between adds the counts in [from, below) to holds, if order satisfies the relation. A below of 0 means no upper bound.
	between := func(from, below uint64, order int) {
		if !match.Holds(m.Relation, order) {
			return
		}
		within, known := x.atLeast(counters, from)
		if below > 0 {
			beyond, alsoKnown := x.atLeast(counters, below)
			within, known = x.And(within, beyond.Not()), known && alsoKnown
		}
		holds, ok = x.Or(holds, within), ok && known
	}
	for _, key := range keys {
		digits := match.LeadingDigits(key)
		number, err := strconv.ParseUint(digits, 10, 62)
		isEquality := m.Relation == "eq" || m.Relation == "ne"
		switch {
		case !ok || !isConstant(key) || x.sortsOddly(m, key):
			return sat.False, false
		case m.Comparator == match.ASCIINumeric && err != nil:
			between(0, 0, -1)
		case m.Comparator == match.ASCIINumeric, isEquality && key == strconv.FormatUint(number, 10):
			if number > 0 {
				between(0, number, -1)
			}
			between(number, number+1, 0)
			between(number+1, 0, 1)
		default:
			const asText = 20
			for c := range uint64(asText) {
				between(c, c+1, strings.Compare(fold(strconv.FormatUint(c, 10)), fold(key)))
			}
			beyond, _ := x.atLeast(counters, asText)
			holds = x.Or(holds, x.And(beyond, x.unknown(n, "it compares a count as text", version)))
		}
	}
	return holds, ok
}
