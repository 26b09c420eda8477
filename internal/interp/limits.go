package interp

import (
	"cmp"
	"fmt"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
)

// Limits bound one run. A zero stands for the default, which docs/limits.md states.
type Limits struct {
	Actions, Redirects, Notifications int // each may be None
	HeaderSize                        int // of a field that a filter adds
	VariableSize                      int // in bytes; a longer value is cut (RFC 5229 §6)
	Includes, IncludeDepth            int
	LoopDepth                         int
}

// None is the limit that allows nothing.
const None = -1

const (
	maxVariables = 4096     // in one script
	maxString    = 16 << 20 // bytes in one argument that holds variables
	// maxSteps bounds the work in loops and in scripts that are included again, where it
	// can outgrow the filter. A step is a command, a test, or bytesPerStep compared.
	maxSteps     = 10_000_000
	bytesPerStep = 100
)

func limitsOf(server *spec.Server) Limits {
	const many = 100_000
	limits := Limits{
		Actions: server.MaxActions, HeaderSize: server.MaxHeaderSize, VariableSize: server.MaxVariableSize, LoopDepth: server.MaxLoops,
	}
	if !server.SkipsExtraRedirects {
		limits.Redirects = server.MaxRedirects
	}
	return limits.or(Limits{
		Actions: many, Redirects: many, Notifications: many, HeaderSize: 1 << 20, VariableSize: 16 << 10,
		Includes: 255, IncludeDepth: 10, LoopDepth: 10,
	})
}

func (l Limits) or(other Limits) Limits {
	return Limits{
		Actions: cmp.Or(l.Actions, other.Actions), Redirects: cmp.Or(l.Redirects, other.Redirects),
		Notifications: cmp.Or(l.Notifications, other.Notifications), HeaderSize: cmp.Or(l.HeaderSize, other.HeaderSize),
		VariableSize: cmp.Or(l.VariableSize, other.VariableSize), Includes: cmp.Or(l.Includes, other.Includes),
		IncludeDepth: cmp.Or(l.IncludeDepth, other.IncludeDepth), LoopDepth: cmp.Or(l.LoopDepth, other.LoopDepth),
	}
}

// limitError returns the error message if amount exceeds the named limit, or "".
func limitError(amount, limit int, name, unit string) string {
	if amount <= limit {
		return ""
	}
	return fmt.Sprintf("the server takes at most %d %s; if it takes more, %s", max(0, limit), unit, howToSet("limit", name+"=NUMBER"))
}

// count adds one to a counter, and ends the run if that is beyond its limit.
func (m *Machine) count(counter *int, limit int, name string) {
	*counter++
	if problem := limitError(*counter, limit, name, name); problem != "" {
		m.fail("%s", problem)
	}
}

func (l Limits) headerSizeError(name, value string) string {
	return limitError(len(name)+len(": ")+len(value), l.HeaderSize, "header-size", "bytes in a header field")
}

// loadError returns why a server with these limits would not load a command, or "".
func (l Limits) loadError(n *sema.Node) string {
	switch {
	case n.Name == "addheader" && !syntax.HasRefs(n.Params[1].Text()):
		return l.headerSizeError(n.Params[0].Text(), n.Params[1].Text())
	case n.Name == "redirect":
		return limitError(1, l.Redirects, "redirects", "redirects")
	case n.Name == "notify":
		return limitError(1, l.Notifications, "notifications", "notifications")
	}
	return ""
}

func (m *Machine) countsSteps() bool { return m.loops > 0 || m.repeating }

// spend counts a step that handles some bytes, and reports whether the run may go on.
func (m *Machine) spend(bytes int) bool {
	if m.countsSteps() {
		m.steps += 1 + bytes/bytesPerStep
		if m.steps > maxSteps {
			m.undecided("loops and includes take more than %d million steps on this message", maxSteps/1_000_000)
		}
	}
	return m.result.Error == nil
}
