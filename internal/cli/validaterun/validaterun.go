// Package validaterun checks files against the standard schemas and the user's own, for "sievexml validate".
package validaterun

import (
	"fmt"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/xml/userschema"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// Options say which files to check, and against which of the standard schemas.
type Options struct {
	Paths    []string
	Encoding encoding.Encoding
	Schema   xmlvalid.Set
	// Summary asks for a last line with the counts.
	Summary bool
}

// Run checks the files and closes the reporter.
func Run(c *console.Console, reporter *console.Reporter, own *UserSchemas, options Options) {
	inputs, skipped := findDocuments(c, options.Paths, own)
	if len(inputs) == 0 && len(own.given) > 0 { // the schemas asked for have checked nothing
		c.Fail(console.ExitError)
	}
	batch.EachFile(c, inputs, options.Encoding, func(in *batch.File) batch.Result[struct{}] {
		file, decodeErrors := in.DecodeAsUTF8()
		return batch.Result[struct{}]{Findings: userschema.Validate(file, decodeErrors, options.Schema, own.byPath[in.Path])}
	}, func(r batch.Result[struct{}]) { reporter.Add(r.File.Unit(r.Findings)) })
	reporter.Close()
	if reporter.Units+skipped > 0 && options.Summary {
		summary := fmt.Sprintf("%s: %d valid, %d not valid", report.Count(reporter.Units, "file"), reporter.Units-reporter.Failed, reporter.Failed)
		if skipped > 0 {
			summary += fmt.Sprintf("; skipped %s whose root is neither a sieve nor a Message", report.Count(skipped, "*.xml file"))
		}
		c.PrintMessage("%s", summary)
	}
	if reporter.Units > 0 {
		own.warnOfUnused(c)
	}
}

// findDocuments also counts the *.xml files in folders that are of some other
// vocabulary, so that a sieve with a misspelt root does not go unnoticed.
func findDocuments(c *console.Console, paths []string, own *UserSchemas) (inputs []fileutil.Input, skipped int) {
	others := map[string]bool{}
	checkedScripts := batch.FileType{Name: "with a schema of your own, " + batch.Scripts.Name, Matches: func(path string) bool {
		return parse.HasScriptExtension(path) && own.applyTo(path)
	}}
	inputs = batch.Find(c, paths, nil, batch.XMLSieves, batch.FileType{Name: batch.EmailXML.Name, Matches: func(path string) bool {
		wanted := batch.EmailXML.Matches(path)
		if !wanted && fileutil.HasExtension(path, ".xml") {
			others[fileutil.Resolve(path)] = true
		}
		return wanted
	}}, checkedScripts)
	inputs = slices.DeleteFunc(inputs, func(in fileutil.Input) bool { return in.Err == nil && !own.load(in.Path) })
	for _, in := range inputs {
		if !in.Walked && len(others) > 0 { // named as well, and so checked
			delete(others, fileutil.Resolve(in.Path))
		}
	}
	return inputs, len(others)
}
