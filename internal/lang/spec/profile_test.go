package spec

import (
	"slices"
	"strings"
	"testing"
)

// A misspelt name in a profile would silently switch a check off.
func TestProfilesNameOnlyWhatTheTableHas(t *testing.T) {
	known := map[string]bool{}
	for _, index := range []map[string][]*Spec{Known().Commands, Known().Tests} {
		for name, specs := range index {
			known[name] = true
			for _, s := range specs {
				known[s.Capability+" "+name] = true
				params := slices.Clone(s.Params)
				for _, tag := range s.Tags {
					known[":"+tag.Name], known[tag.Capability+" :"+tag.Name], params = true, true, append(params, tag.Value)
				}
				for _, param := range params {
					known[param.Name], known[name+": "+param.Name] = true, true
				}
			}
		}
	}
	for _, p := range profiles {
		for _, name := range slices.Concat(p.Lacks, p.LaxCommands, p.RepeatableTags, p.UncheckedChoices, p.ChecksUTF8, p.ConstantOnly) {
			if !known[name] {
				t.Errorf("%s names the unknown %q", p.Name, name)
			}
		}
		for _, name := range strings.Fields(p.capabilities + " " + p.offByDefault) {
			if Known().Extension(name) == nil {
				t.Errorf("%s lists the unknown capability %q", p.Name, name)
			}
		}
	}
}

func TestProfileOf(t *testing.T) {
	for implementation, want := range map[string]string{
		"Dovecot (Debian) Pigeonhole": "dovecot", "Cyrus timsieved 3.6.1": "cyrus", "Stalwart ManageSieve": "stalwart", "Other": "", "": "",
	} {
		if got := ProfileOf(implementation).Name; got != want {
			t.Errorf("%q is %q, want %q", implementation, got, want)
		}
	}
}
