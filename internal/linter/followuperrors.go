package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
)

// withoutFollowUpErrors drops the syntax errors that only follow from another one.
func (p *pass) withoutFollowUpErrors(syntax diag.List) diag.List {
	if len(syntax) == 0 || p.File.XML {
		return syntax
	}
	// A syntax error that ends where a checker's error ends is redundant: the checker's error names the cause.
	explained := map[int]bool{}
	for _, problem := range p.problems {
		if problem.Rule == "syntax" && problem.End > problem.Pos {
			explained[problem.End] = true
		}
	}
	// A missing quote swaps strings and code on its line, so the errors before the unclosed quote are spurious.
	openQuote := map[int]int{} // its column, by line
	for _, f := range syntax {
		if p.isUnclosedQuote(p.File.Offset(f.Line, f.Column)) {
			openQuote[f.Line] = f.Column
		}
	}
	return slices.DeleteFunc(syntax, func(f diag.Finding) bool {
		return f.Column < openQuote[f.Line] || explained[p.File.Offset(f.EndLine, f.EndColumn)]
	})
}

// isUnclosedQuote reports whether there is a quote at an offset, and no other on the rest of its line.
func (p *pass) isUnclosedQuote(offset int) bool {
	rest, quoted := strings.CutPrefix(p.File.Text[offset:], `"`)
	if !quoted {
		return false
	}
	end := strings.IndexAny(rest, "\"\n")
	return end < 0 || rest[end] == '\n'
}
