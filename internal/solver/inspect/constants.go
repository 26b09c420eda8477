package inspect

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// constants are the variables that a script sets once, outside all rules, to a plain text.
type constants struct {
	setBy  map[string]*sema.Node
	filled map[*sema.Node]*sema.Node // by test
}

// maxConstant is the least size of a variable that a server must allow (RFC 5229 §6).
const maxConstant = 4000

func constantsOf(program *sema.Program) *constants {
	c, times := &constants{map[string]*sema.Node{}, map[*sema.Node]*sema.Node{}}, map[string]int{}
	if program.UsesUnknownExtension {
		return c
	}
	sema.Walk(program.Commands, func(n *sema.Node) {
		if !n.IsKnown() {
			return
		}
		for param, names := range n.Values {
			for i := 0; i < len(names) && (param.Holds == spec.VariableSet || param.Holds == spec.VariableDeclared); i++ {
				times[strutil.LowerASCII(names[i].Value)]++
			}
		}
	})
	for _, n := range program.Commands {
		if n.Name != "set" || !n.IsKnown() || len(n.Tags) > 0 {
			continue
		}
		name, text := strutil.LowerASCII(n.Params[0].Text()), n.Params[1].Text()
		if times[name] == 1 && len(text) <= maxConstant && !strings.Contains(text, "${") && !strings.Contains(text, "\n") {
			c.setBy[name] = n
		}
	}
	return c
}

// withConstants returns test with its variables expanded if all of them are constants, and otherwise unchanged.
func (in *inspector) withConstants(test *sema.Node) *sema.Node {
	if !in.program.Variables || len(test.Tests) > 0 || !test.IsKnown() || !usesVariables(test) {
		return test
	}
	if in.constants == nil {
		in.constants = constantsOf(in.program)
	}
	if in.constants.filled[test] == nil {
		in.constants.filled[test] = in.constants.fillIn(test)
	}
	return in.constants.filled[test]
}

func (c *constants) fillIn(test *sema.Node) *sema.Node {
	filled := *test
	filled.Params = slices.Clone(test.Params)
	for i, value := range test.Params {
		filled.Params[i] = slices.Clone(value)
		for j, arg := range value {
			text, from := "", 0
			for ref := range syntax.Refs(arg.Value) {
				set := c.setBy[ref.Name]
				if ref.Namespace != "" || set == nil || set.Pos > test.Pos || len(text) > maxConstant {
					return test
				}
				text, from = text+arg.Value[from:ref.Start]+set.Params[1].Text(), ref.End
			}
			filled.Params[i][j].Value = text + arg.Value[from:]
		}
	}
	return &filled
}
