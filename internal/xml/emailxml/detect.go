package emailxml

import (
	"strings"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// How many bytes at the start of a file decide whether it is a MIME wrapper, and whether it is mail.
const (
	wrapperHeadSize = 4 << 10
	mailHeadSize    = 64 << 10
)

func firstBytes[T string | []byte](data T, size int) T { return data[:min(len(data), size)] }

// decodeHead returns the start of a file as text, whatever it was saved in.
func decodeHead(data []byte, size int) *source.File {
	file, _ := xmldoc.Decode("", firstBytes(data, size), nil)
	return file
}

// mailText returns a file's text as mail, whose parts each name their own charset.
func mailText(file *source.File) string {
	if file.Legacy() {
		return string(file.Saved)
	}
	return file.Text
}

// Is reports whether a file, or its start, is Email+XML of either draft: a document
// that is or holds a message, or the MIME entity around one. It need not be valid.
// It decodes no more of data than it needs.
func Is(data []byte) bool {
	head, _ := source.SniffRoot(func(size int) ([]byte, error) { return firstBytes(data, size), nil }, libxml.ToUTF8)
	return isEmailXML(head, func() string { return decodeHead(data, limits.FileSize).Text })
}

// IsFile is [Is] for a decoded file.
func IsFile(file *source.File) bool {
	if len(file.Saved) > limits.FileSize { // it has no text
		return Is(file.Saved)
	}
	return isEmailXML(file, func() string { return mailText(file) })
}

func isEmailXML(head *source.File, wholeText func() string) bool {
	if !head.XML {
		return isMIMEWrapper(firstBytes(head.Text, wrapperHeadSize), wholeText)
	}
	tag, name := head.RootTag()
	if strings.EqualFold(name, "message") {
		prolog, _, _ := strings.Cut(head.Text, tag) // an entity may hold the namespace
		if mentionsNamespace(prolog + tag) {
			return true
		}
	}
	return mayContainMessage(name) && containsMessage(wholeText())
}

// isWrapperFile reports whether a file is the MIME entity around a document.
func isWrapperFile(file *source.File) bool { return !file.XML && IsFile(file) }

// IsMail reports whether a file is an RFC 5322 message that starts with its header,
// rather than a Sieve script, XML or the MIME entity of Email+XML.
func IsMail(data []byte) bool {
	return isMail(decodeHead(data, mailHeadSize).Text, func() string { return decodeHead(data, limits.FileSize).Text })
}

// isMailFile is [IsMail] for a decoded file.
func isMailFile(file *source.File) bool {
	if len(file.Saved) > limits.FileSize { // it has no text
		return IsMail(file.Saved)
	}
	return isMail(firstBytes(file.Text, mailHeadSize), func() string { return mailText(file) })
}

func isMail(head string, wholeText func() string) bool {
	if mailstore.IsFromLine([]byte(head)) {
		_, head, _ = strings.Cut(head, "\n")
	}
	return !strings.HasPrefix(head, "#") && !strings.HasPrefix(head, "/*") && looksLikeHeader(head) && !isMIMEWrapper(head, wholeText)
}
