package cli

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestValidate(t *testing.T) {
	const open = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`
	testgen.Chdir(t, map[string]string{
		"bad.xml": open + "<nonsense/></sieve>", "good.xml": open + `<action name="keep"/></sieve>`,
		"pom.xml": "<project/>", "a.sieve": "discard;",
		"own.sch": `<schema xmlns="http://purl.oclc.org/dsdl/schematron"><ns prefix="s" uri="urn:ietf:params:xml:ns:sieve"/>
			<pattern><rule context="s:action"><assert test="@name != 'discard'">never discard</assert></rule></pattern></schema>`,
	})
	expect(t, "validate .", console.ExitFindings, "bad.xml:1:", "2 files: 1 valid, 1 not valid; skipped 1 *.xml file")
	expect(t, "validate --with own.sch .", console.ExitFindings, "a.sieve:1:1", "never discard", "3 files: 1 valid, 2 not valid")
	expect(t, "validate --with missing.sch .", console.ExitError, "missing.sch")
}
