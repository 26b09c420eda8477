package solver

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// A Verdict says whether two filters treat all messages alike.
type Verdict string

// The verdicts.
const (
	Same      Verdict = "same"      // proved
	Different Verdict = "different" // shown by a message
	Unknown   Verdict = "unknown"
)

// A Comparison is the result of [Diff].
type Comparison struct {
	Old, New *interp.Filter
	Verdict  Verdict
	// Changes holds a message of each kind that is treated differently, those that are newly lost first.
	Changes []Change
	// Cut says that the search stopped early, so there may be more kinds of change.
	Cut bool
	// Doubt says why the verdict is Unknown.
	Doubt *interp.Note
	// Assumptions lists the assumptions that the proof of Same depends on.
	Assumptions []Assumption
}

// A Change is a message that two filters treat differently.
type Change struct {
	*Example
	Old, New *interp.Result
}

// Diff compares what two filters without findings do with every message. Steps is its budget, or 0 for [DefaultSteps].
func Diff(oldFilter, newFilter *interp.Filter, steps int) *Comparison {
	steps = cmp.Or(steps, DefaultSteps)
	d := newDiffer(oldFilter, newFilter, steps)
	d.decide()
	switch {
	case len(d.Changes) > 0:
		d.Verdict, d.Doubt, d.Changes = Different, nil, withoutRepeats(d.Changes)
		d.surestFirst()
		slices.SortStableFunc(d.Changes, func(a, b Change) int { return cmp.Compare(b.gravity(), a.gravity()) })
	case d.Verdict == Unknown && isCopy(oldFilter, newFilter):
		d.Verdict, d.Doubt = Same, nil
	case d.Verdict == Same:
		d.checkLoading()
	}
	if d.Verdict == Same {
		d.findAssumptions(steps)
	}
	return d.Comparison
}

type differ struct {
	*Comparison
	*symbolic.Context
	steps *sat.Budget
	exact pair // the models for a proof
}

func newDiffer(oldFilter, newFilter *interp.Filter, steps int) *differ {
	return &differ{
		Comparison: &Comparison{Old: oldFilter, New: newFilter, Verdict: Unknown},
		Context:    symbolic.NewContext(sizeOf(oldFilter, newFilter)), steps: sat.NewBudget(steps),
	}
}

// A pair is the models of the two filters.
type pair struct {
	old, new *symbolic.Model
	differs  sat.Formula
}

func (d *differ) model(mode symbolic.Mode) (p pair, ok bool) {
	steps := d.steps.Part(d.steps.Left() / 4)
	p.old = d.Run(d.Old, mode, nil, steps)
	p.new = d.Run(d.New, mode, p.old, steps)
	if gaveUp := cmp.Or(p.old.GaveUp, p.new.GaveUp); gaveUp != nil {
		d.Doubt = cmp.Or(d.Doubt, gaveUp)
		return p, false
	}
	p.differs = d.Differs(p.old, p.new)
	return p, true
}

// decide looks for messages before it tries a proof, since the edits show where to look.
func (d *differ) decide() {
	exact, isExact := d.model(symbolic.ForProof)
	d.exact = exact
	if isExact && exact.differs == sat.False {
		d.Verdict = Same
		return
	}
	runnable, ok := exact, isExact
	if exact.old.HidesExamples || exact.new.HidesExamples {
		runnable, ok = d.model(symbolic.ForExamples)
	}
	s := newChangeSearch(d, runnable)
	if ok {
		s.search(condition.OrdinaryMessage, d.steps.Part(d.steps.Left()/3))
	}
	if len(d.Changes) > 0 {
		return
	}
	verdict := sat.Unknown
	if isExact {
		verdict, _ = d.Check(exact.differs, condition.AnyMessage, d.steps.Part(d.steps.Left()/2))
	}
	if verdict == sat.Unsatisfiable {
		d.Verdict, d.Cut = Same, false
		return
	}
	if ok {
		s.search(condition.AnyMessage, d.steps.Part(d.steps.Left()/2))
	}
	if len(d.Changes) == 0 && isExact {
		d.Doubt = d.doubt(exact, verdict)
	}
}

// doubt returns the place and the reason that most likely prevented a verdict.
func (d *differ) doubt(p pair, verdict sat.Verdict) *interp.Note {
	edited, _ := editedSites(p)
	reason := "the filters may differ here, but no message was found that shows it"
	if verdict == sat.Unknown {
		reason = "the search for a proof ran out of steps"
	}
	if ordinary, _ := d.Check(p.differs, condition.OrdinaryMessage, d.steps); ordinary == sat.Unsatisfiable {
		reason = "the filters differ at most on odd mail, such as an unusual address, which servers read in their own ways"
		return &interp.Note{Place: slices.Concat(edited, p.new.Sites, p.old.Sites)[0].Place, Message: reason}
	}
	for _, site := range edited {
		if site.Opaque != "" {
			return &interp.Note{Place: site.Place, Message: site.Opaque}
		}
	}
	for _, site := range slices.Concat(p.new.Sites, p.old.Sites) {
		if site.Opaque != "" && verdict != sat.Unknown {
			return &interp.Note{Place: site.Place, Message: "the effect of the edits depends on this, and " + site.Opaque}
		}
	}
	return &interp.Note{Place: slices.Concat(edited, p.new.Sites, p.old.Sites)[0].Place, Message: reason}
}

// isCopy reports whether two filters have the same commands and includes, for the same server.
func isCopy(a, b *interp.Filter) bool {
	includes := func(f *interp.Filter, s *interp.Script) (all []string) {
		sema.Walk(s.Commands, func(n *sema.Node) {
			if n.Name == "include" || n.Name == "ihave" {
				all = append(append(all, fmt.Sprint(slices.Index(f.Scripts, f.Included(n)), n.Truth)), f.Skipped(n)...)
			}
		})
		return all
	}
	return slices.EqualFunc(a.Scripts, b.Scripts, func(x, y *interp.Script) bool {
		_, same := syntax.FirstDifference(&x.Script.Block, &y.Script.Block)
		return same && x.Server.Name == y.Server.Name && slices.Equal(includes(a, x), includes(b, y))
	})
}

// A Loss is a way in which a message does not reach the user, or reaches someone else.
type Loss uint8

// The losses, the gravest last.
const (
	NoLoss Loss = iota
	SentAway
	Rejected
	Discarded
)

// Loss returns the gravest loss that the new filter causes and the old filter did not.
func (c Change) Loss() Loss {
	switch before, now := fate(c.Old), fate(c.New); {
	case now != NoLoss && now != before:
		return now
	case slices.ContainsFunc(c.New.Actions, func(a *interp.Action) bool {
		return a.Does(spec.Forwards) && a.Does(spec.Sends) &&
			!slices.ContainsFunc(c.Old.Actions, func(old *interp.Action) bool { return old.Destination() == a.Destination() })
	}):
		return SentAway
	}
	return NoLoss
}

func (c Change) gravity() int { return int(c.Loss()) }

// fate says why the user gets no copy, if that is so.
func fate(r *interp.Result) Loss {
	loss := Discarded
	for _, a := range r.Actions {
		switch {
		case a.Does(spec.Refuses):
			return Rejected
		case a.Does(spec.Stores):
			return NoLoss
		case a.Does(spec.Forwards):
			loss = SentAway
		}
	}
	return loss
}
