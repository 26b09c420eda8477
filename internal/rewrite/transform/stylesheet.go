package transform

import (
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/source"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xslt"
)

// A Format is a kind of result. Its value is the usual extension of such a file, without the dot.
type Format string

// The formats. The first two are those of a filter.
const (
	Sieve Format = "sieve"
	XML   Format = "xml"
	HTML  Format = "html"
	Text  Format = "txt"
)

// Options holds the settings of [Apply], as convert.TransformOptions describes them.
type Options struct {
	Params map[string]string
	To     Format // for a result that is a filter; "" for the input's
}

// A Result is what a stylesheet made of one input.
type Result struct {
	Data    []byte
	Format  Format
	Filter  bool // it is a valid filter
	InPlace bool // the input is one too, in the same format, so that Data can take its place
	// FilesRead holds the paths of the files that the stylesheet has read, also if it failed.
	FilesRead []string
}

// Apply runs a stylesheet on a Sieve script, a message or any XML. The errors from
// decoding the file do not count for a message, which names its own character sets.
func Apply(sheet *xslt.Sheet, file *source.File, decodeErrors diag.List, options Options) (Result, diag.List) {
	in, findings := readInput(file, decodeErrors)
	if findings.HasErrors() {
		return Result{}, findings
	}
	defer in.doc.Free()
	params := map[string]string{"filename": xmlSafe(file.Name)}
	maps.Copy(params, options.Params)
	for _, key := range slices.Sorted(maps.Keys(params)) {
		if escape.IndexNonXML(key+params[key]) >= 0 {
			return Result{}, in.errorf("the parameter %s holds a control character or a byte that is not UTF-8, which XML cannot carry",
				key)
		}
	}
	out, reported := sheet.Apply(in.doc, params)
	if in.isFilter {
		findings = append(findings, sheet.FilterWarnings...)
	}
	findings = append(findings, reported...)
	var result Result
	switch {
	case findings.HasErrors():
	case out.Method == libxml.AsTree:
		var more diag.List
		result, more = in.writeFilter(string(out.Data), options.To)
		findings = append(findings, more...)
	default:
		result.Data = out.Data
		result.Format = map[libxml.Method]Format{libxml.AsXML: XML, libxml.AsHTML: HTML, libxml.AsText: Text}[out.Method]
	}
	result.FilesRead = out.FilesRead
	return result, findings
}

// xmlSafe puts U+FFFD for the characters that XML cannot hold.
func xmlSafe(text string) string {
	return strings.Map(func(r rune) rune {
		if escape.IndexNonXML(string(r)) >= 0 {
			return '\ufffd'
		}
		return r
	}, text)
}
