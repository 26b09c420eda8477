package xmlsupport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// sampleFilter has each element of a filter, since libxml2 finds an ill-typed
// predicate only when there is a node to try it on.
const sampleFilter = `<sieve xmlns="` + xmlvalid.Namespace + `"><comment/><displayblock><displaydata/><control name="if">` +
	`<preamble/><test name="header"><tag/><num/><list><str/></list></test><action name="redirect"><str/></action>` +
	`<postamble/></control></displayblock></sieve>`

// CompileXPath compiles a policy's XPath 1.0 expression. An element's name is in the
// Sieve namespace unless it has one of the prefixes given.
func (support) CompileXPath(expression string, given ...parse.Prefix) (parse.XPath, error) {
	prefixes := []libxml.Binding{{Prefix: sievePrefix, URI: xmlvalid.Namespace}}
	for _, p := range given {
		prefixes = append(prefixes, libxml.Binding{Prefix: p.Name, URI: p.URI})
	}
	qualified, err := qualify(expression, prefixes)
	if err != nil {
		return nil, err
	}
	path, err := libxml.CompilePath(qualified, prefixes...)
	if err != nil {
		return nil, fmt.Errorf("it is not XPath 1.0 (%w)", err)
	}
	if err := checkCanMatch(expression); err != nil {
		return nil, err
	}
	doc, problems := libxml.Parse("", sampleFilter, libxml.Expanded)
	if doc == nil {
		return nil, problems
	}
	defer doc.Free()
	if _, err := path.Select(doc); err != nil {
		return nil, fmt.Errorf("it must select the nodes that break the rule (%w)", err)
	}
	return path, nil
}

// CheckPolicies returns a finding for each place in a script that a policy selects. A
// script with a syntax error has no XML form, and gets none.
//
// A script that was read from XML is encoded afresh too. Otherwise a policy
// would miss <control name="Redirect">, which a server takes as a redirect.
func (support) CheckPolicies(policies []parse.Policy, name string, script *sieve.Script) diag.List {
	if len(policies) == 0 || hasSyntaxError(script) {
		return nil
	}
	file := source.FromText(name, script.Source)
	encoded, origins, _ := xmlform.EncodeWithOrigins(script)
	doc, problems := xmldoc.Parse(source.FromText(name, string(encoded)), libxml.Expanded)
	if doc == nil {
		return diag.List{notRunError(file.File, policies[0], problems[0].Message)}
	}
	defer doc.Free()
	var findings diag.List
	for _, p := range policies {
		nodes, err := p.Path.(*libxml.Path).Select(doc.Document)
		if err != nil {
			findings = append(findings, notRunError(file.File, p, err.Error()))
		}
		for _, node := range nodes {
			at := origins.Of(doc.Extent(node).Start)
			if file.XML { // the start tag
				at.End = at.Pos + strings.IndexByte(file.Text[at.Pos:], '>') + 1
			}
			findings = append(findings, file.Finding(at.Pos, at.End, p.Severity, p.Name, p.Message))
		}
	}
	findings.Sort()
	return slices.Compact(findings) // an element and its text are one place
}

func notRunError(file *textpos.File, p parse.Policy, reason string) diag.Finding {
	return file.Errorf(0, 0, p.Name, "this policy could not be run on the file: %s", reason)
}

func hasSyntaxError(script *sieve.Script) (bad bool) {
	script.Walk(func(command *sieve.Command) { bad = bad || command.Bad })
	return bad
}
