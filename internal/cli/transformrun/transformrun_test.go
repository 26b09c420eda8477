package transformrun

import (
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/clitest"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestRun(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"a.sieve": "# \x80\ndiscard;\n",
		"keep.xsl": `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
			<template match="@*|node()"><copy><apply-templates select="@*|node()"/></copy></template>
			<template match="@name[. = 'discard']"><attribute name="name">keep</attribute></template></stylesheet>`,
	})
	command := func(stylesheet string, options Options) func(*console.Console) {
		return func(c *console.Console) {
			style, err := LoadStylesheet(c, stylesheet, options.Transform.Params)
			if style == nil {
				c.PrintError(err)
				return
			}
			inputs := []fileutil.Input{{Path: "a.sieve"}}
			options.Encoding, options.Destination = charmap.Windows1252, batch.NewDestination(c, options.OutputPath, false, inputs)
			Run(c, style, inputs, options)
		}
	}
	clitest.Expect(t, command("html", Options{Write: true}), console.ExitError, "cannot rewrite a.sieve")
	clitest.Expect(t, command("html", Options{OutputPath: "b.sieve"}), console.ExitError, "neither a <sieve> document nor text")
	clitest.Expect(t, command("keep.xsl", Options{Transform: transform.Options{Params: map[string]string{"x": ""}}}), console.ExitError, `no parameter "x"`)
	clitest.Expect(t, command("keep.xsl", Options{Diff: true}), console.ExitOK, "-discard;\n+keep;", "1 of 1 file would change")
	clitest.Expect(t, command("keep.xsl", Options{Write: true}), console.ExitOK, "changed 1 of 1 file")
	testgen.ExpectFile(t, "a.sieve", "# \x80\nkeep;\n")
}

func runOn(stylesheet string, force bool, options Options) func(*console.Console) {
	return func(c *console.Console) {
		style, _ := LoadStylesheet(c, stylesheet, nil)
		inputs := []fileutil.Input{{Path: "a.sieve"}}
		options.Destination = batch.NewDestination(c, options.OutputPath, force, inputs)
		Run(c, style, inputs, options)
	}
}

const stylesheetStart = `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">`

func TestWhatAStylesheetReadsIsNotReplaced(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"a.sieve": "keep;", "table.xml": "<table/>", "base.xsl": stylesheetStart + "</stylesheet>",
		"main.xsl": stylesheetStart + `<import href="base.xsl"/><template match="/"><copy-of select="document('table.xml')"/></template></stylesheet>`,
	})
	for _, path := range []string{"table.xml", "base.xsl"} {
		clitest.Expect(t, runOn("main.xsl", true, Options{OutputPath: path}), console.ExitError, "one of the inputs")
	}
}

func TestAnEmptyResultNamesItsLikelyCause(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"a.sieve": "keep;", "b.sieve": "keep;", "page.html": "<html/>",
		"s.xsl": stylesheetStart + `<template match="/"><copy-of select="sieve"/></template></stylesheet>`,
	})
	for _, options := range []Options{{Write: true}, {NeedsFilter: true}, {OutputPath: "b.sieve"}, {OutputPath: "page.html"}} {
		clitest.Expect(t, runOn("s.xsl", false, options), console.ExitError, "the result is empty", "namespace prefix")
	}
	clitest.Expect(t, runOn("s.xsl", false, Options{}), console.ExitOK, "warning: the result is empty", "namespace prefix")
}
