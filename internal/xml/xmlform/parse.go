package xmlform

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// EncodeFile parses Sieve text, and encodes it. The results are of use only if the findings have no errors.
func EncodeFile(file *source.File) (*sieve.Script, []byte, diag.List) {
	script, findings := parse.Script(file)
	if script == nil {
		return nil, nil, findings
	}
	document, findings := Encode(script)
	return script, document, findings
}

// ParseDocument parses an XML sieve that at least one schema accepts.
// It returns either a document or errors.
func ParseDocument(file *source.File) (*xmldoc.Doc, diag.List) {
	return requireValid(xmldoc.Parse(file, libxml.Expanded))
}

// ParseUnindented is ParseDocument without the white space between elements, which is faster.
func ParseUnindented(file *source.File) (*xmldoc.Doc, diag.List) {
	return requireValid(xmlvalid.Parse(file, libxml.Expanded))
}

func requireValid(doc *xmldoc.Doc, findings diag.List) (*xmldoc.Doc, diag.List) {
	if doc == nil {
		return nil, findings
	}
	findings = xmlvalid.CheckEither(doc)
	if findings != nil {
		doc.Free()
		return nil, findings
	}
	return doc, nil
}

// ParseTree reads Sieve or XML. It returns either a tree or errors.
func ParseTree(file *source.File) (*sieve.Script, diag.List) {
	if !file.XML {
		return parse.Script(file)
	}
	doc, findings := ParseUnindented(file)
	if doc == nil {
		return nil, findings
	}
	defer doc.Free()
	return Decode(doc), nil
}
