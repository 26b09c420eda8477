// Package convert turns Sieve scripts into the XML of RFC 5784 and back, and
// runs XSLT stylesheets on either. [TreeToXML] and [XMLToTree] work on syntax trees.
//
// A file is given by its name, for the findings, and its bytes as saved: a
// byte-order mark, UTF-16 and an encoding that XML declares are all understood. Only
// a [Stylesheet] reads files itself. If the findings have errors, there is no output.
// All functions are safe for concurrent use.
package convert

import (
	"strconv"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// ToXML returns a script as an indented document that both of the RFC's schemas accept.
func ToXML(name string, script []byte) ([]byte, diag.List) {
	file, findings := xmldoc.Decode(name, script, nil)
	if findings != nil {
		return nil, findings
	}
	return transform.ToXML(file)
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

// String returns "corrected", "exact" or "pretty".
func (s Style) String() string {
	switch s {
	case Corrected:
		return "corrected"
	case Exact:
		return "exact"
	case Pretty:
		return "pretty"
	}
	return "Style(" + strconv.Itoa(int(s)) + ")"
}

// ToSieve returns a document, which at least one schema must accept, as a script.
// Except in the [Exact] style, the script is parsed again and compared with the
// document, so it never says anything else.
func ToSieve(name string, document []byte, style Style) ([]byte, diag.List) {
	file, findings := xmldoc.Decode(name, document, nil)
	if findings != nil {
		return nil, findings
	}
	return transform.ToSieve(file, transform.Style(style))
}
