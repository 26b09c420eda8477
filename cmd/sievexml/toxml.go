package main

import (
	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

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
