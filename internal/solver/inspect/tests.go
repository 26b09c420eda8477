package inspect

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/sieve"
)

// edits says which fields a script may change, so that a test of them need not give the same result twice.
type edits struct {
	all   bool
	names []string
}

func editsOf(program *sema.Program) (e edits) {
	e.all = program.UsesUnknownExtension || program.Does.Has(spec.EditsMessage)
	if program.Does.Has(spec.EditsHeader) {
		sema.Walk(program.Commands, func(n *sema.Node) {
			if n.Does(spec.EditsHeader) && n.IsKnown() {
				e.all = e.all || strings.Contains(n.Params[0].Text(), "${")
				e.names = append(e.names, n.Params[0].Text())
			}
		})
	}
	return e
}

// namesOf returns the fields, or the parts of the envelope, that a test looks at.
func namesOf(test *sema.Node) sema.Value {
	switch test.Name {
	case "header", "address", "exists", "date", "envelope":
		return test.Params[0]
	}
	return nil
}

func keysOf(test *sema.Node) sema.Value {
	if test.Name == "exists" || test.Name == "size" {
		return nil
	}
	return test.Params[len(test.Params)-1]
}

// isFixed reports whether a test has the same result anywhere in the script. It is false too for tests that may be aimed at unusual
// messages, such as :count.
func (in *inspector) isFixed(test *sema.Node) bool {
	if !test.IsKnown() {
		return false
	}
	switch test.Name {
	case "envelope", "currentdate":
	case "header", "address", "exists", "date":
		isEdited := func(name sieve.Arg) bool {
			return slices.ContainsFunc(in.edits.names, func(edited string) bool { return strings.EqualFold(edited, name.Value) })
		}
		if in.edits.all || in.edits.names != nil && slices.ContainsFunc(test.Params[0], isEdited) {
			return false
		}
	case "size", "body", "spamtest", "virustest":
		if in.edits.all || in.edits.names != nil {
			return false
		}
	default:
		return false
	}
	for _, tag := range test.Tags {
		if tag.Name == "mime" || tag.Name == "count" || tag.Name == "list" || tag.Name == "index" {
			return false
		}
	}
	if keys := keysOf(test); test.Name == "address" && len(keys) == 1 && strings.Trim(keys[0].Value, "*?") == "@" {
		return false
	}
	return !in.program.Variables || !usesVariables(test)
}

func usesVariables(n *sema.Node) bool {
	for _, value := range n.Values {
		for i := range value {
			if strings.Contains(value[i].Value, "${") {
				return true
			}
		}
	}
	return false
}

// A leaf is a test that holds no other.
type leaf struct {
	*sema.Node
	negated, fixed bool
	fields         fieldSet
}

// A shape summarises the structure of a test, without the solver.
type shape struct {
	// isUnion says that the test is true exactly if one of its leaves is.
	isUnion bool
	// needs holds the fields that must match for the test to be true, and fields all the fields that it reads.
	needs, fields fieldSet
}

// flatten appends the leaves of a test to in.leaves.
func (in *inspector) flatten(test *sema.Node, negated bool) (s shape) {
	test = in.withConstants(test)
	switch {
	case !test.IsKnown() || len(test.Tests) == 0:
		l := leaf{Node: test, negated: negated, fixed: in.isFixed(test)}
		if l.fixed {
			l.fields = fieldsOf(test)
		}
		in.leaves = append(in.leaves, l)
		s = shape{isUnion: !negated, fields: l.fields}
		if !negated && len(namesIfFixed(l)) <= 1 {
			s.needs = l.fields
		}
		return s
	case test.Name == "not":
		return in.flatten(test.Tests[0], !negated)
	}
	isAnyOf := (test.Name == "anyof") != negated
	for i, member := range test.Tests {
		switch one := in.flatten(member, negated); {
		case i == 0:
			s = one
		case isAnyOf:
			s = shape{s.isUnion && one.isUnion, s.needs & one.needs, s.fields | one.fields}
		default:
			s = shape{false, s.needs | one.needs, s.fields | one.fields}
		}
	}
	return s
}

func namesIfFixed(l leaf) sema.Value {
	if !l.fixed {
		return nil
	}
	return namesOf(l.Node)
}

// formula returns the condition of a test. The leaves in replaced get the formulas given there.
func (in *inspector) formula(test *sema.Node, replaced map[*sema.Node]sat.Formula) sat.Formula {
	test = in.withConstants(test)
	if f, ok := replaced[test]; ok {
		return f
	}
	if !test.IsKnown() || len(test.Tests) == 0 {
		return in.leafFormula(test)
	}
	if test.Name == "not" {
		return in.formula(test.Tests[0], replaced).Not()
	}
	all, some := sat.True, sat.False
	for _, member := range test.Tests {
		f := in.formula(member, replaced)
		if test.Name == "anyof" {
			some = in.space.Or(some, f)
		} else {
			all = in.space.And(all, f)
		}
	}
	if test.Name == "anyof" {
		return some
	}
	return all
}

func (in *inspector) leafFormula(test *sema.Node) sat.Formula {
	f, known := in.formulas[test]
	switch {
	case known:
		return f
	case test.Name == "true" || test.Name == "false":
		f = sat.Constant(test.Name == "true")
	case in.isFixed(test) && in.steps.Spend(keySteps*max(1, len(namesOf(test)))*max(1, len(keysOf(test)))):
		f = in.translator.Leaf(test)
	default:
		f = in.space.Unknown(strconv.Itoa(len(in.formulas)))
	}
	in.formulas[test] = f
	return f
}

// keyFormula returns the condition of a leaf if it had just one of its keys.
func (in *inspector) keyFormula(test *sema.Node, key int) sat.Formula {
	if len(keysOf(test)) <= 1 {
		return in.leafFormula(test)
	}
	in.steps.Spend(keySteps * max(1, len(namesOf(test))))
	narrow := *test
	narrow.Params = slices.Clone(test.Params)
	narrow.Params[len(test.Params)-1] = keysOf(test)[key : key+1]
	return in.translator.Leaf(&narrow)
}
