package xslt

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// rewordings replaces the messages of libxslt that speak of its own workings.
// What it prints after one of them only repeats it.
var rewordings = []struct{ part, message string }{
	{"potential infinite", "the stylesheet recurses without end, or too deeply; give this template or function a case that stops"},
	{"infinite recursion", "the stylesheet recurses without end, or too deeply; give this template or function a case that stops"},
	{"Recursion limit exceeded", "the stylesheet recurses without end, or too deeply; give this expression a case that stops"},
	{"was not compiled", "XSLT 1.0 has no such instruction, or not in this place"},
	{"invalid URI reference", "an href is a URL, so write a space in it as %20, and a percent sign as %25"},
	{"File write for", "a stylesheet cannot write files; let it give one result, and name the file with -o"},
	{
		"document is not a stylesheet",
		`this is not a stylesheet: its root must be <xsl:stylesheet version="1.0" xmlns:xsl="` + xsltNamespace + `">`,
	},
}

// findings turns what libxslt reported into findings at the stylesheet's lines,
// one for each error. They have errors if it failed.
func (r *reader) findings(reported libxml.Errors, url string, failed bool) diag.List {
	if r.fileErrors != nil {
		return r.fileErrors
	}
	var findings diag.List
	var causes []string // libxml2 says what is wrong with an expression, and then libxslt says where
	for _, e := range reported {
		if e.Level == libxml.Message {
			findings = append(findings, r.finding(e, url, diag.Note, "xsl-message", e.Message))
			continue
		}
		at := slices.IndexFunc(rewordings, func(w struct{ part, message string }) bool { return strings.Contains(e.Message, w.part) })
		if at >= 0 {
			return append(findings, r.finding(e, url, diag.Error, "stylesheet", rewordings[at].message))
		}
		if len(causes) == 0 || !strings.Contains(e.Message, "unable to load") { // the loader has said why
			causes = append(causes, withoutFunction(e.Message))
		}
		if e.Line == 0 {
			continue
		}
		found := r.finding(e, url, diag.Warning, "stylesheet", strings.Join(slices.Compact(causes), "; "))
		if last := len(findings) - 1; last < 0 || findings[last].Rule != found.Rule ||
			findings[last].Line != found.Line || findings[last].File != found.File {
			findings = append(findings, found)
		}
		causes = nil
	}
	if len(causes) > 0 && !slices.ContainsFunc(findings, isStylesheetError) {
		findings = append(findings, r.finding(libxml.Error{}, url, diag.Warning, "stylesheet", strings.Join(slices.Compact(causes), "; ")))
	}
	if !failed {
		return findings
	}
	for i := range findings {
		if isStylesheetError(findings[i]) {
			findings[i].Severity = diag.Error
		}
	}
	if findings.HasErrors() {
		return findings
	}
	if last := len(findings) - 1; last >= 0 { // terminate="yes"
		findings[last].Severity = diag.Error
		return findings
	}
	return diag.List{r.finding(libxml.Error{}, url, diag.Error, "stylesheet", "the stylesheet stopped without a message")}
}

// withoutFunction drops the name of the C function with which some messages start.
func withoutFunction(message string) string {
	name, rest, found := strings.Cut(message, ": ")
	name = strings.TrimSpace(name)
	if found && !strings.ContainsAny(name, " :") && name != strings.ToLower(name) &&
		(strings.HasPrefix(name, "xml") || strings.Contains(name, "xslt")) {
		message = rest
	}
	return strings.TrimSuffix(message, ".")
}

func isStylesheetError(f diag.Finding) bool { return f.Rule == "stylesheet" }

// finding marks the line of an error, or else the start of the stylesheet at url.
func (r *reader) finding(e libxml.Error, url string, severity diag.Severity, rule, message string) diag.Finding {
	file := r.files[e.File]
	if file == nil {
		file, e.Line = r.files[url], 1
	}
	start, end := xmldoc.LineContent(file, e.Line)
	return file.Finding(start, end, severity, rule, message)
}
