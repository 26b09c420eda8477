// Package validate checks XML sieves against the schemas of RFC 5784, and
// Email+XML against ours, in libxml2.
package validate

import (
	"strconv"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/userschema"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// Schema chooses what a document is checked against.
type Schema int

// The choices of schema.
const (
	// Both finds what either schema objects to.
	Both Schema = iota
	// XSD is the XML Schema: for a sieve, Appendix B of RFC 5784.
	XSD
	// RelaxNG is the Relax NG schema: for a sieve, Appendix C.
	RelaxNG
)

// String returns "both", "xsd" or "rng", as the flag --schema has them.
func (s Schema) String() string {
	switch s {
	case Both:
		return "both"
	case XSD:
		return "xsd"
	case RelaxNG:
		return "rng"
	}
	return "Schema(" + strconv.Itoa(int(s)) + ")"
}

// Document returns all findings of a document, in order. It is valid if none is an error.
// The name only goes into the findings, and data is the file as saved. It is safe
// for concurrent use.
//
// For a sieve the verdict is that of xmllint. Email+XML, known by its root or by the
// MIME entity around it, must also keep the rules of its draft that no schema can state.
func Document(name string, data []byte, against Schema) diag.List {
	schemas := xmlvalid.Both
	switch against {
	case XSD:
		schemas = xmlvalid.XSD
	case RelaxNG:
		schemas = xmlvalid.RelaxNG
	}
	file, decodeErrors := xmldoc.Decode(name, data, nil)
	return userschema.Validate(file, decodeErrors, schemas, nil)
}
