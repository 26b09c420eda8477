package transform

import (
	"path/filepath"

	"github.com/sievexml/sievexml/internal/text/strutil"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// An input is the file that a stylesheet runs on.
type input struct {
	file     *source.File
	script   *sieve.Script // set for a Sieve script
	isFilter bool
	doc      *xmldoc.Doc // what the stylesheet sees
}

func readInput(file *source.File, decodeErrors diag.List) (*input, diag.List) {
	name, findings := file.Name, decodeErrors
	in, xmlFile := &input{file: file}, file
	var encoded []byte
	switch {
	case file.XML:
	case isMessage(name, file.Saved):
		encoded, findings = emailxml.Document(name, file.Saved)
	case findings == nil && parse.IsScript(file):
		in.script, encoded, findings = xmlform.EncodeFile(file)
	}
	if findings.HasErrors() {
		return nil, findings
	}
	if encoded != nil {
		xmlFile = source.FromText(name, string(encoded))
	}
	doc, errs := xmldoc.ParseAt(xmldoc.FileURL(name), xmlFile, libxml.Expanded)
	if doc == nil {
		return nil, errs
	}
	in.doc, in.isFilter, errs = doc, doc.Root().HasName("sieve"), doc.Undeclared
	if in.isFilter && file.XML {
		errs = xmlvalid.CheckEither(doc)
	}
	if errs.HasErrors() {
		doc.Free()
		return nil, errs
	}
	return in, findings
}

// isMessage goes by the name, and otherwise by the content: "fileinto:copy" may start a script too.
func isMessage(name string, data []byte) bool {
	switch strutil.LowerASCII(filepath.Ext(name)) {
	case ".eml":
		return true
	case ".sieve", ".siv", ".sv":
		return false
	}
	return emailxml.IsMail(data) || emailxml.Is(data)
}

func (in *input) errorf(format string, args ...any) diag.List {
	return diag.List{in.file.Errorf(0, 0, "stylesheet", format, args...)}
}
