package deploy

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/managesieve"
)

// A Plan is what it takes to bring a server in line with some scripts.
type Plan struct {
	// Before is the server as it was found.
	Before *Snapshot
	// Scripts holds all the given scripts, and Changes those that are new or differ from the server's, in the order to store them.
	Scripts, Changes []*Script
	// Active is the name of the script that is active afterwards, or "".
	Active string
}

// NewPlan compares scripts with the server's. If active is "", the active script stays so.
// The scripts take on the server's spelling of their names.
func NewPlan(client *managesieve.Client, scripts []*Script, active string) (*Plan, error) {
	var names []string
	for _, s := range scripts {
		names = append(names, s.Name)
	}
	for _, s := range scripts {
		for _, in := range s.includes {
			names = append(names, in.name)
		}
	}
	before, err := Fetch(client, append(names, active)...)
	if err != nil {
		return nil, err
	}
	p := &Plan{Before: before, Active: before.Spell(active)}
	for _, s := range scripts {
		s.Name, s.includes = before.Spell(s.Name), before.spellIncludes(s.includes)
		if other := p.Script(s.Name); other != nil && before.Spellings != nil {
			return nil, fmt.Errorf("both %s and %s would be %q on this server, whose names ignore letter case; name only one, "+
				"or rename one",
				other.Source.Name, s.Source.Name, s.Name)
		}
		p.Scripts = append(p.Scripts, s)
	}
	if active == "" || active == before.Active().ID {
		p.Active = before.Active().Name
	}
	p.orderChanges()
	return p, nil
}

// orderChanges fills Changes, with each script after those that it includes, so that mail arriving during a push finds them all. Otherwise
// new scripts come last, because Cyrus refuses even replacements once the script quota is reached.
func (p *Plan) orderChanges() {
	seen := map[string]bool{}
	var visit func(name string)
	visit = func(name string) {
		if seen[name] {
			return
		}
		seen[name] = true
		for _, in := range p.includesOf(name) {
			visit(in.name)
		}
		if s, old := p.Script(name), p.Before.Scripts[name]; s != nil && (old == nil || !s.Matches(old.Text)) {
			p.Changes = append(p.Changes, s)
		}
	}
	for _, exists := range []bool{true, false} {
		for _, s := range p.Scripts {
			if (p.Before.Scripts[s.Name] != nil) == exists {
				visit(s.Name)
			}
		}
	}
}

// Script returns the given script of a name, or nil.
func (p *Plan) Script(name string) *Script {
	at := slices.IndexFunc(p.Scripts, func(s *Script) bool { return s.Name == name })
	if at < 0 {
		return nil
	}
	return p.Scripts[at]
}

// IsChanged reports whether a script is among the changes.
func (p *Plan) IsChanged(s *Script) bool { return slices.Contains(p.Changes, s) }

// Activates reports whether another script becomes the active one.
func (p *Plan) Activates() bool { return p.Active != p.Before.Active().Name }

// Has reports whether the server has a script afterwards.
func (p *Plan) Has(name string) bool { return p.Script(name) != nil || p.Before.Scripts[name] != nil }

// InUse is [Snapshot.InUse] for the server afterwards.
func (p *Plan) InUse() []string { return reachable(p.Active, p.includesOf) }

func (p *Plan) includesOf(name string) []inclusion {
	if s := p.Script(name); s != nil {
		return s.includes
	}
	return p.Before.includesOf(name)
}

// id returns the identifier to store a script under: its existing ID on the server, or else its name.
func (p *Plan) id(s *Script) string {
	if old := p.Before.Scripts[s.Name]; old != nil {
		return old.ID
	}
	return s.Name
}
