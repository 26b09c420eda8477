package managesieve

import (
	"errors"
	"mime"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/spec"
)

// An Entry is a script in the server's list.
type Entry struct {
	// Name is what the user calls the script.
	Name string `json:"name"`
	// ID is the name to use in commands. Cyrus stores a non-ASCII or very long name as encoded words (RFC 2047). It then knows the script
	// only by that form, and storing to Name again creates a second script.
	ID     string `json:"-"`
	Active bool   `json:"active"`
}

// A Listing holds a user's scripts, sorted by name.
type Listing []Entry

// Find returns the entry of a script.
func (l Listing) Find(name string) (Entry, bool) {
	at := slices.IndexFunc(l, func(e Entry) bool { return e.Name == name || e.ID == name })
	if at < 0 {
		return Entry{}, false
	}
	return l[at], true
}

// Active returns the entry of the active script, or the zero one.
func (l Listing) Active() Entry {
	at := slices.IndexFunc(l, func(e Entry) bool { return e.Active })
	if at < 0 {
		return Entry{}
	}
	return l[at]
}

// Names returns the names of the scripts.
func (l Listing) Names() (names []string) {
	for _, e := range l {
		names = append(names, e.Name)
	}
	return names
}

// CheckName returns an error if a name is not one to store a script under (RFC 5804 §1.6).
func CheckName(name string) error {
	switch {
	case name == "":
		return errors.New("it is empty")
	case !utf8.ValidString(name):
		return errors.New("it is not UTF-8")
	case strings.ContainsFunc(name, func(r rune) bool { return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' }):
		return errors.New("it has a control character")
	case name[0] == ' ': // Cyrus drops it, and so would replace another script
		return errors.New("it starts with a space")
	}
	return nil
}

// parseListing reads the lines of a reply to LISTSCRIPTS. If it cannot, it returns the line at fault.
func parseListing(lines []line, server *spec.Profile) (Listing, *line) {
	listing, known := Listing{}, map[string]int{}
	for _, l := range lines {
		e, ok := parseEntry(l, server.UnescapedListing)
		if !ok {
			return nil, &l
		}
		if at, isRepeated := known[e.ID]; isRepeated {
			listing[at].Active = listing[at].Active || e.Active
			continue
		}
		known[e.ID], listing = len(listing), append(listing, e)
	}
	for at, e := range listing {
		name := decodeName(e.ID)
		// Decode by default, since a server that encodes names may be configured to hide its identity.
		if _, isTaken := known[name]; isTaken || server.VerbatimScriptNames {
			name = e.ID
		}
		listing[at].Name, known[name] = name, at
	}
	slices.SortFunc(listing, func(a, b Entry) int { return strings.Compare(a.Name, b.Name) })
	return listing, nil
}

// parseEntry reads a name, with ACTIVE behind it or not. Unescaped says that a backslash or quote in it stands for itself.
func parseEntry(l line, unescaped bool) (e Entry, ok bool) {
	isQuoted := strings.HasPrefix(l.raw, `"`)
	if n := len(l.tokens); !l.malformed && (!unescaped || !isQuoted) && n > 0 && l.tokens[0].kind == str {
		active := n == 2 && l.tokens[1].kind == atom && strings.EqualFold(l.tokens[1].text, "ACTIVE")
		if n == 1 || active {
			return Entry{ID: l.tokens[0].text, Active: active}, l.tokens[0].text != ""
		}
	}
	end := strings.LastIndexByte(l.raw, '"')
	if !isQuoted || end < 2 {
		return Entry{}, false
	}
	rest := strings.TrimSpace(l.raw[end+1:])
	e = Entry{ID: l.raw[1:end], Active: strings.EqualFold(rest, "ACTIVE")}
	return e, e.Active || rest == ""
}

// decodeName returns the name that Cyrus's encoded words stand for, and any other as it is.
func decodeName(id string) string {
	var name strings.Builder
	for word := range strings.FieldsSeq(id) {
		text, err := new(mime.WordDecoder).Decode(word)
		if err != nil {
			return id
		}
		name.WriteString(text)
	}
	if CheckName(name.String()) != nil {
		return id
	}
	return name.String()
}
