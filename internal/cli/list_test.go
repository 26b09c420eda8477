package cli

import (
	"encoding/json"
	"maps"
	"slices"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestTheDigestFollowsAllThatAFilterIsMadeOf(t *testing.T) {
	list := func(changes map[string]string) (entries []listEntry) {
		files := map[string]string{
			".sievexml.yaml": "bundles: [{name: all, parts: [h, a, b]}]",
			"h":              `require "include";`, "a": `include "spam";`, "b": "keep;", "spam.sieve": "stop;", "other.sieve": "keep;",
		}
		maps.Copy(files, changes)
		testgen.Chdir(t, files)
		printed := expect(t, "list --format json all", console.ExitOK)
		if err := json.Unmarshal([]byte(printed), &entries); err != nil || len(entries) != 1 {
			t.Fatal(err, printed)
		}
		return entries
	}
	first := list(nil)[0]
	if first.Path != "all" || !first.Loads || !slices.Equal(first.Files, []string{"h", "a", "b", "spam.sieve"}) {
		t.Errorf("got %+v", first)
	}
	for _, c := range []struct {
		name, text     string
		changes, loads bool
	}{
		{"other.sieve", "discard;", false, true},
		{"b", "discard;", true, true},
		{"spam.sieve", "if {", true, false},
		{".sievexml.yaml", "bundles: [{name: all, parts: [h, b, a]}]", true, true},
		{".sievexml.yaml", "bundles: [{name: all, parts: [h, a, b]}]\nprofile: dovecot", true, true},
	} {
		if got := list(map[string]string{c.name: c.text})[0]; (got.Digest != first.Digest) != c.changes || got.Loads != c.loads {
			t.Errorf("%+v gives %+v", c, got)
		}
	}
}
