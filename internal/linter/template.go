package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

var templateMarkers = strutil.LazyRegexp(`\{\{[^\n"]{1,200}\}\}|\{%[^\n]{1,200}%\}`)

// templateError names a template whose markers stand in strings, if they are why it does not load.
func templateError(p *pass, syntax diag.List) diag.List {
	text := p.File.Text
	if !strings.Contains(text, "{{") && !strings.Contains(text, "{%") {
		return nil
	}
	for _, f := range slices.Concat(syntax, p.Findings()) {
		if f.Severity != diag.Error {
			continue
		}
		start, end := p.File.Offset(f.Line, f.Column), p.File.Offset(f.EndLine, f.EndColumn)
		if at := templateMarkers().FindStringIndex(text[start:end]); at != nil {
			return diag.List{p.File.Errorf(start+at[0], start+at[1], "template",
				"this file is a template, not yet a Sieve script; render it and give the result")}
		}
	}
	return nil
}
