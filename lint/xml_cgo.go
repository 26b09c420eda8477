//go:build cgo

package lint

import "github.com/sievexml/sievexml/internal/xml/xmlsupport"

var xmlSupport = xmlsupport.Libxml
