package sievetest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/project/config"
)

// errorAction stands in a list of actions for a run-time error.
const errorAction = "error"

// An expectation is an action with those of its arguments that matter to a case.
type expectation struct {
	interp.Action
	node *yaml.Node
}

// arguments is like [spec.Arguments], but adds what only test files have. Ok is false if action is not the name of an action.
func arguments(action string) (names []string, main string, ok bool) {
	if action == errorAction {
		return nil, "message", true
	}
	names, main = spec.Arguments(action)
	if action == "keep" {
		names = append(names, "implicit")
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == main || name == "why" }),
		main, spec.Command(action).Does.Has(spec.Acts)
}

// actionKey returns the key of a mapping that names the action. It need not be the first, since a tool may have sorted the keys.
func actionKey(n *yaml.Node) *yaml.Node {
	if n.Kind != yaml.MappingNode || len(n.Content) == 0 {
		return n
	}
	best := n.Content[0]
	for pair := range slices.Chunk(n.Content, 2) {
		names, _, isAction := arguments(pair[0].Value)
		if _, _, found := arguments(best.Value); isAction && (!found || slices.Contains(names, best.Value)) {
			best = pair[0]
		}
	}
	return best
}

func (p *parser) expectation(n *yaml.Node) *expectation {
	e, key := &expectation{node: n}, actionKey(n)
	if name, rest, spaced := strings.Cut(key.Value, " "); spaced && slices.Contains(spec.Actions(), name) {
		p.Errorf(key, "put a colon behind the action, as in %s: %s", name, rest)
		return e
	}
	e.Name = p.OneOf(key, "action", slices.Sorted(slices.Values(append(spec.Actions(), errorAction))))
	if e.Name == "" {
		return e
	}
	names, main, _ := arguments(e.Name)
	keys := config.Keys{e.Name: func(value *yaml.Node) {
		switch {
		case value.Tag == "!!null":
		case value.Kind == yaml.MappingNode:
			p.Errorf(value, "put the arguments of %s right below its name, and not indented further", e.Name)
		case main == "":
			p.Errorf(value, "%s takes no value; its arguments go on the lines below, as in flags: [\\Seen]", e.Name)
		default:
			e.Args = slices.Insert(e.Args, 0, interp.Arg{Name: main, Value: p.value(value)})
		}
	}}
	for _, name := range names {
		keys[name] = func(value *yaml.Node) { e.Args = append(e.Args, interp.Arg{Name: name, Value: p.value(value)}) }
	}
	if n.Kind == yaml.MappingNode {
		p.Fields(n, keys)
	}
	if (e.Name == "fileinto" || e.Name == "redirect") && e.Text(main) == "" {
		p.Errorf(key, "%s needs one %s behind it, as in %[1]s: NAME", e.Name, main)
	}
	return e
}

// value returns an argument in one of the types that an action has.
func (p *parser) value(n *yaml.Node) any {
	if n.Kind == yaml.SequenceNode {
		return p.scalars(n)
	}
	return p.scalar(n)
}

// asStrings converts any argument value to strings, so that 7 equals "7", and a string equals a list of that one string.
func asStrings(value any) []string {
	switch value := value.(type) {
	case nil:
		return nil
	case []string:
		return value
	}
	return []string{fmt.Sprint(value)}
}

// matches reports whether an action is the one expected. The destination and the
// flags always count; another argument only if the case gives it.
func (e *expectation) matches(a *interp.Action) bool {
	if e.Mailbox() != a.Mailbox() || e.Mailbox() == "" && e.Name != a.Name ||
		interp.FlagSet(asStrings(e.Get("flags"))) != interp.FlagSet(a.Flags()) {
		return false
	}
	return !slices.ContainsFunc(e.Args, func(arg interp.Arg) bool {
		wanted, actual := asStrings(arg.Value), a.Get(arg.Name)
		switch {
		case arg.Name == "flags" || arg.Name == "mailbox" && a.Mailbox() != "":
			return false
		case arg.Name == "implicit":
			actual = a.Implicit
		case e.Name == "redirect" && arg.Name == "address": // the case may spell it as the filter does
			if mailbox, err := address.ParseOutbound(e.Text(arg.Name)); err == nil {
				wanted = []string{interp.Recipient(mailbox)}
			}
		case e.Name == errorAction:
			return !strings.Contains(a.Text(arg.Name), strings.Join(wanted, ""))
		}
		if truth, isBool := actual.(bool); isBool || actual == nil && len(wanted) > 0 { // a tag that is not given is false
			return !strings.EqualFold(strings.Join(wanted, ""), strconv.FormatBool(truth))
		}
		return !slices.EqualFunc(wanted, asStrings(actual), sameText)
	})
}

// sameText overlooks the last line break, which both Sieve's text: and YAML's | add.
func sameText(a, b string) bool {
	return strings.TrimSuffix(message.LF(a), "\n") == strings.TrimSuffix(message.LF(b), "\n")
}

func (e *expectation) String() string {
	if e.Name == errorAction {
		return strings.TrimSuffix("error: "+e.Text("message"), ": ")
	}
	shown := e.Action
	shown.Args = slices.Clone(e.Args)
	for i, arg := range shown.Args {
		if arg.Value == "true" || arg.Value == "false" {
			shown.Args[i].Value = arg.Value == "true"
		}
	}
	return shown.String()
}

// actualActions lists a result's actions, and its error as one more.
func actualActions(result *interp.Result) []*interp.Action {
	if result.Error == nil {
		return result.Actions
	}
	return append([]*interp.Action{{Name: errorAction, Args: []interp.Arg{{Name: "message", Value: result.Error.Message}}}},
		result.Actions...)
}

// matchActions pairs each expectation with a different action, in any order, and returns the unpaired ones on both sides.
func matchActions(expected []*expectation, actions []*interp.Action) (missing []*expectation, extra []*interp.Action) {
	owners := make([]*expectation, len(actions))
	// This is bipartite matching: a loose expectation may hold the only action that fits a stricter one, and is then reassigned.
	var assign func(e *expectation, tried []bool) bool
	assign = func(e *expectation, tried []bool) bool {
		for i, a := range actions {
			if !tried[i] && e.matches(a) {
				tried[i] = true
				if owners[i] == nil || assign(owners[i], tried) {
					owners[i] = e
					return true
				}
			}
		}
		return false
	}
	for _, e := range expected {
		if !assign(e, make([]bool, len(actions))) {
			missing = append(missing, e)
		}
	}
	for i, a := range actions {
		if owners[i] == nil {
			extra = append(extra, a)
		}
	}
	return missing, extra
}
