package cli

import (
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// pathsOr returns a command's paths, or the one that stands in for none.
func pathsOr(c *cli.Context, otherwise string) []string {
	if c.Args().Present() {
		return c.Args().Slice()
	}
	return []string{otherwise}
}

func encodingFlag() cli.Flag {
	return &cli.StringFlag{Name: "encoding", Usage: "read scripts that are not UTF-8 in the encoding `NAME`, such as windows-1252"}
}

// fallbackEncoding returns the encoding that --encoding names, or nil.
func fallbackEncoding(c *cli.Context) (encoding.Encoding, error) {
	if !c.IsSet("encoding") {
		return nil, nil
	}
	return source.LookupEncoding(c.String("encoding"))
}

func outputFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "output", Aliases: []string{"o"}, TakesFile: true,
		Usage: "write to the file `OUT`, or with several inputs to that folder",
	}
}

func forceFlag() cli.Flag {
	return &cli.BoolFlag{Name: "force", Usage: "replace a file even if it holds another kind of content, or if the result is empty"}
}

// newDestination returns where -o sends the results.
func newDestination(s *console.Console, c *cli.Context, inputs []fileutil.Input) *batch.Destination {
	d := batch.NewDestination(s, c.String("output"), c.Bool("force"), inputs)
	d.IsFolder = d.IsFolder || c.NArg() > 1
	return d
}

func formatFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Value: "text", Usage: "write findings as `FORMAT`: " + strings.Join(report.Formats, ", ")}
}

// newReporter starts the report that --format asks for. describeRule gives the line about a rule that SARIF carries.
func newReporter(s *console.Console, c *cli.Context, describeRule func(rule string) string) (*console.Reporter, error) {
	return s.NewReporter(c.String("format"), report.Options{Command: c.Command.Name, Version: c.App.Version, Describe: describeRule})
}

// printSummary writes a report's last line, if there is one, to standard error.
func printSummary(s *console.Console, c *cli.Context, summary string) {
	if summary != "" && c.String("format") != "json" {
		s.PrintMessage("%s", summary)
	}
}

// repeatedFlag collects a flag's values. The help for a StringSliceFlag would name each flag twice.
type repeatedFlag []string

func (r *repeatedFlag) String() string { return "" }

func (r *repeatedFlag) Set(value string) error {
	*r = append(*r, value)
	return nil
}

// checkTextOrJSON is for a command whose --format has just these two values.
func checkTextOrJSON(c *cli.Context) error {
	if format := c.String("format"); format != "text" && format != "json" {
		return usageError(c, "--format takes text or json")
	}
	return nil
}

// loadFlags returns the flags that say how filters are loaded.
func loadFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "profile", Usage: "run as the server `NAME`: " + strings.Join(spec.Profiles(), ", ")},
		&cli.StringFlag{Name: "capabilities", Usage: "allow just the extensions in `LIST`, as in a server's SIEVE line"},
		encodingFlag(),
	}
}

func newRepository(c *cli.Context) (r load.Repository, err error) {
	r = load.Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, spec.Profiles()), Profile: c.String("profile")}
	if c.IsSet("capabilities") {
		r.Capabilities = spec.ParseCapabilities(c.String("capabilities"))
	}
	_, err = spec.NewServer(r.Profile, nil)
	if err == nil {
		r.Encoding, err = fallbackEncoding(c)
	}
	return r, err
}
