package symbolic

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// An Assumption is something about the user's server that a proof takes for granted, since it is usual.
type Assumption struct {
	// Name is for programs, and Text completes "assuming that".
	Name, Text string
}

// The assumptions.
var (
	PlusStartsDetail = Assumption{"separator", `"+" starts the :detail of an address`}
	KeepsInInbox     = Assumption{"inbox", `keep does the same as fileinto "INBOX"`}
	FewActions       = Assumption{"action-limit", "no run meets the server's limit on the number of actions"}
	ShortVariables   = Assumption{"variable-size", "no value meets the server's limit on the size of a variable"}
	OwnVariables     = Assumption{"own-variables", "no other code in the server's script reads this variable"}
	NoNULInHeader    = Assumption{"no-nul", "no header field holds a NUL byte"}
	FollowsRFCs      = Assumption{"unmeasured-server", "the server does as the RFCs say here, which Dovecot or Cyrus does not"}
)

// HasExtension returns the assumption that a script which requires a capability loads.
func HasExtension(capability string) Assumption {
	return Assumption{"extension", "the server has the extension " + interp.Quote(capability)}
}

// assumes reports whether the model may rely on an assumption, and if so records it at the current site.
func (x *run) assumes(a Assumption) bool {
	if a == x.Doubted {
		return false
	}
	if len(x.Sites) > 0 && !slices.Contains(x.Sites[x.site].Assumes, a) {
		x.Sites[x.site].Assumes = append(x.Sites[x.site].Assumes, a)
	}
	return true
}

// countAction records an action whose only effect is to count towards the action limit, unless the limit can be ignored.
func (x *run) countAction(name string) {
	if x.mayMeetLimit && !x.assumes(FewActions) {
		x.effect(joinParts("counts", name), sat.True)
	}
}

// mayMeetLimit reports whether some path through a filter has more actions than its server may allow.
func mayMeetLimit(filter *interp.Filter) bool {
	actions, limit := 0, filter.LeastLimits().Actions
	for _, script := range filter.Scripts {
		goingOn, stopping := mostActions(script.Commands, limit)
		actions += max(goingOn, stopping)
	}
	return actions > limit
}

// mostActions returns the largest number of actions on a path that runs past commands (-1 if none does), and on a path that stops in them.
func mostActions(commands []*sema.Node, limit int) (goingOn, stopping int) {
	beforeChain := 0
	for _, n := range commands {
		if !n.ContinuesChain() {
			beforeChain = goingOn
		}
		inner, innerStopping := mostActions(n.Block, limit)
		if innerStopping > 0 {
			stopping = max(stopping, beforeChain+innerStopping)
		}
		switch {
		case n.Name == "stop":
			return -1, max(stopping, goingOn+1)
		case n.Does(spec.Loops) && inner > 0:
			goingOn += limit
		case n.Does(spec.Acts):
			goingOn++
		default:
			goingOn = max(goingOn, beforeChain+inner)
		}
	}
	return goingOn, stopping
}
