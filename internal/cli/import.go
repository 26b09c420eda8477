package cli

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/importer/gmail"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func importCommand(s *console.Console) *cli.Command {
	me := new(repeatedFlag)
	return &cli.Command{
		Name: "import", Usage: "convert the filters of Gmail or Thunderbird to Sieve", ArgsUsage: "[PATH...]",
		Description: "Reads Gmail's mailFilters.xml or Thunderbird's msgFilterRules.dat. A rule whose condition has no\n" +
			"counterpart is written switched off; the exit code is then 1, and the filter is still written.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "read the format `NAME`: gmail, thunderbird", DefaultText: "told by the content"},
			&cli.StringFlag{
				Name: "to", Usage: "write the filter as `FORMAT`: sieve, xml", DefaultText: "xml for an output *.xml, else sieve",
			},
			&cli.StringFlag{Name: "profile", Usage: "write for the server `NAME`: " + strings.Join(spec.Profiles(), ", ")},
			&cli.StringFlag{Name: "separator", Value: "/", Usage: "put `CHAR` between the levels of a folder's name"},
			&cli.StringFlag{Name: "trash", Value: "Trash", Usage: "file deleted mail into `FOLDER`"},
			&cli.StringFlag{Name: "archive", Value: "Archive", Usage: "file mail that Gmail archives without a label into `FOLDER`"},
			&cli.GenericFlag{Name: "me", Value: me, Usage: "let \"me\" in a Gmail search stand for `ADDRESS`; may be repeated"},
			outputFlag(), forceFlag(), encodingFlag(),
		},
		Action: func(c *cli.Context) error { return importAction(s, c, *me) },
	}
}

type imported struct {
	filter []byte
	counts importer.Counts
}

// importAction imports each input into a filter of its own, and ends with the counts.
func importAction(s *console.Console, c *cli.Context, me []string) error {
	options, err := importOptions(c, me)
	if err != nil {
		return err
	}
	fallback, err := fallbackEncoding(c)
	if err != nil {
		return err
	}
	inputs := findExports(s, pathsOr(c, fileutil.Stdin), options.From)
	if len(inputs) == 0 {
		s.Fail(console.ExitError)
	}
	d := newDestination(s, c, inputs)
	if len(inputs) > 1 && d.IsStdout() {
		return errors.New("each input becomes a filter of its own; name a folder for them with -o")
	}
	kind, extension := output.Script, ".sieve"
	if options.ToXML != nil {
		kind, extension = output.XMLSieve, ".xml"
	}
	finder, servers := config.NewFinder(xmlsupport.Libxml, nil, spec.Profiles()), map[string]*spec.Server{}
	for _, in := range inputs {
		server, err := serverFor(finder, c.String("profile"), in.Path, d.Path(batch.WithExtension(in.Rel, extension)))
		if err != nil {
			batch.PrintLoadError(s, err)
			return nil
		}
		servers[in.Path] = server
	}
	var total importer.Counts
	batch.EachFile(s, inputs, fallback, func(in *batch.File) (r batch.Result[imported]) {
		file, findings := in.DecodeAsUTF8()
		if findings == nil {
			own := options
			own.Server = servers[in.Path]
			r.Value.filter, r.Value.counts, findings = importer.Import(file, own)
		}
		r.Findings = findings
		return r
	}, func(r batch.Result[imported]) {
		ok := r.File.PrintFindings(s, r.Findings)
		if !ok {
			return
		}
		err := d.Write(batch.Output{
			Source: r.File.Name(), Name: batch.WithExtension(r.File.Rel, extension), Kind: kind, Data: r.Value.filter,
		})
		if err != nil {
			s.PrintError(err)
			return
		}
		total.Translated += r.Value.counts.Translated
		total.Approximated += r.Value.counts.Approximated
		total.SwitchedOff += r.Value.counts.SwitchedOff
		total.Disabled += r.Value.counts.Disabled
	})
	if total != (importer.Counts{}) {
		s.PrintMessage("%s", importSummary(total))
	}
	if total.SwitchedOff > 0 {
		s.Fail(console.ExitFindings)
	}
	return nil
}

func importSummary(n importer.Counts) string {
	all := n.Translated + n.Approximated + n.SwitchedOff + n.Disabled
	text := fmt.Sprintf("%s: %d translated, %d approximated, %d switched off",
		report.Count(all, "rule"), n.Translated, n.Approximated, n.SwitchedOff+n.Disabled)
	if n.Disabled > 0 {
		text += fmt.Sprintf(" (%d of them disabled before)", n.Disabled)
	}
	return text
}

func importOptions(c *cli.Context, me []string) (o importer.Options, err error) {
	o.From, o.Gmail = importer.Format(c.String("from")), gmail.Translate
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
