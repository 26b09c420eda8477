package validaterun

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

func TestRun(t *testing.T) {
	const open = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`
	testgen.Chdir(t, map[string]string{
		"bad.xml": open + "<nonsense/></sieve>", "good.xml": open + `<action name="keep"/></sieve>`, "pom.xml": "<project/>", "a.sieve": "discard;",
		"own.sch": `<schema xmlns="http://purl.oclc.org/dsdl/schematron"><ns prefix="s" uri="urn:ietf:params:xml:ns:sieve"/>
			<pattern><rule context="s:action"><assert test="@name != 'discard'">never discard</assert></rule></pattern></schema>`,
	})
	command := func(schemas ...string) func(*console.Console) {
		return func(c *console.Console) {
			if own := NewUserSchemas(c, config.NewFinder(xmlsupport.Libxml, nil, nil), schemas); own != nil {
				Run(c, c.NewStderrReporter(), own, Options{Paths: []string{"."}, Schema: xmlvalid.Both, Summary: true})
			}
		}
	}
	clitest.Expect(t, command(), console.ExitFindings, "bad.xml:1:", "2 files: 1 valid, 1 not valid; skipped 1 *.xml file")
	clitest.Expect(t, command("own.sch"), console.ExitFindings, "a.sieve:1:1", "never discard", "3 files: 1 valid, 2 not valid")
	clitest.Expect(t, command("missing.sch"), console.ExitError, "missing.sch")
}
