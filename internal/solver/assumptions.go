package solver

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// An Assumption is one that a proof needs, with a place where it is made.
type Assumption struct {
	symbolic.Assumption
	interp.Place
}

// findAssumptions tries the proof again without each one that it made. Those at an edit come first.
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

// Proves reports whether two filters are proved the same without an assumption, if one is given. It looks for no message.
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
