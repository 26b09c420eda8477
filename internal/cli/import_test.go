package cli

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/importer/importtest"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestAFolderIsCountedAsAWhole(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"in/a.xml":     importtest.Gmail([]string{"hasTheWord=is:read", "shouldStar=true"}),
		"in/b.dat":     importtest.Thunderbird([]string{"condition=ALL", "action=Stop execution"}),
		"in/news.xml":  "<feed xmlns='http://www.w3.org/2005/Atom'/>",
		"in/other.dat": "\x00\x01",
	})
	expect(t, "import in -o out", console.ExitFindings, "in/a.xml:6:3: warning", "2 rules: 1 translated, 0 approximated, 1 switched off")
	testgen.ExpectFile(t, "out/b.sieve", "# rule:[Rule 1]\nif true {\n    stop;\n}\n")
}
