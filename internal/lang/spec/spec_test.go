package spec

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A misspelt name in the table would silently drop a tag or a dependency.
func TestTableRefersOnlyToWhatItHas(t *testing.T) {
	table := Known()
	seen := map[string]bool{}
	for _, e := range table.Extensions {
		if seen[e.Capability] {
			t.Errorf("%q is in the table twice", e.Capability)
		}
		seen[e.Capability] = true
		needed := slices.Concat(e.Needs, e.Implies, strings.Fields(e.Successor))
		for _, s := range slices.Concat(e.Commands, e.Tests) {
			needed = append(needed, s.Needs...)
		}
		for _, name := range needed {
			if table.Extension(name) == nil {
				t.Errorf("%q refers to the unknown capability %q", e.Capability, name)
			}
		}
		for _, tag := range e.Tags {
			for _, target := range tag.On {
				if !strings.HasPrefix(target, "@") && table.Commands[target] == nil && table.Tests[target] == nil {
					t.Errorf(":%s of %q goes on the unknown %q", tag.Name, e.Capability, target)
				}
			}
		}
	}
}

func TestExtensionsAddTagsByNameAndFamily(t *testing.T) {
	table := NewTable(Extension{Capability: "vnd.example", Tags: []Tag{
		{Name: "fuzzy", On: on(Compares)}, {Name: "quietly", On: on("keep")},
	}})
	for name, s := range map[string]*Spec{"fuzzy": table.Tests["header"][0], "quietly": table.Commands["keep"][0]} {
		if tag := s.Tag(name); tag == nil || tag.Capability != "vnd.example" {
			t.Errorf(":%s of %s is %+v", name, s.Name, tag)
		}
	}
	if table.Tests["size"][0].Tag("fuzzy") != nil || Known().Commands["keep"][0].Tag("quietly") != nil {
		t.Error("a tag reached a spec that it does not go on")
	}
}

func TestServerHas(t *testing.T) {
	for _, c := range []struct {
		profile    string
		list       []string
		capability string
		want       bool
	}{
		{"", nil, "vnd.proton.expire", true},
		{"", nil, "vnd.example", false},
		{"Dovecot", nil, "vnd.dovecot.pipe", true},
		{"dovecot", nil, "ereject", false},
		{"dovecot", []string{"vnd.example"}, "vnd.example", true},
		{"dovecot", []string{}, "fileinto", false},
		{"dovecot", []string{}, "comparator-i;octet", false},
		{"cyrus", []string{}, "comparator-i;octet", true},
		{"cyrus", nil, "snooze", true},
	} {
		server, err := NewServer(c.profile, c.list)
		if err != nil {
			t.Fatal(err)
		}
		if got := server.Has(c.capability); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestUnknownProfile(t *testing.T) {
	if _, err := NewServer("dovcot", nil); err == nil || !strings.HasSuffix(err.Error(), `did you mean "dovecot"?`) {
		t.Errorf("got %v", err)
	}
}

func TestParseCapabilities(t *testing.T) {
	for _, list := range []string{`fileinto copy`, `"SIEVE" "fileinto copy"` + "\r\n", `["fileinto", "copy"]`} {
		if got := ParseCapabilities(list); !slices.Equal(got, []string{"fileinto", "copy"}) {
			t.Errorf("%q: got %q", list, got)
		}
	}
	if ParseCapabilities("") == nil {
		t.Error("an empty list is nil, which would allow every capability")
	}
}

// TestEachQuirkIsOfAMeasuredServer reads the constants from the source, so that none can be left out.
func TestEachQuirkIsOfAMeasuredServer(t *testing.T) {
	text, err := os.ReadFile("quirks.go")
	if err != nil {
		t.Fatal(err)
	}
	declared := regexp.MustCompile(`(?m)^\t\w+ +Quirk = .(.*).$`).FindAllSubmatch(text, -1)
	for _, found := range declared {
		if !slices.ContainsFunc(profiles, func(p Profile) bool { return p.Measured && p.HasQuirk(Quirk(found[1])) }) {
			t.Errorf("no measured server %s", found[1])
		}
	}
	if len(declared) < len(dovecot.quirks) {
		t.Errorf("found only %d quirks", len(declared))
	}
}
