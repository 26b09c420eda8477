package solver

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// The most kinds of mail that are sought for one edit, and in all.
const (
	maxChangesPerEdit = 8
	maxChanges        = 50
)

// A changeSearch looks for messages that the two filters treat differently.
type changeSearch struct {
	*differ
	pair
	tests map[*sema.Node]sat.Formula // of the branches
	known map[string]bool            // the changes found so far, to drop duplicates
}

func newChangeSearch(d *differ, p pair) *changeSearch {
	s := &changeSearch{differ: d, pair: p, tests: map[*sema.Node]sat.Formula{}, known: map[string]bool{}}
	for _, site := range slices.Concat(p.old.Sites, p.new.Sites) {
		if site.IsBranch() {
			s.tests[site.Node] = site.Test
		}
	}
	return s
}

// editedSites returns the commands that only one filter has, and whether the others have changed their order.
func editedSites(p pair) (edited []symbolic.Site, moved bool) {
	type identity struct {
		test, within sat.Formula
		spelling     string
	}
	identify := func(s symbolic.Site) identity { return identity{s.Test, s.Within, s.Spelling} }
	old, now := p.old.Sites, p.new.Sites
	for len(old) > 0 && len(now) > 0 && identify(old[0]) == identify(now[0]) {
		old, now = old[1:], now[1:]
	}
	for len(old) > 0 && len(now) > 0 && identify(old[len(old)-1]) == identify(now[len(now)-1]) {
		old, now = old[:len(old)-1], now[:len(now)-1]
	}
	places, matched := map[identity][]int{}, make([]bool, len(old))
	for i, site := range old {
		places[identify(site)] = append(places[identify(site)], i)
	}
	last := -1
	for _, site := range now {
		at := places[identify(site)]
		if len(at) == 0 {
			edited = append(edited, site)
			continue
		}
		places[identify(site)], matched[at[0]], moved, last = at[1:], true, moved || at[0] < last, at[0]
	}
	for i, site := range old {
		if !matched[i] {
			edited = append(edited, site)
		}
	}
	return edited, moved
}

// A lead is a condition under which an edit matters.
type lead struct {
	condition sat.Formula
	// byKeys says that the edit is in a test, so that each of its keys defines a kind of mail. Otherwise a kind is all mail that takes the
	// same branches.
	byKeys bool
}

func (s *changeSearch) search(assumption condition.Assumption, steps *sat.Budget) {
	edited, moved := editedSites(s.pair)
	var leads []lead
	have := map[sat.Formula]bool{}
	for _, site := range edited {
		if runs := s.And(site.Reached, site.Test); !have[runs] {
			have[runs], leads = true, append(leads, lead{runs, site.Test != sat.True})
		}
	}
	differs := s.And(s.differs, s.Or(s.old.Undecided, s.new.Undecided).Not())
	goals := []sat.Formula{s.And(differs, s.newlyLost()), differs}
	for _, goal := range goals {
		share := steps.Part(steps.Left() / 2)
		for _, l := range leads {
			s.enumerate(lead{s.And(l.condition, goal), l.byKeys}, assumption, share)
		}
	}
	if moved || len(s.Changes) == 0 {
		for _, goal := range goals {
			s.enumerate(lead{condition: goal}, assumption, steps.Part(steps.Left()/2))
		}
	}
}

func (s *changeSearch) newlyLost() (lost sat.Formula) {
	for _, how := range slices.Sorted(maps.Keys(s.new.Losses)) {
		lost = s.Or(lost, s.And(s.new.Losses[how], s.old.Losses[how].Not()))
	}
	return lost
}

// enumerate finds one message after another, each time ruling out those of its kind.
func (s *changeSearch) enumerate(l lead, assumption condition.Assumption, steps *sat.Budget) {
	for found := 0; l.condition != sat.False; found++ {
		var change *Change
		verdict := sat.Unknown
		if !steps.Exhausted() && len(s.Changes) < maxChanges {
			verdict = s.Find(l.condition, assumption, steps.Part(stepsPerExample(s.Context)), func(e *condition.Example) bool {
				change = s.confirm(e, steps)
				return change != nil
			})
		}
		if verdict != sat.Satisfiable || found == maxChangesPerEdit {
			s.Cut = s.Cut || verdict != sat.Unsatisfiable
			return
		}
		if key := fmt.Sprint(change.Traits, change.Settings, change.Old.Effects(), change.New.Effects()); !s.known[key] {
			s.known[key], s.Changes = true, append(s.Changes, *change)
		}
		l.condition = s.And(l.condition, s.kindOf(change, l.byKeys).Not())
	}
}

func stepsPerExample(c *symbolic.Context) int { return 5_000_000 + 200*c.Size() }

func (s *changeSearch) kindOf(change *Change, byKeys bool) sat.Formula {
	kind := sat.True
	if byKeys {
		for _, literal := range s.Unusual(change.Literals) {
			kind = s.And(kind, literal)
		}
		return kind
	}
	for _, branch := range slices.Concat(change.Old.Taken, change.New.Taken) {
		if test, known := s.tests[branch.Node]; known {
			kind = s.And(kind, test)
		}
	}
	return kind
}

// confirm runs a message through both filters, and returns nil unless they treat it differently.
func (s *changeSearch) confirm(found *condition.Example, steps *sat.Budget) *Change {
	steps.Spend(len(s.old.Sites) + len(s.new.Sites) + found.Size/100)
	asMeant := func(q *symbolic.Question) bool { return found.Holds(q.Holds) }
	change := s.run(newExample(s.Context, found, asMeant))
	if change == nil {
		return nil
	}
	// The old and new form of an edited vendor's test may mean the same, so the difference must persist whatever the answers are.
	edited := slices.DeleteFunc(slices.Clone(s.Questions), func(q *symbolic.Question) bool {
		return !q.IsVendors || s.old.Asks[q] == s.new.Asks[q]
	})
	for answers := 0; len(edited) > 0 && answers < 1<<min(len(edited), 4); answers++ {
		answer := func(q *symbolic.Question) bool {
			if at := slices.Index(edited, q); at >= 0 {
				return answers>>(at%4)&1 == 1
			}
			return asMeant(q)
		}
		if s.run(newExample(s.Context, found, answer)) == nil {
			return nil
		}
	}
	old, now := change.Old.Effects(), change.New.Effects()
	change.trimSettings(func() bool {
		other := s.run(change.Example)
		return other != nil && slices.Equal(other.Old.Effects(), old) && slices.Equal(other.New.Effects(), now)
	})
	return s.run(change.Example)
}

func (s *changeSearch) run(e *Example) *Change {
	if e == nil {
		return nil
	}
	change := &Change{e, e.Run(s.Old), e.Run(s.New)}
	if change.Old == nil || change.New == nil || slices.Equal(change.Old.Effects(), change.New.Effects()) {
		return nil
	}
	if s.New.Server().MayHaveQuirk(spec.NotifiesOnce) &&
		slices.Equal(notifyingOnce(change.Old).Effects(), notifyingOnce(change.New).Effects()) {
		return nil
	}
	return change
}

// withoutRepeats drops each change that has the same difference in effects as a simpler change, and all of that change's traits.
func withoutRepeats(changes []Change) (kept []Change) {
	deltas := make([]string, len(changes))
	for i, c := range changes {
		old, now := c.Old.Effects(), c.New.Effects()
		deltas[i] = fmt.Sprintf("%d %q %q", c.Loss(), without(old, now), without(now, old))
	}
	for i, c := range changes {
		repeats := false
		for j, other := range changes {
			isPlainer := len(other.Traits) < len(c.Traits) || len(other.Traits) == len(c.Traits) && j < i
			repeats = repeats || isPlainer && deltas[j] == deltas[i] && len(without(other.Traits, c.Traits)) == 0
		}
		if !repeats {
			kept = append(kept, c)
		}
	}
	return kept
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(one string) bool { return slices.Contains(some, one) })
}
