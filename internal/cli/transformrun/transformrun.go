// Package transformrun runs a stylesheet on files and writes the results, for "sievexml transform".
package transformrun

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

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
	"github.com/sievexml/sievexml/internal/text/suggest"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/internal/xml/xslt"
	"github.com/sievexml/sievexml/sieve"
)

// Options say how to transform, and where the results go.
type Options struct {
	Transform transform.Options
	Encoding  encoding.Encoding
	// Write rewrites the inputs, and Diff prints what that would change. With neither, results go to Destination.
	Write, Diff bool
	Destination *batch.Destination
	// OutputPath is the destination as the user named it. If that is a script's name, only Sieve may go there.
	OutputPath string
	// NeedsFilter refuses a result that is not a filter.
	NeedsFilter bool
	// ExpectSame, unless nil, loads the filters, and nothing is written unless each result is proved to behave as its input does.
	ExpectSame *load.Repository
}

func (o *Options) inPlace() bool { return o.Write || o.Diff }

type result = batch.Result[transform.Result]

// Run transforms the inputs, and sets the console's exit code.
func Run(c *console.Console, style *xslt.Sheet, inputs []fileutil.Input, o Options) {
	changed, empty, printed := 0, 0, map[diag.Finding]bool{}
	o.Destination.Writer.EmptyHint = emptyHint
	apply := func(in *batch.File) (r result) {
		file, decodeErrors := in.DecodeAsUTF8()
		r.Value, r.Findings = transform.Apply(style, file, decodeErrors, o.Transform)
		o.Destination.Writer.Protect(r.Value.FilesRead...)
		if !r.Findings.HasErrors() {
			r.Err = o.checkKind(in.Name(), r.Value)
			if r.Err == nil && r.Value.InPlace {
				r.Value.Data, r.Err = o.saveFilter(in, file.Saved, r.Value.Data)
			}
		}
		return r
	}
	finish := func(r result) {
		in, out := r.File, r.Value
		if len(inputs) > 1 {
			r.Findings = attributeToInput(r.Findings, in.Name(), printed)
		}
		ok := in.PrintFindings(c, r.Findings)
		switch {
		case !ok || r.Err != nil:
		case !o.inPlace():
			name := batch.WithExtension(in.Rel, "."+string(out.Format))
			err := o.Destination.Write(batch.Output{Source: in.Name(), Name: name, Kind: kindOfResult(out), Data: out.Data})
			if err != nil {
				c.PrintError(err)
			} else if isEmpty(out) {
				empty++
			}
		case !bytes.Equal(out.Data, in.Saved):
			changed++
			if o.Diff {
				c.PrintResult(batch.UnifiedDiff(in.Name(), in.Saved, out.Data))
			}
		}
	}
	if o.ExpectSame == nil {
		batch.EachFile(c, inputs, o.Encoding, apply, finish)
	} else if !o.runIfSame(c, inputs, apply, finish) {
		return
	}
	if empty > 0 && empty == len(inputs) { // a report may well have nothing to say of some
		c.PrintMessage("sievexml: warning: %v. %s", output.ErrEmpty, emptyHint)
	}
	if count := report.Count(len(inputs), "file"); o.Write {
		c.PrintMessage("changed %d of %s", changed, count)
	} else if o.Diff {
		c.PrintMessage("%d of %s would change", changed, count)
	}
}

// LoadStylesheet compiles the stylesheet at a path, or the built-in "html", and checks that it has the
// parameters given. It is nil if that has failed, and the reason is printed or returned.
func LoadStylesheet(c *console.Console, path string, given map[string]string) (*xslt.Sheet, error) {
	var style *xslt.Sheet
	if path == "html" {
		style = xslt.HTML()
	} else {
		in, _, err := batch.Read(fileutil.Input{Path: path}, nil)
		if err != nil {
			return nil, fmt.Errorf("%w%s", err, suggest.Hint(path, []string{"html"}))
		}
		var findings diag.List
		style, findings = xslt.Compile(in.Name(), in.Saved)
		ok := in.PrintFindings(c, findings)
		if !ok {
			return nil, nil
		}
	}
	known := style.Params
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("the stylesheet has no parameter %q; it has: %s", name, cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return style, nil
}

// checkKind returns why a result is not of the kind that the options need, or nil.
func (o *Options) checkKind(input string, out transform.Result) error {
	switch {
	case !out.Filter && isEmpty(out) && (o.inPlace() || o.NeedsFilter || parse.HasScriptExtension(o.OutputPath) && out.Format != transform.Text):
		return fmt.Errorf("cannot transform %s: %w. %s", input, output.ErrEmpty, emptyHint)
	case o.inPlace() && !out.InPlace:
		return fmt.Errorf("cannot rewrite %s: -w and --diff need a filter both as the input and as the result; use -o for other results", input)
	case out.Filter:
		return nil
	case o.ExpectSame != nil:
		return fmt.Errorf("--expect-same is for filters, and the result for %s is not a <sieve> document", input)
	case o.NeedsFilter:
		return fmt.Errorf("--to is for filters, and the result for %s is not a <sieve> document", input)
	case !parse.HasScriptExtension(o.OutputPath):
		return nil
	case out.Format != transform.Text:
		return fmt.Errorf("cannot write %s: the result for %s is neither a <sieve> document nor text", o.OutputPath, input)
	}
	if _, findings := sieve.Parse("", string(out.Data)); findings.HasErrors() {
		return fmt.Errorf("cannot write %s: the text made of %s is not Sieve: line %d: %s", o.OutputPath, input, findings[0].Line, findings[0].Message)
	}
	return nil
}

// saveFilter returns a filter's new content in the input's encoding, and with Write puts it in the input's place.
func (o *Options) saveFilter(in *batch.File, old, data []byte) ([]byte, error) {
	if bytes.Equal(data, old) {
		return in.Saved, nil
	}
	saved := data
	var err error
	if file, _ := in.Decode(); file.Legacy() {
		saved, err = file.Encode(string(data))
	}
	if err == nil && o.inPlace() {
		err = o.Destination.Writer.CheckRewrite(old, data)
	}
	if err == nil && o.Write && o.ExpectSame == nil {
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
const emptyHint = `Most likely a name in the stylesheet lacks its namespace prefix: declare xmlns:s="` + xmlvalid.Namespace + `", and write s:control for control`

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
