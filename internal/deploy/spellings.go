package deploy

import (
	"strings"

	"github.com/sievexml/sievexml/internal/managesieve"
)

// Spellings maps script names to one canonical spelling, for a server whose names ignore letter case. It is nil for other servers.
type Spellings map[string]string

// NewSpellings starts with the names that a server lists.
func NewSpellings(server managesieve.Capabilities, listing managesieve.Listing) Spellings {
	if !server.Profile().CaselessScriptNames {
		return nil
	}
	spellings := Spellings{}
	for _, entry := range listing {
		spellings.Spell(entry.Name)
	}
	return spellings
}

// Spell returns the first spelling that it has seen of a name.
func (s Spellings) Spell(name string) string {
	key := strings.ToLower(strings.TrimSpace(name))
	if s == nil || key == "" {
		return name
	}
	if _, seen := s[key]; !seen {
		s[key] = name
	}
	return s[key]
}

func (s Spellings) spellIncludes(includes []inclusion) []inclusion {
	for i := range includes {
		includes[i].name = s.Spell(includes[i].written)
	}
	return includes
}
