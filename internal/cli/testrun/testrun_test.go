package testrun

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestRunFailsThenUpdates(t *testing.T) {
	const head = "filter: f.sieve\ncases:\n  - message: m.eml\n    expect:\n"
	testgen.Chdir(t, map[string]string{"f.sieve": "if size :over 1M { discard; }\n", "m.eml": "Subject: x\n\n", "f.sievetest.yaml": head + "      - discard\n"})
	command := func(options Options) func(*console.Console) {
		options.Repository, options.Paths = load.Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil)}, []string{"."}
		return func(c *console.Console) { c.Print(Run(c, c.NewStderrReporter(), options)) }
	}
	clitest.Expect(t, command(Options{}), console.ExitFindings, "expected discard, got keep", "1 case: 0 passed, 1 failed")
	clitest.Expect(t, command(Options{Update: true}), console.ExitOK, "1 updated")
	testgen.ExpectFile(t, "f.sievetest.yaml", head+"      - keep\n")
	clitest.Expect(t, command(Options{Coverage: true}), console.ExitOK, "no case takes this if", "1 passed", "branches taken: 0 of 1")
	clitest.Expect(t, command(Options{LCOV: "f.sieve", Force: true}), console.ExitError, "it is one of the inputs")
}
