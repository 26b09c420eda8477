//go:build !cgo

package run

import "github.com/sievexml/sievexml/internal/parse"

var xmlSupport = parse.NoXML
