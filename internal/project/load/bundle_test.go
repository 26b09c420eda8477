package load

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestLoadJoinsBundles(t *testing.T) {
	files := map[string]string{"copy": "# copy\n", "before/.git": "", "before/a": ""}
	for _, checkout := range []string{"new", "old"} {
		for name, text := range map[string]string{
			".sievexml.yaml": "bundles: [{name: all, parts: [h, a]}, {name: spam, parts: s}, {name: bad, parts: [h2, b]}]",
			"h":              `require "include"; include "spam";`, "a": "# a " + checkout + "\n", "s": "# s " + checkout + "\n",
			"spam.sieve": "# stale\n", "h2": "\n\n", "b": "keep;\nfileinto \"a\";",
		} {
			files[checkout+"/"+name] = text
		}
	}
	testgen.Chdir(t, files)
	for _, c := range []struct{ path, home, want string }{
		{"new/all", "", "# a new\n# s new\n"},
		{"new/a", "", "# a new\n# s new\n"},
		{"old/all", "new/all", "# a old\n# s old\n"},
		{"copy", "new/a", `"spam";# copy` + "\n# s new\n"},
		{"copy", "new/all", "# copy\n"},
		{"before/a", "new/a", "does not declare"},
		{"new/other", "", "no such file or bundle; the bundles are all, bad, spam"},
		{"new/bad", "", "new/b:2:1: error: "},
	} {
		filter, err := Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil), Home: c.home}.Load(fileutil.Input{Path: c.path},
			interp.Limits{})
		got := ""
		switch {
		case err != nil:
			got = err.Error()
		case filter.Findings != nil:
			got = filter.Findings[0].String()
		default:
			for _, script := range filter.Scripts {
				got += script.File.Text
			}
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s for %q: got %q, want %q", c.path, c.home, got, c.want)
		}
	}
}
