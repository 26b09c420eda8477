package automata

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/solver/sat"
)

var anyText = Shape{{Final: Of(0), Edges: []Edge{{Any, Of(0), 0}}}}

// texts returns all texts of up to four symbols from an alphabet.
func texts(alphabet string) []string {
	all := []string{""}
	for i := 0; len([]rune(all[i])) < 4; i++ {
		for _, r := range alphabet {
			all = append(all, all[i]+string(r))
		}
	}
	return all
}

func TestSearchAgreesWithPackageRegexp(t *testing.T) {
	dice, all := rand.New(rand.NewPCG(3, 4)), texts("aAb \né")
	pieces := strings.Fields(`a b A . ^ $ \b \B (?m:^) (?i:a) [^a] (a|bb) a* b+ (?s:.)? é \x20`)
	found, none := 0, 0
	for range 300 {
		var constraints []Constraint
		var patterns []*regexp.Regexp
		for range 3 {
			pattern := pieces[dice.IntN(len(pieces))] + pieces[dice.IntN(len(pieces))] + pieces[dice.IntN(len(pieces))]
			constraints, patterns = append(constraints, Constraint{0, MustRegexp(pattern), dice.IntN(2) == 0}),
				append(patterns, regexp.MustCompile(pattern))
		}
		meets := func(text string) bool {
			for i, c := range constraints {
				if patterns[i].MatchString(text) != c.Want {
					return false
				}
			}
			return true
		}
		value, result := Search(anyText, constraints, 0x10ffff, sat.NewBudget(1e7))
		if result == Found {
			found++
			if !meets(string(value[0])) {
				t.Fatalf("%q does not meet %v", string(value[0]), patterns)
			}
			continue
		}
		none++
		for _, text := range all {
			if result != None || meets(text) {
				t.Fatalf("result %d, but %q meets %v", result, text, patterns)
			}
		}
	}
	if found < 50 || none < 50 {
		t.Errorf("%d found and %d refuted", found, none)
	}
}

func TestOrders(t *testing.T) {
	number := func(text string) *big.Int {
		if n, ok := new(big.Int).SetString(regexp.MustCompile(`^\d*`).FindString(text), 10); ok {
			return n
		}
		return big.NewInt(1e18)
	}
	for _, key := range []string{"", "0", "1", "019", "10", "A", "1A_", "91"} {
		for want := -1; want <= 1; want++ {
			holds := func(order int) bool { return cmp.Compare(order, 0) == want }
			for _, text := range texts("019a_") {
				if Accepts(Numeric(key, holds), Bytes(text)) != holds(number(text).Cmp(number(key))) {
					t.Fatalf("as numbers, %q against %q: %d", text, key, want)
				}
				if Accepts(Ordered(key, true, holds), Bytes(text)) != holds(strings.Compare(strings.ToUpper(text), key)) {
					t.Fatalf("as text, %q against %q: %d", text, key, want)
				}
			}
		}
	}
}

func TestAShapeTiesItsPartsTogether(t *testing.T) {
	const whole, domain = 0, 1
	address := Shape{
		{Final: Of(whole), Edges: []Edge{{"az", Of(whole), 0}, {"@@", Of(whole), 1}}},
		{Final: Of(whole, domain), Edges: []Edge{{"az", Of(whole, domain), 1}}},
	}
	isX := Constraint{domain, MustRegexp(`^x$`), true}
	if _, result := Search(address, []Constraint{isX, {whole, MustRegexp(`@x$`), false}}, 255, sat.NewBudget(1e6)); result != None {
		t.Errorf("got %d", result)
	}
	if value, _ := Search(address, []Constraint{isX, {whole, MustRegexp(`^bo`), true}},
		255, sat.NewBudget(1e6)); string(value[whole]) != "bo@x" {
		t.Errorf("got %q", string(value[whole]))
	}
	if _, result := Search(address, []Constraint{isX}, 255, sat.NewBudget(1)); result != Undecided {
		t.Errorf("got %d", result)
	}
}
