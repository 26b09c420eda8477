package linter

// This file finds what the variables of a script hold, as far as its text tells.

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A variable holds what is known about a script variable that is set only once, or only to captures of one kind.
type variable struct {
	text       string
	isConstant bool
	isLength   bool
	// capturedBy is the test whose match the variable was taken from. isWhole says that it holds the entire matched text.
	capturedBy *sema.Node
	isWhole    bool
	// isAfterAt says that the part is all that follows an "@".
	isAfterAt bool
}

func (v variable) holdsAddressField() bool {
	return v.isWhole && v.capturedBy.Name == "header" && hasAddressesWithNames(headerNames(v.capturedBy))
}

// A lastMatch is what may have set the match variables at some point of a script.
type lastMatch struct {
	// count is the largest number of match variables that may be set, including ${0}.
	count int
	// test is the test that is certain to have set them, or nil.
	test *sema.Node
}

var anyMatch = lastMatch{count: math.MaxInt}

func (m lastMatch) or(other lastMatch) lastMatch {
	if m == other {
		return m
	}
	return lastMatch{count: max(m.count, other.count)}
}

// knownValues holds what is known of the variables of one script.
type knownValues struct {
	*pass
	setOnce map[string]bool // has an entry for every variable that is set; true if set just once
	// mixed has the variables that hold things of several kinds, or that something other than set may change.
	mixed     map[string]bool
	variables map[string]variable
	matches   map[*sema.Node]lastMatch // for the commands and tests that read a match variable
	// captures says that the script has a test that sets match variables.
	captures bool
	// mostCaptures is the highest lastMatch.count among the tests whose patterns are known.
	mostCaptures int
}

// maxKnownLength keeps a value that doubles in each line from filling the memory.
const maxKnownLength = 1000

// known returns the script's knownValues, which it computes on first use.
func (p *pass) known() *knownValues {
	if p.values != nil {
		return p.values
	}
	k := &knownValues{
		pass: p, setOnce: map[string]bool{}, mixed: map[string]bool{},
		variables: map[string]variable{}, matches: map[*sema.Node]lastMatch{},
	}
	p.values = k
	sema.Walk(p.Commands, k.countAssignments)
	start := lastMatch{}
	if p.Server.EmbedsScript {
		start = anyMatch
	}
	k.followBlock(p.Commands, start)
	return k
}

func (k *knownValues) countAssignments(n *sema.Node) {
	if !isResolved(n) || n.Dead {
		return
	}
	for param, value := range n.Values {
		if param.Holds != spec.VariableSet && param.Holds != spec.VariableDeclared {
			continue
		}
		for _, arg := range value {
			name := strutil.LowerASCII(arg.Value)
			_, again := k.setOnce[name]
			if n.Name != "set" || n.Opaque || strings.Contains(name, ".") {
				k.mixed[name] = true
			}
			k.setOnce[name] = !again && !k.mixed[name]
		}
	}
}

// followBlock returns the state behind a block, and whether any path gets there.
func (k *knownValues) followBlock(commands []*sema.Node, state lastMatch) (after lastMatch, continues bool) {
	for i := 0; i < len(commands); i++ {
		switch n := commands[i]; {
		case n.Dead:
		case n.Name == "if":
			end := i + 1
			for end < len(commands) && commands[end].ContinuesChain() {
				end++
			}
			state, i = k.followChain(commands[i:end], state), end-1
		case !isResolved(n) || len(n.Block) > 0: // in a loop, a match late in the body reaches its start
			state = anyMatch
			k.followBlock(n.Block, state)
		default:
			state = state.or(k.follow(n, state))
			if n.IsExit() {
				return state, false
			}
		}
	}
	return state, true
}

func (k *knownValues) followChain(chain []*sema.Node, untaken lastMatch) lastMatch {
	var after lastMatch
	reached := false
	join := func(state lastMatch) {
		if reached {
			state = state.or(after)
		}
		after, reached = state, true
	}
	for _, branch := range chain {
		taken := untaken
		if len(branch.Tests) == 1 {
			taken, untaken = k.followTest(branch.Tests[0], untaken)
		}
		if end, continues := k.followBlock(branch.Block, taken); continues {
			join(end)
		}
	}
	if chain[len(chain)-1].Name != "else" || !reached {
		join(untaken)
	}
	return after
}

// followTest returns the states after a test is true and after it is false. A failed match sets nothing (RFC 5229 §3.2).
func (k *knownValues) followTest(n *sema.Node, state lastMatch) (ifTrue, ifFalse lastMatch) {
	switch {
	case !isResolved(n):
		return anyMatch, anyMatch
	case len(n.Tests) == 0:
		return k.follow(n, state), state
	case n.Name == "not":
		ifFalse, ifTrue = k.followTest(n.Tests[0], state)
		return ifTrue, ifFalse
	}
	var early lastMatch // the state if a member short-circuits the list
	for i, member := range n.Tests {
		goesOn, decides := k.followTest(member, state)
		if n.Name == "anyof" {
			goesOn, decides = decides, goesOn
		}
		if i > 0 {
			decides = decides.or(early)
		}
		state, early = goesOn, decides
	}
	if n.Name == "anyof" {
		return early, state
	}
	return state, early
}

// follow notes what a command or test reads and sets, and returns the state if it matches.
func (k *knownValues) follow(n *sema.Node, state lastMatch) lastMatch {
	for _, value := range n.Values {
		for i := range value {
			if usesMatchVariable(value[i].Value) {
				k.matches[n] = state
			}
		}
	}
	if name := n.Param(spec.VariableSet); name != nil && n.Name == "set" {
		k.assign(strutil.LowerASCII(name.Text()), n)
	}
	match := n.MatchType()
	if match != "matches" && match != "regex" && match != "list" {
		return state
	}
	k.captures = true
	matched := lastMatch{test: n}
	for _, key := range k.withKnownValues(n.Param(spec.Key)) {
		if match == "list" || !k.isConstant(key.Value) {
			return anyMatch
		}
		matched.count = max(matched.count, 1+countCaptures(match, key.Value))
	}
	k.mostCaptures = max(k.mostCaptures, matched.count)
	return matched
}

// assign notes what a set command does. Scripts often clear a variable first, or fill it from one of two headers.
func (k *knownValues) assign(name string, set *sema.Node) {
	if k.mixed[name] {
		return
	}
	v := k.assigned(set)
	before, again := k.variables[name]
	switch {
	case k.setOnce[name]:
		k.variables[name] = v
	case v.isConstant && v.text == "":
	case v.capturedBy != nil && (!again || v == before || v.holdsAddressField() && before.holdsAddressField()):
		k.variables[name] = v
	default:
		k.mixed[name] = true
		delete(k.variables, name)
	}
}

// countCaptures counts the wildcards or groups of a pattern. It may count a "(" that opens none.
func countCaptures(match, pattern string) (count int) {
	for at := 0; at < len(pattern); at++ {
		switch c := pattern[at]; {
		case c == '\\':
			at++
		case match == "matches" && (c == '*' || c == '?'), match == "regex" && c == '(' && !strings.HasPrefix(pattern[at:], "(?:"):
			count++
		}
	}
	return count
}

// assigned returns what a set command gives its variable.
func (k *knownValues) assigned(set *sema.Node) variable {
	v := k.valueOf(set, set.Params[1].Text())
	for _, tag := range set.Tags {
		switch tag.Name {
		case "length":
			return variable{isLength: true}
		case "lower":
			v.text = strutil.LowerASCII(v.text)
		case "upper":
			v.text = strutil.UpperASCII(v.text)
		default:
			v.isConstant = false
		}
	}
	return v
}

// valueOf returns what is known of a string of a command or test.
func (k *knownValues) valueOf(n *sema.Node, text string) variable {
	for ref := range syntax.Refs(text) {
		switch test := k.matches[n].test; {
		case ref.End-ref.Start < len(text) || ref.Namespace != "":
		case !ref.IsMatch():
			return k.variables[ref.Name]
		case test != nil:
			return variable{capturedBy: test, isWhole: capturesAll(test, ref.Name), isAfterAt: capturesAfterAt(test, ref.Name)}
		}
	}
	text = k.fillIn(text)
	return variable{text: text, isConstant: k.isConstant(text)}
}

// capturesAll reports whether a match variable holds all of the text that a test has matched.
func capturesAll(test *sema.Node, number string) bool {
	keys := test.Param(spec.Key)
	if test.MatchType() == "matches" {
		return number == "0" || number == "1" && len(keys) == 1 && keys.Text() == "*"
	}
	pattern := strings.TrimSuffix(strings.TrimPrefix(keys.Text(), "^"), "$")
	return len(keys) == 1 && (pattern == "(.*)" || pattern == "(.+)" || number == "0" && (pattern == ".*" || pattern == ".+"))
}

func capturesAfterAt(test *sema.Node, number string) bool {
	keys, match := test.Param(spec.Key), test.MatchType()
	pattern := keys.Text()
	if match == "regex" {
		pattern = strings.TrimSuffix(pattern, "$")
	}
	endsSo := match == "matches" && strings.HasSuffix(pattern, "@*") ||
		match == "regex" && (strings.HasSuffix(pattern, "@(.*)") || strings.HasSuffix(pattern, "@(.+)"))
	return len(keys) == 1 && endsSo && number == strconv.Itoa(countCaptures(match, pattern))
}

// fillIn expands the variables in text if all of them are known constants, and otherwise returns it unchanged.
func (k *knownValues) fillIn(text string) string {
	var out strings.Builder
	from := 0
	for ref := range syntax.Refs(text) {
		v := k.variables[ref.Name]
		if ref.Namespace != "" || !v.isConstant || out.Len()+len(v.text) > maxKnownLength {
			return text
		}
		out.WriteString(text[from:ref.Start] + v.text)
		from = ref.End
	}
	if from == 0 {
		return text
	}
	return out.String() + text[from:]
}

// withKnownValues fills in the strings whose variables are each set once, to a constant. It copies only if there are variables.
func (p *pass) withKnownValues(value sema.Value) sema.Value {
	copied := false
	for i := 0; p.Variables && i < len(value); i++ {
		if p.isConstant(value[i].Value) {
			continue
		}
		if !copied {
			value, copied = slices.Clone(value), true
		}
		value[i].Value = p.known().fillIn(value[i].Value)
	}
	return value
}
