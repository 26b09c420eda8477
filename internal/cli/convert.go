package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/internal/xml/xslt"
)

// A conversion turns files of one type into another.
type conversion struct {
	from      []batch.FileType
	to        output.Kind
	extension string
	convert   func(*source.File) ([]byte, diag.List)
}

// convertFiles converts each input, and writes the results as -o says.
func convertFiles(s *console.Console, c *cli.Context, how conversion) error {
	inputs := batch.Find(s, pathsOr(c, fileutil.Stdin), nil, how.from...)
	fallback, err := fallbackEncoding(c)
	if err != nil {
		return err
	}
	d := newDestination(s, c, inputs)
	batch.EachFile(s, inputs, fallback, func(in *batch.File) (r batch.Result[[]byte]) {
		file, findings := in.Decode()
		if findings == nil {
			r.Value, findings = how.convert(file)
		}
		r.Findings = findings
		return r
	}, func(r batch.Result[[]byte]) {
		ok := r.File.PrintFindings(s, r.Findings)
		if !ok {
			return
		}
		name := batch.WithExtension(r.File.Rel, how.extension)
		if err := d.Write(batch.Output{Source: r.File.Name(), Name: name, Kind: how.to, Data: r.Value}); err != nil {
			s.PrintError(err)
		}
	})
	return nil
}

func toXMLCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "to-xml", Usage: "convert Sieve scripts to the XML of RFC 5784", ArgsUsage: "[PATH...]",
		Flags: []cli.Flag{outputFlag(), forceFlag(), encodingFlag()},
		Action: func(c *cli.Context) error {
			scripts := []batch.FileType{batch.Scripts, batch.Listed(config.NewFinder(xmlsupport.Libxml, nil, nil))}
			return convertFiles(s, c, conversion{scripts, output.XMLSieve, ".xml", transform.ToXML})
		},
	}
}

func toSieveCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "to-sieve", Usage: "convert XML sieves to Sieve scripts", ArgsUsage: "[PATH...]",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "exact", Usage: "run RFC 5784's stylesheet untouched, and warn where its output is wrong"},
			&cli.BoolFlag{Name: "pretty", Usage: "write the script as a person would"},
			outputFlag(), forceFlag(),
		},
		Action: func(c *cli.Context) error { return toSieveAction(s, c) },
	}
}

func toSieveAction(s *console.Console, c *cli.Context) error {
	style := transform.Corrected
	switch {
	case c.Bool("exact") && c.Bool("pretty"):
		return usageError(c, "give --exact or --pretty, not both")
	case c.Bool("exact"):
		style = transform.Exact
	case c.Bool("pretty"):
		style = transform.Pretty
	default:
		go xslt.Corrected() // compiles while the first file is read and checked
	}
	toSieve := func(file *source.File) ([]byte, diag.List) { return transform.ToSieve(file, style) }
	return convertFiles(s, c, conversion{[]batch.FileType{batch.XMLSieves}, output.Script, ".sieve", toSieve})
}
