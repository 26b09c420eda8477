// Package condition represents conditions on a message as Boolean formulas, and finds a message that meets a condition or proves that no
// message can.
//
// A proof uses only facts that are true of every message, but not all such facts: for example, it does not relate a field's text to its
// addresses. Examples are built by heuristics, so the caller must run an example to confirm it.
package condition

import (
	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/solver/automata"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A Kind is a sort of thing that tests look at.
type Kind uint8

// The kinds. A subject of any kind has a list of values; for some kinds the list has at most one.
const (
	Header    Kind = iota // the text of the fields called Name
	Addresses             // the addresses in those fields
	Date                  // the date in one such field, in the zone Variant
	MIME                  // an option, Variant, of the fields called Name in MIME parts
	Now                   // the time of delivery, in the zone Variant
	Envelope              // the address "from" or "to"
	Body                  // the parts that Variant picks: BodyText, BodyRaw or a content type
	Size
	Setting  // what the server knows: the setting Name of the interpreter, with the item Variant
	Computed // a string that the filter derives from the message, identified by Name
)

// The variants with a meaning of their own.
const (
	LocalZone    = ""
	OriginalZone = "original"
	BodyText     = ":text"
	BodyRaw      = ":raw"
	Percent      = "percent"
)

// A Subject is one thing that tests look at.
type Subject struct {
	Kind          Kind
	Name, Variant string
	// Index, unless 0, picks one field, counting from the last if it is negative.
	Index int
	// Version, unless "", names the edits that the filter has made to the message.
	Version string
	// View, unless "", separates the tests that a server shows other values than it shows the rest. Only proofs use it.
	View string
}

// IsRating reports whether the values are those of spamtest or virustest.
func (s Subject) IsRating() bool {
	return s.Kind == Setting && (s.Name == "spamtest" || s.Name == "virustest")
}

type subject struct {
	Subject
	number  int
	matches map[matchKey]sat.Formula
	bounds  map[uint64]sat.Formula
	origin  *Origin
	shape   *atom // matches the texts that origin can capture, or is nil
}

type matchKey struct {
	part automata.Part
	Matcher
}

// An atom states that the given part of some value of the subject matches. Without a matcher it states a lower bound, least, on the number
// of values, or on the bytes for [Size].
type atom struct {
	formula sat.Formula
	subject *subject
	part    automata.Part
	matcher *matcher
	least   uint64
	// isSupposed marks an atom from [Space.Suppose], which the solver makes true if it can.
	isSupposed bool
}

// A Space holds the conditions of the filters that are reasoned about together. It is not safe for concurrent use.
type Space struct {
	*sat.Graph
	subjects map[Subject]*subject
	atoms    []*atom // by node; nil for an unknown
	unknowns map[string]sat.Formula
	solvers  map[Assumption]*sat.Solver
	forms    map[formKey]*form
}

// NewSpace returns a space with room for about size nodes.
func NewSpace(size int) *Space {
	return &Space{
		Graph: sat.NewGraph(size), subjects: map[Subject]*subject{}, atoms: make([]*atom, 0, size),
		unknowns: map[string]sat.Formula{}, solvers: map[Assumption]*sat.Solver{}, forms: map[formKey]*form{},
	}
}

func (s *Space) subject(of Subject) *subject {
	found := s.subjects[of]
	if found == nil {
		found = &subject{Subject: of, number: len(s.subjects), matches: map[matchKey]sat.Formula{}, bounds: map[uint64]sat.Formula{}}
		s.subjects[of] = found
	}
	return found
}

func (s *Space) newAtom(a *atom, preference sat.Preference) sat.Formula {
	a.formula = s.Atom(preference)
	s.atoms = append(append(s.atoms, make([]*atom, a.formula.Node()-len(s.atoms))...), a)
	return a.formula
}

func (s *Space) atomOf(f sat.Formula) *atom {
	if f.Node() >= len(s.atoms) {
		return nil
	}
	return s.atoms[f.Node()]
}

// Match returns the condition that some value of a subject matches one of the keys. Part is the Sieve name of an address part or date part,
// or "". Ok is false if the comparator or a key is not supported.
func (s *Space) Match(of Subject, part string, m Matcher, keys []string) (f sat.Formula, ok bool) {
	subject, number := s.subject(of), partNamed(of.Kind, part)
	atoms := make([]sat.Formula, 0, len(keys))
	for _, text := range keys {
		key := matchKey{number, m.canonical(text)}
		one, known := subject.matches[key]
		switch {
		case known:
		case of.Kind == Header && of.Index == 0 && key.takesAll():
			one = s.AtLeast(of, 1)
		default:
			compiled := newMatcher(key.Matcher, text, m.Type == "matches")
			if compiled == nil {
				return sat.False, false
			}
			one = s.newAtom(&atom{subject: subject, part: number, matcher: compiled}, sat.PreferFalse)
			subject.matches[key] = one
		}
		atoms = append(atoms, one)
	}
	return s.AnyOf(atoms), true
}

// Suppose returns the condition that a computed string equals text. The solver prefers examples in which it is true.
func (s *Space) Suppose(of Subject, text string) sat.Formula {
	subject, key := s.subject(of), matchKey{whole, Matcher{Type: "is", Comparator: match.Octet, key: text}}
	if _, known := subject.matches[key]; !known {
		subject.matches[key] = s.newAtom(&atom{subject: subject, matcher: newMatcher(key.Matcher, text, false), isSupposed: true},
			sat.PreferTrue)
	}
	return subject.matches[key]
}

// AtLeast returns the condition that a subject has at least the given number of values, or of bytes for [Size].
func (s *Space) AtLeast(of Subject, least uint64) sat.Formula {
	if least == 0 {
		return sat.True
	}
	subject := s.subject(of)
	f, known := subject.bounds[least]
	if !known {
		preference := sat.PreferFalse
		if of.Kind == Size || least > 1 {
			preference = sat.InsistOnFalse
		} else if (of.Kind == Header || of.Kind == Addresses) && usualFields[of.Name] != "" {
			preference = sat.PreferTrue
		}
		f = s.newAtom(&atom{subject: subject, least: least}, preference)
		subject.bounds[least] = f
	}
	return f
}

// Unknown returns an unconstrained atom. The same key always gives the same atom.
func (s *Space) Unknown(key string) sat.Formula {
	f, known := s.unknowns[key]
	if !known {
		f = s.Atom(sat.InsistOnFalse)
		s.unknowns[key] = f
	}
	return f
}
