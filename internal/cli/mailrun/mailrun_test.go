package mailrun

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestThereAndBack(t *testing.T) {
	testgen.Chdir(t, map[string]string{"a.eml": "Subject: one\n\nText\n", "b.eml": "Subject: two\nContent-Type: text/html\n\n<p>\n"})
	command := func(to Conversion, path, out string) func(*console.Console) {
		return func(c *console.Console) {
			inputs := to.Find(c, []string{path}, out)
			to.Run(c, []string{path}, inputs, batch.NewDestination(c, out, false, inputs))
		}
	}
	for range 2 { // the second run must not take the first one's results for inputs
		clitest.Expect(t, command(ToXML, ".", "out"), console.ExitOK)
		written, _ := filepath.Glob("out/*")
		if !slices.Equal(written, []string{"out/a.xml", "out/b.mime"}) {
			t.Fatalf("it wrote %q", written)
		}
	}
	clitest.Expect(t, command(ToEML, "out", ""), console.ExitOK, "From ", "Subject: one", "\nFrom ", "Subject: two")
}
