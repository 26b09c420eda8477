package diffrun

import (
	"os"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestRun(t *testing.T) {
	testgen.Chdir(t, map[string]string{"new.sieve": `if header :is "subject" "spam" { discard; }`, "old.sieve": "keep;", "bad.sieve": "kep;"})
	command := func(options Options) func(*console.Console) {
		options.Repository = load.Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil)}
		return func(c *console.Console) {
			if err := Run(c, options); err != nil {
				t.Error(err)
			}
		}
	}
	clitest.Expect(t, command(Options{Old: "old.sieve", New: "old.sieve"}), console.ExitOK, "same")
	clitest.Expect(t, command(Options{Old: "old.sieve", New: "bad.sieve", JSON: true}), console.ExitFindings, "bad.sieve:1:1: error", `"verdict":"unknown"`)
	clitest.Expect(t, command(Options{Old: "none.sieve", New: "new.sieve"}), console.ExitError, "cannot read none.sieve")
	clitest.Expect(t, command(Options{Old: "old.sieve", New: "new.sieve", SaveTo: "out"}), console.ExitFindings, "is now discarded (new line 1)", "saved out/example-1.eml")
	if saved, _ := os.ReadFile("out/example-1.eml"); !strings.Contains(string(saved), "\r\nSubject: spam\r\n") {
		t.Errorf("the example is %q", saved)
	}
}
