package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// addRemovalFixes gives each finding of the running rule, which must be at a
// capability, the edits that take that capability out of its require.
func (p *pass) addRemovalFixes() {
	found := map[int]*problem{}
	for i, problem := range p.problems {
		if problem.Rule == p.rule.Name && !p.File.XML {
			found[problem.Pos] = &p.problems[i]
		}
	}
	for _, n := range p.Requires {
		items, lastKept := n.Params[0], -1
		for i, item := range items {
			if found[item.Pos] == nil {
				lastKept = i
			}
		}
		removable := lastKept < 0 && !hasInnerComments(n.Call)
		for i, item := range items {
			switch problem := found[item.Pos]; {
			case problem == nil:
			case lastKept >= 0:
				problem.Fix = removeListItem(p.File.Text, items, i, i < lastKept)
			case removable:
				problem.Fix = []textedit.Edit{textedit.Remove(p.File.Text, n.Pos, n.End)}
			}
		}
	}
}

// removeListItem removes an item of a list, with the comma behind it or else the one before it.
func removeListItem(text string, items []sieve.Arg, i int, commaBehind bool) []textedit.Edit {
	item := items[i]
	if commaBehind {
		comma := commaAfter(text, item)
		if strings.TrimSpace(text[item.End:comma]) == "" {
			return []textedit.Edit{textedit.Remove(text, item.Pos, comma+1)}
		}
		return []textedit.Edit{textedit.Remove(text, item.Pos, item.End), textedit.Remove(text, comma, comma+1)}
	}
	comma := commaAfter(text, items[i-1])
	if strings.TrimSpace(text[comma+1:item.Pos]) == "" {
		return []textedit.Edit{{Pos: comma, End: item.End}}
	}
	return []textedit.Edit{{Pos: comma, End: comma + 1}, textedit.Remove(text, item.Pos, item.End)}
}

func commaAfter(text string, item sieve.Arg) int {
	at := item.End
	for _, comment := range item.Comments {
		at = max(at, comment.End)
	}
	return at + strings.IndexByte(text[at:], ',')
}

// hasInnerComments reports whether there are comments between a require's name and its semicolon.
func hasInnerComments(call *sieve.Call) bool {
	arg := call.Args[0]
	return len(arg.Comments) > 0 ||
		slices.ContainsFunc(arg.Items, func(item sieve.Arg) bool { return len(item.Comments) > 0 }) ||
		slices.ContainsFunc(call.Comments, func(c sieve.Comment) bool { return c.Place == sieve.Closing })
}

// removalRisk is the fixRisk of removing a capability. A script that loses its last require gets the server's prelude, which may enable
// "variables".
func removalRisk(risks *scriptRisks, _ problem) string {
	if len(risks.Server.Prelude) > 0 && !risks.Variables && risks.hasReferences {
		return risks.effect
	}
	return ""
}
