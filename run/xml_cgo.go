//go:build cgo

package run

import "github.com/sievexml/sievexml/internal/xml/xmlsupport"

var xmlSupport = xmlsupport.Libxml
