package parse

import (
	"testing"

	"github.com/sievexml/sievexml/internal/text/source"
)

func TestIsScript(t *testing.T) {
	for file, want := range map[[2]string]bool{
		{"a.sieve", ""}: true, {"-", "keep;"}: true, {"a.XML", ""}: false, {"a.sieve", " <a/>"}: false,
	} {
		if got := IsScript(source.FromText(file[0], file[1])); got != want {
			t.Errorf("%q: got %v", file, got)
		}
	}
}

func TestEximMarker(t *testing.T) {
	for script, want := range map[string]string{
		"# Sieve filter\nkeep;":                "# Sieve filter\n",
		"\r\n #SIEVE\tfilter <- keep\r\nkeep;": "\r\n #SIEVE\tfilter <- keep\r\n",
		"#sievefilters":                        "#sievefilters",
		"# a\n# Sieve filter\n":                "",
		"/* Sieve filter */":                   "",
		"# Exim filter\n":                      "",
		"#\nsieve filter;":                     "",
	} {
		if got := EximMarker(script); got != want {
			t.Errorf("%q: got %q, want %q", script, got, want)
		}
	}
}
