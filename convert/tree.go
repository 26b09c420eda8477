package convert

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/sieve"
)

// TreeToXML is [ToXML] for a syntax tree, which it leaves unchanged. The tree may be
// parsed, edited or built by hand: its source and spans only give the findings their
// places. What Sieve's grammar does not allow, such as an empty list or a name with
// a space, is an error.
func TreeToXML(script *sieve.Script) ([]byte, diag.List) { return transform.TreeToXML(script) }

// XMLToTree returns a document, which at least one schema must accept, as the
// tree that [ToSieve] prints in the [Pretty] style. The tree's source is the XML,
// and its spans point at elements. Display data and foreign markup become the
// structured comments of RFC 5784 §4.2, and the findings tell of what is left out.
func XMLToTree(name string, document []byte) (*sieve.Script, diag.List) {
	file, findings := xmldoc.Decode(name, document, nil)
	if findings != nil {
		return nil, findings
	}
	return transform.XMLToTree(file)
}
