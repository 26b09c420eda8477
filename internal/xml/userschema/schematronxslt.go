package userschema

// This file writes a pattern of Schematron as XSLT.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A stylesheetWriter writes the stylesheet for one pattern. [pattern.check] describes its result.
type stylesheetWriter struct {
	*reader
	abstract   map[string]schematronNode // rules, by id
	namespaces map[string]string         // by prefix
	inMarkup   bool                      // the current rule's context may be other than an element of RFC 5784
	variables  []string                  // those in scope
	text       []byte
	origins    []element // of each line
	assertions int
}

// line writes a line that stands for an element, with each value in format escaped.
func (w *stylesheetWriter) line(from element, format string, values ...string) {
	quoted := make([]any, len(values))
	for i, value := range values {
		quoted[i] = strings.TrimPrefix(string(escape.AppendXMLAttr(nil, "", value)), " =")
	}
	// The prefix is one that no schema is likely to declare.
	format = strings.NewReplacer("xsl:", "xsl.own:", "xmlns:xsl=", "xmlns:xsl.own=").Replace(format)
	w.text, w.origins = append(fmt.Appendf(w.text, format, quoted...), '\n'), append(w.origins, from)
}

func (w *stylesheetWriter) pattern(top, p schematronNode) {
	w.line(p.element, `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"`)
	for _, ns := range top.named("ns") {
		if prefix := ns.attr("prefix"); !plainName().MatchString(prefix) {
			w.errorf(ns.element, "%q cannot be a prefix", prefix)
		} else if w.namespaces[prefix] == "" {
			w.namespaces[prefix] = ns.attr("uri")
			w.text = escape.AppendXMLAttr(w.text, "xmlns:"+prefix, ns.attr("uri"))
		}
	}
	w.line(top.element, `><xsl:output encoding="UTF-8"/>`)
	lets := slices.Concat(top.named("let"), p.named("let"))
	for _, let := range lets { // at the top, their order does not count
		w.variables = append(w.variables, let.attr("name"))
	}
	for _, let := range lets {
		w.let(let)
	}
	// Elements go apart from the rest, so that position() does not count indentation.
	const descend = `<xsl:apply-templates select="@*" mode="rules"/><xsl:apply-templates select="*" mode="rules"/>` +
		`<xsl:apply-templates select="node()[not(self::*)]" mode="rules"/></xsl:template>`
	w.line(p.element, `<xsl:template match="/"><result><xsl:apply-templates select="." mode="rules"/></result></xsl:template>`)
	w.line(p.element, `<xsl:template match="/|node()|@*" mode="rules" priority="-1">`+descend)
	rules := slices.DeleteFunc(p.named("rule"), isAbstract)
	for i, rule := range rules {
		if rule.attr("context") == "" {
			w.errorf(rule.element, "<%s> needs the attribute context", rule.QName())
			continue
		}
		// Of the rules in a pattern, only the first that matches a node applies to it.
		w.line(rule.element, `<xsl:template match=%s mode="rules" priority=%s>.`,
			w.checkedContext(rule.element), strconv.Itoa(len(rules)-i))
		outer := len(w.variables)
		w.rule(rule, rule.attr("role"), nil)
		w.variables = w.variables[:outer]
		w.line(rule.element, descend)
	}
	w.line(top.element, `</xsl:stylesheet>`)
}

func (w *stylesheetWriter) let(let schematronNode) {
	w.line(let.element, `<xsl:variable name=%s select=%s/>`, let.attr("name"), w.checkedXPath(let.element, "value"))
	w.variables = append(w.variables, let.attr("name"))
}

// rule writes the content of a rule. Extending lists the abstract rules on the way here.
func (w *stylesheetWriter) rule(rule schematronNode, role string, extending []string) {
	for _, child := range rule.children {
		switch id := child.attr("rule"); {
		case child.HasName("let"):
			w.let(child)
		case !child.HasName("extends"):
			w.assertion(child, cmp.Or(child.attr("role"), role))
		case w.abstract[id].IsNil():
			w.errorf(child.element, `there is no rule with abstract="true" and id=%q`, id)
		case slices.Contains(extending, id):
			w.errorf(child.element, "the rule %q extends itself", id)
		default:
			w.rule(w.abstract[id], cmp.Or(role, w.abstract[id].attr("role")), append(extending, id))
		}
	}
}

func (w *stylesheetWriter) assertion(a schematronNode, role string) {
	w.assertions++
	test := w.checkedXPath(a.element, "test")
	otherwise := "this matches the test " + test
	if a.HasName("assert") {
		test, otherwise = "not("+test+")", "this fails the test "+test
	}
	w.line(a.element, `<xsl:if test=%s><violation severity=%s>`, test, string(cmp.Or(severities[strutil.LowerASCII(role)], diag.Error)))
	w.line(a.element, `<xsl:attribute name="at"><xsl:for-each select="ancestor-or-self::*[parent::*]">`+
		`<xsl:value-of select="concat(count(preceding-sibling::*), ' ')"/></xsl:for-each></xsl:attribute>`)
	if xmldoc.IsBlank(a.Text()) && len(a.children) == 0 {
		w.literal(a.element, otherwise)
	}
	w.message(a.element)
	w.line(a.element, `</violation></xsl:if>`)
}

func (w *stylesheetWriter) literal(from element, text string) {
	escaped := strings.NewReplacer("\n", "&#10;").Replace(string(escape.AppendXMLText(nil, text)))
	w.line(from, `<xsl:text`)
	w.text = append(w.text, ">"+escaped...)
	w.line(from, `</xsl:text>`)
}

func (w *stylesheetWriter) message(e element) {
	for n := range e.Children() {
		switch child := e.with(n); {
		case n.IsText():
			w.literal(e, n.Data())
		case n.Kind() != libxml.Element:
		case n.HasName("value-of"):
			w.line(child, `<xsl:value-of select=%s/>`, w.checkedXPath(child, "select"))
		case n.HasName("name") && child.attr("path") != "":
			w.line(child, `<xsl:value-of select=%s/>`, "name("+w.checkedXPath(child, "path")+")")
		case n.HasName("name"):
			w.line(child, `<xsl:value-of select="name()"/>`)
		default:
			w.message(child)
		}
	}
}

func (w *stylesheetWriter) compile(root element) pattern {
	p := pattern{folder: w.folder}
	for _, origin := range w.origins {
		p.origins = append(p.origins, origin.doc.Finding(origin.Node, diag.Error, rule, ""))
	}
	var errors libxml.Errors
	p.style, errors = libxml.CompileStylesheet(xmldoc.FileURL(root.path),
		func(url string) (string, string, error) { return string(w.text), url, nil })
	if p.style == nil || len(errors) > 0 {
		found := p.explain(errors)
		found.Message = "this schema does not compile: " + found.Message
		w.errors = append(w.errors, found)
	}
	return p
}
