package cli

import (
	"bytes"
	"fmt"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/internal/xml/xslt"
	"github.com/sievexml/sievexml/sieve"
)

// A transformRun is one call of "sievexml transform".
type transformRun struct {
	console  *console.Console
	options  transform.Options
	encoding encoding.Encoding
	// write rewrites the inputs, and diff prints what that would change. With neither, results go to destination.
	write, diff bool
	destination *batch.Destination
	// outputPath is the destination as the user named it. If that is a script's name, only Sieve may go there.
	outputPath string
	// needsFilter refuses a result that is not a filter.
	needsFilter bool
	// expectSame loads the filters for --expect-same. It is nil without that flag.
	expectSame *load.Repository
}

func (t *transformRun) inPlace() bool { return t.write || t.diff }

type transformResult = batch.Result[transform.Result]

func (t *transformRun) run(style *xslt.Sheet, inputs []fileutil.Input) {
	s := t.console
	changed, empty, printed := 0, 0, map[diag.Finding]bool{}
	t.destination.Writer.EmptyHint = emptyHint
	apply := func(in *batch.File) (r transformResult) {
		file, decodeErrors := in.DecodeAsUTF8()
		r.Value, r.Findings = transform.Apply(style, file, decodeErrors, t.options)
		t.destination.Writer.Protect(r.Value.FilesRead...)
		if !r.Findings.HasErrors() {
			r.Err = t.checkKind(in.Name(), r.Value)
			if r.Err == nil && r.Value.InPlace {
				r.Value.Data, r.Err = t.saveFilter(in, file.Saved, r.Value.Data)
			}
		}
		return r
	}
	finish := func(r transformResult) {
		in, out := r.File, r.Value
		if len(inputs) > 1 {
			r.Findings = attributeToInput(r.Findings, in.Name(), printed)
		}
		ok := in.PrintFindings(s, r.Findings)
		switch {
		case !ok || r.Err != nil:
		case !t.inPlace():
			name := batch.WithExtension(in.Rel, "."+string(out.Format))
			err := t.destination.Write(batch.Output{Source: in.Name(), Name: name, Kind: kindOfResult(out), Data: out.Data})
			if err != nil {
				s.PrintError(err)
			} else if isEmpty(out) {
				empty++
			}
		case !bytes.Equal(out.Data, in.Saved):
			changed++
			if t.diff {
				s.PrintResult(batch.UnifiedDiff(in.Name(), in.Saved, out.Data))
			}
		}
	}
	if t.expectSame == nil {
		batch.EachFile(s, inputs, t.encoding, apply, finish)
	} else if !t.runIfSame(inputs, apply, finish) {
		return
	}
	if empty > 0 && empty == len(inputs) { // a report may well have nothing to say of some
		s.PrintMessage("sievexml: warning: %v. %s", output.ErrEmpty, emptyHint)
	}
	if count := report.Count(len(inputs), "file"); t.write {
		s.PrintMessage("changed %d of %s", changed, count)
	} else if t.diff {
		s.PrintMessage("%d of %s would change", changed, count)
	}
}

// checkKind returns why a result is not of the kind that the options need, or nil.
func (t *transformRun) checkKind(input string, out transform.Result) error {
	switch {
	case !out.Filter && isEmpty(out) &&
		(t.inPlace() || t.needsFilter || parse.HasScriptExtension(t.outputPath) && out.Format != transform.Text):
		return fmt.Errorf("cannot transform %s: %w. %s", input, output.ErrEmpty, emptyHint)
	case t.inPlace() && !out.InPlace:
		return fmt.Errorf("cannot rewrite %s: -w and --diff need a filter both as the input and as the result; use -o for other results",
			input)
	case out.Filter:
		return nil
	case t.expectSame != nil:
		return fmt.Errorf("--expect-same is for filters, and the result for %s is not a <sieve> document", input)
	case t.needsFilter:
		return fmt.Errorf("--to is for filters, and the result for %s is not a <sieve> document", input)
	case !parse.HasScriptExtension(t.outputPath):
		return nil
	case out.Format != transform.Text:
		return fmt.Errorf("cannot write %s: the result for %s is neither a <sieve> document nor text", t.outputPath, input)
	}
	if _, findings := sieve.Parse("", string(out.Data)); findings.HasErrors() {
		return fmt.Errorf("cannot write %s: the text made of %s is not Sieve: line %d: %s",
			t.outputPath, input, findings[0].Line, findings[0].Message)
	}
	return nil
}

// saveFilter returns a filter's new content in the input's encoding, and with Write puts it in the input's place.
func (t *transformRun) saveFilter(in *batch.File, old, data []byte) ([]byte, error) {
	if bytes.Equal(data, old) {
		return in.Saved, nil
	}
	saved := data
	var err error
	if file, _ := in.Decode(); file.Legacy() {
		saved, err = file.Encode(string(data))
	}
	if err == nil && t.inPlace() {
		err = t.destination.Writer.CheckRewrite(old, data)
	}
	if err == nil && t.write && t.expectSame == nil {
		err = output.Rewrite(in.Path, in.Saved, saved)
	}
	if err != nil {
		return nil, batch.WriteError(in.Name(), err)
	}
	return saved, nil
}

func kindOfResult(out transform.Result) output.Kind {
	if out.Filter && out.Format == transform.XML {
		return output.XMLSieve
	}
	return map[transform.Format]output.Kind{
		transform.Sieve: output.Script, transform.XML: output.XML, transform.HTML: output.HTML, transform.Text: output.Text,
	}[out.Format]
}

// emptyHint says why stylesheets usually give an empty result.
const emptyHint = `Most likely a name in the stylesheet lacks its namespace prefix: declare xmlns:s="` +
	xmlvalid.Namespace + `", and write s:control for control`

// isEmpty spares a long result the decoding.
func isEmpty(out transform.Result) bool { return len(out.Data) < 4<<10 && output.IsBlank(out.Data) }

// attributeToInput says which input a finding in the stylesheet is about, and leaves out a warning that was printed before.
func attributeToInput(findings diag.List, input string, printed map[diag.Finding]bool) (kept diag.List) {
	for _, f := range findings {
		switch {
		case f.File == input:
		case f.Severity != diag.Warning:
			f.Message += "\nwhile transforming " + input
		case printed[f]:
			continue
		default:
			printed[f] = true
		}
		kept = append(kept, f)
	}
	return kept
}
