// Package fmtrun formats files and writes or reports the results, for "sievexml fmt".
package fmtrun

import (
	"bytes"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/formatter"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/termutil"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// Options say what to format, and what to do with the results.
type Options struct {
	Paths    []string
	Encoding encoding.Encoding
	// Write rewrites the files that change, Check lists them, and Diff prints a patch. With none, the results are printed.
	Write, Check, Diff bool
	// NoInput is the error for an empty standard input, which must not pass a check.
	NoInput error
}

// Run formats the files, and sets the console's exit code.
func Run(c *console.Console, o Options) {
	prints := !o.Write && !o.Check && !o.Diff
	settings := config.NewFinder(xmlsupport.Libxml, nil, nil)
	ignored := batch.SkipIgnored(c, settings)
	// An editor that asks for a file's new text would take no output for an empty file.
	skips := func(path string) bool { return (!prints || !slices.Contains(o.Paths, path)) && ignored(path) }
	inputs, changed := batch.Find(c, batch.WithParts(settings, o.Paths), skips, batch.Scripts, batch.XMLSieves, batch.Parts(settings), batch.Listed(settings)), 0
	inputs, untouched := batch.WholeParts(c, settings, inputs, o.Encoding)
	batch.EachFile(c, inputs, o.Encoding, func(in *batch.File) batch.Result[[]byte] {
		if untouched[in.Path] {
			return batch.Result[[]byte]{Value: in.Saved}
		}
		return formatFile(in, o.Write)
	}, func(r batch.Result[[]byte]) {
		if !prints && r.File.IsEmptyStdin() {
			c.PrintError(o.NoInput)
		}
		ok := r.File.PrintFindings(c, r.Findings)
		if !ok || r.Err != nil || !prints && bytes.Equal(r.Value, r.File.Saved) {
			return
		}
		changed++
		switch {
		case prints:
			c.PrintResult(r.Value)
		case o.Check:
			c.ClearProgress()
			c.Print(termutil.EscapeLine(r.File.Name()) + "\n")
		case o.Diff:
			c.PrintResult(batch.UnifiedDiff(r.File.Name(), r.File.Saved, r.Value))
		}
	})
	if changed > 0 && o.Write {
		c.PrintMessage("formatted %d of %s", changed, report.Count(len(inputs), "file"))
	} else if changed > 0 && !prints {
		c.PrintMessage(`%d of %s would change; "sievexml fmt -w" formats them`, changed, report.Count(len(inputs), "file"))
		c.Fail(console.ExitFindings)
	}
}

func formatFile(in *batch.File, write bool) (r batch.Result[[]byte]) {
	file, findings := in.Decode()
	if findings != nil {
		r.Findings = findings
		return r
	}
	r.Value, r.Findings = formatter.File(xmlsupport.Libxml, file)
	if write && !r.Findings.HasErrors() && !bytes.Equal(r.Value, in.Saved) {
		if err := output.Rewrite(in.Path, in.Saved, r.Value); err != nil {
			r.Err = batch.WriteError(in.Path, err)
		}
	}
	return r
}
