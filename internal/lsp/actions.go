package lsp

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/lsp/assist"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// maxDisableActions bounds the work for a large selection: each of these actions takes a check.
const maxDisableActions = 10

// codeActions returns the actions for the findings on the lines of a range.
func (s *server) codeActions(d *document, params *protocol.DocumentParams) (any, error) {
	if params.Range == nil {
		return nil, errorf(jsonrpc2.CodeInvalidParams, "the request has no range")
	}
	c, actions := s.checked(d), []protocol.CodeAction{}
	var here []int
	for i := range c.findings {
		if at := c.diagnostics[i].Range; at.Start.Line <= params.Range.End.Line && at.End.Line >= params.Range.Start.Line {
			here = append(here, i)
		}
	}
	if !wants(params.Context.Only, protocol.QuickFix) {
		here = nil
	}
	for _, i := range here {
		if edit, ok := s.fixOf(d, c.findings[i]); ok {
			actions = append(actions, protocol.CodeAction{
				Title: "Fix: " + c.findings[i].Message, Kind: protocol.QuickFix, IsPreferred: true,
				Diagnostics: c.diagnostics[i : i+1], Edit: s.workspaceEdit(edit),
			})
		}
	}
	if wants(params.Context.Only, protocol.FixAll) {
		actions = append(actions, s.fixAll(d, c)...)
	}
	if len(here) > 0 {
		actions = append(actions, s.disableActions(d, c, here)...)
	}
	return actions, nil
}

// wants reports whether a kind of action is among those asked for, or below one of them.
func wants(only []string, kind string) bool {
	return len(only) == 0 || slices.ContainsFunc(only, func(asked string) bool { return strings.HasPrefix(kind+".", asked+".") })
}

func (s *server) fixOf(d *document, f linter.Diagnostic) (edit fileEdit, ok bool) {
	switch {
	case f.FixFile != nil:
		return s.viewOf(f.FixFile.Name, f.FixFile.Text).edit(f.Fix...), utf8.ValidString(f.FixFile.Text)
	case isMarkInText(d, f):
		return fileEdit{d.view, []protocol.TextEdit{{Range: protocol.Range{End: d.Position(0)}}}}, true
	case f.Rule == "missing-require" && textpos.IsXML(d.Text()):
		return requireInXML(d, f.Subject)
	}
	return d.edit(f.Fix...), f.Fix != nil
}

func isMarkInText(d *document, f linter.Diagnostic) bool {
	return f.Rule == "byte-order-mark" && d.HasByteOrderMark()
}

// requireInXML gives the edit that a completion would, since lint has no fixes for XML. Variables would change what a "${" means.
func requireInXML(d *document, capability string) (edit fileEdit, ok bool) {
	script := tolerant.Parse(d.Text())
	if capability == "" || len(script.Commands) == 0 || capability == "variables" && strings.Contains(d.Text(), "${") {
		return edit, false
	}
	return d.edit(assist.RequireInXML(script, capability)), true
}

// fixAll returns the action that does what "lint --fix" would, unless that is nothing.
func (s *server) fixAll(d *document, c *check) []protocol.CodeAction {
	var mark []protocol.TextEdit
	hasFixes := false
	for _, f := range c.findings {
		if f.Fix != nil {
			hasFixes = true
		} else if isMarkInText(d, f) {
			edit, _ := s.fixOf(d, f)
			mark = edit.edits
		}
	}
	if !hasFixes && mark == nil {
		return nil
	}
	result, others, err := s.projectOf(d, d.Text()).lint(true)
	if err != nil {
		return nil
	}
	files := []fileEdit{{d.view, append(mark, d.textEdits(changedLines(d.Text(), result.File.Text))...)}}
	title := "Fix all that sievexml can fix safely"
	for _, part := range others {
		if part.File.Text == part.Original.Text {
			continue
		}
		if !utf8.ValidString(part.Original.Text) { // JSON cannot carry its lines
			return nil
		}
		files = append(files, s.viewOf(part.File.Name, part.Original.Text).edit(changedLines(part.Original.Text, part.File.Text)...))
		title += ", also in " + filepath.Base(part.File.Name)
	}
	files = slices.DeleteFunc(files, func(f fileEdit) bool { return len(f.edits) == 0 })
	if len(files) == 0 {
		return nil
	}
	return []protocol.CodeAction{{Title: title, Kind: protocol.FixAll, Edit: s.workspaceEdit(files...)}}
}

// disableActions returns the actions that switch off the rules of some findings, for their command and for the file.
func (s *server) disableActions(d *document, c *check, indexes []int) (actions []protocol.CodeAction) {
	script := tolerant.Parse(d.Text())
	var tried []textedit.Edit
	for _, wholeFile := range []bool{false, true} {
		for _, i := range indexes {
			f := c.findings[i]
			ways := assist.Disable(script, f.Rule, f.Span.Pos, wholeFile)
			if len(ways) == 0 || slices.Contains(tried, ways[0]) || len(tried) == maxDisableActions {
				continue
			}
			tried = append(tried, ways[0])
			way := slices.IndexFunc(ways, func(edit textedit.Edit) bool { return s.silences(d, c, edit, f) })
			if way < 0 {
				continue
			}
			title := fmt.Sprintf("Switch %s off here", f.Rule)
			if wholeFile {
				title = fmt.Sprintf("Switch %s off in this file", f.Rule)
			}
			actions = append(actions, protocol.CodeAction{
				Title: title, Kind: protocol.QuickFix, Diagnostics: c.diagnostics[i : i+1], Edit: s.workspaceEdit(d.edit(ways[way])),
			})
		}
	}
	return actions
}

// silences asks the linter whether an edit ends a finding and starts none. Not every finding can be switched off.
func (s *server) silences(d *document, c *check, edit textedit.Edit, finding linter.Diagnostic) bool {
	edits := []textedit.Edit{edit}
	p := s.projectOf(d, textedit.Apply(d.Text(), edits))
	result, _, err := p.lint(false)
	count := map[string]int{} // by rule: how many more findings there are than before
	for _, f := range c.findings {
		count[f.Rule]--
	}
	origin := textedit.Origin(edits)
	for _, f := range p.pastSyntaxErrors(result.Diagnostics()) {
		count[f.Rule]++
		if count[f.Rule] > 0 || f.Rule == finding.Rule && origin(f.Span.Pos) == finding.Span.Pos {
			return false
		}
	}
	return err == nil && count[finding.Rule] < 0
}
