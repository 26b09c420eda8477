// Package xslt compiles and runs stylesheets, and decides what they may read.
package xslt

import (
	"fmt"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/stylesheets"
)

// scheme starts the URLs of the embedded stylesheets, as in "sievexml:corrected.xsl".
const scheme = "sievexml:"

// The stylesheets from XML to Sieve, compiled on first use.
var (
	AppendixD = builtin("rfc5784.xsl")
	Corrected = builtin("corrected.xsl")
)

// Gmail returns the stylesheet from Gmail's filters to XML, compiled on first use.
var Gmail = builtin("gmail.xsl")

func builtin(name string) func() *libxml.Stylesheet {
	return sync.OnceValue(func() *libxml.Stylesheet {
		style, errors := libxml.CompileStylesheet(scheme+name, LoadBuiltin)
		if style == nil {
			panic(fmt.Sprintf("the embedded %s does not compile: %v", name, errors))
		}
		return style
	})
}

// LoadBuiltin is the loader that knows only the embedded stylesheets.
func LoadBuiltin(url string) (text, base string, err error) {
	name := strings.TrimLeft(strings.TrimPrefix(url, scheme), "/")
	data, err := stylesheets.FS.ReadFile(name)
	if err != nil || !strings.HasPrefix(url, scheme) {
		return "", "", fmt.Errorf("%s is not built in; there are %[2]srfc5784.xsl, %[2]scorrected.xsl, %[2]sgmail.xsl and %[2]shtml.xsl",
			url, scheme)
	}
	// Only a URL with a path can be the base of a relative import.
	return string(data), scheme + "/" + name, nil
}
