package emailxml

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// Read reads Email+XML or else an RFC 5322 message. It returns no message if there are errors.
func Read(name string, data []byte) (*Message, diag.List) {
	file, encodingErrors := xmldoc.Decode(name, data, nil)
	if len(file.Saved) > limits.FileSize || file.XML || IsFile(file) {
		return readXML(file, encodingErrors, 0, nil)
	}
	return readMail(file.Name, mailText(file))
}

// ReadXML is like [Read], but refuses an RFC 5322 message.
func ReadXML(name string, data []byte) (*Message, diag.List) {
	file, encodingErrors := xmldoc.Decode(name, data, nil)
	return readXML(file, encodingErrors, 0, nil)
}

// Document returns the XML of what [Read] reads, without any MIME parts, for a stylesheet to work on.
func Document(name string, data []byte) ([]byte, diag.List) {
	m, findings := Read(name, data)
	if m == nil {
		return nil, findings
	}
	return m.DocumentXML(), findings
}

// Check returns the mistakes in Email+XML: those against the schemas, which let the
// user's types pass, and those that no schema can find.
func Check(name string, data []byte, schemas xmlvalid.Set, userTypes xmlvalid.UserTypes) diag.List {
	file, encodingErrors := xmldoc.Decode(name, data, nil)
	_, findings := readXML(file, encodingErrors, schemas, userTypes)
	return findings
}

// readXML validates if it is given schemas, and otherwise only warns of mistakes whose meaning is clear.
func readXML(file *source.File, encodingErrors diag.List, schemas xmlvalid.Set, userTypes xmlvalid.UserTypes) (*Message, diag.List) {
	r := &xmlReader{validating: schemas != 0, userTypes: userTypes, shift: func(f diag.Finding) diag.Finding { return f }}
	wrapper := &mimeWrapper{}
	switch {
	case len(file.Saved) > limits.FileSize || file.XML:
	case isWrapperFile(file):
		wrapper = openMIMEWrapper(file.Name, mailText(file))
		if wrapper.failed {
			return nil, wrapper.sorted()
		}
		var xml string
		xml, r.shift = wrapper.document()
		file, encodingErrors = xmldoc.Decode(file.Name, []byte(xml), nil)
	case isMailFile(file):
		return nil, diag.List{file.Errorf(0, 0, "xml-syntax", `this is a message, not Email+XML; convert it with "sievexml mail to-xml"`)}
	}
	var m *Message
	if !wrapper.failed {
		m = r.read(file, encodingErrors, schemas)
	}
	if m != nil {
		wrapper.attachParts(m)
	}
	r.add(wrapper.list...)
	if r.failed {
		m = nil
	}
	return m, r.sorted()
}

func (r *xmlReader) read(file *source.File, findings diag.List, schemas xmlvalid.Set) *Message {
	if findings == nil {
		r.doc, findings = xmldoc.Parse(file, libxml.Expanded)
	}
	if r.doc != nil {
		defer r.doc.Free()
		findings = r.doc.Undeclared
	}
	for _, f := range findings {
		r.add(r.shift(f))
	}
	if r.failed {
		return nil
	}
	m := r.message()
	if !r.failed {
		r.checkDuplicates(m)
	}
	if r.validating && !r.failed {
		r.validate(m, schemas)
	}
	return m
}
