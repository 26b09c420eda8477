package spec

import (
	"slices"
	"sync"
)

// A Table finds the parts of a set of extensions by name. It is safe for concurrent use.
type Table struct {
	Extensions []Extension
	// Commands and Tests hold every spec of a name, the standard one first.
	Commands, Tests map[string][]*Spec

	byCapability map[string]*Extension
}

// Known returns the table of all the extensions in this package.
var Known = sync.OnceValue(func() *Table { return NewTable() })

// NewTable returns a table of the known extensions and some more.
func NewTable(more ...Extension) *Table {
	t := &Table{
		Extensions: slices.Concat(base(), matching(), actions(), vendors(), stalwartExtensions(), more),
		Commands:   map[string][]*Spec{}, Tests: map[string][]*Spec{}, byCapability: map[string]*Extension{},
	}
	added := map[string][]Tag{}
	for i := range t.Extensions {
		e := &t.Extensions[i]
		t.byCapability[e.Capability] = e
		for _, alias := range e.Aliases {
			t.byCapability[alias] = e
		}
		for _, tag := range e.Tags {
			tag.Capability = e.Capability
			for _, target := range tag.On {
				added[target] = append(added[target], tag)
			}
		}
	}
	delete(t.byCapability, "")
	for _, e := range t.Extensions {
		addSpecs(t.Commands, e.Commands, e.Capability, added)
		addSpecs(t.Tests, e.Tests, e.Capability, added)
	}
	return t
}

func addSpecs(index map[string][]*Spec, specs []Spec, capability string, added map[string][]Tag) {
	for _, spec := range specs {
		own := len(spec.Tags)
		tags := [][]Tag{spec.Tags}
		for _, family := range spec.Families {
			tags = append(tags, added[family])
		}
		spec.Capability, spec.Tags = capability, slices.Concat(append(tags, added[spec.Name])...)
		for i := range own {
			spec.Tags[i].Capability = capability
		}
		index[spec.Name] = append(index[spec.Name], &spec)
	}
}

// Extension returns the extension that a capability string names, or nil.
func (t *Table) Extension(capability string) *Extension { return t.byCapability[capability] }

// Capabilities lists the names of the extensions.
func (t *Table) Capabilities() []string {
	var names []string
	for _, e := range t.Extensions {
		if e.Capability != "" {
			names = append(names, e.Capability)
		}
	}
	return names
}

// Tag returns the spec's tag of a name, or nil.
func (s *Spec) Tag(name string) *Tag {
	for i := range s.Tags {
		if s.Tags[i].Name == name {
			return &s.Tags[i]
		}
	}
	return nil
}

// Arguments lists the names that the result of a run can give an action's arguments. The main one is its first positional argument, or "".
func Arguments(action string) (names []string, main string) {
	standard := Command(action)
	for i := range standard.Params {
		names = append(names, standard.Params[i].InResults())
		main = names[0]
	}
	names = append(names, standard.Derived...)
	for _, spec := range Known().Commands[action] {
		for _, tag := range spec.Tags {
			names = append(names, tag.Name)
		}
	}
	return names, main
}
