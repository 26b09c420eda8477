package lsp

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/lsp/assist"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
)

// requireCommand takes a document's URI and some capabilities. A completion can only edit its own
// document, so this adds the require where that belongs in another part of the bundle.
const requireCommand = "sievexml.require"

func (s *server) complete(f *filter, offset int) any {
	d, found := f.project.doc, f.Complete(offset)
	list := protocol.CompletionList{Items: []protocol.CompletionItem{}}
	replaced, head, addRequire := d.Range(found.Pos, found.End), f.head(), f.requireAdder()
	for i, c := range found.Candidates {
		item := protocol.CompletionItem{
			Label: c.Label, Kind: c.Kind, Detail: c.Usage, Documentation: c.Summary, SortText: fmt.Sprintf("%05d", i),
			TextEdit: protocol.TextEdit{Range: replaced, NewText: c.Text},
		}
		if strings.HasPrefix(c.Text, c.Label) || strings.HasPrefix(c.Text, `"`) {
			item.FilterText = c.Label
		} else {
			item.FilterText = c.Text // the client compares it with what is typed, which has the escapes
		}
		switch {
		case len(c.Requires) == 0:
		case head.uri == d.uri:
			addEdits(d, &item, found, addRequire(c.Requires...))
		case s.client.Workspace.ApplyEdit:
			item.Command = &protocol.Command{
				Title: "Add the require", Command: requireCommand, Arguments: append([]string{d.uri}, c.Requires...),
			}
		}
		list.Items = append(list.Items, item)
	}
	return list
}

// addEdits gives an item further edits, which may not touch its own.
func addEdits(d *document, item *protocol.CompletionItem, found assist.Completion, edits []textedit.Edit) {
	for _, e := range edits {
		switch {
		case e.Pos == found.Pos && e.End == found.Pos: // the first word of a script
			item.TextEdit.NewText = e.Text + item.TextEdit.NewText
		case e.End <= found.Pos || e.Pos > found.End:
			item.AdditionalTextEdits = append(item.AdditionalTextEdits, d.textEdits([]textedit.Edit{e})...)
		}
	}
}

// head returns the file that gets new requires: the last that holds a require, or else the script's first file.
func (f *filter) head() scriptFile {
	head := f.files[0]
	for _, file := range f.files {
		commands := file.script.Commands
		if len(commands) > 0 && commands[0].Name == "require" {
			head = file
		}
		if len(commands) > 0 && commands[len(commands)-1].Name != "require" {
			break
		}
	}
	return head
}

// requireAdder returns a function that gives the edits which add capabilities to the head. It gives none where lint's fix
// would not: in what seems to be a part of a bundle that the settings do not declare.
func (f *filter) requireAdder() func(capabilities ...string) []textedit.Edit {
	p, head := f.project, f.head()
	prepare := sync.OnceValue(func() func(...string) []textedit.Edit {
		switch {
		case head.script.XML && len(head.script.Commands) > 0:
			return func(names ...string) []textedit.Edit {
				return []textedit.Edit{assist.RequireInXML(head.script, names...)}
			}
		case head.script.XML, p.settingsErr != nil, len(p.Bundles) == 0 && p.doc.path != "" && isUndeclaredPart(p):
			return func(...string) []textedit.Edit { return nil }
		}
		return linter.RequireAdder(source.FromText(head.path, head.script.Text), p.Server)
	})
	return func(capabilities ...string) []textedit.Edit { return prepare()(capabilities...) }
}

func isUndeclaredPart(p *project) bool {
	header := p.Header(p.doc.path, p.Settings.Root)
	return header != "" && header != p.doc.real
}

func (s *server) executeCommand(request *jsonrpc2.Request) error {
	var command protocol.Command
	if err := decodeParams(request, &command); err != nil {
		return err
	}
	if command.Command != requireCommand || len(command.Arguments) < 2 || s.documents[command.Arguments[0]] == nil {
		return errorf(jsonrpc2.CodeInvalidParams,
			"the only command is %s, with the URI of an open document and some capabilities", requireCommand)
	}
	f := s.filterOf(s.documents[command.Arguments[0]])
	if f == nil {
		return errorf(jsonrpc2.CodeInvalidParams, "%s is no filter", command.Arguments[0])
	}
	if missing := slices.DeleteFunc(command.Arguments[1:], f.Enabled); len(missing) > 0 {
		s.request("workspace/applyEdit", object{
			"label": "Add the require", "edit": s.workspaceEdit(f.head().edit(f.requireAdder()(missing...)...)),
		})
	}
	return nil
}
