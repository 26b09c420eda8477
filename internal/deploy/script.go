// Package deploy compares a repository's filters with the scripts on a server, and uploads either all of them or none.
//
// [NewScript] prepares a filter, [NewPlan] finds what would change, [Plan.Check] asks for the server's verdict, and [Plan.Apply] stores the
// scripts. Only Apply changes the server.
package deploy

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// A Script is a filter of the repository, as a server is to get it.
type Script struct {
	Name string
	// Path is the path of the file or of the bundle.
	Path string
	// Source is what the user wrote: a script, an XML sieve, or a bundle's joined parts.
	Source *source.File
	// Text is Sieve in UTF-8, without a byte-order mark.
	Text string

	tree     *sieve.Script // of Text; it may have syntax errors
	includes []inclusion
}

// NewScript converts a filter if it is XML. If that fails there is no script, and the findings say why.
func NewScript(name, path string, file *source.File) (s *Script, findings diag.List) {
	s = &Script{Name: name, Path: path, Source: file, Text: file.Text}
	if s.isXML() {
		var text []byte
		text, findings = transform.ToSieve(file, transform.Pretty)
		if findings.HasErrors() {
			return nil, findings
		}
		s.Text = string(text)
	}
	s.tree, _ = sieve.Parse(file.Name, s.Text) // lint and the server report the errors
	s.includes = inclusions(s.tree)
	return s, findings
}

// Includes reports whether the script includes a personal script of some name.
func (s *Script) Includes(name string) bool {
	return slices.ContainsFunc(s.includes, func(in inclusion) bool { return in.name == name })
}

func (s *Script) isXML() bool { return s.Source.Parts == nil && !parse.IsScript(s.Source) }

// Matches reports whether stored, a text on the server, is this script. An XML sieve does not fix the layout of its script, so it also
// matches any text that converts to the same XML.
func (s *Script) Matches(stored string) bool {
	if SameText(s.Text, stored) {
		return true
	}
	if !s.isXML() {
		return false
	}
	document, _ := transform.ToXML(source.FromText(s.Name, Normalize(stored)))
	if document == nil {
		return false
	}
	text, _ := transform.ToSieve(source.FromText(s.Name, string(document)), transform.Pretty)
	return text != nil && SameText(s.Text, string(text))
}

// SameText reports whether two scripts differ in no more than [Normalize] takes away.
func SameText(a, b string) bool { return Normalize(a) == Normalize(b) }

// Normalize returns a script without a byte-order mark, and with a line feed at the end of each line.
func Normalize(text string) string {
	text = strings.ReplaceAll(strings.TrimPrefix(text, "\ufeff"), "\r\n", "\n")
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	return text
}
