package xmldoc

import (
	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// Decode is [source.Decode] with libxml2's converter, so that we read what xmllint and xsltproc read.
func Decode(name string, data []byte, fallback encoding.Encoding) (*source.File, diag.List) {
	return source.Decode(name, data, fallback, libxml.ToUTF8)
}
