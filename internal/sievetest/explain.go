package sievetest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/report/outcome"
)

const maxDecidingTests = 20

// decidingTests returns the lines of a trace that explain the result: the tests of the branches that were taken, the tests of the branches
// that would have given a missing action, and any stop or return.
func decidingTests(run outcome.Run, missing []*expectation) (lines []string) {
	wanted := func(n *sema.Node) bool {
		return slices.ContainsFunc(missing, func(e *expectation) bool { return e.couldComeFrom(n, run.Actions) })
	}
	for i, step := range run.Steps {
		switch name := step.Node.Name; {
		case len(lines) > maxDecidingTests:
			return append(lines[:maxDecidingTests], "… (run --trace shows all)")
		case name == "stop" || name == "return":
			lines = append(lines, step.From(nil)+": "+name)
		case step.Result == nil:
		case name == "else":
			lines = append(lines, step.From(nil)+": else was taken")
		case (name == "if" || name == "elsif") &&
			(*step.Result || containsCommand(run.Filter, step.Node.Block, wanted, map[*interp.Script]bool{})):
			lines = appendTests(lines, run.Steps[i:])
		}
	}
	return lines
}

// appendTests appends a line for each innermost test that determined the result of steps[0].
func appendTests(lines []string, steps []interp.Step) []string {
	top := steps[0]
	if len(top.Node.Tests) == 0 {
		line := fmt.Sprintf("%s: %s is %t", top.From(nil), interp.Describe(top.Node), *top.Result)
		if why := top.Explain(); why != "" {
			line += ": " + why
		}
		return append(lines, line)
	}
	for i := 1; i < len(steps) && steps[i].Depth > top.Depth; i++ {
		step := steps[i]
		if step.Depth == top.Depth+1 && slices.Contains(top.Node.Tests, step.Node) &&
			(top.Node.Name == "not" || *step.Result == *top.Result) {
			lines = appendTests(lines, steps[i:])
		}
	}
	return lines
}

// containsCommand reports whether a block, or a script that it includes, has a command that is wanted.
func containsCommand(filter *interp.Filter, block []*sema.Node,
	wanted func(*sema.Node) bool, searched map[*interp.Script]bool) (found bool) {
	sema.Walk(block, func(n *sema.Node) {
		if script := filter.Included(n); script != nil && !searched[script] {
			searched[script] = true
			found = found || containsCommand(filter, script.Commands, wanted, searched)
		}
		found = found || wanted(n)
	})
	return found
}

func (e *expectation) couldComeFrom(n *sema.Node, actions []*interp.Action) bool {
	switch {
	case n.Does(spec.ChangesFlags): // if only the flags are wrong
		return e.Mailbox() != "" && slices.ContainsFunc(actions, func(a *interp.Action) bool { return a.Mailbox() == e.Mailbox() })
	case n.Name != e.Name || n.Broken || n.Spec == nil:
		return false
	case n.Name == "fileinto" || n.Name == "redirect":
		start, _, varies := strings.Cut(n.Params[0].Text(), "${")
		wanted := e.Text(e.Args[0].Name)
		return wanted == start || varies && strings.HasPrefix(wanted, start)
	}
	return true
}
