package convert

import (
	"slices"

	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/xslt"
)

// A Stylesheet is compiled XSLT 1.0, with EXSLT. It may import
// sievexml:html.xsl, sievexml:corrected.xsl and sievexml:rfc5784.xsl, and read
// the files in and below its own folder and the input's. It writes no file and
// opens no connection. Get one from [CompileStylesheet] or [HTMLStylesheet]: the
// zero value cannot be used.
type Stylesheet struct{ sheet *xslt.Sheet }

// CompileStylesheet compiles the bytes of a file. Here and in
// [Stylesheet.Transform], a name that is a file's path also opens its folder to
// the stylesheet. If the findings have errors, the stylesheet is nil.
func CompileStylesheet(name string, data []byte) (*Stylesheet, diag.List) {
	compiled, findings := xslt.Compile(name, data)
	if compiled == nil {
		return nil, findings
	}
	return &Stylesheet{compiled}, findings
}

// HTMLStylesheet returns the stylesheet that renders a filter as one
// self-contained page, for someone who does not read Sieve.
func HTMLStylesheet() *Stylesheet { return &Stylesheet{xslt.HTML()} }

// Params returns the names of the stylesheet's parameters, sorted.
func (s *Stylesheet) Params() []string { return slices.Clone(s.sheet.Params) }

// A Format is a kind of result. Its value is the usual extension of such a file, without the dot.
type Format string

// The formats. The first two are the formats of a filter.
const (
	Sieve Format = "sieve"
	XML   Format = "xml"
	HTML  Format = "html"
	Text  Format = "txt"
)

// String returns the format's value.
func (f Format) String() string { return string(f) }

// TransformOptions holds the settings of [Stylesheet.Transform].
type TransformOptions struct {
	// Params gives values to parameters, as text and never as expressions. The
	// parameter "filename" is the input's name, unless it is given here. A name
	// that is not among [Stylesheet.Params] has no effect.
	Params map[string]string
	// To is the format of a result that is a filter: [Sieve], [XML], or "" for the input's.
	To Format
}

// A Result is what a stylesheet made of one input.
type Result struct {
	Data   []byte
	Format Format
	// Filter says that the result is a valid filter.
	Filter bool
	// InPlace says that the input is one too, in the same format, so that Data can take
	// its place. What the stylesheet did not change, which may be all, has the input's own bytes.
	InPlace bool
}

// Transform runs the stylesheet on a Sieve script, a message or any XML. It sees a
// script as [ToXML] writes it, and a message as Email+XML. An xsl:message is a finding.
// A result that is a filter is validated, and a warning tells of each error for which
// a server would refuse it, unless the input had that error too.
func (s *Stylesheet) Transform(name string, data []byte, options TransformOptions) (Result, diag.List) {
	file, decodeErrors := xmldoc.Decode(name, data, nil)
	result, findings := transform.Apply(s.sheet, file, decodeErrors, transform.Options{
		Params: options.Params, To: transform.Format(options.To),
	})
	return Result{Data: result.Data, Format: Format(result.Format), Filter: result.Filter, InPlace: result.InPlace}, findings
}
