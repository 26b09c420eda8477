package linter

import (
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var variableUndefined = &rule{
	Rule: Rule{
		Name: "variable-undefined", Severity: diag.Warning,
		Summary: "A ${name} has no value.",
		Details: "Without `require \"variables\"` it stays in the string as it is written. With it, a name that the script never sets " +
			"is empty, and so is `${1}` without a `:matches` or `:regex` test.",
		Bad:  "require \"fileinto\";\nfileinto \"Teams/${team}\";\n",
		Good: "require [\"fileinto\", \"variables\"];\nset \"team\" \"ops\";\nfileinto \"Teams/${team}\";\n",
	},
	run: func(p *pass) {
		if !strings.Contains(p.File.Text, "${") || p.hasSyntaxErrors ||
			p.Partial && !p.Variables || slices.Contains(p.Missing, "variables") {
			return
		}
		defined := p.definedVariables()
		names := slices.Sorted(maps.Keys(defined))
		if len(names) > 200 { // too many to search for each misspelling
			names = nil
		}
		sema.Walk(p.Commands, func(n *sema.Node) {
			if n.Dead || !isResolved(n) {
				return
			}
			for param, value := range n.Values {
				// A key may well look for the text "${name}" that a careless mailing left in.
				if param.Literal || !p.Variables && param.Holds == spec.Key {
					continue
				}
				for _, arg := range value {
					findUndefined(p, arg, defined, names)
				}
			}
		})
	},
}

func findUndefined(p *pass, arg sieve.Arg, defined map[string]bool, names []string) {
	for ref := range syntax.Refs(arg.Value) {
		written := textpos.Truncate(arg.Value[ref.Start:ref.End])
		switch {
		case !p.Variables:
			p.report(p.SpanInString(arg, ref.Start),
				`%s stays as it is written, since the script does not require "variables"; require that and set the variable`, written)
		case isDefined(ref, defined) || p.UsesUnknownExtension || p.Partial || p.Server.EmbedsScript:
			continue
		case ref.IsMatch():
			p.report(p.SpanInString(arg, ref.Start), "%s is empty, since no test uses :matches or :regex", written)
		default:
			p.report(p.SpanInString(arg, ref.Start), "%s is never set, and so is empty%s", written, strutil.DidYouMean(ref.Name, names))
		}
		return
	}
}
