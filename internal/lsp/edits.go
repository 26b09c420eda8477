package lsp

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/text/textedit"
)

// changedLines returns edits that lead from one text to another, and leave the lines that both have to the cursor and marks.
func changedLines(before, after string) (edits []textedit.Edit) {
	old, updated := slices.Collect(strings.Lines(before)), slices.Collect(strings.Lines(after))
	starts := make([]int, len(old)+1)
	for i, line := range old {
		starts[i+1] = starts[i] + len(line)
	}
	for _, change := range textedit.Changes(old, updated) {
		edits = append(edits, textedit.Edit{
			Pos: starts[change.Start], End: starts[change.End], Text: strings.Join(updated[change.ReplStart:change.ReplEnd], ""),
		})
	}
	return edits
}

func (v view) textEdits(edits []textedit.Edit) []protocol.TextEdit {
	all := []protocol.TextEdit{} // not null
	for _, e := range textedit.Applicable(slices.Clone(edits)) {
		all = append(all, protocol.TextEdit{Range: v.Range(e.Pos, e.End), NewText: e.Text})
	}
	return all
}

// A fileEdit is what changes in one file.
type fileEdit struct {
	view
	edits []protocol.TextEdit
}

func (v view) edit(edits ...textedit.Edit) fileEdit { return fileEdit{v, v.textEdits(edits)} }

// workspaceEdit names the versions where it can, so that a client refuses edits for a text that has changed since.
func (s *server) workspaceEdit(files ...fileEdit) (edit protocol.WorkspaceEdit) {
	if !s.client.Workspace.WorkspaceEdit.DocumentChanges {
		edit.Changes = map[string][]protocol.TextEdit{}
	}
	for _, f := range files {
		if edit.Changes != nil {
			edit.Changes[f.uri] = f.edits
		} else {
			edit.DocumentChanges = append(edit.DocumentChanges,
				protocol.DocumentEdit{TextDocument: protocol.TextDocument{URI: f.uri, Version: f.version}, Edits: f.edits})
		}
	}
	return edit
}
