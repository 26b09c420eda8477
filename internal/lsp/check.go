package lsp

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

// A check is the result of linting a document.
type check struct {
	// diagnostics has one for each of the findings, and may have one more for broken settings.
	findings    []linter.Diagnostic
	diagnostics []protocol.Diagnostic
	// elsewhere holds, by URI, those in the settings, a schema, or another part of the bundle.
	elsewhere map[string][]protocol.Diagnostic
	inputs    inputs
	// failure says why the settings could not be used, or is "".
	failure string
	// secondLook, unless nil, has yet to add what a syntax error hides.
	secondLook func()
}

// checked returns the check of a document as it is now.
func (s *server) checked(d *document) *check {
	c := s.checkedOnce(d)
	if look := c.secondLook; look != nil {
		c.secondLook = nil
		s.guardCheck(d, c, look)
	}
	return c
}

// checkedOnce is checked without the second look at a broken script.
func (s *server) checkedOnce(d *document) *check {
	if !d.current {
		c := &check{elsewhere: map[string][]protocol.Diagnostic{}}
		s.guardCheck(d, c, func() { s.check(d, c) })
		d.last, d.current = c, true
	}
	return d.last
}

func (s *server) guardCheck(d *document, c *check, work func()) {
	err := s.guard(func() error {
		work()
		return nil
	})
	if err != nil {
		c.findings, c.diagnostics = nil, []protocol.Diagnostic{notChecked(d, "bug", "sievexml failed on it; please report this as a bug")}
	}
}

func (s *server) check(d *document, c *check) {
	p := s.projectOf(d, d.Text())
	c.inputs = p.inputs
	if p.kind == otherKind || p.Settings.Ignored {
		return
	}
	result, others, err := p.lint(false)
	if err != nil {
		// Rules would raise false alarms without the profile, the levels and the other parts.
		result = linter.Result{File: p.file}
		if p.kind == filterKind {
			_, result.Findings = parse.Filter(xmlsupport.Libxml, p.file)
		}
	}
	c.findings = result.Diagnostics()
	c.diagnostics = s.diagnostics(d.view, p.file.File, c.findings)
	for _, part := range others {
		if len(part.Findings) > 0 {
			v := s.viewOf(part.File.Name, part.File.Text)
			c.elsewhere[v.uri] = s.diagnostics(v, part.File.File, part.Diagnostics())
		}
	}
	if err != nil {
		c.failure = describeFailure(err)
		c.diagnostics = append(c.diagnostics, s.settingsError(d, c, err))
	} else if slices.ContainsFunc(c.findings, isSyntaxError) {
		c.secondLook = func() {
			c.findings = p.pastSyntaxErrors(c.findings)
			c.diagnostics = s.diagnostics(d.view, p.file.File, c.findings)
		}
	}
}

func notChecked(d *document, code, why string) protocol.Diagnostic {
	firstLine := strings.IndexAny(d.Text()+"\n", "\r\n")
	return protocol.Diagnostic{
		Range: d.Range(0, firstLine), Severity: protocol.Error, Code: code, Source: "sievexml", Message: "this file is not checked: " + why,
	}
}

// settingsError returns the diagnostic that leads from a document to what is wrong in its settings or schemas.
func (s *server) settingsError(d *document, c *check, err error) protocol.Diagnostic {
	diagnostic := notChecked(d, config.Rule, err.Error())
	var invalid *parse.Error
	if !errors.As(err, &invalid) {
		return diagnostic
	}
	for _, f := range invalid.Findings {
		file, _, err := bundle.Disk(xmlsupport.Libxml, nil)(f.File)
		if err != nil {
			continue
		}
		v := s.viewOf(f.File, file.Text)
		c.inputs.add(f.File)
		found := s.diagnostics(v, file.File, linter.Result{File: file, Findings: diag.List{f}}.Diagnostics())[0]
		c.elsewhere[v.uri] = append(c.elsewhere[v.uri], found)
		diagnostic.RelatedInformation = append(diagnostic.RelatedInformation,
			protocol.RelatedInformation{Location: protocol.Location{URI: v.uri, Range: found.Range}, Message: f.Message})
	}
	return diagnostic
}

// diagnostics converts the findings in one file.
func (s *server) diagnostics(v view, file *textpos.File, findings []linter.Diagnostic) []protocol.Diagnostic {
	all := make([]protocol.Diagnostic, len(findings))
	views := map[*textpos.File]view{nil: v}
	for i, f := range findings {
		all[i] = protocol.Diagnostic{
			Range: v.Range(f.Span.Pos, f.Span.End), Severity: severityOf(f.Severity), Code: f.Rule, Source: "sievexml", Message: f.Message,
		}
		related := f.Related
		if related == nil {
			related = mentionedLine(file, f.Finding)
		}
		if related == nil {
			continue
		}
		if _, known := views[related.File]; !known {
			views[related.File] = s.viewOf(related.File.Name, related.File.Text)
		}
		all[i].RelatedInformation = []protocol.RelatedInformation{
			{Location: views[related.File].location(related.Span.Pos, related.Span.End), Message: related.Message},
		}
	}
	return all
}

func severityOf(severity diag.Severity) int {
	switch severity {
	case diag.Error:
		return protocol.Error
	case diag.Warning:
		return protocol.Warning
	}
	return protocol.Information
}

// lineMention also matches quoted text, which is the user's, and a line of another file.
var lineMention = strutil.LazyRegexp(`"(?:[^"\\]|\\.)*"|\bline \d+ of |\bline (\d+)`)

// mentionedLine returns the other line that a message names, or nil. The parsers give it only in words.
func mentionedLine(file *textpos.File, f diag.Finding) *linter.Related {
	if !strings.Contains(f.Message, "line ") || !slices.Contains(linter.RuleNames(), f.Rule) {
		return nil
	}
	for _, m := range lineMention().FindAllStringSubmatch(f.Message, -1) {
		if line, _ := strconv.Atoi(m[1]); line > 0 && line != f.Line {
			start, end := file.LineSpan(line)
			start = end - len(strings.TrimLeft(file.Text[start:end], " \t"))
			return &linter.Related{Span: sieve.Span{Pos: start, End: end}, Message: "the line in question"}
		}
	}
	return nil
}
