// Package mailrun converts messages and writes the results, for "sievexml mail".
package mailrun

import (
	"bytes"
	"fmt"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
)

// A Conversion is the work of one of the commands under "mail".
type Conversion struct {
	convert   func(name string, data []byte) ([]byte, diag.List)
	kind      output.Kind
	extension string
}

// The conversions.
var (
	ToXML = Conversion{email.ToXML, output.EmailXML, ".xml"}
	ToEML = Conversion{email.ToEML, output.Message, ".eml"}
	ToRDF = Conversion{email.ToRDF, output.RDF, ".rdf"}
)

// Find lists the inputs that paths stand for. It passes over the documents
// in the output folder, which are what an earlier run wrote there.
func (to Conversion) Find(c *console.Console, paths []string, outputPath string) []fileutil.Input {
	documents := batch.EmailXML
	if to.kind == output.Message {
		return batch.Find(c, paths, nil, documents)
	}
	if to.kind == output.EmailXML && outputPath != "" {
		folder := fileutil.Resolve(outputPath)
		documents.Matches = func(path string) bool {
			return batch.EmailXML.Matches(path) && !fileutil.Within(folder, fileutil.Resolve(path))
		}
	}
	return batch.Find(c, paths, nil, batch.Mail, documents)
}

// Run converts each message of the inputs that were found for paths, and sets the console's exit code.
func (to Conversion) Run(c *console.Console, paths []string, inputs []fileutil.Input, d *batch.Destination) {
	counts := batch.EachMessage(c, inputs, func(r *batch.MessageResult[[]byte]) {
		r.Value, r.Findings = to.convert(r.File.Name(), r.Data)
	}, func(r *batch.MessageResult[[]byte]) {
		err := to.write(d, r, len(inputs) > 1)
		if err != nil {
			c.PrintError(err)
		}
	})
	counts.PrintNotices(c, paths)
	if counts.Found() == 0 && len(inputs) > 0 {
		c.Fail(console.ExitError)
	}
}

func (to Conversion) write(d *batch.Destination, r *batch.MessageResult[[]byte], several bool) error {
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
