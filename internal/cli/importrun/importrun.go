// Package importrun is the work of "sievexml import".
package importrun

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/importer/gmail"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// Find lists the exports that paths stand for. In a folder it passes over those without
// rules, of which a Thunderbird profile has one for each account.
func Find(c *console.Console, paths []string, from importer.Format) []fileutil.Input {
	return batch.FindSome(c, paths, nil, batch.FileType{Name: "Gmail's filters in a *.xml; Thunderbird's in a *.dat", Matches: func(path string) bool {
		if !fileutil.HasExtension(path, ".xml", ".dat") {
			return false
		}
		head, err := fileutil.Input{Path: path}.Head(1 << 20)
		if err != nil {
			return true // so that it is reported
		}
		file, _ := xmldoc.Decode(path, head, nil)
		format := importer.Detect(file)
		hasRules := format == importer.Gmail && strings.Contains(file.Text, "schemas.google.com/apps/") ||
			format == importer.Thunderbird && strings.Contains(file.Text, "condition=")
		return hasRules && (from == "" || from == format)
	}})
}

type imported struct {
	filter []byte
	counts importer.Counts
}

// serverFor returns the server that an input is imported for. The settings are those that lint will use on the
// output. If there are none, they are the input's, and for standard output at last the current folder's.
func serverFor(finder *config.Finder, profile, input, out string) (*spec.Server, error) {
	places := []string{out, input}
	if out == "" {
		places = []string{input, fileutil.Stdin}
	}
	settings, err := finder.For(places[0])
	if err == nil && settings.Root == "" {
		settings, err = finder.For(places[1])
	}
	if err != nil {
		return nil, err
	}
	return spec.NewServer(settings.Server(profile, nil))
}

// Run imports each input into a filter of its own, and ends with the counts. The fallback may be nil.
// The profile, unless it is "", outranks that of the settings; the options need no server.
func Run(c *console.Console, inputs []fileutil.Input, fallback encoding.Encoding, d *batch.Destination, profile string, options importer.Options) {
	if len(inputs) > 1 && d.IsStdout() {
		c.PrintError(errors.New("each input becomes a filter of its own; name a folder for them with -o"))
		return
	}
	kind, extension := output.Script, ".sieve"
	options.Gmail = gmail.Translate
	if options.ToXML != nil {
		kind, extension = output.XMLSieve, ".xml"
	}
	finder, servers := config.NewFinder(xmlsupport.Libxml, nil, spec.Profiles()), map[string]*spec.Server{}
	for _, in := range inputs {
		server, err := serverFor(finder, profile, in.Path, d.Path(batch.WithExtension(in.Rel, extension)))
		if err != nil {
			batch.PrintLoadError(c, err)
			return
		}
		servers[in.Path] = server
	}
	var total importer.Counts
	batch.EachFile(c, inputs, fallback, func(in *batch.File) (r batch.Result[imported]) {
		file, findings := in.DecodeAsUTF8()
		if findings == nil {
			own := options
			own.Server = servers[in.Path]
			r.Value.filter, r.Value.counts, findings = importer.Import(file, own)
		}
		r.Findings = findings
		return r
	}, func(r batch.Result[imported]) {
		ok := r.File.PrintFindings(c, r.Findings)
		if !ok {
			return
		}
		err := d.Write(batch.Output{Source: r.File.Name(), Name: batch.WithExtension(r.File.Rel, extension), Kind: kind, Data: r.Value.filter})
		if err != nil {
			c.PrintError(err)
			return
		}
		total.Translated += r.Value.counts.Translated
		total.Approximated += r.Value.counts.Approximated
		total.SwitchedOff += r.Value.counts.SwitchedOff
		total.Disabled += r.Value.counts.Disabled
	})
	if total != (importer.Counts{}) {
		c.PrintMessage("%s", summary(total))
	}
	if total.SwitchedOff > 0 {
		c.Fail(console.ExitFindings)
	}
}

func summary(n importer.Counts) string {
	all := n.Translated + n.Approximated + n.SwitchedOff + n.Disabled
	text := fmt.Sprintf("%s: %d translated, %d approximated, %d switched off", report.Count(all, "rule"), n.Translated, n.Approximated, n.SwitchedOff+n.Disabled)
	if n.Disabled > 0 {
		text += fmt.Sprintf(" (%d of them disabled before)", n.Disabled)
	}
	return text
}
