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
	// Seen is in chronological order. A pull counts only for the file that it wrote; otherwise a pull elsewhere, such as a nightly backup,
	// would let a stale file overwrite an edit on the server.
	Seen []sighting `json:"seen"`
	// Sent is the text of a push whose outcome is unknown.
	Sent []byte `json:"sent"`
}

// A sighting is a text that the server had, with the files that were last synchronised with that text.
type sighting struct {
	Text   []byte   `json:"text"`
	Places []string `json:"places"`
	// BeforePush says that there has been a push since, so the sighting applies only to the files in Places.
	BeforePush bool `json:"beforePush,omitempty"`
}

// placeOf returns a key for a filter's path that is the same for its Sieve file, its XML file and the bundle of that name.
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

// Recall returns the memory of an account, or nil if it is missing or unreadable. It fails if the file is damaged or of a later version.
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

// Remember applies change to the memory of an account and saves it. If there is no memory yet, it starts one from listing.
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

// Pulled records that the file at path is synchronised with text, the server's version of a script.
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
		if old := p.Before.Scripts[s.Name]; old != nil && m.wasSent(old) { // the last push arrived, and an undo would restore its text
			m.landed(s, old.Text)
		}
		m.script(s.Name).Sent = []byte(s.Text)
	}
}

// landed records that a push with an unknown outcome did store its text.
func (m *Memory) landed(s *Script, text string) {
	m.pushed(s, &Stored{Text: string(m.earlier(s, text))}, text)
}

func (m *Memory) wasSent(stored *Stored) bool {
	r := m.Scripts[stored.Name]
	return r != nil && r.Sent != nil && SameText(string(r.Sent), stored.Text)
}

// Pushed notes a plan that has gone through.
func (m *Memory) Pushed(p *Plan) {
	for _, s := range p.Scripts {
		if old := p.Before.Scripts[s.Name]; p.IsChanged(s) {
			m.pushed(s, old, s.Text)
		} else {
			m.pushed(s, old, old.Text)
		}
	}
	if p.Activates() {
		m.Active = p.Active
	}
}

// pushed records the server's text after a push. Old is the script that it replaced, or nil. Files that were in sync with old count as in
// sync with the new text, since a push from this machine is not a foreign edit. Files that were stale stay stale.
func (m *Memory) pushed(s *Script, old *Stored, text string) {
	r := m.script(s.Name)
	for i := range r.Seen {
		seen := &r.Seen[i]
		if old != nil && SameText(string(seen.Text), old.Text) {
			seen.Text = []byte(text)
		}
		seen.BeforePush = true
	}
	r.Sent = nil
	m.Pulled(s.Name, s.Path, text)
}

// Deleted notes that a script was removed from here.
func (m *Memory) Deleted(name string) {
	delete(m.Scripts, name)
	m.Listed = slices.DeleteFunc(m.Listed, func(other string) bool { return other == name })
}

// earlier returns the text that the server had when a script's file was last synchronised, or nil. An unknown file may have been moved or
// copied from any pull since the last push, so for it a text that differs from now is preferred.
func (m *Memory) earlier(s *Script, now string) (text []byte) {
	r, place := m.Scripts[s.Name], placeOf(s.Path)
	if r == nil {
		return nil
	}
	for _, seen := range r.Seen {
		if slices.Contains(seen.Places, place) {
			return seen.Text
		}
		if !seen.BeforePush && (text == nil || !SameText(string(seen.Text), now)) {
			text = seen.Text
		}
	}
	return text
}
