package userschema

// This file brings a checked file to XML, and leads back from its elements.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// A locator returns a finding that has only the place where an element was written.
type locator func(libxml.Node) diag.Finding

// IsScript reports whether [CheckFile] reads a file as a Sieve script.
func IsScript(file *source.File) bool {
	return parse.IsScript(file) && !emailxml.Is(file.Saved) && !emailxml.IsMail(file.Saved)
}

// parseDocument parses XML, which may have the MIME entity of Email+XML around it.
func parseDocument(file *source.File, decodeErrors diag.List) (*xmldoc.Doc, locator, diag.List) {
	shift := func(f diag.Finding) diag.Finding { return f }
	if !file.XML {
		var xml []byte
		xml, shift = emailxml.Unwrap(file.Name, file.Saved)
		file, decodeErrors = xmldoc.Decode(file.Name, xml, nil)
	}
	var doc *xmldoc.Doc
	findings := slices.Clone(decodeErrors)
	if findings == nil {
		doc, findings = xmldoc.Parse(file, libxml.Expanded)
	}
	for i, f := range findings {
		findings[i] = shift(f)
	}
	return doc, func(n libxml.Node) diag.Finding { return shift(doc.Finding(n, "", "", "")) }, findings
}

// encodeScript returns the XML form of a script. Its findings tell of what is
// left out, such as a structured comment that is not well-formed.
func encodeScript(file *source.File, script *sieve.Script, userTypes xmlvalid.UserTypes) (*xmldoc.Doc, locator, diag.List) {
	encoded, origins, findings := xmlform.EncodeWithUserTypes(script, userTypes)
	doc, problems := xmldoc.Parse(source.FromText(file.Name, string(encoded)), libxml.Expanded)
	if doc == nil {
		return nil, nil, append(findings,
			file.Errorf(0, 0, "limit", "the XML form of this script cannot be checked: %s", problems[0].Message))
	}
	var spans map[libxml.Node]sieve.Span
	return doc, func(n libxml.Node) diag.Finding {
		if spans == nil {
			spans = spansOf(doc, origins, file.Text)
		}
		return file.Finding(spans[n].Pos, spans[n].End, "", "", "")
	}, findings
}

// markup matches a start tag, whose name is the group, and the things in which a "<" starts none.
var markup = strutil.LazyRegexp(`(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*>`)

// spansOf returns the part of a script that each element stands for. The
// elements of a structured comment are matched, in order, with its start tags.
func spansOf(doc *xmldoc.Doc, origins *xmlform.Origins, script string) map[libxml.Node]sieve.Span {
	spans := map[libxml.Node]sieve.Span{}
	tagsLeft := map[sieve.Span][][]int{}
	var walk func(n libxml.Node)
	walk = func(n libxml.Node) {
		origin := origins.Of(doc.Extent(n).Start)
		spans[n] = origin
		if text := script[origin.Pos:origin.End]; strings.HasPrefix(text, "/*") {
			tags, known := tagsLeft[origin]
			if !known {
				tags = markup().FindAllStringSubmatchIndex(text, -1)
			}
			for len(tags) > 0 && tags[0][2] < 0 {
				tags = tags[1:]
			}
			if len(tags) > 0 && text[tags[0][2]:tags[0][3]] == n.QName() {
				spans[n], tags = sieve.Span{Pos: origin.Pos + tags[0][0], End: origin.Pos + tags[0][1]}, tags[1:]
			}
			tagsLeft[origin] = tags
		}
		for child := range n.Elements() {
			walk(child)
		}
	}
	walk(doc.Root())
	return spans
}
