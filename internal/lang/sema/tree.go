// Package sema checks a script against the table of package spec. It finds
// what a server would refuse, and binds each command and test to its entry, which
// gives the tree that lint's rules and the interpreter work on.
package sema

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// A Program is a checked script. It can be run if no problem is an error.
type Program struct {
	File     *source.File
	Script   *sieve.Script
	Server   *spec.Server
	Commands []*Node
	Problems []Problem
	// Requires holds the require commands, and Used the capabilities that the script uses.
	Requires []*Node
	Used     map[string]bool
	// Variables says that ${name} is expanded in strings.
	Variables bool
	// UsesUnknownExtension says that the script uses an extension that is not in the table.
	UsesUnknownExtension bool
	// Partial says that some command or test could not be checked.
	Partial bool
	// Missing lists the capabilities that the script uses and does not require.
	Missing []string
	// Does holds the traits of all its commands and tests.
	Does spec.Trait
	// Clue, if no profile was chosen, is the first sign that the script is for one server, or nil.
	Clue *Clue

	enabled map[string]bool
}

// Enabled reports whether the script requires a capability, or gains it by ihave.
func (p *Program) Enabled(capability string) bool { return p.enabled[capability] }

// RequireOf returns the require that names a capability, or one that implies it, or nil.
func (p *Program) RequireOf(capability string) *Node {
	for _, n := range p.Requires {
		for _, item := range n.Params[0] {
			if e := p.Server.Extension(item.Value); item.Value == capability || e != nil && slices.Contains(e.Implies, capability) {
				return n
			}
		}
	}
	return nil
}

// A Problem is a finding located by a span, before that is converted to a line and column.
type Problem struct {
	sieve.Span
	Severity      diag.Severity
	Rule, Message string
	// Subject is the capability that a missing-require is about, or the flag of a flag-backslash.
	Subject string
	// Fix holds the edits that correct it in a Sieve file.
	Fix []textedit.Edit
}

// Findings returns the problems with their lines and columns.
func (p *Program) Findings() diag.List {
	var findings diag.List
	for _, problem := range p.Problems {
		findings = append(findings, p.File.Finding(problem.Pos, problem.End, problem.Severity, problem.Rule, problem.Message))
	}
	findings.Sort()
	return findings
}

// Truth is what is known of a test before there is a message.
type Truth uint8

// The possible results.
const (
	Depends Truth = iota
	Always
	Never
)

// A Node is a command or a test, with its arguments matched to its spec.
type Node struct {
	*sieve.Call
	// Spec is nil for a name that is not known.
	Spec *spec.Spec
	Tags []Tagged
	// Params has a value for each of the spec's params, nil for one that is left out.
	Params []Value
	Tests  []*Node
	Block  []*Node
	// Truth is that of a test, or of the test of an if or elsif.
	Truth Truth
	// Dead says that a constant test, such as "if false", keeps it from running.
	Dead bool
	// Broken says that its arguments do not fit the spec, so that Tags and Params may lack some.
	Broken bool
	// Faulty says that a command or one of its tests has an error, even if that was not reported because the code is dead.
	Faulty bool
	// Opaque says that it is well-formed, but that only its server knows what it does.
	Opaque bool

	hasFailingIhave bool // it is, or has among its tests, an ihave that fails
}

// A Tagged is a tag as the script gives it.
type Tagged struct {
	*spec.Tag
	Arg   *sieve.Arg
	Value Value
}

// A Value is the strings of a list, or one string or number. Encoded characters
// are decoded in it; variables are not expanded.
type Value []sieve.Arg

// Text returns the first string, or "".
func (v Value) Text() string {
	if len(v) == 0 {
		return ""
	}
	return v[0].Value
}

// Number returns the number, or the largest uint64 if it is larger.
func (v Value) Number() uint64 {
	n, _ := strconv.ParseUint(v.Text(), 10, 64)
	return n
}

// Tag returns the tag of a name, or nil if it is not given.
func (n *Node) Tag(name string) *Tagged {
	for i := range n.Tags {
		if n.Tags[i].Name == name {
			return &n.Tags[i]
		}
	}
	return nil
}

// HasIhave reports whether an ihave is among a node's tests, so that its Truth may differ on another server.
func (n *Node) HasIhave() bool {
	return slices.ContainsFunc(n.Tests, func(test *Node) bool { return test.Name == "ihave" || test.HasIhave() })
}

// TagValue returns what follows a tag, or nil if the tag is not given.
func (n *Node) TagValue(name string) Value {
	if tag := n.Tag(name); tag != nil {
		return tag.Value
	}
	return nil
}

// TagInGroup returns the name of the node's tag from a group of exclusive tags, or otherwise if it has none.
func (n *Node) TagInGroup(group, otherwise string) string {
	for i := range n.Tags {
		if n.Tags[i].Group == group {
			return n.Tags[i].Name
		}
	}
	return otherwise
}

// IsKnown reports whether the table says what the node does, and its arguments fit that.
func (n *Node) IsKnown() bool { return n.Spec != nil && !n.Broken && !n.Opaque }

// Does reports whether the node is in the table, and has at least one of the given traits.
func (n *Node) Does(some spec.Trait) bool { return n.Spec != nil && n.Spec.Does.Has(some) }

// IsExit reports whether the node is a command after which the next command never runs, such as stop.
func (n *Node) IsExit() bool { return n.Does(spec.Ends) }

// IsBranch reports whether the node is an if, elsif or else.
func (n *Node) IsBranch() bool { return n.Name == "if" || n.ContinuesChain() }

// ContinuesChain reports whether the node is an elsif or else.
func (n *Node) ContinuesChain() bool { return n.Name == "elsif" || n.Name == "else" }

// MatchType returns the name of the match type.
func (n *Node) MatchType() string { return n.TagInGroup(spec.MatchType, "is") }

// Comparator returns the name of the comparator, in lower case.
func (n *Node) Comparator() string {
	if value := n.TagValue("comparator"); value != nil {
		return strings.ToLower(value.Text())
	}
	return "i;ascii-casemap"
}

// Param returns the positional argument with the given kind of content, or nil.
func (n *Node) Param(holds spec.Content) Value {
	for i, value := range n.Params {
		if n.Spec.Params[i].Holds == holds {
			return value
		}
	}
	return nil
}

// Values yields each argument that is given, tagged or positional, with what the table says of it.
func (n *Node) Values(yield func(*spec.Param, Value) bool) {
	for i := range n.Tags {
		if tag := &n.Tags[i]; tag.Value != nil && !yield(&tag.Tag.Value, tag.Value) {
			return
		}
	}
	for i, value := range n.Params {
		if value != nil && !yield(&n.Spec.Params[i], value) {
			return
		}
	}
}

// Walk calls visit for the nodes and all their tests and commands, in source order.
func Walk(nodes []*Node, visit func(*Node)) {
	for _, n := range nodes {
		visit(n)
		Walk(n.Tests, visit)
		Walk(n.Block, visit)
	}
}

// Contains reports whether a condition holds for one of the nodes, or for a test or command within them.
func Contains(nodes []*Node, holds func(*Node) bool) bool {
	return slices.ContainsFunc(nodes, func(n *Node) bool { return holds(n) || Contains(n.Tests, holds) || Contains(n.Block, holds) })
}
