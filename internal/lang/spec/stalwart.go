package spec

import "sync"

const stalwartOwn = "Stalwart's documentation"

// stalwartExtensions holds the extensions of Stalwart. Their expressions are not checked.
func stalwartExtensions() []Extension {
	expression := literal(text("expression", Text))
	name := literal(text("variable name", VariableSet))
	eval := Spec{Name: "eval", Does: Opaque, Params: params(expression)}
	return []Extension{
		{Capability: "vnd.stalwart.expressions",
			Commands: []Spec{{Name: "let", Does: SetsVariable | Opaque, Params: params(name, expression)}, eval}, Tests: []Spec{eval}},
		{Capability: "vnd.stalwart.while", Commands: []Spec{
			{Name: "while", Does: Loops | Opaque, Params: params(expression), Block: true},
			{Name: "continue", Does: Ends | Opaque, InLoop: true},
		}},
	}
}

// stalwartTable also has what Stalwart adds to the language without a capability.
var stalwartTable = sync.OnceValue(func() *Table {
	return NewTable(
		Extension{Tags: []Tag{
			{Name: "name", Group: AddressPart, On: on("address"), Opaque: true},
			{Name: "local", On: on("set"), Opaque: true},
			{Name: "replace", Value: text("text to find and its replacement", Text), TwoValues: true, On: on("set"), Opaque: true},
		}},
		Extension{Namespace: "envelope", Writable: true},
		Extension{Namespace: "global", Writable: true},
		Extension{Namespace: "t", Writable: true},
		Extension{Namespace: "env"},
		Extension{Namespace: "header"},
		Extension{Namespace: "body"},
		Extension{Namespace: "part"},
	)
})
