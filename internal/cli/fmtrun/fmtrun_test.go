package fmtrun

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestOnlyWriteChangesFilesAndOnlyThoseThatParse(t *testing.T) {
	testgen.Chdir(t, map[string]string{"a.sieve": "KEEP ;", "b.sieve": "stop;\n", "broken.sieve": "if {"})
	command := func(o Options, paths ...string) func(*console.Console) {
		o.Paths = paths
		return func(c *console.Console) { Run(c, o) }
	}
	clitest.Expect(t, command(Options{}, "a.sieve"), console.ExitOK, "keep;\n")
	clitest.Expect(t, command(Options{Check: true}, "a.sieve", "b.sieve"), console.ExitFindings, "a.sieve\n", "1 of 2 files would change")
	clitest.Expect(t, command(Options{Diff: true}, "a.sieve"), console.ExitFindings, "-KEEP ;", "+keep;")
	testgen.ExpectFile(t, "a.sieve", "KEEP ;")
	clitest.Expect(t, command(Options{Write: true}, "."), console.ExitFindings, "broken.sieve:1:", "formatted 1 of 3 files")
	testgen.ExpectFile(t, "a.sieve", "keep;\n")
	testgen.ExpectFile(t, "broken.sieve", "if {")
}
