package condition

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver/automata"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

func text(random *rand.Rand, pieces ...string) (out string) {
	for range random.IntN(5) {
		out += pieces[random.IntN(len(pieces))]
	}
	return out
}

// Proofs rest on the automata, and examples on takes, so the two must agree.
func TestAnAutomatonTakesWhatItsMatcherDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	kinds := []Matcher{{Type: "is"}, {Type: "contains"}, {Type: "matches"},
		{Type: "regex"}, {Type: "value", Relation: "lt"}, {Type: "value", Relation: "ge"}}
	for range 3000 {
		kind := kinds[random.IntN(len(kinds))]
		kind.Comparator = []string{match.Octet, match.ASCIICasemap, match.ASCIINumeric}[random.IntN(3)]
		key := text(random, "a", "B", "_", "é", "0", "12", "*", "?", `\*`, "[ab]", "$")
		if random.IntN(3) == 0 {
			kind.Before, kind.After = text(random, "a", "0"), text(random, "b", "1")
		}
		m := newMatcher(kind.canonical(key), key, false)
		for i := 0; m != nil && i < 10; i++ {
			value := text(random, "a", "A", "b", "_", "é", "0", "12", "*", "\n", "\xff")
			if got := automata.Accepts(m.automaton(), automata.Bytes(value)); got != m.takes(value) {
				t.Fatalf("%+v with %q on %q: the automaton says %t", kind, key, value, got)
			}
		}
	}
}

// isPossible reports whether the exact form of a subject has a value.
func isPossible(s *Space, of Subject, v value) bool {
	var constraints []automata.Constraint
	for part := range automata.Part(max(1, len(partNames(of.Kind)))) {
		key, has := v[part]
		m := newMatcher(Matcher{Type: map[bool]string{true: "is", false: "contains"}[has], Comparator: match.Octet, key: key}, key, false)
		constraints = append(constraints, automata.Constraint{Part: part, Automaton: m.automaton(), Want: has})
	}
	return slices.ContainsFunc(s.formOf(of, AnyMessage).exact, func(l language) bool {
		_, result := automata.Search(l.shape, slices.Concat(constraints, l.constraints), 0xff, sat.NewBudget(1e9))
		return result == automata.Found
	})
}

// A form that left out a real value would prove what is not so.
func TestEveryFieldIsPossible(t *testing.T) {
	random, s, addresses := rand.New(rand.NewPCG(2, 2)), NewSpace(0), 0
	piece := func() string {
		return text(random, "a", "a", "+", ".", `"`, " ", "\t", `\`, "é", "\xff",
			"\x01", "\r", "@", ",", "[", "]", "(", ")", ":", ";", "=?utf-8?q?_=09?=")
	}
	for range 3000 {
		raw := []string{piece(), piece() + "@" + piece(), `"` + piece() + `"@b`,
			"<" + piece() + "@" + piece() + ">", "a@[" + piece() + "]", "<" + piece() + ">"}[random.IntN(6)]
		name := []string{"to", "return-path"}[random.IntN(2)]
		header := message.Parse(name + ": " + raw + "\r\n\r\n").Header
		for _, kind := range []Kind{Header, Addresses} {
			of := Subject{Kind: kind, Name: name}
			for _, v := range new(fieldBuilder).valuesIn(&demand{subject: &subject{Subject: of}}, header) {
				addresses += len(v) / 4
				if !isPossible(s, of, v) {
					t.Errorf("%s: %q, with the parts %q, is taken for impossible", name, raw, v)
				}
			}
		}
	}
	if addresses < 300 {
		t.Errorf("only %d addresses were tried", addresses)
	}
}

func TestTheOddestDatesArePossible(t *testing.T) {
	for _, text := range []string{"1 Jan 0000 00:00 +9959", "31 Dec 9999 23:59:60 -9959", "29 Feb 24 1:2 EST", "16 Nov 1858 12:00 -0000"} {
		date, ok := newField("date", text).Date()
		for _, zone := range []string{OriginalZone, "+0000", "+9959", "-9959", "-0030"} {
			if v := dateValue(inZone(date, zone, time.UTC)); !ok || !isPossible(NewSpace(0), Subject{Kind: Date}, v) {
				t.Errorf("%s in the zone %s, with the parts %q, is taken for impossible", text, zone, v)
			}
		}
	}
}

func TestOnlyAnOrdinaryMessageHasOneSubject(t *testing.T) {
	s := NewSpace(0)
	is := func(key string) sat.Formula {
		of := Subject{Kind: Header, Name: "subject"}
		f, _ := s.Match(of, "", Matcher{Type: "is", Comparator: match.ASCIICasemap}, []string{key})
		return s.And(s.AtLeast(of, 1), f)
	}
	both := s.And(is("a"), is("b"))
	if verdict, _ := s.Check(both, OrdinaryMessage, sat.NewBudget(1e6)); verdict != sat.Unsatisfiable {
		t.Errorf("for an ordinary message the verdict is %d", verdict)
	}
	var subjects []string
	s.Find(both, AnyMessage, sat.NewBudget(1e6), func(e *Example) bool {
		subjects = slices.DeleteFunc(strings.Split(e.Text(), "\r\n"), func(line string) bool { return !strings.HasPrefix(line, "Subject") })
		return true
	})
	if !slices.Equal(subjects, []string{"Subject: a", "Subject: b"}) {
		t.Errorf("the example has %q", subjects)
	}
}
