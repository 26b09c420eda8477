package symbolic

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// Package solver holds whole verdicts against the interpreter. These tests are of the models' shape.

func model(t *testing.T, c *Context, like *Model, text string) *Model {
	t.Helper()
	file := source.FromText("a", `require ["fileinto", "imap4flags", "variables", "encoded-character", "include"];`+text)
	tree, errors := sieve.Parse(file.Name, file.Text)
	server, _ := spec.NewServer("", nil)
	program := sema.Check(file, tree, server)
	if errors != nil || program.Findings().HasErrors() {
		t.Fatal(errors, program.Problems)
	}
	return c.Run(interp.Alone(program), ForProof, like, sat.NewBudget(1e9))
}

func repeat(count int, rule string) string {
	var out strings.Builder
	for i := range count {
		fmt.Fprintf(&out, rule, i)
	}
	return out.String()
}

func TestAModelGrowsAsTheFilterDoes(t *testing.T) {
	for _, shape := range [][3]string{
		{"", `if exists "a%d" { addflag "f%[1]d"; fileinto "F%[1]d"; stop; }`, ""},
		{`if exists "a" { }`, `elsif exists "a%d" { addflag "f%[1]d"; fileinto "F%[1]d"; }`, ""},
		{"", `if header :matches "a" "%d*" { fileinto "F%[1]d/${1}"; stop; }`, ""},
		{"", `if exists "a%d" { set "f" "F%[1]d"; }`, `fileinto "${f}";`},
	} {
		var sizes []int
		for _, count := range []int{50, 500} {
			c := NewContext(0)
			model(t, c, nil, shape[0]+repeat(count, shape[1])+shape[2])
			sizes = append(sizes, c.Size())
		}
		if sizes[1] > 12*sizes[0] {
			t.Errorf("%s: the nodes grow from %d to %d", shape[1], sizes[0], sizes[1])
		}
	}
}

func TestValuesThatDoubleAreNotAllListed(t *testing.T) {
	c := NewContext(0)
	m := model(t, c, nil, repeat(100, `if exists "a%d" { set "f" "${f}%[1]d"; }`)+`fileinto "${f}";`)
	if m.GaveUp != nil || c.Size() > 100_000 {
		t.Errorf("%d nodes, %v", c.Size(), m.GaveUp)
	}
}

func TestWhatFollowsARewriteIsBuiltAlike(t *testing.T) {
	rest := repeat(20, `if exists "c%d" { fileinto "F%[1]d"; stop; }`)
	c := NewContext(0)
	old := model(t, c, nil, `if allof (exists "a", exists "b") { discard; stop; }`+rest)
	if c.Differs(old, model(t, c, old, `if not anyof (not exists "b", not exists "a") { discard; stop; }`+rest)) != sat.False {
		t.Error("the models differ in shape")
	}
}

func TestAScriptCannotSpellASymbol(t *testing.T) {
	c := NewContext(0)
	captured := model(t, c, nil, `if header :matches "a" "*" { fileinto "${1}"; }`)
	for symbol := range len(c.symbols) {
		if c.Differs(captured,
			model(t, c, nil, fmt.Sprintf(`if header :matches "a" "*" { fileinto "${hex:00}%d;"; }`, symbol))) == sat.False {
			t.Errorf("a literal passes for symbol %d", symbol)
		}
	}
}

func TestAGlobalInABlockIsNotGuessedAt(t *testing.T) {
	if m := model(t, NewContext(0), nil, `if exists "a" { global "g"; }`); m.GaveUp == nil || m.GaveUp.Node.Name != "global" {
		t.Errorf("got %v", m.GaveUp)
	}
}
