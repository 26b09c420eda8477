package cli

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestRunFailsThenUpdates(t *testing.T) {
	const head = "filter: f.sieve\ncases:\n  - message: m.eml\n    expect:\n"
	testgen.Chdir(t, map[string]string{
		"f.sieve": "if size :over 1M { discard; }\n", "m.eml": "Subject: x\n\n", "f.sievetest.yaml": head + "      - discard\n",
	})
	expect(t, "test", console.ExitFindings, "expected discard, got keep", "1 case: 0 passed, 1 failed")
	expect(t, "test --update", console.ExitOK, "1 updated")
	testgen.ExpectFile(t, "f.sievetest.yaml", head+"      - keep\n")
	expect(t, "test --coverage", console.ExitOK, "no case takes this if", "1 passed", "branches taken: 0 of 1")
	expect(t, "test --lcov f.sieve --force", console.ExitError, "it is one of the inputs")
}
