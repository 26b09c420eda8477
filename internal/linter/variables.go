package linter

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
)

// matchVariables stands for ${0}, ${1} and so on among the defined names.
const matchVariables = "0"

func isDefined(ref syntax.Ref, defined map[string]bool) bool {
	return ref.Namespace != "" || defined[ref.Name] || ref.IsMatch() && defined[matchVariables]
}

func (p *pass) definedVariables() map[string]bool {
	defined := map[string]bool{}
	sema.Walk(p.Commands, func(n *sema.Node) {
		if !isResolved(n) {
			return
		}
		if match := n.MatchType(); match == "matches" || match == "regex" || match == "list" {
			defined[matchVariables] = true
		}
		for param, value := range n.Values {
			for _, arg := range value {
				if param.Holds == spec.VariableSet || param.Holds == spec.VariableDeclared {
					defined[strings.ToLower(arg.Value)] = true
				}
			}
		}
	})
	return defined
}

// usesMatchVariable reports whether a text refers to a match variable.
func usesMatchVariable(text string) bool {
	for ref := range syntax.Refs(text) {
		if ref.IsMatch() {
			return true
		}
	}
	return false
}
