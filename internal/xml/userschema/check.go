package userschema

import (
	"fmt"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/sieve"
)

// Check is [CheckFile] for a file that is not decoded yet.
func Check(schemas []*Schema, name string, data []byte) (findings, unchecked diag.List) {
	if len(schemas) == 0 {
		return nil, nil
	}
	file, decodeErrors := xmldoc.Decode(name, data, nil)
	return CheckFile(schemas, file, decodeErrors)
}

// CheckFile returns what the schemas object to in a Sieve script, an XML sieve or
// Email+XML, at the places where that was written. Unchecked says why the file, or
// a part of it, could not be shown to them.
func CheckFile(schemas []*Schema, file *source.File, decodeErrors diag.List) (findings, unchecked diag.List) {
	if len(schemas) == 0 {
		return nil, nil
	}
	if IsScript(file) {
		if decodeErrors != nil {
			return nil, decodeErrors
		}
		script, syntaxErrors := parse.Script(file)
		if script == nil {
			return nil, syntaxErrors
		}
		return CheckScript(schemas, file, script)
	}
	doc, locate, unchecked := parseDocument(file, decodeErrors)
	if doc == nil {
		return nil, unchecked
	}
	defer doc.Free()
	return check(schemas, doc, locate), unchecked
}

// CheckScript is [CheckFile] for Sieve text that is UTF-8 and was parsed without errors.
func CheckScript(schemas []*Schema, file *source.File, script *sieve.Script) (findings, unchecked diag.List) {
	if len(schemas) == 0 {
		return nil, nil
	}
	doc, locate, unchecked := encodeScript(file, script, Types(schemas))
	if doc == nil {
		return nil, unchecked
	}
	defer doc.Free()
	return check(schemas, doc, locate), unchecked
}

// CheckDocument is [CheckFile] for XML that was parsed with its white space, and [libxml.Expanded].
func CheckDocument(schemas []*Schema, doc *xmldoc.Doc) diag.List {
	return check(schemas, doc, func(n libxml.Node) diag.Finding { return doc.Finding(n, "", "", "") })
}

func check(schemas []*Schema, doc *xmldoc.Doc, locate locator) (findings diag.List) {
	for _, s := range schemas {
		var violations []violation
		var matched bool
		if s.grammar != nil {
			violations, matched = s.grammar.check(doc, schemas)
		} else {
			violations, matched = checkPatterns(s.patterns, doc)
		}
		if matched {
			s.matched.Store(true)
		}
		for _, f := range violations {
			found := locate(f.at)
			found.Severity, found.Rule, found.Message = f.severity, rule, fmt.Sprintf("%s (%s)", f.message, s.Name)
			findings = append(findings, found)
		}
	}
	return sortedUnique(findings)
}
