package dryrun

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestRun(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"new.sieve": `if header :is "subject" "spam" { discard; }`, "old.sieve": "keep;", "bad.sieve": "kep;",
		"mail/a.eml": "Subject: spam\n\n", "mail/b.eml": "Subject: ham\n\n", "none/a.txt": "",
	})
	command := func(options Options) func(*console.Console) {
		options.Repository, options.Settings = load.Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil)}, &interp.Settings{}
		return func(c *console.Console) {
			if err := Run(c, options); err != nil {
				t.Error(err)
			}
		}
	}
	mail := []string{"mail"}
	clitest.Expect(t, command(Options{Filter: "new.sieve", Messages: mail}), console.ExitOK, "a.eml", "discard", "b.eml", "keep", "\n\n2 messages")
	clitest.Expect(t, command(Options{Filter: "new.sieve", OldFilter: new("old.sieve"), Messages: mail}), console.ExitFindings,
		"- keep", "+ discard", "1 of 2 messages treated differently")
	clitest.Expect(t, command(Options{Filter: "bad.sieve", Messages: mail}), console.ExitFindings, "bad.sieve:1:1: error")
	clitest.Expect(t, command(Options{Filter: "new.sieve", Messages: []string{"none"}}), console.ExitError, "not run on any message")
}
