// Package xmldoc reads and writes XML of any vocabulary, with findings that
// point into the file.
package xmldoc

import (
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// A Doc is a well-formed document and the file that it came from. Call Free when done.
type Doc struct {
	*libxml.Document
	File *source.File
	// Undeclared holds errors for prefixes without a declaration, which libxml2 reads past.
	Undeclared diag.List

	references map[libxml.Node]libxml.Extent // of the elements that came from entities, once asked for
}

// Parse reads a file. It returns either a document or errors.
func Parse(file *source.File, reading libxml.Reading) (*Doc, diag.List) {
	return ParseAt("", file, reading)
}

// ParseAt is Parse for a document whose references resolve against a URL.
func ParseAt(url string, file *source.File, reading libxml.Reading) (*Doc, diag.List) {
	return parse(url, file, reading, libxml.Indented{})
}

// ParseUnindented is Parse without the white space that is only layout.
func ParseUnindented(file *source.File, reading libxml.Reading, indented libxml.Indented) (*Doc, diag.List) {
	return parse("", file, reading, indented)
}

func parse(url string, file *source.File, reading libxml.Reading, indented libxml.Indented) (*Doc, diag.List) {
	if !file.XML {
		return nil, diag.List{notXMLError(file)}
	}
	document, errors := indented.Parse(url, file.Text, reading)
	doc := &Doc{Document: document, File: file}
	var findings diag.List
	broken := false
	for _, e := range errors {
		switch {
		case e.Code == libxml.CodeUndeclaredPrefix:
			at := max(0, strings.LastIndexByte(file.Text[:min(max(e.Offset, 0), len(file.Text))], '<'))
			doc.Undeclared = append(doc.Undeclared,
				file.Errorf(at, e.Offset, "xml-syntax", "%s; declare it with an xmlns attribute", lowerFirst(e.Message)))
		case e.Level >= libxml.Fatal || e.Code == libxml.CodeMaybeUndeclared && reading == libxml.Expanded:
			// After a broken tag the parser is lost, but a stray & leaves it on track.
			if !broken {
				found, recoverable := syntaxError(file, e)
				findings, broken = append(findings, found), !recoverable
			}
		}
	}
	if document != nil && len(findings) == 0 {
		return doc, nil
	}
	if document != nil {
		document.Free()
	}
	if len(findings) == 0 {
		findings = diag.List{file.Errorf(0, 0, "xml-syntax", "%s", errors.Error())}
	}
	return nil, findings
}

// WithEntities returns the document with its own entities expanded, or errors.
// That is d itself, unless d keeps some: then the caller must free the new one.
func (d *Doc) WithEntities() (*Doc, diag.List) {
	if !d.KeepsEntities() {
		return d, nil
	}
	return Parse(d.File, libxml.EntitiesExpanded)
}

func notXMLError(file *source.File) diag.Finding {
	at := len(file.Text) - len(strings.TrimLeft(file.Text, Space))
	if at == len(file.Text) {
		return file.Errorf(0, 0, "xml-syntax", "the file is empty; expected an XML document")
	}
	if strings.Contains(file.Text, "\x00") {
		return file.Errorf(at, at+1, "xml-syntax", "this is a binary file, not XML")
	}
	// Markup in a script stands in a comment or a string, so Sieve's marks come first.
	if lead, _, _ := strings.Cut(file.Text, "<"); strings.ContainsAny(lead, `;{#"`) || strings.Contains(lead, "/*") {
		return file.Errorf(at, at+1, "xml-syntax",
			`this is not XML and looks like a Sieve script; check it with "sievexml lint", or convert it with "sievexml to-xml"`)
	}
	return file.Errorf(at, at+1, "xml-syntax", `this is not XML: a document starts with "<"`)
}

func syntaxError(file *source.File, e libxml.Error) (found diag.Finding, recoverable bool) {
	at := min(max(e.Offset, 0), len(file.Text))
	from := max(0, at-100)
	mark := from + strings.LastIndexAny(file.Text[from:at], "&<")
	atAmpersand := mark >= from && file.Text[mark] == '&'
	switch {
	case e.Level == libxml.OverLimit:
		return file.Errorf(max(mark, from), at, "limit", "%s", e.Message), false
	case e.Code == libxml.CodeEntityLoop:
		return file.Errorf(max(mark, from), at, "limit", "the entities here refer to themselves, or stand for too much text"), false
	case e.Code == libxml.CodeMisplacedDeclaration:
		return file.Errorf(max(mark, from), at, "xml-syntax", "nothing may come before the XML declaration, not even an empty line"), false
	case atAmpersand && (e.Code == libxml.CodeUndeclaredEntity || e.Code == libxml.CodeMaybeUndeclared):
		return file.Errorf(mark, at, "xml-syntax",
			`%s is not defined in this document; write the character itself, or "&amp;" for an ampersand`,
			textpos.Truncate(file.Text[mark:at])), true
	case atAmpersand && (e.Code == libxml.CodeNameRequired || e.Code == libxml.CodeEntityNeedsSemicolon):
		return file.Errorf(mark, mark+1, "xml-syntax", `write "&" as "&amp;" in XML`), true
	case e.Code == libxml.CodeNameRequired && mark >= from && mark == at-1:
		return file.Errorf(mark, mark+1, "xml-syntax", `this "<" starts no tag; write it as "&lt;"`), false
	}
	message, _, _ := strings.Cut(e.Message, "\n")
	return file.Errorf(at, at, "xml-syntax", "the XML is not well-formed: %s", lowerFirst(message)), false
}

func lowerFirst(text string) string {
	if len(text) > 1 && 'a' <= text[1] && text[1] <= 'z' {
		return strutil.LowerASCII(text[:1]) + text[1:]
	}
	return text
}

// Space is XML's white space.
const Space = " \t\r\n"

// IsBlank reports whether text is all white space.
func IsBlank(text string) bool { return strings.TrimLeft(text, Space) == "" }

// Is reports whether a node is the element with this namespace and name.
func Is(n libxml.Node, namespace, name string) bool {
	return n.Kind() == libxml.Element && n.HasName(name) && n.In(namespace)
}

// Finding returns a finding at an element's start tag.
func (d *Doc) Finding(n libxml.Node, severity diag.Severity, rule, message string) diag.Finding {
	extent := d.Place(n)
	return d.File.Finding(extent.Start, extent.Content, severity, rule, message)
}

// LineContent returns where a line starts after its indentation, and where it ends.
func LineContent(file *source.File, line int) (start, end int) {
	start, end = file.LineSpan(line)
	return end - len(strings.TrimLeft(file.Text[start:end], Space)), end
}

// A Cursor follows the children of an element through the text, to locate
// those that are not elements.
type Cursor struct {
	doc *Doc
	at  int
}

// Inside returns a cursor before the first child of an element or document.
func (d *Doc) Inside(parent libxml.Node) Cursor { return Cursor{d, d.Extent(parent).Content} }

// Advance moves past a child, and returns where its first visible character is.
// It must be given every child in turn.
func (c *Cursor) Advance(child libxml.Node) int {
	text := c.doc.File.Text
	start := len(text) - len(strings.TrimLeft(text[c.at:], Space))
	between := func(opener, closer string) {
		if n := strings.Index(text[c.at:], opener); n >= 0 {
			start = c.at + n
			c.at = start + max(0, strings.Index(text[start:], closer)+len(closer))
		}
	}
	switch child.Kind() {
	case libxml.Element:
		extent := c.doc.Extent(child)
		start, c.at = extent.Start, extent.End
	case libxml.Comment:
		between("<!--", "-->")
	case libxml.CDATA:
		between("<![CDATA[", "]]>")
	case libxml.Instruction:
		between("<?"+child.Name(), "?>")
	case libxml.EntityRef:
		between("&"+child.Name()+";", ";")
	}
	return start
}
