package cli

import (
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestTransform(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"a.sieve": "# \x80\ndiscard;\n",
		"keep.xsl": `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
			<template match="@*|node()"><copy><apply-templates select="@*|node()"/></copy></template>
			<template match="@name[. = 'discard']"><attribute name="name">keep</attribute></template></stylesheet>`,
	})
	const with = "transform a.sieve --encoding windows-1252 --stylesheet "
	expect(t, with+"html -w", console.ExitError, "cannot rewrite a.sieve")
	expect(t, with+"html -o b.sieve", console.ExitError, "neither a <sieve> document nor text")
	expect(t, with+"keep.xsl --param x=", console.ExitError, `no parameter "x"`)
	expect(t, with+"keep.xsl --diff", console.ExitOK, "-discard;\n+keep;", "1 of 1 file would change")
	expect(t, with+"keep.xsl -w", console.ExitOK, "changed 1 of 1 file")
	testgen.ExpectFile(t, "a.sieve", "# \x80\nkeep;\n")
}

const stylesheetStart = `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">`

func TestWhatAStylesheetReadsIsNotReplaced(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"a.sieve": "keep;", "table.xml": "<table/>", "base.xsl": stylesheetStart + "</stylesheet>",
		"main.xsl": stylesheetStart +
			`<import href="base.xsl"/><template match="/"><copy-of select="document('table.xml')"/></template></stylesheet>`,
	})
	for _, path := range []string{"table.xml", "base.xsl"} {
		expect(t, "transform a.sieve --stylesheet main.xsl --force -o "+path, console.ExitError, "one of the inputs")
	}
}

func TestAnEmptyResultNamesItsLikelyCause(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"a.sieve": "keep;", "b.sieve": "keep;", "page.html": "<html/>",
		"s.xsl": stylesheetStart + `<template match="/"><copy-of select="sieve"/></template></stylesheet>`,
	})
	for _, flags := range []string{"-w", "--to sieve", "-o b.sieve", "-o page.html"} {
		expect(t, "transform a.sieve --stylesheet s.xsl "+flags, console.ExitError, "the result is empty", "namespace prefix")
	}
	expect(t, "transform a.sieve --stylesheet s.xsl", console.ExitOK, "warning: the result is empty", "namespace prefix")
}
