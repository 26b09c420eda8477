package cli

import (
	"bytes"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
)

func mailCommand(s *console.Console) *cli.Command {
	subcommand := func(name, usage string, to mailConversion) *cli.Command {
		return &cli.Command{
			Name: name, Usage: usage, ArgsUsage: "[PATH...]", Flags: []cli.Flag{outputFlag(), forceFlag()},
			Action: func(c *cli.Context) error { return to.action(s, c) },
		}
	}
	return &cli.Command{
		Name: "mail", Usage: "convert messages to and from Email+XML", Action: requireSubcommand,
		Subcommands: []*cli.Command{
			subcommand("to-xml", "convert messages to Email+XML, or upgrade an older document",
				mailConversion{email.ToXML, output.EmailXML, ".xml"}),
			subcommand("to-eml", "convert Email+XML to messages", mailConversion{email.ToEML, output.Message, ".eml"}),
			subcommand("to-rdf", "convert messages or Email+XML to RDF/XML", mailConversion{email.ToRDF, output.RDF, ".rdf"}),
		},
	}
}

// A mailConversion is the work of one of the commands under "mail".
type mailConversion struct {
	convert   func(name string, data []byte) ([]byte, diag.List)
	kind      output.Kind
	extension string
}

// find lists the inputs that paths stand for. It passes over the documents
// in the output folder, which are what an earlier run wrote there.
func (to mailConversion) find(s *console.Console, paths []string, outputPath string) []fileutil.Input {
	documents := batch.EmailXML
	if to.kind == output.Message {
		return batch.Find(s, paths, nil, documents)
	}
	if to.kind == output.EmailXML && outputPath != "" {
		folder := fileutil.Resolve(outputPath)
		documents.Matches = func(path string) bool {
			return batch.EmailXML.Matches(path) && !fileutil.Within(folder, fileutil.Resolve(path))
		}
	}
	return batch.Find(s, paths, nil, batch.Mail, documents)
}

func (to mailConversion) action(s *console.Console, c *cli.Context) error {
	paths := pathsOr(c, fileutil.Stdin)
	inputs := to.find(s, paths, c.String("output"))
	d := newDestination(s, c, inputs)
	counts := batch.EachMessage(s, inputs, func(r *batch.MessageResult[[]byte]) {
		r.Value, r.Findings = to.convert(r.File.Name(), r.Data)
	}, func(r *batch.MessageResult[[]byte]) {
		err := to.write(d, r, len(inputs) > 1)
		if err != nil {
			s.PrintError(err)
		}
	})
	counts.PrintNotices(s, paths)
	if counts.Found() == 0 && len(inputs) > 0 {
		s.Fail(console.ExitError)
	}
	return nil
}

func (to mailConversion) write(d *batch.Destination, r *batch.MessageResult[[]byte], several bool) error {
	data, extension := r.Value, to.extension
	switch {
	case to.kind == output.EmailXML && !bytes.HasPrefix(data, []byte("<")):
		extension = ".mime"
	case to.kind == output.Message && d.IsStdout() && several: // or nobody could tell them apart
		data = mailstore.Entry(data)
	}
	stem := r.Stem()
	if r.Number > 0 {
		stem, d.IsFolder = fmt.Sprintf("%s-%06d", stem, r.Number), true
	}
	return d.Write(batch.Output{Source: r.Name, Name: stem + extension, Kind: to.kind, Data: data})
}
