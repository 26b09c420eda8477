// Package spec is the one table of Sieve's commands and tests: how each is written, what
// it does, and how each server differs. A new extension or server is a new entry here.
package spec

import "cmp"

// An Extension is what one capability adds to the language.
type Extension struct {
	// Capability is "" for the base language.
	Capability string
	// Aliases are older names of the capability.
	Aliases []string
	// Implies lists the capabilities that come with this one.
	Implies []string
	// Needs lists the capabilities that must be required with this one.
	Needs []string
	// Successor is the capability that has replaced this one.
	Successor string
	// ChangesStrings marks a capability that ihave cannot switch on (RFC 5463 §4).
	ChangesStrings bool

	Commands, Tests []Spec
	// Tags go on the commands and tests that their On field names.
	Tags []Tag
	// Namespace is a prefix of variables, and Writable says that set takes it.
	Namespace string
	Writable  bool
	// EnvelopeParts and Items are what the envelope and environment tests take.
	EnvelopeParts, Items []string
}

// A Spec says how a command or test is written, and what it does.
type Spec struct {
	Name string
	// Does holds the traits of a command. A test has none, unless it is a command too.
	Does   Trait
	Params []Param
	// Derived names the values that a run's result reports for an action, besides its arguments.
	Derived []string
	// Tags are its own. In a [Table] those of other extensions follow them.
	Tags []Tag
	// Families are names that a tag's On field can give to reach many specs at once.
	Families []string
	// NeedsGroup names a group of tags of which one must be given.
	NeedsGroup string
	// Needs lists capabilities that must be required besides its own.
	Needs []string
	Takes Operand
	Block bool
	// InLoop says that it only stands inside foreverypart.
	InLoop bool

	// Capability is filled in by the table.
	Capability string
}

// An Operand says which tests follow the arguments.
type Operand uint8

// The operands.
const (
	NoTest Operand = iota
	OneTest
	TestList
)

// The families.
const (
	Compares     = "@compares"  // takes a comparator and a match type
	AddressParts = "@addresses" // takes an address part
)

// The groups of tags that other packages ask for.
const (
	MatchType   = "match type"
	AddressPart = "address part"
	Transform   = "body transform"
)

// A Tag is a tagged argument.
type Tag struct {
	Name string
	// Value is the argument that follows the tag, if its Type is not None.
	Value Param
	// TwoValues says that a second argument of the same kind follows the first.
	TwoValues bool
	// Group is shared by tags that exclude one another.
	Group string
	// With names a tag that must be given too.
	With string
	// On lists the names and families of the specs that take an extension's tag.
	On []string
	// Opaque says that only its server knows what it does.
	Opaque bool

	// Capability is filled in by the table.
	Capability string
}

// A Param is a positional argument, or the value of a tag.
type Param struct {
	// Name is what messages call it. ResultName, unless "", is its other name in the JSON of a run and in test files.
	Name, ResultName string
	Type             Type
	Holds            Content
	// OneOf lists the only values, in lower case, if there are few.
	OneOf    []string
	Optional bool
	// Literal says that variables are not expanded in it.
	Literal bool
	// Needs is a capability that must be required if the argument is given.
	Needs string
}

// A Type is a kind of argument.
type Type uint8

// The types. A single string may stand for a List.
const (
	None Type = iota
	String
	List
	Number
)

func (t Type) String() string {
	return [...]string{"nothing", "a string", "a string or a list of strings", "a number"}[t]
}

// Content says what an argument means, and so how it is checked.
type Content uint8

// The contents.
const (
	Text Content = iota
	Address
	AddressHeader
	Annotation
	Capability
	Comparator
	DatePart
	DeliveryReports
	EditedHeader
	EnvelopePart
	EnvironmentItem
	FeedbackType
	Flags
	HeaderName
	HeaderValue
	JSON
	Key
	ListName
	Mailbox
	NotifyFrom
	NotifyOption
	NotifyURI
	Position
	Program
	ProgramArgument
	Relation
	ScriptName
	SpecialUse
	TimeOfDay
	VariableDeclared
	VariableRead
	VariableSet
	Zone
)

func text(name string, holds Content) Param { return Param{Name: name, Type: String, Holds: holds} }
func list(name string, holds Content) Param { return Param{Name: name, Type: List, Holds: holds} }
func number(name string) Param              { return Param{Name: name, Type: Number} }

func oneOf(name string, values ...string) Param {
	return Param{Name: name, Type: String, OneOf: values}
}

// InResults returns the name of an action's argument in the JSON of a run and in test files.
func (p *Param) InResults() string { return cmp.Or(p.ResultName, p.Name) }

func (p Param) as(resultName string) Param {
	p.ResultName = resultName
	return p
}

func optional(p Param) Param {
	p.Optional = true
	return p
}

func literal(p Param) Param {
	p.Literal = true
	return p
}

// variable is the name of a variable, as an argument of another extension.
func variable(holds Content) Param {
	return Param{Name: "variable name", Type: String, Holds: holds, Literal: true, Needs: "variables"}
}

func params(all ...Param) []Param { return all }
func on(names ...string) []string { return names }

// comparing returns the spec of a test that compares something with a list of keys.
func comparing(name string, what ...Param) Spec {
	return Spec{Name: name, Families: on(Compares), Params: append(what, list("keys", Key))}
}

func (s Spec) with(tags ...Tag) Spec {
	s.Tags = tags
	return s
}

func (s Spec) onAddresses() Spec {
	s.Families = append(s.Families, AddressParts)
	return s
}
