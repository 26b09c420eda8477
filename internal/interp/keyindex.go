package interp

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/posixre"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// A keyIndex indexes the constant key lists of a filter. It only rules keys out: matchOne still tries the remaining keys in order, as it
// does without an index.
type keyIndex struct {
	lists  map[*sema.Node]*keyList
	groups int
}

// A keyGroup is the lists of all tests that look at the same values, such as the
// domain in From. One search of the values serves them all.
type keyGroup struct {
	number int
	lists  []*keyList
	fold   func(string) string
	index  func() *match.Index
	// fixed says that the values depend only on the message, and that reading them has no effect.
	fixed bool
}

// A keyList is the keys of one test.
type keyList struct {
	group *keyGroup
	keys  []string
	first int // the number of its first key in the group's index
	bytes int
	need  func(key string) match.Need
}

// A search is what a group's index has found for some values.
type search struct {
	values     []string
	candidates [][]int // for each value
	edition    int     // the Machine.edition that was searched, or 0 before the first search
	count      int     // how many searches this run has made in the group
}

const (
	// minGroupKeys is the fewest keys for which a search is faster than trying each.
	minGroupKeys = 4
	// maxSearches keeps a run linear where a group's values change from one test to the next.
	maxSearches = 8
)

// indexForRun returns the key index. It returns nil for the first run, since building the index does not pay for a single message.
func (f *Filter) indexForRun() *keyIndex {
	if !f.hasRun.Load() {
		f.hasRun.Store(true)
		return nil
	}
	f.indexOnce.Do(func() { f.index = newKeyIndex(f.Scripts) })
	return f.index
}

func newKeyIndex(scripts []*Script) *keyIndex {
	groups := map[string]*keyGroup{}
	x := &keyIndex{lists: map[*sema.Node]*keyList{}}
	for _, script := range scripts {
		sema.Walk(script.Commands, func(n *sema.Node) {
			list := newKeyList(script, n)
			if list == nil {
				return
			}
			name, fixed := describeValues(script, n)
			if groups[name] == nil {
				groups[name] = newKeyGroup(n, len(groups), fixed)
			}
			groups[name].add(list)
			x.lists[n] = list
		})
	}
	for n, list := range x.lists {
		if list.group.size() < minGroupKeys {
			delete(x.lists, n)
		}
	}
	x.groups = len(groups)
	return x
}

func newKeyGroup(n *sema.Node, number int, fixed bool) *keyGroup {
	g := &keyGroup{number: number, fixed: fixed, fold: match.Fold(n.Comparator(), n.MatchType())}
	if n.MatchType() == "regex" {
		g.fold = strutil.LowerASCII // Pattern.Literals are in lower case
	}
	g.index = sync.OnceValue(func() *match.Index {
		needs := make([]match.Need, 0, g.size())
		for _, list := range g.lists {
			for _, key := range list.keys {
				needs = append(needs, list.need(key))
			}
		}
		return match.NewIndex(needs)
	})
	return g
}

func (g *keyGroup) add(list *keyList) {
	list.group, list.first = g, g.size()
	g.lists = append(g.lists, list)
}

func (g *keyGroup) size() int {
	if len(g.lists) == 0 {
		return 0
	}
	last := g.lists[len(g.lists)-1]
	return last.first + len(last.keys)
}

// newKeyList returns nil unless a node has keys that an index can hold.
func newKeyList(script *Script, n *sema.Node) *keyList {
	if !n.IsKnown() ||
		!slices.Contains([]string{"header", "address", "envelope", "body", "string", "environment", "deleteheader"}, n.Name) {
		return nil
	}
	keys, need := n.Params[len(n.Params)-1], needFunc(script, n)
	if need == nil || !isConstant(script, keys) {
		return nil
	}
	list := &keyList{keys: make([]string, len(keys)), need: need}
	for i, key := range keys {
		list.keys[i] = key.Value
		list.bytes += len(key.Value)
	}
	return list
}

// needFunc returns a function that gives the [match.Need] of each of n's keys, or nil if they cannot be indexed.
func needFunc(script *Script, n *sema.Node) func(string) match.Need {
	kind, comparator := n.MatchType(), n.Comparator()
	fold := match.Fold(comparator, kind)
	switch {
	case fold == nil:
	case kind == "is" || kind == "contains" || kind == "matches" && comparator != match.UnicodeCasemap:
		return func(key string) match.Need { return match.NeedOf(kind, fold(key)) }
	case kind == "regex":
		return func(key string) match.Need {
			parsed, problem := posixre.Parse(key, regexKey(script, key, comparator).options())
			if problem != nil {
				return match.Need{}
			}
			return match.Need{Texts: parsed.Literals()}
		}
	}
	return nil
}

// isConstant reports whether the strings' values at run time equal those in the tree: they have no variable and no line break.
func isConstant(script *Script, value sema.Value) bool {
	return !slices.ContainsFunc(value, func(arg sieve.Arg) bool {
		return strings.Contains(arg.Value, "\n") || script.Variables && syntax.HasRefs(arg.Value)
	})
}

// describeValues returns a name that is the same for tests that read the same values and fold them alike.
func describeValues(script *Script, n *sema.Node) (name string, fixed bool) {
	fixed = n.Name == "body" || (n.Name == "header" || n.Name == "address") && n.Tag("mime") == nil
	text := fmt.Append(nil, n.Name, n.MatchType() == "regex")
	add := func(label string, value sema.Value) {
		text = append(text, " :"+label...)
		for _, arg := range value {
			text = fmt.Appendf(text, " %q", arg.Value)
		}
		fixed = fixed && isConstant(script, value)
	}
	for _, tag := range n.Tags {
		if tag.Group != spec.MatchType {
			add(tag.Name, tag.Value)
		}
	}
	for _, value := range n.Params[:len(n.Params)-1] {
		add("", value)
	}
	return fmt.Sprint(fixed, string(text)), fixed
}

// indexedKeys returns a node's list, or nil.
func (m *Machine) indexedKeys(n *sema.Node) *keyList {
	if m.index == nil {
		return nil
	}
	return m.index.lists[n]
}

// search returns what the index finds for a test's values, or nil if every key is to be tried.
func (m *Machine) search(list *keyList, values []string) *search {
	g := list.group
	if m.searches == nil {
		m.searches = make([]search, m.index.groups)
	}
	s := &m.searches[g.number]
	if s.edition == 0 || !slices.Equal(s.values, values) {
		if s.count >= maxSearches && 2*len(list.keys) < g.size() {
			return nil
		}
		s.values, s.candidates, s.count = values, make([][]int, len(values)), s.count+1
		for i, value := range values {
			s.candidates[i] = g.index().Candidates(g.fold(value))
		}
	}
	s.edition = m.edition
	return s
}

// among returns those of a group's candidates that are keys of the list.
func (l *keyList) among(candidates []int) []int {
	from, _ := slices.BinarySearch(candidates, l.first)
	count, _ := slices.BinarySearch(candidates[from:], l.first+len(l.keys))
	return candidates[from:][:count]
}

// isRuledOut reports whether the index search for an earlier test already shows n to be false. It returns false while tracing or counting
// steps, which need the test to run.
func (m *Machine) isRuledOut(n *sema.Node) bool {
	if m.searches == nil || m.step >= 0 || m.countsSteps() {
		return false
	}
	list := m.index.lists[n]
	if list == nil || !list.group.fixed {
		return false
	}
	s := &m.searches[list.group.number]
	return s.edition == m.edition && !slices.ContainsFunc(s.candidates, func(keys []int) bool {
		return len(keys) > 0 && len(list.among(keys)) > 0
	})
}
