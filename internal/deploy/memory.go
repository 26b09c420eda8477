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
	// Sent is the text of a push whose end is not known.
	Sent []byte `json:"sent"`
}

// A sighting is a text, with the files that were last in step with the server when it had that text.
type sighting struct {
	Text   []byte   `json:"text"`
	Places []string `json:"places"`
	// BeforePush says that a push has come since, so that it tells nothing about other files.
	BeforePush bool `json:"beforePush,omitempty"`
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
			m.landed(s, old.Text)
		}
		m.script(s.Name).Sent = []byte(s.Text)
	}
}

// landed notes that a push whose end was not known has stored its text.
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

// pushed notes the server's text after a push, and the script that it had before, or nil.
// A push from here is no edit to the files that were in step until then. Those that were behind stay so.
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

// earlier returns the text that the server had when a script's file was last in step with it, or nil.
// A file that was moved or copied may stem from any pull since the last push, so one that differs from now counts.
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
