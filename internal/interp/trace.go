package interp

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A Step is one command or test of a trace.
type Step struct {
	Place
	Depth int
	// Result is that of a test or branch, and nil for another command or after an error.
	Result *bool
	// Values and Keys are what a test compared. Long strings and long lists are truncated.
	Values, Keys []string
	// Match holds the value and the key that made it true.
	Match []string
	// Detail says what else came of it, such as a variable's new value.
	Detail string
}

const (
	maxTraced = 200_000
	maxShown  = 10
)

// traceStart starts the trace's entry for a node, and goes one level deeper.
func (m *Machine) traceStart(n *sema.Node) (step int) {
	m.node, m.step = n, -1
	if m.options.Trace && len(m.result.Steps) == maxTraced {
		m.options.Trace = false
		m.note("the trace ends here, after %d steps", maxTraced)
	}
	if m.options.Trace {
		m.step = len(m.result.Steps)
		m.result.Steps = append(m.result.Steps, Step{Place: m.place(), Depth: m.nesting})
	}
	m.nesting++
	return m.step
}

// currentStep returns the entry for the node at hand, or nil without a trace.
func (m *Machine) currentStep() *Step {
	if m.step < 0 {
		return nil
	}
	return &m.result.Steps[m.step]
}

func (m *Machine) traceResult(step int, result bool) {
	if step >= 0 && m.result.Error == nil {
		m.result.Steps[step].Result = new(result)
	}
}

func (m *Machine) traceDetail(text string) {
	if step := m.currentStep(); step != nil {
		step.Detail = text
	}
}

func abbreviate(all []string) []string {
	shown := make([]string, 0, min(len(all), maxShown+1))
	for _, text := range all[:min(len(all), maxShown)] {
		if short := truncate(text, 200); short != text {
			text = short + "…"
		}
		shown = append(shown, strings.Clone(text))
	}
	if len(all) > maxShown {
		shown = append(shown, "…")
	}
	return shown
}

// Describe writes a node as Sieve, on one short line, without its tests and block.
func Describe(n *sema.Node) string {
	return OneLine(n.Call, func(text string) string { return Quote(textpos.Truncate(text)) }, 3)
}

// OneLine writes the name and the arguments of a call. It cuts each list off after most strings.
func OneLine(call *sieve.Call, quote func(string) string, most int) string {
	words := []string{call.Name}
	for _, arg := range call.Args {
		words = append(words, formatArg(arg, quote, most))
	}
	return strings.Join(words, " ")
}

func formatArg(arg sieve.Arg, quote func(string) string, most int) string {
	switch arg.Kind {
	case sieve.Tag:
		return ":" + arg.Value
	case sieve.Number:
		return arg.Value
	case sieve.String:
		return quote(arg.Value)
	}
	var items []string
	for _, item := range arg.Items[:min(len(arg.Items), most)] {
		items = append(items, quote(item.Value))
	}
	if len(arg.Items) > len(items) {
		items = append(items, "…")
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// DescribeBranch is Describe for an if, elsif or else, with its outermost test.
func DescribeBranch(n *sema.Node) string {
	text := Describe(n)
	for len(n.Tests) > 0 {
		switch first := n.Tests[0]; {
		case len(n.Tests) > 1 && len(first.Tests) == 0:
			return text + " (" + Describe(first) + ", …)"
		case n.Parens:
			return text + " (" + DescribeBranch(first) + strings.Repeat(", …", min(1, len(n.Tests)-1)) + ")"
		default:
			text, n = text+" "+Describe(first), first
		}
	}
	return text
}

// Explain says in a few words what a step compared or did, or returns "".
func (s Step) Explain() string {
	switch {
	case s.Match != nil:
		return Quote(s.Match[0]) + " matches " + Quote(s.Match[1])
	case s.Keys == nil:
		return s.Detail
	case len(s.Values) == 0:
		return "there is no value to compare"
	}
	return "compared " + quoteAll(s.Values) + " with " + quoteAll(s.Keys)
}

// Quote writes text as a Sieve string, but with line breaks as \r and \n.
func Quote(text string) string {
	if strings.ContainsAny(text, "\\\"\r\n") {
		text = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\r", `\r`, "\n", `\n`).Replace(text)
	}
	return `"` + text + `"`
}

func quoteAll(texts []string) string {
	quoted := slices.Clone(texts)
	for i, text := range quoted {
		quoted[i] = Quote(text)
	}
	return strings.Join(quoted, ", ")
}
