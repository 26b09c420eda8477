//go:build !cgo

package lint

import "github.com/sievexml/sievexml/internal/parse"

var xmlSupport = parse.NoXML
