package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/internal/xml/xslt"
)

func transformCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "transform", Usage: "run an XSLT stylesheet on filters, or show a filter as a web page", ArgsUsage: "[PATH...]",
		Description: "Folders are searched for filters. A file that is named may also be a message (*.eml) or any XML.\n" +
			"A result that is a filter is validated, and what the stylesheet did not change keeps its bytes.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "stylesheet", TakesFile: true, Usage: "run the XSLT 1.0 in `FILE`, or the built-in html"},
			&cli.GenericFlag{Name: "param", Value: paramsFlag{}, Usage: "set a parameter to a text, as `NAME=VALUE`; may be repeated"},
			&cli.StringFlag{
				Name: "to", Usage: "write a filter in this `SPELLING`, sieve or xml", DefaultText: "by OUT's extension, or the input's",
			},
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
	style, err := loadStylesheet(s, c.String("stylesheet"), options.Params)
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
	t := &transformRun{
		console: s, options: options, encoding: fallback, write: write, diff: diff,
		needsFilter: c.IsSet("to"), outputPath: c.String("output"),
		destination: newDestination(s, c, append(slices.Clip(inputs), fileutil.Input{Path: c.String("stylesheet")})),
	}
	if c.Bool("expect-same") {
		repository, err := newRepository(c)
		if err != nil {
			return err
		}
		t.expectSame = &repository
	}
	t.run(style, inputs)
	return nil
}

// loadStylesheet compiles the stylesheet at a path, or the built-in "html", and checks that it has the
// parameters given. It is nil if that has failed, and the reason is printed or returned.
func loadStylesheet(s *console.Console, path string, given map[string]string) (*xslt.Sheet, error) {
	var style *xslt.Sheet
	if path == "html" {
		style = xslt.HTML()
	} else {
		in, _, err := batch.Read(fileutil.Input{Path: path}, nil)
		if err != nil {
			return nil, fmt.Errorf("%w%s", err, strutil.DidYouMean(path, []string{"html"}))
		}
		var findings diag.List
		style, findings = xslt.Compile(in.Name(), in.Saved)
		ok := in.PrintFindings(s, findings)
		if !ok {
			return nil, nil
		}
	}
	known := style.Params
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("the stylesheet has no parameter %q; it has: %s", name, cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return style, nil
}
