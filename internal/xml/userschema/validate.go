package userschema

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// Validate returns the findings in an XML sieve or Email+XML, in order. If the user has
// schemas, it also takes a Sieve script. The errors from decoding the file do not
// count for a MIME entity, which names its own character sets.
func Validate(file *source.File, decodeErrors diag.List, standard xmlvalid.Set, user []*Schema) diag.List {
	var findings diag.List
	switch {
	case len(user) > 0 && IsScript(file): // its XML form is valid by construction
	case validatesAsMail(file):
		findings = emailxml.Check(file.Name, file.Saved, standard, Types(user))
	case decodeErrors != nil:
		return decodeErrors
	case len(user) > 0 && !needsExpanding(file):
		return checkInOneParse(file, standard, user)
	default:
		findings = checkSieve(file, standard, Types(user))
	}
	if len(user) == 0 {
		return findings
	}
	violations, unchecked := CheckFile(user, file, decodeErrors)
	if !findings.HasErrors() { // otherwise they say the same
		findings = append(findings, unchecked...)
	}
	findings = append(findings, violations...)
	findings.Sort()
	return findings
}

// validatesAsMail reports Email+XML, and the invalid files whose errors are best explained in terms of mail.
func validatesAsMail(file *source.File) bool {
	_, root := file.RootTag()
	return root == "Message" || emailxml.Is(file.Saved) || !file.XML && emailxml.IsMail(file.Saved)
}

// needsExpanding reports whether a document may have entities, default attributes or CDATA.
// The standard's schemas see those as written, like xmllint, and the user's see them expanded.
func needsExpanding(file *source.File) bool {
	return strings.Contains(file.Text, "<!DOCTYPE") || strings.Contains(file.Text, "<![CDATA[")
}

func checkSieve(file *source.File, standard xmlvalid.Set, userTypes xmlvalid.UserTypes) diag.List {
	doc, findings := xmlvalid.Parse(file, libxml.AsWritten)
	if doc == nil {
		return findings
	}
	defer doc.Free()
	return checkStandard(doc, standard, userTypes)
}

func checkStandard(doc *xmldoc.Doc, standard xmlvalid.Set, userTypes xmlvalid.UserTypes) diag.List {
	restore := userTypes.Hide(doc.Root())
	defer restore()
	return xmlvalid.Check(doc, standard)
}

func checkInOneParse(file *source.File, standard xmlvalid.Set, user []*Schema) diag.List {
	doc, findings := xmldoc.Parse(file, libxml.AsWritten)
	if doc == nil {
		return findings
	}
	defer doc.Free()
	findings = append(checkStandard(doc, standard, Types(user)), CheckDocument(user, doc)...)
	findings.Sort()
	return findings
}
