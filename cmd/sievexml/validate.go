package main

import (
	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/validaterun"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

func validateCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "validate", Usage: "check XML sieves and Email+XML against their schemas", ArgsUsage: "[PATH...]",
		Description: "With a schema of your own, from --with or the nearest .sievexml.yaml, it checks Sieve scripts too.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "schema", Value: "both", Usage: "check against `SCHEMA`: both, xsd or rng"},
			&cli.GenericFlag{Name: "with", Value: &repeatedFlag{}, Usage: "also check against your own `SCHEMA`, a .xsd, .rng or .sch file; may be repeated"},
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
	own := validaterun.NewUserSchemas(s, config.NewFinder(xmlsupport.Libxml, nil, nil), *c.Generic("with").(*repeatedFlag))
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
	validaterun.Run(s, reporter, own, validaterun.Options{
		Paths: pathsOr(c, fileutil.Stdin), Encoding: fallback, Schema: schema, Summary: c.String("format") == "text",
	})
	return nil
}
