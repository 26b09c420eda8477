package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/transformrun"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func transformCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "transform", Usage: "run an XSLT stylesheet on filters, or show a filter as a web page", ArgsUsage: "[PATH...]",
		Description: "Folders are searched for filters. A file that is named may also be a message (*.eml) or any XML.\n" +
			"A result that is a filter is validated, and what the stylesheet did not change keeps its bytes.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "stylesheet", TakesFile: true, Usage: "run the XSLT 1.0 in `FILE`, or the built-in html"},
			&cli.GenericFlag{Name: "param", Value: paramsFlag{}, Usage: "set a parameter to a text, as `NAME=VALUE`; may be repeated"},
			&cli.StringFlag{Name: "to", Usage: "write a filter in this `SPELLING`, sieve or xml", DefaultText: "by OUT's extension, or the input's"},
			&cli.BoolFlag{Name: "write", Aliases: []string{"w"}, Usage: "rewrite the filters in place"},
			&cli.BoolFlag{Name: "diff", Usage: "show what -w would change; changes do not make the exit code 1"},
			&cli.BoolFlag{Name: "expect-same", Usage: "write nothing unless every result is proved to treat all mail as its input does"},
			outputFlag(), forceFlag(), encodingFlag(),
		},
		Action: func(c *cli.Context) error { return transformAction(s, c) },
	}
}

// paramsFlag is the value of --param. A slice flag would trim the white space from it.
type paramsFlag map[string]string

func (p paramsFlag) String() string { return "" }

func (p paramsFlag) Set(pair string) error {
	name, value, found := strings.Cut(pair, "=")
	if _, twice := p[name]; twice {
		return fmt.Errorf("%s is given twice", name)
	} else if !found || name == "" {
		return fmt.Errorf("write it as NAME=VALUE")
	}
	p[name] = value
	return nil
}

func transformAction(s *console.Console, c *cli.Context) error {
	paths, write, diff := pathsOr(c, fileutil.Stdin), c.Bool("write"), c.Bool("diff")
	options := transform.Options{Params: c.Generic("param").(paramsFlag), To: transform.Format(c.String("to"))}
	switch out := c.String("output"); {
	case c.String("stylesheet") == "":
		return usageError(c, "name a stylesheet, with --stylesheet FILE or --stylesheet html")
	case c.IsSet("to") && options.To != transform.Sieve && options.To != transform.XML:
		return usageError(c, "--to takes sieve or xml, not %q", options.To)
	case write && diff:
		return usageError(c, "give -w or --diff, not both")
	case (write || diff) && (c.IsSet("to") || c.IsSet("output")):
		return usageError(c, "-w and --diff keep each file's place and spelling, so they go without -o and --to")
	case write && slices.Contains(paths, fileutil.Stdin):
		return usageError(c, `-w cannot rewrite standard input; name the files, or "." for this folder`)
	case !c.IsSet("to") && parse.HasScriptExtension(out):
		options.To = transform.Sieve
	case !c.IsSet("to") && fileutil.HasExtension(out, ".xml"):
		options.To = transform.XML
	}
	style, err := transformrun.LoadStylesheet(s, c.String("stylesheet"), options.Params)
	if style == nil {
		return err
	}
	settings := config.NewFinder(xmlsupport.Libxml, nil, nil)
	var skip func(string) bool
	if write || diff {
		skip = batch.SkipIgnored(s, settings)
	}
	find := batch.Find
	if c.Bool("expect-same") {
		find = batch.FindSome
	}
	inputs := find(s, paths, skip, batch.Scripts, batch.XMLSieves, batch.Listed(settings))
	fallback, err := fallbackEncoding(c)
	if err != nil {
		return err
	}
	var expectSame *load.Repository
	if c.Bool("expect-same") {
		repository, err := newRepository(c)
		if err != nil {
			return err
		}
		expectSame = &repository
	}
	transformrun.Run(s, style, inputs, transformrun.Options{
		ExpectSame: expectSame,
		Transform:  options, Encoding: fallback, Write: write, Diff: diff, NeedsFilter: c.IsSet("to"), OutputPath: c.String("output"),
		Destination: newDestination(s, c, append(slices.Clip(inputs), fileutil.Input{Path: c.String("stylesheet")})),
	})
	return nil
}
