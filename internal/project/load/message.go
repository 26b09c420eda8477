package load

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/parse"
)

// Message reads a stored message, which may be Email+XML. It returns either a message or errors.
func Message(xml parse.XMLSupport, name string, data []byte) (*message.Message, diag.List) {
	if !xml.IsMail(data) {
		return message.Read(name, string(data))
	}
	composed, findings := xml.ComposeMail(name, data)
	if composed == nil {
		return nil, findings
	}
	return message.New(composed), nil
}
