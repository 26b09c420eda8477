package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lsp/assist"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/sieve"
)

func (s *server) hover(f *filter, offset int) any {
	help, ok := f.Hover(offset)
	if !ok { // a cursor just behind a word counts as on it
		help, ok = f.Hover(offset - 1)
	}
	if !ok {
		return nil
	}
	contents := protocol.MarkupContent{Kind: "plaintext"}
	usage, summary, source := help.Usage, help.Summary, help.Source
	if formats := s.client.TextDocument.Hover.ContentFormat; len(formats) > 0 && formats[0] == "markdown" {
		contents.Kind, usage, summary = "markdown", "```sieve\n"+usage+"\n```", strings.ReplaceAll(summary, "*", `\*`)
	}
	if help.Capability != "" {
		source += fmt.Sprintf("; require %q", help.Capability)
	}
	contents.Value = usage + "\n\n" + summary + "\n\n" + source
	return protocol.Hover{Contents: contents, Range: f.project.doc.Range(help.Pos, help.End)}
}

func (s *server) definition(f *filter, offset int) any {
	var found []protocol.Location
	if include, ok := f.IncludeAt(offset); ok {
		for _, files := range f.project.readIncluded(f.project.Script, include) {
			found = append(found, protocol.Location{URI: files[0].uri})
		}
	} else if variable, ok := f.VariableAt(offset); ok {
		files := f.files
		if variable.Global {
			files = f.withIncluded()
		}
		found = locations(files, variable, f.Assignments)
		if found == nil {
			found = locations(files, variable, f.Declarations)
		}
	}
	return found
}

func locations(
	files []scriptFile, variable assist.Variable, find func(*tolerant.Script, assist.Variable) []sieve.Span,
) (all []protocol.Location) {
	for _, file := range files {
		for _, span := range find(file.script, variable) {
			all = append(all, file.location(span.Pos, span.End))
		}
	}
	return all
}

// withIncluded returns the filter's files, and those that they include at any depth.
func (f *filter) withIncluded() []scriptFile {
	files := slices.Clone(f.files)
	for i := 0; i < len(files); i++ {
		from := files[i].path
		if i < len(f.files) {
			from = f.project.Script
		}
		for _, include := range assist.Includes(files[i].script) {
			for _, included := range slices.Concat(f.project.readIncluded(from, include)...) {
				if !slices.ContainsFunc(files, func(known scriptFile) bool { return known.uri == included.uri }) {
					files = append(files, included)
				}
			}
		}
	}
	return files
}

// scriptOf returns an empty one for a document that is no filter.
func (s *server) scriptOf(d *document) *tolerant.Script {
	if s.projectOf(d, d.Text()).kind != filterKind {
		return &tolerant.Script{}
	}
	return tolerant.Parse(d.Text())
}

func (s *server) symbols(d *document, _ *protocol.DocumentParams) (any, error) {
	tree := d.symbols(assist.Outline(s.scriptOf(d)))
	if s.client.TextDocument.DocumentSymbol.Hierarchical {
		return tree, nil
	}
	return d.appendFlat([]protocol.SymbolInformation{}, tree, ""), nil
}

func (v view) symbols(outline []assist.Symbol) []protocol.DocumentSymbol {
	all := make([]protocol.DocumentSymbol, len(outline))
	for i, symbol := range outline {
		start := v.Position(symbol.Pos)
		all[i] = protocol.DocumentSymbol{
			Name: symbol.Name, Detail: symbol.Detail, Kind: symbol.Kind,
			SelectionRange: v.Range(symbol.NameSpan.Pos, symbol.NameSpan.End), Children: v.symbols(symbol.Children),
		}
		all[i].Range = protocol.Range{Start: start, End: v.Position(symbol.End)}
	}
	return all
}

func (v view) appendFlat(list []protocol.SymbolInformation, tree []protocol.DocumentSymbol, container string) []protocol.SymbolInformation {
	for _, symbol := range tree {
		list = append(list, protocol.SymbolInformation{
			Name: symbol.Name, Kind: symbol.Kind, Location: protocol.Location{URI: v.uri, Range: symbol.Range}, ContainerName: container,
		})
		list = v.appendFlat(list, symbol.Children, symbol.Name)
	}
	return list
}

// folds returns one at most for each line, since editors show no more.
func (s *server) folds(d *document, _ *protocol.DocumentParams) (any, error) {
	all := []protocol.FoldingRange{}
	for _, fold := range assist.Folds(s.scriptOf(d)) {
		lines := protocol.FoldingRange{StartLine: d.Line(fold.Pos), EndLine: d.Line(fold.End)}
		if fold.IsComment {
			lines.Kind = "comment"
		}
		if lines.EndLine > lines.StartLine && (len(all) == 0 || all[len(all)-1].StartLine < lines.StartLine) {
			all = append(all, lines)
		}
	}
	return all, nil
}
