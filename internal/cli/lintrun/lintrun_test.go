package lintrun

import (
	"bytes"
	"os"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestFixKeepsTheEncodingAndShowsTheNewText(t *testing.T) {
	const script = "fileinto \"\x80\";\nstop;\nkeep;\n"
	testgen.Chdir(t, map[string]string{"a.sieve": script})
	command := func(options Options) func(*console.Console) {
		options.Settings, options.Paths, options.Encoding = linter.NewSettingsFinder(xmlsupport.Libxml), []string{"."}, charmap.Windows1252
		var err error
		options.Linter, err = linter.New(linter.Options{XML: xmlsupport.Libxml, Settings: options.Settings})
		if err != nil {
			t.Fatal(err)
		}
		return func(c *console.Console) { c.Print(Run(c, c.NewStderrReporter(), options)) }
	}
	errorsOnly := []diag.Severity{diag.Error}
	clitest.Expect(t, command(Options{FailOn: errorsOnly}), console.ExitFindings, `1 | fileinto "€";`, "1 file: 1 error")
	clitest.Expect(t, command(Options{Fix: true, Diff: true}), console.ExitFindings, "would fix", "+require", "once --fix has changed 1 file")
	testgen.ExpectFile(t, "a.sieve", script)
	clitest.Expect(t, command(Options{Fix: true, FailOn: errorsOnly}), console.ExitOK, "a.sieve:1:1: fixed", " | keep;", "after fixing 1 file")
	if saved, _ := os.ReadFile("a.sieve"); !bytes.HasPrefix(saved, []byte("require")) || !bytes.HasSuffix(saved, []byte(script)) {
		t.Errorf("the file holds %q", saved)
	}
}
