package linter

import (
	"cmp"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

var conflictingActions = &rule{
	Rule: Rule{
		Name: "conflicting-actions", Severity: diag.Warning,
		Summary: "Two actions that exclude each other run on one path.",
		Details: "`reject` does not go with an action that stores the message or passes it on, such as `fileinto`, `redirect` or " +
			"`pipe`, nor with `vacation` or another `reject` (RFC 5429 §2.4), and `vacation` runs once. The script then fails, and the " +
			"message goes to the inbox. Actions under two separate tests are not reported, as those may never both be true.",
		Bad:  "require [\"fileinto\", \"reject\"];\nif size :over 10M {\n    reject \"Too large\";\n}\nfileinto \"Archive\";\n",
		Good: "require [\"fileinto\", \"reject\"];\nif size :over 10M {\n    reject \"Too large\";\n    stop;\n}\nfileinto \"Archive\";\n",
	},
	run: func(p *pass) {
		if !p.hasSyntaxErrors && p.Does.Has(spec.Refuses|spec.Replies) {
			findConflicts(p, p.Commands, actionsRun{})
		}
	},
}

// actionsRun holds an action of each kind that has run.
type actionsRun struct{ reject, vacation, delivery *sema.Node }

func actionOf(n *sema.Node) (t actionsRun) {
	switch {
	case !isResolved(n):
	case n.Does(spec.Refuses):
		t.reject = n
	case n.Does(spec.Replies):
		t.vacation = n
	case n.Does(spec.Delivers):
		t.delivery = n
	}
	return t
}

func (t actionsRun) union(u actionsRun) actionsRun {
	return actionsRun{cmp.Or(t.reject, u.reject), cmp.Or(t.vacation, u.vacation), cmp.Or(t.delivery, u.delivery)}
}

// conflictWith returns an action that has run and excludes the next one.
func (t actionsRun) conflictWith(next *sema.Node) *sema.Node {
	for _, earlier := range []*sema.Node{t.reject, t.vacation, t.delivery} {
		if earlier != nil && earlier.Does(next.Spec.Does.Excludes()) {
			return earlier
		}
	}
	return nil
}

// findConflicts reports the conflicting actions in a block. Before holds the actions that have run on every path to it. It returns the
// actions that the block adds on some path, and whether the script may end in the block.
func findConflicts(p *pass, commands []*sema.Node, before actionsRun) (added actionsRun, mayLeave bool) {
	var sure, maybe, chain actionsRun // in this block: on every path, on some, in the if at hand
	for _, n := range commands {
		if !n.ContinuesChain() {
			maybe, chain = maybe.union(chain), actionsRun{}
		}
		switch action := actionOf(n); {
		case n.Dead || n.Truth == sema.Never:
		case n.IsExit() || n.Spec == nil: // an unknown command may be a misspelt stop
			return actionsRun{}, true
		case action != actionsRun{}:
			if other := before.union(sure).union(maybe).conflictWith(n); other != nil {
				p.reportRelated(p.NameSpan(n), other, "%s cannot run after the %s on line %d: the script fails, "+
					"and the message goes to the inbox; use stop or else between them",
					n.Name, other.Name, p.line(other))
			}
			sure = sure.union(action)
		default:
			inner, left := findConflicts(p, n.Block, before.union(sure))
			chain = chain.union(inner)
			if left { // the exit may end exactly the paths that ran those actions
				maybe, mayLeave = actionsRun{}, true
			}
		}
	}
	return sure.union(maybe).union(chain), mayLeave
}
