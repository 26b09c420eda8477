package main

import (
	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/text/source"
)

// A conversion turns files of one type into another.
type conversion struct {
	from      []batch.FileType
	to        output.Kind
	extension string
	convert   func(*source.File) ([]byte, diag.List)
}

// convertFiles converts each input, and writes the results as -o says.
func convertFiles(s *console.Console, c *cli.Context, how conversion) error {
	inputs := batch.Find(s, pathsOr(c, fileutil.Stdin), nil, how.from...)
	fallback, err := fallbackEncoding(c)
	if err != nil {
		return err
	}
	d := newDestination(s, c, inputs)
	batch.EachFile(s, inputs, fallback, func(in *batch.File) (r batch.Result[[]byte]) {
		file, findings := in.Decode()
		if findings == nil {
			r.Value, findings = how.convert(file)
		}
		r.Findings = findings
		return r
	}, func(r batch.Result[[]byte]) {
		ok := r.File.PrintFindings(s, r.Findings)
		if !ok {
			return
		}
		name := batch.WithExtension(r.File.Rel, how.extension)
		if err := d.Write(batch.Output{Source: r.File.Name(), Name: name, Kind: how.to, Data: r.Value}); err != nil {
			s.PrintError(err)
		}
	})
	return nil
}
