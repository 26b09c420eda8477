// Package splice carries what a stylesheet changed into the text that a person
// wrote, and keeps every other byte. Whatever it returns has been parsed again
// and found to say what the stylesheet's result says.
package splice

import (
	"crypto/sha256"
	"strings"

	"github.com/sievexml/sievexml/internal/text/textedit"
)

// matchKeys describe a member of a sequence in ever looser ways. The first is
// its whole content. Members that agree in one are taken for two versions of one thing.
type matchKeys [4]string

// A step keeps, removes or adds a member. It holds the indexes in the two sequences.
type step struct{ old, updated int }

// none is the index of a member in the sequence that lacks it.
const none = -1

func (s step) isMatch() bool { return s.old != none && s.updated != none }

// digest returns a short stand-in for the parts, none of which holds a NUL.
func digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return string(sum[:])
}

func mapSlice[T, U any](all []T, convert func(T) U) []U {
	converted := make([]U, len(all))
	for i, one := range all {
		converted[i] = convert(one)
	}
	return converted
}

// align returns the steps from one sequence to another, in order. A member that
// only moved is removed and added, and not rewritten into its neighbour.
func align(old, updated []matchKeys) []step {
	a := aligner{old: old, updated: updated}
	if a.changedInPlace() {
		for i := range old {
			a.steps = append(a.steps, step{i, i})
		}
		return a.steps
	}
	a.match(0, 0, len(old), 0, len(updated))
	return a.steps
}

type aligner struct {
	old, updated []matchKeys
	moved        map[string]bool
	steps        []step
}

// changedInPlace spots the commonest case, in which a diff can go astray: when
// a renamed member becomes the same as its neighbour.
func (a *aligner) changedInPlace() bool {
	if len(a.old) != len(a.updated) {
		return false
	}
	const loosest = len(matchKeys{}) - 1
	gone := map[string]bool{}
	for i, old := range a.old {
		if old[loosest] != a.updated[i][loosest] {
			return false
		}
		if old[0] != a.updated[i][0] {
			gone[old[0]] = true
		}
	}
	for i, updated := range a.updated {
		if updated[0] != a.old[i][0] && gone[updated[0]] {
			return false
		}
	}
	return true
}

// match pairs the members in two ranges that agree at a level, and tries the next level on those between.
func (a *aligner) match(level, i, oldEnd, j, updatedEnd int) {
	if level == len(matchKeys{}) || i == oldEnd || j == updatedEnd {
		for ; i < oldEnd; i++ {
			a.steps = append(a.steps, step{i, none})
		}
		for ; j < updatedEnd; j++ {
			a.steps = append(a.steps, step{none, j})
		}
		return
	}
	changes := textedit.Changes(a.keys(a.old[i:oldEnd], level, "old"), a.keys(a.updated[j:updatedEnd], level, "updated"))
	if level == 0 {
		removed := map[string]bool{}
		a.moved = map[string]bool{}
		for _, c := range changes {
			for _, member := range a.old[c.Start:c.End] {
				removed[member[0]] = true
			}
		}
		for _, c := range changes {
			for _, member := range a.updated[c.ReplStart:c.ReplEnd] {
				a.moved[member[0]] = removed[member[0]]
			}
		}
	}
	oldStart, updatedStart := i, j
	keepUpTo := func(end int) {
		for ; i < end; i, j = i+1, j+1 {
			a.steps = append(a.steps, step{i, j})
		}
	}
	for _, c := range changes {
		keepUpTo(oldStart + c.Start)
		a.match(level+1, i, oldStart+c.End, j, updatedStart+c.ReplEnd)
		i, j = oldStart+c.End, updatedStart+c.ReplEnd
	}
	keepUpTo(oldEnd)
}

func (a *aligner) keys(members []matchKeys, level int, side string) []string {
	return mapSlice(members, func(member matchKeys) string {
		if a.moved[member[0]] {
			return "\x00" + side // which the other side does not have
		}
		return member[level]
	})
}

// A gap holds the members that are removed and added between two members that stay.
type gap struct {
	before, after  step // the members that stay; {none, none} at either end
	removed, added []int
}

// gaps returns the places where the steps remove or add something.
func gaps(steps []step) []gap {
	var all []gap
	edge := step{none, none}
	open := gap{before: edge}
	for _, s := range append(steps, edge) {
		switch {
		case s.isMatch() || s == edge:
			open.after = s
			if len(open.removed)+len(open.added) > 0 {
				all = append(all, open)
			}
			open = gap{before: s}
		case s.old != none:
			open.removed = append(open.removed, s.old)
		default:
			open.added = append(open.added, s.updated)
		}
	}
	return all
}
