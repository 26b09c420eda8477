package cli

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestOnlyWriteChangesFilesAndOnlyThoseThatParse(t *testing.T) {
	testgen.Chdir(t, map[string]string{"a.sieve": "KEEP ;", "b.sieve": "stop;\n", "broken.sieve": "if {"})
	expect(t, "fmt a.sieve", console.ExitOK, "keep;\n")
	expect(t, "fmt --check a.sieve b.sieve", console.ExitFindings, "a.sieve\n", "1 of 2 files would change")
	expect(t, "fmt --diff a.sieve", console.ExitFindings, "-KEEP ;", "+keep;")
	testgen.ExpectFile(t, "a.sieve", "KEEP ;")
	expect(t, "fmt -w .", console.ExitFindings, "broken.sieve:1:", "formatted 1 of 3 files")
	testgen.ExpectFile(t, "a.sieve", "keep;\n")
	testgen.ExpectFile(t, "broken.sieve", "if {")
}
