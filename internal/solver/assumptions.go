package solver

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// An Assumption is something that a proof takes for granted, with a place in the filter that relies on it.
type Assumption struct {
	symbolic.Assumption
	interp.Place
}

// findAssumptions finds the assumptions that the proof needs, by retrying it without each. Those made at an edited command come first.
func (d *differ) findAssumptions(steps int) {
	edited, _ := editedSites(d.exact)
	var made []Assumption
	for _, site := range slices.Concat(edited, d.exact.new.Sites, d.exact.old.Sites) {
		for _, a := range site.Assumes {
			if !slices.ContainsFunc(made, func(known Assumption) bool { return known.Assumption == a }) {
				made = append(made, Assumption{a, site.Place})
			}
		}
	}
	if len(made) > 0 && !isCopy(d.Old, d.New) {
		d.Assumptions = slices.DeleteFunc(made, func(a Assumption) bool { return Proves(d.Old, d.New, a.Assumption, steps/len(made)) })
	}
	d.Assumptions = append(d.Assumptions, d.newRequires()...)
}

// newRequires returns the extensions that only the new filter requires, and that its server may lack.
func (d *differ) newRequires() (added []Assumption) {
	server := d.New.Server()
	if server.CapabilitiesGiven {
		return nil
	}
	for _, script := range d.New.Scripts {
		for _, require := range script.Requires {
			for _, name := range require.Params[0] {
				isOld := slices.ContainsFunc(d.Old.Scripts, func(s *interp.Script) bool { return s.RequireOf(name.Value) != nil })
				if !isOld && !server.HasByDefault(name.Value) {
					added = append(added, Assumption{symbolic.HasExtension(name.Value), interp.Place{Script: script, Node: require}})
				}
			}
		}
	}
	return added
}

// Proves reports whether two filters can be proved equivalent without making the given assumption, if any. It searches for no example.
func Proves(oldFilter, newFilter *interp.Filter, without symbolic.Assumption, steps int) bool {
	d := newDiffer(oldFilter, newFilter, steps)
	d.Doubted = without
	p, ok := d.model(symbolic.ForProof)
	if !ok {
		return false
	}
	verdict, _ := d.Check(p.differs, condition.AnyMessage, d.steps)
	return verdict == sat.Unsatisfiable
}
