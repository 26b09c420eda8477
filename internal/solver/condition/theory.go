package condition

import (
	"math"
	"slices"

	"github.com/sievexml/sievexml/internal/solver/sat"
)

// An Assumption restricts the messages that a search or a proof considers.
type Assumption uint8

// The assumptions.
const (
	AnyMessage Assumption = iota
	// OrdinaryMessage has one sender and valid addresses, and does not repeat a field that RFC 5322 §3.6 allows only once.
	OrdinaryMessage
)

var singleFields = []string{"date", "from", "sender", "reply-to", "to", "cc", "bcc", "message-id", "in-reply-to", "references", "subject"}

// Check reports whether goal can be true. Satisfiable means only that no contradiction was found; literals is then the assignment that
// could not be refuted.
func (s *Space) Check(goal sat.Formula, assumption Assumption, steps *sat.Budget) (verdict sat.Verdict, literals []sat.Formula) {
	t := &theory{Space: s, assumption: assumption, steps: steps, isProof: true}
	verdict = s.solver(assumption).Solve(goal, func(all []sat.Formula) []sat.Objection {
		literals = all
		_, objections := t.check(all)
		return slices.DeleteFunc(objections, func(o sat.Objection) bool { return !o.Proven })
	}, steps)
	return verdict, literals
}

// Find looks for a message that meets goal. It passes examples to accept until accept returns true.
func (s *Space) Find(goal sat.Formula, assumption Assumption, steps *sat.Budget, accept func(*Example) bool) sat.Verdict {
	return s.solver(assumption).Solve(goal, func(literals []sat.Formula) []sat.Objection {
		var refused []string
		for style := range Style(Styles) {
			t := &theory{Space: s, assumption: assumption, steps: steps, style: style}
			demands, objections := t.check(literals)
			if objections != nil {
				return objections
			}
			example := t.build(demands, literals)
			if key := example.key(); !slices.Contains(refused, key) {
				if accept(example) {
					return nil
				}
				refused = append(refused, key)
			}
		}
		if unusual := s.Unusual(literals); unusual != nil {
			return []sat.Objection{{Literals: unusual}}
		}
		return []sat.Objection{{Literals: slices.Clone(literals)}}
	}, steps)
}

func (s *Space) solver(assumption Assumption) *sat.Solver {
	if s.solvers[assumption] == nil {
		s.solvers[assumption] = sat.NewSolver(s.Graph)
	}
	return s.solvers[assumption]
}

// A theory knows what the atoms mean, for one question.
type theory struct {
	*Space
	assumption Assumption
	steps      *sat.Budget
	style      Style
	// isProof says that no example is built, so a value need not be pleasant.
	isProof bool
}

// A demand collects what an assignment requires of one subject: each wanted atom must match some value, and no unwanted atom may match any.
type demand struct {
	subject          *subject
	form             *form
	wanted, unwanted []*atom
	// The bounds on the number of values, or of bytes, with the literals that set them, if any.
	least, most     uint64
	atLeast, atMost []sat.Formula
	// hints propose values that give the strings captured from this subject their chosen values.
	hints []hint
	// values satisfy wanted and unwanted, but there may be fewer than least.
	values []value
}

// check finds values for each subject that satisfy the literals, or returns the objections to them.
func (t *theory) check(literals []sat.Formula) (demands []*demand, objections []sat.Objection) {
	t.steps.Spend(len(literals))
	demands = t.demandsOf(literals)
	for _, d := range slices.Backward(demands) { // backwards, so that a computed string is solved before its origin
		objections = append(objections, t.meet(d)...)
		if d.subject.origin != nil && len(d.values) > 0 {
			t.passBack(d, demands)
		}
	}
	return demands, objections
}

func (t *theory) demandsOf(literals []sat.Formula) (demands []*demand) {
	bySubject := map[*subject]*demand{}
	var d *demand
	for _, literal := range literals {
		a := t.atomOf(literal)
		if a == nil {
			continue
		}
		if d == nil || d.subject != a.subject {
			d = bySubject[a.subject]
		}
		if d == nil {
			d = t.newDemand(a.subject)
			bySubject[a.subject], demands = d, append(demands, d)
		}
		switch {
		case a.matcher != nil && literal.Negated():
			d.unwanted = append(d.unwanted, a)
		case a.matcher != nil:
			d.wanted = append(d.wanted, a)
		case literal.Negated() && a.least-1 < d.most:
			d.most, d.atMost = a.least-1, []sat.Formula{literal}
		case !literal.Negated() && a.least > d.least:
			d.least, d.atLeast = a.least, []sat.Formula{literal}
		}
	}
	for _, d := range demands { // a key that must match no field must not match the field at an :index either
		all := d.subject.Subject
		all.Index = 0
		if parent := bySubject[t.subjects[all]]; parent != nil && parent != d {
			d.unwanted = append(d.unwanted, parent.unwanted...)
		}
	}
	shareDates(demands)
	slices.SortFunc(demands, func(a, b *demand) int { return a.subject.number - b.subject.number })
	return demands
}

func (t *theory) newDemand(of *subject) *demand {
	d := &demand{subject: of, most: math.MaxUint64}
	if of.Kind == Size {
		return d
	}
	d.form = t.formOf(of.Subject, t.assumption)
	isOrdinary := t.assumption == OrdinaryMessage && of.Version == ""
	if d.form.single || of.Kind == Header && of.Index != 0 || of.Kind == Body && of.Variant == BodyRaw ||
		isOrdinary && of.Kind == Header && slices.Contains(singleFields, of.Name) ||
		isOrdinary && of.Kind == Addresses && (of.Name == "from" || of.Name == "sender") {
		d.most = 1
	}
	if d.form.always {
		d.least = 1
	}
	return d
}

// meet sets d.values to values that satisfy the demand, or returns the objections.
func (t *theory) meet(d *demand) (objections []sat.Objection) {
	switch {
	case d.least > d.most:
		return []sat.Objection{{Literals: slices.Concat(d.atLeast, d.atMost), Proven: true}}
	case d.most == 0 && len(d.wanted) > 0:
		return []sat.Objection{{Literals: append(formulasOf(d.wanted[:1], nil), d.atMost...), Proven: true}}
	case d.form == nil || d.least == 0 && len(d.wanted) == 0:
		return nil
	}
	if t.meetWithHints(d) {
		return nil
	}
	if d.most == 1 || len(d.wanted) <= 1 {
		v, objection := t.findValue(d.form, d.wanted, d.unwanted)
		if v != nil {
			d.values = []value{v}
			return nil
		}
		if len(d.wanted) == 0 {
			objection.Literals = append(objection.Literals, d.atLeast...)
		} else if len(d.wanted) > 1 {
			objection.Literals = append(objection.Literals, d.atMost...)
		}
		return []sat.Objection{objection}
	}
	if v := t.findPleasant(d.form, d.wanted, d.unwanted); v != nil {
		d.values = []value{v}
		return nil
	}
	for i, a := range d.wanted {
		if slices.ContainsFunc(d.values, a.takes) {
			continue
		}
		if v, objection := t.findValue(d.form, d.wanted[i:i+1], d.unwanted); v != nil {
			d.values = append(d.values, v)
		} else {
			objections = append(objections, objection)
		}
	}
	if objections == nil && uint64(len(d.values)) > d.most {
		return []sat.Objection{{Literals: append(formulasOf(d.wanted, nil), d.atMost...)}}
	}
	return objections
}

// meetWithHints looks for one value that meets a demand and as many of its hints as it can.
func (t *theory) meetWithHints(d *demand) bool {
	lists, isDate := d.hintLists(), d.subject.Kind == Date || d.subject.Kind == Now
	if isDate {
		lists = append(lists, nil)
	}
	for _, hints := range lists {
		hinted := *d
		hinted.wanted = slices.Concat(hints, d.wanted)
		if !isDate {
			if v := t.findPleasant(d.form, hinted.wanted, d.unwanted); v != nil {
				d.values = []value{v}
				if t.style > 0 || slices.ContainsFunc(d.hints, func(h hint) bool { return h.need > avoidsKeys }) {
					d.wanted = hinted.wanted
				}
				return true
			}
		} else if date, ok := t.findTime([]*demand{&hinted}, nil, quick); ok {
			d.values, d.wanted = []value{dateValue(inZone(date, d.subject.Variant, date.Location()))}, hinted.wanted
			return true
		}
	}
	return false
}

func (a *atom) takes(v value) bool {
	text, has := v[a.part]
	return has && a.matcher.takes(text)
}

func formulasOf(wanted, unwanted []*atom) (literals []sat.Formula) {
	for _, a := range wanted {
		literals = append(literals, a.formula)
	}
	for _, a := range unwanted {
		literals = append(literals, a.formula.Not())
	}
	return literals
}
