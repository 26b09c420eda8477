package xslt

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

const xsltNamespace = "http://www.w3.org/1999/XSL/Transform"

// A Sheet is a stylesheet that a user chose. It is safe for concurrent use.
type Sheet struct {
	// Params names the top-level parameters, also those of imported stylesheets.
	Params []string
	// FilterWarnings holds warnings that apply if the input is a filter.
	FilterWarnings diag.List

	style  *libxml.Stylesheet
	reader reader // as compiling left it
}

// Compile compiles the stylesheet that was read from a path. It is nil if that fails.
func Compile(path string, data []byte) (*Sheet, diag.List) {
	r := newReader()
	r.allow(path)
	return compile(r, r.add(path, data))
}

// HTML returns the stylesheet that renders a filter as a page, compiled on first use.
var HTML = sync.OnceValue(func() *Sheet {
	s, findings := compile(newReader(), scheme+"/html.xsl")
	if s == nil {
		panic(fmt.Sprint("the embedded html.xsl does not compile: ", findings))
	}
	return s
})

func compile(r *reader, url string) (*Sheet, diag.List) {
	s := &Sheet{}
	r.inspect = s.inspect
	style, errors := libxml.CompileStylesheet(url, r.load)
	findings := r.findings(errors, url, style == nil)
	if findings.HasErrors() {
		return nil, findings
	}
	// The usual <xsl:strip-space elements="*"/> would turn a test for " " into one for "", which matches everything.
	style.KeepSpace(xmlvalid.Namespace, "str")
	style.KeepSpace(xmlvalid.Namespace, "comment")
	r.inspect = nil
	s.style, s.reader = style, *r
	s.reader.url = url
	slices.Sort(s.Params)
	s.Params = slices.Compact(s.Params)
	return s, findings
}

// unprefixed matches a pattern that starts with one of RFC 5784's names, in no namespace.
var unprefixed = strutil.LazyRegexp(`^\s*/*(sieve|control|action|test|str|list|tag|num|displayblock)\s*(?:$|[/\[|])`)

// inspect notes what one of the stylesheet's files declares.
func (s *Sheet) inspect(doc *xmldoc.Doc) {
	for child := range doc.Root().Elements() {
		switch {
		case xmldoc.Is(child, xsltNamespace, "param"):
			name, _ := child.Attr("name")
			s.Params = append(s.Params, name)
		case xmldoc.Is(child, xsltNamespace, "template") && !strings.HasPrefix(doc.File.Name, scheme):
			pattern, _ := child.Attr("match")
			if match := unprefixed().FindStringSubmatch(pattern); match != nil {
				s.FilterWarnings = append(s.FilterWarnings, doc.Finding(child, diag.Warning, "stylesheet", fmt.Sprintf(
					`in XSLT 1.0 a name without a prefix matches nothing in a filter; declare xmlns:s="%s" and write s:%s`,
					xmlvalid.Namespace, match[1])))
			}
		}
	}
}

// An Output is the result of a stylesheet.
type Output struct {
	Data   []byte
	Method libxml.Method
	// FilesRead holds the paths of the stylesheet's imports and includes, and of what document() read.
	FilesRead []string
}

// Apply runs the stylesheet on a document that was parsed at the [localfile.URL] of its
// file's name. A result whose root is called sieve comes [libxml.AsTree].
func (s *Sheet) Apply(doc *xmldoc.Doc, params map[string]string) (Output, diag.List) {
	r := s.reader
	r.folders, r.paths, r.files = slices.Clip(r.folders), slices.Clip(r.paths), maps.Clone(r.files)
	r.allow(doc.File.Name)
	var pairs []string
	for _, name := range s.Params { // libxslt would also overwrite an imported xsl:variable
		if value, given := params[name]; given {
			pairs = append(pairs, name, value)
		}
	}
	out, method, errors := s.style.Transform(doc.Document, pairs, r.load, "sieve")
	// libxslt steps over some errors, such as a misspelt instruction, and the result then lacks a part.
	if slices.ContainsFunc(errors, func(e libxml.Error) bool { return e.Level != libxml.Message && e.Level != libxml.Warning }) {
		method = libxml.Failed
	}
	return Output{out, method, r.paths}, r.findings(errors, r.url, method == libxml.Failed)
}
