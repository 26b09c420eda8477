package lsp

// This file keeps a syntax error from hiding the findings and fixes in the rest of a script.

import (
	"slices"

	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/sieve"
)

func isSyntaxError(f linter.Diagnostic) bool { return f.Rule == "syntax" }

// pastSyntaxErrors adds to the document's findings those of a second check, with the broken text blanked out.
func (p *project) pastSyntaxErrors(findings []linter.Diagnostic) []linter.Diagnostic {
	if p.file.XML || !slices.ContainsFunc(findings, isSyntaxError) {
		return findings
	}
	script := tolerant.Parse(p.file.Text)
	unclosed := script.Unclosed
	isAtUnclosed := func(f linter.Diagnostic) bool { return isSyntaxError(f) && f.Span.Pos == unclosed.Pos }
	if unclosed.End > 0 && slices.ContainsFunc(findings, isAtUnclosed) {
		return p.pastUnclosed(findings, unclosed)
	}
	gap := brokenCommands(script.Commands, p.syntaxErrorsSpan(findings))
	intact, ok := p.checkWithout(gap, "")
	if !ok {
		return findings
	}
	return linter.Salvage(p.file.Text, findings, gap, intact)
}

// pastUnclosed looks past a "/*" or "text:" without an end, where the parser gives up.
func (p *project) pastUnclosed(findings []linter.Diagnostic, unclosed sieve.Span) []linter.Diagnostic {
	// The parser skips a "//" like a semicolon, and it is still an error, which keeps the rules careful.
	behind, ok := p.checkWithout(unclosed, "//")
	if !ok {
		return findings
	}
	// All else that the first look found wrong in the syntax may follow from the early end.
	behind = slices.DeleteFunc(behind, func(f linter.Diagnostic) bool { return f.Span.Pos < unclosed.End })
	return append(slices.DeleteFunc(findings, func(f linter.Diagnostic) bool { return f.Span.Pos >= unclosed.End }), behind...)
}

// checkWithout checks the document with a filler and spaces in place of a gap, so that all lines and offsets stay.
func (p *project) checkWithout(gap sieve.Span, filler string) (findings []linter.Diagnostic, ok bool) {
	blanked := []byte(p.file.Text)
	for i := gap.Pos; i < gap.End; i++ {
		if blanked[i] != '\n' {
			blanked[i] = ' '
		}
	}
	copy(blanked[gap.Pos:], filler)
	result, _, err := p.server.projectOf(p.doc, string(blanked)).lint(false)
	return result.Diagnostics(), err == nil
}

// syntaxErrorsSpan returns the stretch that holds them all, and the lines that they name.
func (p *project) syntaxErrorsSpan(findings []linter.Diagnostic) sieve.Span {
	all := sieve.Span{Pos: len(p.file.Text)}
	add := func(at sieve.Span) { all = sieve.Span{Pos: min(all.Pos, at.Pos), End: max(all.End, at.End)} }
	for _, f := range findings {
		if !isSyntaxError(f) {
			continue
		}
		add(f.Span)
		if other := mentionedLine(p.file.File, f.Finding); other != nil {
			add(other.Span)
		}
	}
	return all
}

// brokenCommands widens the stretch of the syntax errors to the whole commands that they leave in doubt.
func brokenCommands(commands []*tolerant.Call, gap sieve.Span) sieve.Span {
	first, end := 0, 0 // commands[first:end] are the broken ones
	for i, command := range commands {
		if command.Pos <= gap.Pos {
			first = i
		}
		if command.Pos < gap.End || command.Pos == gap.Pos {
			end = i + 1
		}
	}
	if end == 0 {
		return gap
	}
	isBranch := func(c *tolerant.Call) bool {
		return c.HasBlock || c.Name == "if" || c.Name == "elsif" || c.Name == "else"
	}
	if only := commands[first]; end == first+1 && !isBranch(only) && only.Pos <= gap.Pos && gap.End <= only.End {
		return only.Span
	}
	// A brace may be lost. Then any command up to the rules on both sides may belong in a block, and so may an else.
	for first > 0 && commands[first].Name != "if" && commands[first-1].Name != "require" {
		first--
	}
	gap.Pos, gap.End = min(gap.Pos, commands[first].Pos), max(gap.End, commands[end-1].End)
	if next := slices.IndexFunc(commands[end:], func(c *tolerant.Call) bool { return c.Name == "if" }); next >= 0 {
		commands = commands[:end+next]
	}
	gap.End = max(gap.End, commands[len(commands)-1].End)
	return gap
}
