// Package parse reads a filter into the one syntax tree. It reads Sieve text itself,
// and leaves XML to the [XMLSupport] that its caller hands in.
package parse

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// IsScript reports whether a file is to be read as Sieve. An empty *.xml file must not pass for an empty script.
func IsScript(file *source.File) bool {
	return !file.XML && !fileutil.HasExtension(file.Name, ".xml")
}

// HasScriptExtension reports whether a path is named like a Sieve script.
func HasScriptExtension(path string) bool {
	return fileutil.HasExtension(path, ".sieve", ".siv", ".sv")
}

// Script parses Sieve text that is on its way to XML, and so must be UTF-8.
// It returns either a tree or errors.
func Script(file *source.File) (*sieve.Script, diag.List) {
	if findings := file.NotUTF8(); findings != nil {
		return nil, findings
	}
	script, findings := sieve.Parse(file.Name, file.Text)
	if findings != nil {
		return nil, findings
	}
	return script, nil
}

// Filter reads Sieve or XML as a server would, for which a script may hold bytes
// that are not UTF-8 (RFC 5228 §2.4.2). A script with syntax errors still has a tree.
func Filter(xml XMLSupport, file *source.File) (*sieve.Script, diag.List) {
	if file.XML {
		return xml.Tree(file)
	}
	return sieve.Parse(file.Name, file.Text)
}

// An Error holds all that is wrong in one settings file or schema. Everything that
// needs that file gets the same pointer, so that it can be reported once.
type Error struct{ Findings diag.List }

func (e *Error) Error() string { return e.Findings[0].String() }
