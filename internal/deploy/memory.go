package deploy

// This file remembers what was last pulled from an account or pushed to it.

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/managesieve"
)

const memoryVersion = 1

// A Memory is what this machine has seen of an account. Texts are bytes, since JSON's strings hold only UTF-8.
type Memory struct {
	Version int `json:"version"`
	// Listed holds the names that the server had when the memory began.
	Listed  []string               `json:"listed"`
	Active  string                 `json:"active"`
	Scripts map[string]*remembered `json:"scripts"`
}

type remembered struct {
	// Seen has the latest last. A pull counts for the file that it wrote, or else
	// a look at the server, or a nightly backup, would clear the way for a stale file.
	Seen []sighting `json:"seen"`
	// Pushed is the text for all other files, and Sent that of a push whose end is not known.
	Pushed []byte `json:"pushed"`
	Sent   []byte `json:"sent"`
}

// A sighting is a text, with the files that were last in step with the server when it had that text.
type sighting struct {
	Text   []byte   `json:"text"`
	Places []string `json:"places"`
}

// placeOf returns the same for a filter's file in either spelling, and for the bundle of its name.
func placeOf(path string) string {
	if path == fileutil.Stdin {
		return path
	}
	name := filepath.Base(path)
	for _, suffix := range []string{".sieve", ".siv", ".sv", ".xml"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return filepath.Join(fileutil.Resolve(filepath.Dir(path)), name)
}

func memoryPath(account string) (string, error) {
	at := strings.LastIndexByte(account, '@') + 1 // a host's name ignores letter case
	return fileutil.StatePath("seen", accountStem(account[:at]+strings.ToLower(account[at:]))+".json")
}

// Recall returns the memory of an account, or nil if there is none within reach. It fails for one that it does not understand.
func Recall(account string) (*Memory, error) {
	path, err := memoryPath(account)
	var data []byte
	if err == nil {
		data, err = os.ReadFile(path)
	}
	if err != nil { // if it cannot be read, it cannot be written either, and Remember says so
		return nil, nil
	}
	var m Memory
	err = json.Unmarshal(data, &m)
	switch {
	case m.Version > memoryVersion:
		return nil, fmt.Errorf("%s was written by a later sievexml; use that one, or remove the file", path)
	case err != nil || m.Version < 1 || m.Scripts == nil:
		return nil, fmt.Errorf("%s is damaged; remove it", path)
	}
	return &m, nil
}

// Remember changes the memory of an account. One that has to be begun starts from the listing.
func Remember(account string, listing managesieve.Listing, change func(*Memory)) error {
	m, err := Recall(account)
	if err != nil {
		return err
	} else if m == nil {
		m = &Memory{Version: memoryVersion, Listed: listing.Names(), Active: listing.Active().Name, Scripts: map[string]*remembered{}}
	}
	change(m)
	path, err := memoryPath(account)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err == nil {
		data, _ := json.Marshal(m) // it holds nothing that could fail
		err = fileutil.Replace(path, append(data, '\n'))
	}
	if err != nil {
		return fmt.Errorf("%w; set XDG_STATE_HOME to a folder that can be written", err)
	}
	return nil
}

func (m *Memory) script(name string) *remembered {
	if m.Scripts[name] == nil {
		m.Scripts[name] = &remembered{}
	}
	return m.Scripts[name]
}

// Pulled notes that a file is in step with the server's text of a script.
func (m *Memory) Pulled(name, path, text string) {
	r, place := m.script(name), placeOf(path)
	latest := sighting{Text: []byte(text), Places: []string{place}}
	var others []sighting
	for _, seen := range r.Seen {
		seen.Places = slices.DeleteFunc(seen.Places, func(other string) bool { return other == place })
		if string(seen.Text) == text {
			latest.Places = append(latest.Places, seen.Places...)
		} else if len(seen.Places) > 0 {
			others = append(others, seen)
		}
	}
	r.Seen = append(others, latest)
}

// Sending notes the changes of a plan before they are stored, so that a push which is cut short is not taken for an edit.
func (m *Memory) Sending(p *Plan) {
	for _, s := range p.Changes {
		if old := p.Before.Scripts[s.Name]; old != nil && m.wasSent(old) { // by the push before, which this one may fall back to
			m.pushed(s, old.Text, true)
		}
		m.script(s.Name).Sent = []byte(s.Text)
	}
}

func (m *Memory) wasSent(stored *Stored) bool {
	r := m.Scripts[stored.Name]
	return r != nil && r.Sent != nil && SameText(string(r.Sent), stored.Text)
}

// Pushed notes a plan that has gone through.
func (m *Memory) Pushed(p *Plan) {
	for _, s := range p.Scripts {
		if p.IsChanged(s) {
			m.pushed(s, s.Text, true)
		} else {
			m.pushed(s, p.Before.Scripts[s.Name].Text, false)
		}
	}
	if p.Activates() {
		m.Active = p.Active
	}
}

// pushed notes the server's text after a push. One that was stored from here is no edit to any file here.
func (m *Memory) pushed(s *Script, text string, stored bool) {
	if stored {
		delete(m.Scripts, s.Name)
	}
	m.script(s.Name).Pushed = []byte(text)
	m.Pulled(s.Name, s.Path, text)
}

// Deleted notes that a script was removed from here.
func (m *Memory) Deleted(name string) {
	delete(m.Scripts, name)
	m.Listed = slices.DeleteFunc(m.Listed, func(other string) bool { return other == name })
}

// earlier returns the text that the server had when a script's file was last in step with it, or nil.
func (m *Memory) earlier(s *Script) []byte {
	r, place := m.Scripts[s.Name], placeOf(s.Path)
	if r == nil || len(r.Seen) == 0 {
		return nil
	}
	if at := slices.IndexFunc(r.Seen, func(seen sighting) bool { return slices.Contains(seen.Places, place) }); at >= 0 {
		return r.Seen[at].Text
	} else if r.Pushed != nil {
		return r.Pushed
	}
	return r.Seen[len(r.Seen)-1].Text
}
