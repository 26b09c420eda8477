package emailxml

import (
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
)

// Unwrap returns the XML of a file as it was written, without any MIME entity around
// it, and a function that moves findings from that XML to the file. Any other
// file comes back as it is.
func Unwrap(name string, data []byte) (xml []byte, shift func(diag.Finding) diag.Finding) {
	head := decodeHead(data, wrapperHeadSize)
	wholeText := sync.OnceValue(func() string { return decodeHead(data, limits.FileSize).Text })
	if !head.XML && isMIMEWrapper(head.Text, wholeText) {
		if wrapper := openMIMEWrapper(name, wholeText()); !wrapper.failed {
			text, shift := wrapper.document()
			return []byte(text), shift
		}
	}
	return data, func(f diag.Finding) diag.Finding { return f }
}

// IsNamespace reports whether a namespace is one of Email+XML's own.
func IsNamespace(uri string) bool { return uri == nsEmail || uri == nsRFC822 }
