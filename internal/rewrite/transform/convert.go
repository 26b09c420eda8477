// Package transform converts filters between Sieve and XML, and runs stylesheets
// on them. Package convert is its public face, and documents the results.
package transform

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// ToXML returns a script as an indented document.
func ToXML(file *source.File) ([]byte, diag.List) {
	if file.XML {
		return nil, diag.List{file.Errorf(0, 0, "syntax", `this is XML already, not a Sieve script; did you mean "sievexml to-sieve"?`)}
	}
	_, document, findings := xmlform.EncodeFile(file)
	return checkSize(file.Name, document, findings)
}

// TreeToXML is ToXML for a tree, which need not come from the parser.
func TreeToXML(script *sieve.Script) ([]byte, diag.List) {
	document, findings := xmlform.EncodeTree(script)
	if document == nil {
		return nil, findings
	}
	return checkSize(script.Name, document, findings)
}

func checkSize(name string, document []byte, findings diag.List) ([]byte, diag.List) {
	if len(document) > limits.FileSize {
		findings = append(findings, source.FromText(name, "").Warningf(0, 0, "limit",
			"as XML this is larger than %d MiB, so sievexml will not read it back", limits.FileSize>>20))
	}
	return unlessErrors(document, findings)
}

// XMLToTree returns the tree of a document, with findings for what a tree cannot hold.
func XMLToTree(file *source.File) (*sieve.Script, diag.List) {
	doc, findings := xmlform.ParseUnindented(file)
	if doc == nil {
		return nil, findings
	}
	defer doc.Free()
	findings = losses(doc, true)
	if findings.HasErrors() {
		return nil, findings
	}
	return xmlform.Decode(doc), findings
}

// Style chooses how [ToSieve] writes a script.
type Style int

const (
	// Corrected runs the stylesheet of RFC 5784 with its bugs fixed.
	Corrected Style = iota
	// Exact runs that stylesheet untouched, and warns where its output is wrong.
	Exact
	// Pretty prints the script as a person would write it.
	Pretty
)

// ToSieve returns a document, which at least one schema must accept, as a script.
func ToSieve(file *source.File, style Style) ([]byte, diag.List) {
	read := xmlform.ParseUnindented
	if style == Exact { // the stylesheet gets the very tree that xsltproc would give it
		read = xmlform.ParseDocument
	}
	doc, findings := read(file)
	if doc == nil {
		return nil, findings
	}
	defer doc.Free()
	switch style {
	case Exact:
		return unlessErrors(exactScript(doc))
	case Pretty:
		return unlessErrors(prettyScript(doc))
	}
	return unlessErrors(correctedScript(doc))
}

func unlessErrors(out []byte, findings diag.List) ([]byte, diag.List) {
	findings.Sort()
	if findings.HasErrors() {
		return nil, findings
	}
	return out, findings
}
