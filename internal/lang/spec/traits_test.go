package spec

import (
	"slices"
	"testing"
)

func TestEveryCommandIsClassified(t *testing.T) {
	for name, specs := range Known().Commands {
		for _, s := range specs {
			switch {
			case s.Does == 0:
				t.Errorf("%s of %q needs a trait that says what it does", name, s.Capability)
			case s.Does != specs[0].Does:
				t.Errorf("%s has other traits in %q, but an action is looked up by its name", name, s.Capability)
			case s.Does.Has(Acts) && s.Does.Has(^Acts):
				t.Errorf("%s has the traits of an action, and of a command that is none", name)
			case s.Block != s.Does.Has(Branches|Loops):
				t.Errorf("%s has a block, or else it branches or loops", name)
			}
		}
	}
	for name, specs := range Known().Tests {
		if specs[0].Does != Command(name).Does {
			t.Errorf("the test %s does not have the traits of the command of its name", name)
		}
	}
}

func TestExclusionGoesBothWays(t *testing.T) {
	for _, a := range Actions() {
		for _, b := range Actions() {
			if first, second := Command(a).Does, Command(b).Does; first.Excludes().Has(second) != second.Excludes().Has(first) {
				t.Errorf("only one of %s and %s excludes the other", a, b)
			}
		}
	}
}

// These names are in the JSON of a run and in test files, so they stay.
func TestNamesOfArguments(t *testing.T) {
	for action, want := range map[string][]string{
		"fileinto": {"mailbox"}, "redirect": {"address"}, "reject": {"reason"}, "ereject": {"reason"},
		"vacation": {"reason", "reply", "to", "why"}, "notify": {"method", "send", "why"},
		"addheader": {"name", "value"}, "deleteheader": {"name", "patterns"}, "replace": {"text"}, "enclose": {"text"},
		"convert": {"from", "to", "parameters"}, "pipe": {"program", "arguments"}, "filter": {"program", "arguments"},
		"execute": {"program", "arguments"}, "report": {"type", "text", "address"}, "debug_log": {"text"}, "log": {"text"},
		"expire": {"unit", "amount"}, "snooze": {"times"},
	} {
		if names, main := Arguments(action); main != want[0] || !slices.Equal(names[:len(want)], want) {
			t.Errorf("%s has the arguments %q and the main one %q, want %q first", action, names, main, want)
		}
	}
	for _, action := range Actions() {
		names, _ := Arguments(action)
		if slices.ContainsFunc(names, func(name string) bool { return name == "action" || name == "file" || name == "line" }) {
			t.Errorf("an argument of %s would clash with a member of the JSON", action)
		}
	}
}
