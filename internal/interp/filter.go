package interp

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A Filter is a script with all that it includes. It is safe for concurrent use.
type Filter struct {
	// Scripts starts with the main one.
	Scripts []*Script
	// Findings are the errors that keep it from running.
	Findings diag.List
	// GuessesGlobal says that it includes a global script, which was found without a setting for their folder.
	GuessesGlobal bool

	server   *spec.Server
	included map[*sema.Node]*Script
	skipped  map[*sema.Node][]string
	patterns sync.Map // of compiled regular expressions, by patternKey

	hasRun    atomic.Bool
	indexOnce sync.Once
	index     *keyIndex
}

// A Script is one file of a filter, or one bundle of files.
type Script struct {
	File *source.File
	// Program is nil if the file does not parse.
	*sema.Program
	// Path is absolute and without links.
	Path string
}

// A Place is a command or test in a script.
type Place struct {
	Script *Script
	Node   *sema.Node
}

// File returns the file that the node is written in. In a joined script that is one of its parts.
func (p Place) File() *textpos.File {
	file, _, _ := p.Script.File.Locate(p.Node.Pos, p.Node.End)
	return file
}

// Line returns the line of that file on which the node starts.
func (p Place) Line() int {
	file, start, _ := p.Script.File.Locate(p.Node.Pos, p.Node.End)
	return file.Line(start)
}

// From describes the place for a message about script: "line N" if it is in that script's single file, and otherwise "FILE:N".
func (p Place) From(script *Script) string {
	if p.Script == script && script.File.Parts == nil {
		return fmt.Sprintf("line %d", p.Line())
	}
	return fmt.Sprintf("%s:%d", p.File().Name, p.Line())
}

// Finding returns a finding at the node's name.
func (p Place) Finding(severity diag.Severity, rule, message string) diag.Finding {
	at := p.Script.NameSpan(p.Node)
	file, start, end := p.Script.File.Locate(at.Pos, at.End)
	return file.Finding(start, end, severity, rule, message)
}

// Source returns the text of one of the filter's files, or nil.
func (f *Filter) Source(name string) *textpos.File {
	for _, script := range f.Scripts {
		for _, part := range script.File.Files() {
			if part.Name == name {
				return part.File
			}
		}
	}
	return nil
}

// Remembers reports whether a message's result may depend on the messages before it.
func (f *Filter) Remembers() bool {
	return slices.ContainsFunc(f.Scripts, func(s *Script) bool { return s.Enabled("duplicate") || s.Does.Has(spec.Replies) })
}

// Included returns the script that a node includes, or nil.
func (f *Filter) Included(n *sema.Node) *Script { return f.included[n] }

// Skipped returns the texts of the scripts that an include would run if an ihave did not switch it off.
func (f *Filter) Skipped(n *sema.Node) []string { return f.skipped[n] }
