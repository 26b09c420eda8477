package deploy

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/sieve"
)

// A Stored is a script on the server.
type Stored struct {
	managesieve.Entry
	Text string

	includes []inclusion
}

// A Snapshot is what a server had at one moment: the names of all scripts, and the text of some.
type Snapshot struct {
	managesieve.Listing
	Spellings
	// Scripts holds the fetched scripts, by requested name after [Spellings.Spell].
	Scripts map[string]*Stored
}

// Fetch downloads the named scripts that exist, the active script, and every script that these include.
func Fetch(client *managesieve.Client, names ...string) (*Snapshot, error) {
	listing, err := client.List()
	if err != nil {
		return nil, fmt.Errorf("cannot list the scripts: %w", err)
	}
	snapshot := &Snapshot{Listing: listing, Scripts: map[string]*Stored{}, Spellings: NewSpellings(client.Capabilities, listing)}
	asked := map[string]bool{"": true}
	for queue := append(slices.Clone(names), listing.Active().Name); len(queue) > 0; queue = queue[1:] {
		name := snapshot.Spell(queue[0])
		if asked[name] {
			continue
		}
		asked[name] = true
		stored, err := get(client, listing, name)
		if err != nil {
			return nil, fmt.Errorf("cannot fetch %q: %w", name, err)
		}
		if stored == nil {
			continue
		}
		tree, _ := sieve.Parse(name, Normalize(stored.Text))
		stored.includes, snapshot.Scripts[name] = snapshot.spellIncludes(inclusions(tree)), stored
		for _, in := range stored.includes {
			queue = append(queue, in.name)
		}
	}
	return snapshot, nil
}

// get returns a script, or nil if there is none. It asks even for a name that is not listed: a server that
// lists a script under another spelling would replace it all the same, and then no copy would be saved.
func get(client *managesieve.Client, listing managesieve.Listing, name string) (*Stored, error) {
	entry, listed := listing.Find(name)
	if !listed {
		entry = managesieve.Entry{Name: name, ID: name}
	}
	text, err := client.Get(entry.ID)
	switch {
	case err == nil:
		return &Stored{Entry: entry, Text: text}, nil
	case managesieve.HasCode(err, "NONEXISTENT"), managesieve.IsRefusal(err) && !listed:
		return nil, nil
	}
	return nil, err
}

func (s *Snapshot) includesOf(name string) []inclusion {
	if stored := s.Scripts[name]; stored != nil {
		return stored.includes
	}
	return nil
}

// InUse returns the names of the scripts that mail goes through: the active one, and all that it includes.
func (s *Snapshot) InUse() []string { return reachable(s.Active().Name, s.includesOf) }

// MissingIncludes returns the non-optional includes of a script, at any depth, that the server lacks.
func (s *Snapshot) MissingIncludes(name string) (missing []string) {
	for _, from := range reachable(name, s.includesOf) {
		for _, in := range s.includesOf(from) {
			if s.Scripts[in.name] == nil && !in.optional && !slices.Contains(missing, in.name) {
				missing = append(missing, in.name)
			}
		}
	}
	return missing
}

// Label returns the name that messages use for a script on the server, where they would use a file name.
func Label(name string) string { return "server:" + FileStem(name) }
