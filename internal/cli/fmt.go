package cli

import (
	"bytes"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/formatter"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func fmtCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "fmt", Usage: "lay out Sieve scripts and XML sieves in the one style", ArgsUsage: "[PATH...]",
		Description: "Without a flag, the result goes to standard output. A file that does not parse is left as it is.",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "write", Aliases: []string{"w"}, Usage: "rewrite the files in place"},
			&cli.BoolFlag{Name: "check", Usage: "list the files that would change, and exit with 1 if there are any"},
			&cli.BoolFlag{Name: "diff", Usage: "show what would change, and exit with 1 if anything would"},
			encodingFlag(),
		},
		Action: func(c *cli.Context) error { return formatAction(s, c) },
	}
}

func formatAction(s *console.Console, c *cli.Context) error {
	paths := pathsOr(c, fileutil.Stdin)
	write, check, diff := c.Bool("write"), c.Bool("check"), c.Bool("diff")
	switch {
	case write && (check || diff) || check && diff:
		return usageError(c, "give only one of -w, --check and --diff")
	case write && slices.Contains(paths, fileutil.Stdin):
		return usageError(c, `-w cannot rewrite standard input; name the files, or "." for this folder`)
	}
	fallback, err := fallbackEncoding(c)
	if err != nil {
		return err
	}
	prints := !write && !check && !diff
	settings := config.NewFinder(xmlsupport.Libxml, nil, nil)
	ignored := batch.SkipIgnored(s, settings)
	// An editor that asks for a file's new text would take no output for an empty file.
	skips := func(path string) bool { return (!prints || !slices.Contains(paths, path)) && ignored(path) }
	inputs := batch.Find(s, batch.WithParts(settings, paths), skips,
		batch.Scripts, batch.XMLSieves, batch.Parts(settings), batch.Listed(settings))
	inputs, untouched := batch.WholeParts(s, settings, inputs, fallback)
	changed := 0
	batch.EachFile(s, inputs, fallback, func(in *batch.File) batch.Result[[]byte] {
		if untouched[in.Path] {
			return batch.Result[[]byte]{Value: in.Saved}
		}
		return formatFile(in, write)
	}, func(r batch.Result[[]byte]) {
		if !prints && r.File.IsEmptyStdin() {
			s.PrintError(usageError(c, `nothing was checked; name the files, or "." for this folder`))
		}
		ok := r.File.PrintFindings(s, r.Findings)
		if !ok || r.Err != nil || !prints && bytes.Equal(r.Value, r.File.Saved) {
			return
		}
		changed++
		switch {
		case prints:
			s.PrintResult(r.Value)
		case check:
			s.ClearProgress()
			s.Print(escape.Line(r.File.Name()) + "\n")
		case diff:
			s.PrintResult(batch.UnifiedDiff(r.File.Name(), r.File.Saved, r.Value))
		}
	})
	if changed > 0 && write {
		s.PrintMessage("formatted %d of %s", changed, report.Count(len(inputs), "file"))
	} else if changed > 0 && !prints {
		s.PrintMessage(`%d of %s would change; "sievexml fmt -w" formats them`, changed, report.Count(len(inputs), "file"))
		s.Fail(console.ExitFindings)
	}
	return nil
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
