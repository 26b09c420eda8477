package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestDiff(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"new.sieve": `if header :is "subject" "spam" { discard; }`, "old.sieve": "keep;", "bad.sieve": "kep;",
	})
	expect(t, "diff old.sieve old.sieve", console.ExitOK, "same")
	expect(t, "diff --format json old.sieve bad.sieve", console.ExitFindings, "bad.sieve:1:1: error", `"verdict":"unknown"`)
	expect(t, "diff none.sieve new.sieve", console.ExitError, "cannot read none.sieve")
	expect(t, "diff old.sieve new.sieve --save out", console.ExitFindings, "is now discarded (new line 1)", "saved out/example-1.eml")
	if saved, _ := os.ReadFile("out/example-1.eml"); !strings.Contains(string(saved), "\r\nSubject: spam\r\n") {
		t.Errorf("the example is %q", saved)
	}
}
