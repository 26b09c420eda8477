// Package xmlsupport gives the pure packages their XML: it reads and indents XML sieves, reads
// Email+XML, and runs the user's XPath policies and schemas, all with libxml2.
package xmlsupport

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/userschema"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// Libxml is what a caller with cgo hands to the linter, the formatter and the settings.
var Libxml parse.XMLSupport = support{}

type support struct{}

func (support) ToUTF8(label, data string) (string, bool) { return libxml.ToUTF8(label, data) }

func (support) Tree(file *source.File) (*sieve.Script, diag.List) { return xmlform.ParseTree(file) }

func (support) IsMail(data []byte) bool { return emailxml.Is(data) }

func (support) ComposeMail(name string, data []byte) (*mimecodec.Composed, diag.List) {
	document, findings := emailxml.ReadXML(name, data)
	if document == nil {
		return nil, findings
	}
	composed, more := document.Compose()
	if composed == nil {
		findings = append(findings, more...)
		findings.Sort()
		return nil, findings
	}
	return composed, nil
}

func (support) SchemaLoader() func([]string) (parse.Schemas, error) {
	var cache userschema.Cache
	return func(paths []string) (parse.Schemas, error) {
		loaded, err := cache.Load(paths)
		return schemas(loaded), err
	}
}

type schemas []*userschema.Schema

func (s schemas) Check(name string, data []byte) diag.List {
	findings, _ := userschema.Check(s, name, data)
	return findings
}

func (s schemas) CheckMail(name string, data []byte) diag.List {
	return emailxml.Check(name, data, xmlvalid.Both, userschema.Types(s))
}
