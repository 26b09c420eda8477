package interp

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// Match reports whether one of the values matches one of a test's keys, which are its last argument.
func (m *Machine) Match(n *sema.Node, values ...string) bool {
	return m.compare(n, values, len(values))
}

// compare is like [Machine.Match], but :count uses count instead of the number of values (RFC 5231 §4.2).
func (m *Machine) compare(n *sema.Node, values []string, count int) bool {
	list := m.indexedKeys(n)
	if list == nil || m.countsSteps() && n.MatchType() == "regex" { // a regex's steps do not follow from its length
		return m.compareKeys(n, values, count, m.Strings(n.Params[len(n.Params)-1]), nil)
	}
	m.spend(list.bytes)
	return m.compareKeys(n, values, count, list.keys, list)
}

// compareKeys does every comparison of values with keys. List, unless nil, is the keys' entry in the index.
func (m *Machine) compareKeys(n *sema.Node, values []string, count int, keys []string, list *keyList) bool {
	kind := n.MatchType()
	if kind == "count" {
		values = []string{strconv.Itoa(count)}
	}
	step := m.currentStep()
	if step != nil {
		step.Values, step.Keys = abbreviate(values), abbreviate(keys)
	}
	fold := match.Fold(n.Comparator(), kind)
	if fold == nil {
		m.undecided("cannot tell how the comparator %q compares", textpos.Truncate(n.Comparator()))
		return false
	}
	var found *search
	if list != nil {
		found = m.search(list, values)
	}
	for i, value := range values {
		var at int
		if found == nil {
			at = m.firstMatch(n, value, keys, fold)
		} else {
			at = m.firstCandidate(n, value, list, list.among(found.candidates[i]), fold)
		}
		if at >= 0 {
			if step != nil {
				step.Match = abbreviate([]string{value, keys[at]})
			}
			return true
		}
	}
	return false
}

// firstMatch returns the index of the first key that matches a value, or -1.
func (m *Machine) firstMatch(n *sema.Node, value string, keys []string, fold func(string) string) int {
	kind, folded := n.MatchType(), fold(value)
	for at, key := range keys {
		if !m.spend(len(value) + len(key)) {
			break
		}
		if m.matchOne(n, kind, value, folded, key, fold) {
			return at
		}
	}
	return -1
}

// firstCandidate is firstMatch for an indexed list. The keys that it passes over
// count as steps too, so that a run meets its limit at the same place.
func (m *Machine) firstCandidate(n *sema.Node, value string, list *keyList, candidates []int, fold func(string) string) int {
	next := 0
	spendUpTo := func(end int) bool {
		for m.countsSteps() && next < end && m.spend(len(value)+len(list.keys[next])) {
			next++
		}
		return m.result.Error == nil
	}
	var folded string
	if len(candidates) > 0 {
		folded = fold(value)
	}
	for _, candidate := range candidates {
		at := candidate - list.first
		if spendUpTo(at+1) && m.matchOne(n, n.MatchType(), value, folded, list.keys[at], fold) {
			return at
		}
	}
	spendUpTo(len(list.keys))
	return -1
}

func (m *Machine) matchOne(n *sema.Node, kind, value, folded, key string, fold func(string) string) bool {
	switch kind {
	case "is":
		return folded == fold(key)
	case "contains":
		return strings.Contains(folded, fold(key))
	case "matches":
		if n.Comparator() == match.UnicodeCasemap {
			return m.matchRegex(patternKey{match.WildcardsAsRegexp(norm.NFC.String(key)), true, true}, norm.NFC.String(value))
		}
		return m.capture(match.Wildcards(value, folded, fold(key)))
	case "regex":
		return m.matchRegex(regexKey(m.script, key, n.Comparator()), value)
	case "list":
		members := m.list(key)
		at := slices.IndexFunc(members, func(member string) bool { return strings.EqualFold(member, value) })
		return at >= 0 && m.capture(members[at:at+1]) // RFC 6134 §2.2
	}
	return match.Holds(n.TagValue(kind).Text(), strings.Compare(folded, fold(key)))
}

// capture sets the match variables, if there was a match (RFC 5229 §3.2).
func (m *Machine) capture(groups []string) bool {
	if groups != nil && m.captures() {
		m.matches, m.costlyMatch = make([]string, len(groups)), nil
		for i, group := range groups {
			m.matches[i] = m.truncateValue(group)
		}
	}
	return groups != nil
}

// captures reports whether a match sets the match variables. The body test never does (RFC 5173 §6).
func (m *Machine) captures() bool { return m.script.Variables && m.node.Name != "body" }
