package linter

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

var unusedRequire = &rule{
	Rule: Rule{
		Name: "unused-require", Severity: diag.Note, Fixable: true,
		Summary: "The script requires an extension that it does not use.",
		Details: "It does no harm, but a server without that extension refuses the script. One note names all those of a file. A rule " +
			"that is switched off with `if false` still counts as a use. In a script for Fastmail, Fastmail's own list is passed over.",
		Bad:  "require [\"body\", \"fileinto\"];\nfileinto \"Archive\";\n",
		Good: "require [\"fileinto\"];\nfileinto \"Archive\";\n",
	},
	fixRisk:             removalRisk,
	fixNeedsWholeScript: true,
	join:                joinUnusedRequires,
	run: func(p *pass) {
		if p.UsesUnknownExtension || p.hasSyntaxErrors || p.Partial {
			return // a use may hide in what could not be checked
		}
		required := map[string]bool{}
		for _, n := range p.Requires {
			for _, item := range n.Params[0] {
				required[item.Value] = true
			}
		}
		generated := p.Server.Prelude // the server writes that require, not the user
		if p.Clue != nil {
			generated = p.Clue.Profile.Prelude
		}
		var disabled *string
		seen := map[string]bool{}
		for _, n := range p.Requires {
			for _, item := range n.Params[0] {
				switch e := p.Server.Extension(item.Value); {
				case e == nil || slices.Contains(generated, e.Capability):
				case seen[item.Value]:
					p.report(item.Span, "%q is required twice; remove this one", item.Value).Subject = "a second " +
						strconv.Quote(item.Value)
				case !isNeeded(p, e, required):
					if disabled == nil {
						disabled = new(disabledConditions(p))
					}
					if !mentionsExtension(*disabled, e) {
						p.report(item.Span, "%q is required but not used; remove it", item.Value).Subject = strconv.Quote(item.Value)
					}
				}
				seen[item.Value] = true
			}
		}
		p.addRemovalFixes()
	},
}

// joinUnusedRequires leaves one note, at the first capability, with the names and the fixes of them all.
func joinUnusedRequires(found []problem) []problem {
	joined, last := found[0], len(found)-1
	names := []string{joined.Subject}
	for _, other := range found[1:] {
		names, joined.Fix = append(names, other.Subject), append(joined.Fix, other.Fix...)
	}
	joined.Message = strings.Join(names[:last], ", ") + " and " + names[last] + " are required but not used; remove them"
	if joined.Fix != nil {
		joined.Fix = textedit.Applicable(joined.Fix)
	}
	return []problem{joined}
}

func isNeeded(p *pass, e *spec.Extension, required map[string]bool) bool {
	// Some extensions only add names that a variable may hold, or tell the server when to run the script.
	bringsNames := len(e.Commands)+len(e.Tests) == 0 && len(e.Items)+len(e.EnvelopeParts) > 0
	// A vendor's extension identifies the server, and so the dialect of the script's patterns, comparators and variables.
	vendor := p.target.server.ForVendorName(e.Capability)
	namesServer := vendor != p.target.server && (vendor.BuiltInVariables || p.Used["regex"] || p.Used["comparator-"+p.Server.Comparator])
	return p.Used[e.Capability] || bringsNames || namesServer ||
		slices.ContainsFunc(e.Implies, func(implied string) bool { return p.Used[implied] && !required[implied] })
}

// disabledConditions returns the tests that editors keep in "if false # test".
func disabledConditions(p *pass) string {
	var text strings.Builder
	sema.Walk(p.Commands, func(n *sema.Node) {
		for _, comment := range n.Comments {
			if n.Truth == sema.Never && comment.Place == sieve.Closing {
				text.WriteString(strings.ToLower(comment.Text) + "\n")
			}
		}
	})
	return text.String()
}

func mentionsExtension(text string, e *spec.Extension) bool {
	return e.ChangesStrings && strings.Contains(text, "${") ||
		strings.Contains(text, strings.TrimPrefix(e.Capability, "comparator-")) ||
		slices.ContainsFunc(e.Tests, func(spec spec.Spec) bool { return strings.Contains(text, spec.Name) }) ||
		slices.ContainsFunc(e.Tags, func(tag spec.Tag) bool { return strings.Contains(text, ":"+tag.Name) })
}
