package main

import (
	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xslt"
)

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
	return convertFiles(s, c, conversion{[]batch.FileType{batch.XMLSieves}, output.Script, ".sieve", func(file *source.File) ([]byte, diag.List) {
		return transform.ToSieve(file, style)
	}})
}
