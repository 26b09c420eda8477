package splice

import "testing"

func TestKeepMarker(t *testing.T) {
	for changed, want := range map[string]string{
		"stop;\n# Sieve filter\nkeep;\n": "# Sieve filter\nstop;\nkeep;\n",
		"\n/* Sieve filter*/\nkeep;\n":   "# Sieve filter\n\nkeep;\n",
		"keep;\n":                        "# Sieve filter\nkeep;\n",
		"# Sieve filter of Ann\n":        "# Sieve filter of Ann\n",
	} {
		if got := KeepEximMarker("# Sieve filter\nkeep;\n", changed); got != want {
			t.Errorf("%q: got %q, want %q", changed, got, want)
		}
	}
}
