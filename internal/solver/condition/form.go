package condition

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/automata"
)

// whole is the part that holds a value's entire text. A plain text has no other part.
const whole automata.Part = 0

func partNames(kind Kind) []string {
	switch kind {
	case Addresses, Envelope:
		return addressParts
	case Date, Now:
		return spec.DateParts
	}
	return nil
}

func partNamed(kind Kind, name string) automata.Part {
	return automata.Part(max(0, slices.Index(partNames(kind), name)))
}

// A value is one value of a subject, as the text of each part that it has.
type value map[automata.Part]string

// A language is the values of a shape that meet some constraints.
type language struct {
	shape       automata.Shape
	constraints []automata.Constraint
}

// A form says which values a subject can have.
type form struct {
	// exact contains every value that the subject can have, and perhaps more. Its symbols are bytes. Proofs rely on it.
	exact []language
	// pleasant contains the values that read well in an example. Its symbols are characters. Its shape is nil for dates.
	pleasant language
	// candidates builds likely values from a sample text for each part, which is cheaper than a search.
	candidates func(samples map[automata.Part]string) []value
	// single says that the subject has at most one value, and always that it has at least one.
	single, always bool
}

type formKey struct {
	kind       Kind
	name       string
	assumption Assumption
}

func (s *Space) formOf(of Subject, assumption Assumption) *form {
	key := formKey{kind: of.Kind, assumption: assumption}
	switch {
	case of.Kind == Setting:
		key.name = of.Name + of.Variant
	case of.Kind == Envelope, of.Kind == Addresses && (of.Name == "return-path" || of.Name == "from"):
		key.name = of.Name
	}
	if s.forms[key] == nil {
		s.forms[key] = newForm(key)
	}
	return s.forms[key]
}

func newForm(key formKey) *form {
	switch key.kind {
	case Header: // the interpreter trims a field's end, as Dovecot does
		return textForm(`(?s)\A(.*[^ \t])?\z`, `\A([^ ](.*[^ ])?)?\z`, printable)
	case Addresses, Envelope:
		return addressForm(key)
	case Date, Now:
		return dateForm(key.kind == Now)
	case Body:
		f := textForm("", `\A([^\r\n]|\r\n)*\z`, printable+"\n\n\r\r")
		f.candidates = func(samples map[automata.Part]string) []value {
			return []value{{whole: strings.TrimSuffix(samples[whole], "\r\n") + "\r\n"}, {whole: samples[whole]}}
		}
		return f
	case MIME:
		return textForm("", `\A[^ "\\]+\z`, printable)
	}
	domain, isRating := map[string]string{
		"spamtest": `\A(10|\d)\z`, "spamtest" + Percent: `\A(100|[1-9]?\d)\z`, "virustest": `\A[0-5]\z`,
	}[key.name]
	f := textForm(domain, domain, printable)
	f.single, f.always = true, isRating || key.kind == Computed
	return f
}

const printable = " ~\u00c0\ud7ff\ue000\U0010ffff\u00a0\u00bf"

func textShape(symbols string) automata.Shape {
	return automata.Shape{{Final: automata.Of(whole), Edges: []automata.Edge{{Symbols: symbols, Parts: automata.Of(whole)}}}}
}

func must(part automata.Part, pattern string) automata.Constraint {
	return automata.Constraint{Part: part, Automaton: automata.MustRegexp(pattern), Want: true}
}

// textForm returns the form of a plain text, given a pattern for all its values, and a pattern and an alphabet for the pleasant values.
func textForm(exact, pleasant, characters string) *form {
	return &form{
		exact:      []language{{textShape(automata.Any), []automata.Constraint{must(whole, exact)}}},
		pleasant:   language{textShape(characters), []automata.Constraint{must(whole, pleasant)}},
		candidates: func(samples map[automata.Part]string) []value { return []value{{whole: samples[whole]}} },
	}
}

// allows reports whether a candidate meets the constraints of a language.
func (l language) allows(v value) bool {
	return !slices.ContainsFunc(l.constraints, func(c automata.Constraint) bool {
		text, has := v[c.Part]
		return (has && automata.Accepts(c.Automaton, []rune(text))) != c.Want
	})
}
