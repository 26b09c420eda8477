package load

import (
	"os"
	"testing"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestLoadFollowsTheSettings(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		".sievexml.yaml": "capabilities: [envelope]\n",
		"a.sieve":        "require \"fileinto\"; fileinto \"a\";",
		"a.xml":          `<sieve xmlns="urn:ietf:params:xml:ns:sieve"><action name="keep"/></sieve>`,
	} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		path         string
		capabilities []string
		runs         bool
	}{{"a.sieve", nil, false}, {"a.sieve", []string{"fileinto"}, true}, {"a.xml", nil, true}} {
		repository := Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil), Capabilities: c.capabilities}
		filter, err := repository.Load(fileutil.Input{Path: c.path}, interp.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		if (len(filter.Findings) == 0) != c.runs {
			t.Errorf("%s with %v: %v", c.path, c.capabilities, filter.Findings)
		}
	}
	if _, err := (Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil)}).Load(fileutil.Input{Path: "missing"},
		interp.Limits{}); err == nil {
		t.Error("a missing filter loads")
	}
}
