package cli

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/xml/userschema"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

func validateCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "validate", Usage: "check XML sieves and Email+XML against their schemas", ArgsUsage: "[PATH...]",
		Description: "With a schema of your own, from --with or the nearest .sievexml.yaml, it checks Sieve scripts too.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "schema", Value: "both", Usage: "check against `SCHEMA`: both, xsd or rng"},
			&cli.GenericFlag{
				Name: "with", Value: &repeatedFlag{},
				Usage: "also check against your own `SCHEMA`, a .xsd, .rng or .sch file; may be repeated",
			},
			formatFlag(),
			encodingFlag(),
		},
		Action: func(c *cli.Context) error { return validateAction(s, c) },
	}
}

func validateAction(s *console.Console, c *cli.Context) error {
	schema, ok := map[string]xmlvalid.Set{"both": xmlvalid.Both, "xsd": xmlvalid.XSD, "rng": xmlvalid.RelaxNG}[c.String("schema")]
	if !ok {
		return usageError(c, "--schema takes both, xsd or rng")
	}
	own := newUserSchemas(s, config.NewFinder(xmlsupport.Libxml, nil, nil), *c.Generic("with").(*repeatedFlag))
	if own == nil {
		return nil
	}
	reporter, err := newReporter(s, c, func(string) string { return "" })
	if err != nil {
		return err
	}
	fallback, err := fallbackEncoding(c)
	if err != nil {
		reporter.Close()
		return err
	}
	inputs, skipped := findDocuments(s, pathsOr(c, fileutil.Stdin), own)
	if len(inputs) == 0 && len(own.given) > 0 { // the schemas asked for have checked nothing
		s.Fail(console.ExitError)
	}
	batch.EachFile(s, inputs, fallback, func(in *batch.File) batch.Result[struct{}] {
		file, decodeErrors := in.DecodeAsUTF8()
		return batch.Result[struct{}]{Findings: userschema.Validate(file, decodeErrors, schema, own.byPath[in.Path])}
	}, func(r batch.Result[struct{}]) { reporter.Add(r.File.Unit(r.Findings)) })
	reporter.Close()
	if reporter.Units+skipped > 0 && c.String("format") == "text" {
		summary := fmt.Sprintf("%s: %d valid, %d not valid",
			report.Count(reporter.Units, "file"), reporter.Units-reporter.Failed, reporter.Failed)
		if skipped > 0 {
			summary += fmt.Sprintf("; skipped %s whose root is neither a sieve nor a Message", report.Count(skipped, "*.xml file"))
		}
		s.PrintMessage("%s", summary)
	}
	if reporter.Units > 0 {
		own.warnOfUnused(s)
	}
	return nil
}

// findDocuments also counts the *.xml files in folders that are of some other
// vocabulary, so that a sieve with a misspelt root does not go unnoticed.
func findDocuments(s *console.Console, paths []string, own *userSchemas) (inputs []fileutil.Input, skipped int) {
	others := map[string]bool{}
	checkedScripts := batch.FileType{Name: "with a schema of your own, " + batch.Scripts.Name, Matches: func(path string) bool {
		return parse.HasScriptExtension(path) && own.applyTo(path)
	}}
	inputs = batch.Find(s, paths, nil, batch.XMLSieves, batch.FileType{Name: batch.EmailXML.Name, Matches: func(path string) bool {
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
