package cli

import (
	"bytes"
	"os"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestFixKeepsTheEncodingAndShowsTheNewText(t *testing.T) {
	const script = "fileinto \"\x80\";\nstop;\nkeep;\n"
	testgen.Chdir(t, map[string]string{"a.sieve": script})
	const lint = "lint --encoding windows-1252 "
	expect(t, lint+"--fail-on error", console.ExitFindings, `1 | fileinto "€";`, "1 file: 1 error")
	expect(t, lint+"--fix --diff", console.ExitFindings, "would fix", "+require", "once --fix has changed 1 file")
	testgen.ExpectFile(t, "a.sieve", script)
	expect(t, lint+"--fix --fail-on error", console.ExitOK, "a.sieve:1:1: fixed", " | keep;", "after fixing 1 file")
	if saved, _ := os.ReadFile("a.sieve"); !bytes.HasPrefix(saved, []byte("require")) || !bytes.HasSuffix(saved, []byte(script)) {
		t.Errorf("the file holds %q", saved)
	}
}
