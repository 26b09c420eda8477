package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// Package sema reports this problem; the rule only adds the fix.
var missingRequire = &rule{
	Rule: Rule{
		Name: "missing-require", Severity: diag.Error, Fixable: true,
		Summary: "The script uses an extension that it does not require.",
		Details: "Each capability is reported once, where it is first used. `--fix` does not add `variables` where that would empty a " +
			"`${name}` that the script never sets, nor an extension for a command that deletes, rejects or sends mail.",
		Bad:  "require \"fileinto\";\nfileinto :copy \"Archive\";\n",
		Good: "require [\"fileinto\", \"copy\"];\nfileinto :copy \"Archive\";\n",
	},
	// There is no fixRisk: no server runs the script as it is, and the fix changes no command.
	fixNeedsWholeScript: true,
	combineFixes:        addIndependentCapabilities,
	run: func(p *pass) {
		for i, problem := range p.problems {
			if problem.Rule == p.rule.Name && !p.File.XML && (problem.Subject != "variables" || canEnableVariables(p, problem)) {
				p.problems[i].Fix = addCapabilities(p, problem.Subject)
			}
		}
	},
}

// canEnableVariables reports whether it is safe to switch variables on, which changes what each ${name} means.
func canEnableVariables(p *pass, missing problem) bool {
	loads, defined, safe := missing.Severity != diag.Error, p.definedVariables(), true
	sema.Walk(p.Commands, func(n *sema.Node) {
		for _, value := range n.Values {
			for _, arg := range value {
				for ref := range syntax.Refs(arg.Value) {
					safe = safe && !loads && isDefined(ref, defined)
				}
			}
		}
	})
	return safe
}

// addIndependentCapabilities adds the first missing capability. It adds the following ones in the same edit, as long as none of them
// affects what else the script needs.
func addIndependentCapabilities(p *pass, missing []problem) (edits []textedit.Edit, fixed []problem) {
	names := []string{missing[0].Subject}
	for _, problem := range missing[1:] {
		if !isIndependent(p.Server, names[0]) || !isIndependent(p.Server, problem.Subject) {
			break
		}
		if !slices.Contains(names, problem.Subject) {
			names = append(names, problem.Subject)
		}
	}
	return addCapabilities(p, names...), slices.DeleteFunc(missing, func(found problem) bool {
		return !slices.Contains(names, found.Subject)
	})
}

func isIndependent(server *spec.Server, capability string) bool {
	e := server.Extension(capability)
	return e != nil && len(e.Implies)+len(e.Needs) == 0 && e.Successor == "" &&
		!e.ChangesStrings && server.ForVendorName(capability) == server
}

// addCapabilities puts names into the last require at the top, or else into a new one.
func addCapabilities(p *pass, names ...string) []textedit.Edit {
	text, quoted := p.File.Text, make([]string, len(names))
	for i, name := range names {
		quoted[i] = sieve.Quote(name)
	}
	list := strings.Join(quoted, ", ")
	var last *sema.Node
	for _, n := range p.Commands {
		if n.Name != "require" {
			break
		} else if isResolved(n) {
			last = n
		}
	}
	if last == nil {
		at := len(parse.EximMarker(text))
		if strings.HasPrefix(text, "#!") {
			at = strings.IndexByte(text, '\n') + 1
		}
		if len(names) > 1 {
			list = "[" + list + "]"
		}
		return []textedit.Edit{{Pos: at, End: at, Text: "require " + list + ";" + textedit.LineEnding(text)}}
	}
	arg := last.Args[0]
	if arg.Kind != sieve.List {
		return []textedit.Edit{{Pos: arg.Pos, End: arg.End, Text: "[" + text[arg.Pos:arg.End] + ", " + list + "]"}}
	}
	item, gap := arg.Items[len(arg.Items)-1], " "
	if indent, startsLine := textedit.Indent(text, item.Pos); startsLine && len(item.Comments) == 0 {
		gap = textedit.LineEnding(text) + indent
	}
	return []textedit.Edit{{Pos: item.End, End: item.End, Text: "," + gap + strings.Join(quoted, ","+gap)}}
}
