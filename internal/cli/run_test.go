package cli

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestRun(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"new.sieve": `if header :is "subject" "spam" { discard; }`, "old.sieve": "keep;", "bad.sieve": "kep;",
		"mail/a.eml": "Subject: spam\n\n", "mail/b.eml": "Subject: ham\n\n", "none/a.txt": "",
	})
	expect(t, "run new.sieve mail", console.ExitOK, "a.eml", "discard", "b.eml", "keep", "\n\n2 messages")
	expect(t, "run new.sieve --against old.sieve mail", console.ExitFindings,
		"- keep", "+ discard", "1 of 2 messages treated differently")
	expect(t, "run bad.sieve mail", console.ExitFindings, "bad.sieve:1:1: error")
	expect(t, "run new.sieve none", console.ExitError, "not run on any message")
}
