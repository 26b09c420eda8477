package userschema

// This file reads the files of a schema, and decides which those may be.

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A reader holds the files of one schema, and their errors, while it compiles.
type reader struct {
	folder string                 // with links resolved
	docs   map[string]*xmldoc.Doc // by path; nil for one that is not well-formed
	errors diag.List
}

// An element is a part of one of a schema's files.
type element struct {
	libxml.Node
	doc  *xmldoc.Doc
	path string
}

func (e element) with(n libxml.Node) element { return element{n, e.doc, e.path} }

// attr returns an attribute without the white space around it, or "".
func (e element) attr(name string) string {
	value, _ := e.Attr(name)
	return strings.Trim(value, xmldoc.Space)
}

func (r *reader) errorf(at element, format string, args ...any) {
	r.errors = append(r.errors, at.doc.Finding(at.Node, diag.Error, rule, fmt.Sprintf(format, args...)))
}

func (r *reader) free() {
	for _, doc := range r.docs {
		if doc != nil {
			doc.Free()
		}
	}
}

// localPath returns the file that a reference in the file from stands for.
func localPath(from, reference string) (string, error) {
	parsed, err := url.Parse(reference)
	switch {
	case err != nil:
		return "", fmt.Errorf("cannot read %s: this is a URL, so write a percent sign in it as %%25", reference)
	case !xmldoc.IsLocalURL(parsed):
		return "", fmt.Errorf("cannot read %s: a schema reads only local files; save a copy beside it", reference)
	case parsed.Fragment != "":
		return "", fmt.Errorf("cannot read %s: a schema includes only whole files; remove the #", reference)
	case filepath.IsAbs(parsed.Path):
		return filepath.Clean(parsed.Path), nil
	}
	return filepath.Join(filepath.Dir(from), parsed.Path), nil
}

// open parses a file once. If it is not well-formed there is no document, and r has the errors.
func (r *reader) open(path string) (*xmldoc.Doc, error) {
	if doc, known := r.docs[path]; known {
		return doc, nil
	}
	data, err := xmldoc.ReadLocal(path, []string{r.folder}, "a schema reads only in its own folder; move the file there")
	if err != nil {
		return nil, err
	}
	doc, findings := parseXML(xmldoc.DisplayName(path), data)
	if doc != nil {
		findings = doc.Undeclared
	}
	r.docs[path], r.errors = doc, append(r.errors, findings...)
	return doc, nil
}

func parseXML(name string, data []byte) (*xmldoc.Doc, diag.List) {
	file, findings := xmldoc.Decode(name, data, nil)
	if findings != nil {
		return nil, findings
	}
	return xmldoc.Parse(file, libxml.Expanded)
}

// follow returns the root of the file that an element names in an attribute.
func (r *reader) follow(from element, attribute string) (root element, ok bool) {
	path, err := localPath(from.path, from.attr(attribute))
	var doc *xmldoc.Doc
	if err == nil {
		doc, err = r.open(path)
	}
	if err != nil {
		r.errorf(from, "%v", err)
	}
	if doc == nil {
		return element{}, false
	}
	return element{doc.Root(), doc, path}, true
}

// load is a [libxml.Loader].
func (r *reader) load(address string) (text, base string, err error) {
	path, err := localPath(r.folder, address)
	if err != nil {
		return "", "", err
	}
	doc, err := r.open(path)
	if err != nil {
		return "", "", err
	}
	if doc == nil {
		return "", "", fmt.Errorf("cannot read %s: %s", xmldoc.DisplayName(path), r.errors[len(r.errors)-1].Message)
	}
	return withoutDeclaration(doc.File.Text), xmldoc.FileURL(path), nil
}

// withoutDeclaration drops the XML declaration, which may name an encoding that
// the text is no longer in, and keeps the lines where they are.
func withoutDeclaration(text string) string {
	declaration, rest, _ := strings.Cut(text, "?>")
	if !strings.HasPrefix(declaration, "<?xml") {
		return text
	}
	return strings.Repeat("\n", strings.Count(declaration, "\n")) + rest
}

// report adds the errors with which libxml2 refused the schema at root.
func (r *reader) report(root element, errors libxml.Errors) {
	for _, e := range errors {
		if e.Level == libxml.Warning {
			continue
		}
		message := "this schema does not compile: " + shortenMessage(e.Message)
		path, _ := localPath(r.folder, e.File)
		if doc := r.docs[path]; doc != nil && e.Line > 0 {
			start, end := xmldoc.LineContent(doc.File, e.Line)
			r.errors = append(r.errors, doc.File.Errorf(start, end, rule, "%s", message))
		} else if len(r.errors) == 0 {
			r.errorf(root, "%s", message)
		}
	}
	if len(r.errors) == 0 {
		r.errorf(root, "this schema does not compile: %v", errors)
	}
}
