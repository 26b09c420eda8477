package main

import (
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/importrun"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
)

func importCommand(s *console.Console) *cli.Command {
	me := new(repeatedFlag)
	return &cli.Command{
		Name: "import", Usage: "convert the filters of Gmail or Thunderbird to Sieve", ArgsUsage: "[PATH...]",
		Description: "Reads Gmail's mailFilters.xml or Thunderbird's msgFilterRules.dat. A rule whose condition has no\n" +
			"counterpart is written switched off; the exit code is then 1, and the filter is still written.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "read the format `NAME`: gmail, thunderbird", DefaultText: "told by the content"},
			&cli.StringFlag{Name: "to", Usage: "write the filter as `FORMAT`: sieve, xml", DefaultText: "xml for an output *.xml, else sieve"},
			&cli.StringFlag{Name: "profile", Usage: "write for the server `NAME`: " + strings.Join(spec.Profiles(), ", ")},
			&cli.StringFlag{Name: "separator", Value: "/", Usage: "put `CHAR` between the levels of a folder's name"},
			&cli.StringFlag{Name: "trash", Value: "Trash", Usage: "file deleted mail into `FOLDER`"},
			&cli.StringFlag{Name: "archive", Value: "Archive", Usage: "file mail that Gmail archives without a label into `FOLDER`"},
			&cli.GenericFlag{Name: "me", Value: me, Usage: "let \"me\" in a Gmail search stand for `ADDRESS`; may be repeated"},
			outputFlag(), forceFlag(), encodingFlag(),
		},
		Action: func(c *cli.Context) error {
			options, err := importOptions(c, *me)
			if err != nil {
				return err
			}
			fallback, err := fallbackEncoding(c)
			if err != nil {
				return err
			}
			inputs := importrun.Find(s, pathsOr(c, fileutil.Stdin), options.From)
			if len(inputs) == 0 {
				s.Fail(console.ExitError)
			}
			importrun.Run(s, inputs, fallback, newDestination(s, c, inputs), c.String("profile"), options)
			return nil
		},
	}
}

func importOptions(c *cli.Context, me []string) (o importer.Options, err error) {
	o.From = importer.Format(c.String("from"))
	asXML := c.String("to") == "xml"
	if !c.IsSet("to") {
		asXML = fileutil.HasExtension(c.String("output"), ".xml")
	}
	if asXML {
		o.ToXML = transform.ToXML
	}
	o.Separator, o.Trash, o.Archive = c.String("separator"), c.String("trash"), c.String("archive")
	isName := func(text string) bool {
		return strings.TrimSpace(text) != "" && utf8.ValidString(text) && !rule.HasControl(text)
	}
	switch {
	case o.From != "" && o.From != importer.Gmail && o.From != importer.Thunderbird:
		return o, usageError(c, "--from takes gmail or thunderbird")
	case c.IsSet("to") && !asXML && c.String("to") != "sieve":
		return o, usageError(c, "--to takes sieve or xml")
	case !isName(o.Separator) || utf8.RuneCountInString(o.Separator) != 1:
		return o, usageError(c, "--separator takes one character, such as / or .")
	case !isName(o.Trash) || !isName(o.Archive):
		return o, usageError(c, "--trash and --archive take the name of a folder")
	}
	for _, text := range me {
		mailbox, err := address.ParseOutbound(text)
		if err != nil {
			return o, usageError(c, "--me takes one address, such as ann@example.com")
		}
		o.Me = append(o.Me, mailbox.String())
	}
	_, err = spec.NewServer(c.String("profile"), nil)
	return o, err
}
