package lsp

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
)

// A view is a text as the client has it, or would have if it opened the file.
type view struct {
	*protocol.Mapper
	uri     string
	version *int32 // nil unless the file is open
}

func (v view) location(start, end int) protocol.Location {
	return protocol.Location{URI: v.uri, Range: v.Range(start, end)}
}

// A document is an open file.
type document struct {
	view
	language string
	// path is "" for a text that is no local file. real is the path without links.
	path, real string

	// sendsMark says that the client has sent a byte-order mark, and so does not hide that of the saved file.
	sendsMark bool

	// edited says that the client has no diagnostics for this version yet, and published that it has had some for any.
	edited, published bool
	// last is the latest check, or nil. current says that nothing has changed since.
	last    *check
	current bool
}

func (s *server) didOpen(request *jsonrpc2.Request) error {
	var params protocol.DocumentParams
	if err := decodeParams(request, &params); err != nil {
		return err
	}
	item := params.TextDocument
	if item.URI == "" || item.Text == nil {
		return errorf(jsonrpc2.CodeInvalidParams, "textDocument needs a uri and a text")
	}
	d := &document{view: view{protocol.NewMapper(*item.Text, s.encoding), item.URI, item.Version}, language: item.LanguageID}
	d.path = protocol.PathOf(d.uri)
	if d.path != "" {
		d.real = fileutil.Resolve(d.path)
	}
	s.due = without(s.due, s.documents[d.uri])
	s.documents[d.uri] = d
	s.clearOtherSpellings(d)
	s.noteEdit(d)
	return nil
}

func (s *server) didChange(d *document, params *protocol.DocumentParams) (any, error) {
	if params.ContentChanges == nil ||
		slices.ContainsFunc(params.ContentChanges, func(c protocol.ContentChange) bool { return c.Text == nil }) {
		return nil, errorf(jsonrpc2.CodeInvalidParams, "contentChanges must be a list of changes, each with a text")
	}
	for _, change := range params.ContentChanges {
		d.Mapper = d.Apply(change)
	}
	d.version, s.inBurst = params.TextDocument.Version, d.edited
	s.noteEdit(d)
	return nil, nil
}

func (s *server) didClose(d *document, _ *protocol.DocumentParams) (any, error) {
	delete(s.documents, d.uri)
	s.due = without(s.due, d)
	s.invalidateDependents(d)
	s.show(view{uri: d.uri}, nil)
	s.showElsewhere()
	return nil, nil
}

func (s *server) noteEdit(d *document) {
	s.invalidateDependents(d)
	d.edited, d.current, d.sendsMark = true, false, d.sendsMark || d.HasByteOrderMark()
	s.due = slices.Insert(without(s.due, d), 0, d)
}

func without(documents []*document, d *document) []*document {
	return slices.DeleteFunc(documents, func(other *document) bool { return other == d })
}

// opened returns the document of a path, or nil.
func (s *server) opened(path string) *document {
	real := fileutil.Resolve(path)
	for _, d := range s.documents {
		if d.real == real {
			return d
		}
	}
	return nil
}

// viewOf returns the view of a file, which has some text unless it is open.
func (s *server) viewOf(path, text string) view {
	if d := s.opened(path); d != nil {
		return d.view
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return view{Mapper: protocol.NewMapper(text, s.encoding), uri: protocol.URIOf(path)}
}

// name is what the linter calls the document.
func (d *document) name() string {
	if d.path == "" {
		return "untitled"
	}
	return d.path
}

// source returns a text of the document as the linter takes it.
func (d *document) source(name, text string) *source.File {
	file := source.FromText(name, text)
	switch {
	case file.XML:
		// The text is decoded already. To whatever reads these bytes, the mark outranks a declared encoding.
		file.Saved = []byte(protocol.ByteOrderMark + text)
	case d.HasByteOrderMark():
		file.BOM = true
	case d.path != "" && !d.sendsMark:
		// An editor hides the mark and writes it again, and some servers refuse it.
		head, _ := fileutil.Input{Path: d.path}.Head(4)
		saved, _ := source.Decode(name, head, nil, nil)
		file.BOM, file.Wide = saved.BOM, saved.Wide
	}
	return file
}

// A kind is what a document holds.
type kind uint8

const (
	otherKind kind = iota
	filterKind
	mailKind
)

// kindOf tells our files from the others that an editor may send, as lint does in a folder.
func (d *document) kindOf(file *source.File, around linter.Surroundings) kind {
	_, root := file.RootTag()
	name := d.path
	if name == "" {
		name, _, _ = strings.Cut(d.uri, "?")
	}
	switch {
	case strings.EqualFold(root, "sieve"):
		return filterKind
	case emailxml.IsFile(file):
		return mailKind
	case file.XML || fileutil.HasExtension(name, ".xml"):
		return otherKind
	case strings.EqualFold(d.language, "sieve"), parse.HasScriptExtension(name), around.Settings.Listed, len(around.Bundles) > 0:
		return filterKind
	}
	return otherKind
}
