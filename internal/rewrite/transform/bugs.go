package transform

// This file finds the places where Appendix D's output is wrong. Each bug's
// name is its rule; docs/mapping.md lists them.

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/rewrite/splice"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
)

type bugFinder struct {
	doc        *xmldoc.Doc
	findings   diag.List
	mostQuotes int
	mostQuoted libxml.Node
}

func findBugs(doc *xmldoc.Doc) *bugFinder {
	f := &bugFinder{doc: doc}
	f.checkEximMarker(doc.Root())
	f.checkChildren(doc.Root(), false)
	return f
}

func (f *bugFinder) warn(n libxml.Node, rule, what string) {
	f.findings = append(f.findings, f.doc.Finding(n, diag.Warning, rule, "Appendix D "+what))
}

// note is warn for a bug that changes only white space.
func (f *bugFinder) note(n libxml.Node, rule, what string) {
	f.findings = append(f.findings, f.doc.Finding(n, diag.Note, rule, "Appendix D "+what))
}

// checkEximMarker looks for the first line by which Exim knows a Sieve script, in any letter case and spacing.
func (f *bugFinder) checkEximMarker(root libxml.Node) {
	if first := root.FirstElement(); splice.IsEximElement(first) {
		f.warn(first, "exim-marker", `writes this comment between /* and */, but Exim needs "# Sieve filter" as the first line`)
	}
}

func (f *bugFinder) checkName(n libxml.Node) {
	if name, _ := n.Attr("name"); strings.ContainsAny(name, xmldoc.Space) {
		f.note(n, "value-not-trimmed", "keeps the white space around this name, which does no harm")
	}
}

// checkChildren checks an element's children. Indented says that Appendix D has a prefix for them.
func (f *bugFinder) checkChildren(parent libxml.Node, indented bool) {
	for n := range parent.Elements() {
		switch element := xmlform.ElementOf(n); element {
		case "control", "action":
			f.checkName(n)
			f.checkBlock(n)
			f.checkPostamble(n)
			f.checkChildren(n, true)
		case "test":
			f.checkName(n)
			if xmlform.NameOf(n) == "not" && countChildren(n, "test") == 1 {
				f.warn(n, "not-in-parentheses", "writes the test of this not in parentheses, which servers refuse")
			}
			f.checkChildren(n, false)
		case "str", "num", "tag":
			f.checkValue(n, element)
		case "comment":
			f.checkComment(n, indented)
		case "displayblock":
			f.reportMarkup(n, markupBugs{}.ofAttributes(n))
			f.checkChildren(n, indented)
		case "displaydata":
			f.reportMarkup(n, markupBugs{}.ofChildren(n))
		case "":
			f.reportMarkup(n, markupBugs{}.ofElement(n))
		default:
			f.checkChildren(n, indented)
		}
	}
}

func countChildren(parent libxml.Node, elements ...string) int {
	found := 0
	for child := range parent.Elements() {
		if slices.Contains(elements, xmlform.ElementOf(child)) {
			found++
		}
	}
	return found
}

func (f *bugFinder) checkBlock(command libxml.Node) {
	commands := countChildren(command, "control", "action")
	if xmlform.DisplayblocksFollow(command) {
		f.warn(command, "displayblock-in-action",
			"writes this command's displayblock before its semicolon, where it does not read back as one")
		return
	}
	for child := range command.Elements() {
		switch element := xmlform.ElementOf(child); {
		case element == "control" || element == "action":
			return
		case element == "displayblock" && commands == 0:
			f.warn(command, "block-of-displayblocks", "writes no braces around a block of displayblocks")
			return
		case element == "displayblock":
			f.warn(child, "leading-displayblock", "opens the block's brace only after this displayblock")
			return
		}
	}
	if parse.NeedsBlock(xmlform.NameOf(command)) {
		f.warn(command, "empty-block", "writes a semicolon for this empty block, which servers refuse")
	}
}

// checkPostamble checks that a block or a last argument tells a command's postamble from its preamble.
func (f *bugFinder) checkPostamble(command libxml.Node) {
	for child := range command.Elements() {
		if xmlform.ElementOf(child) != "postamble" {
			continue
		}
		hasBlock := countChildren(command, "control", "action", "displayblock") > 0 || parse.NeedsBlock(xmlform.NameOf(command))
		endsInArgument := countChildren(command, "str", "num", "list", "tag") > 0 && countChildren(command, "test") == 0
		if !hasBlock && !endsInArgument && countChildren(child, "", "comment", "displaydata") > 0 {
			f.warn(child, "postamble-moves", "writes this postamble before the semicolon, from where it does not read back as one")
		}
	}
}

func (f *bugFinder) checkValue(n libxml.Node, element string) {
	var texts []string // as they are after xsl:strip-space
	for child := range n.Children() {
		if child.IsText() && (element == "str" || !xmldoc.IsBlank(child.Data())) {
			texts = append(texts, child.Data())
		}
	}
	if len(texts) == 0 {
		return
	}
	first, trimmed := texts[0], strings.Trim(texts[0], xmldoc.Space)
	if quotes := strings.Count(first, `"`) + strings.Count(first, `\`); quotes > f.mostQuotes {
		f.mostQuotes, f.mostQuoted = quotes, n
	}
	switch {
	case len(texts) > 1:
		f.warn(n, "string-cut-short", "loses all of this value that follows the XML comment or instruction in it")
	case element == "str" && hasBareCR(first):
		f.findings = append(f.findings, f.doc.Finding(n, diag.Warning, "not-representable", bareCRMessage))
	case element == "tag" && first[0] != trimmed[0]:
		f.warn(n, "value-not-trimmed", "keeps the white space between the colon and this tag, which servers refuse")
	case element == "num" && trimmed[0] == '+':
		f.warn(n, "value-not-trimmed", "keeps the sign of this number, which servers refuse")
	case element == "num" && isRounded(xmlform.Digits(trimmed)):
		f.warn(n, "number-rounded", "rounds this number, or writes it with an exponent")
	case element == "tag" && first != trimmed, element == "num" && first != trimmed && !getsSuffix(xmlform.Digits(trimmed)):
		f.note(n, "value-not-trimmed", "keeps the white space around this value, which does no harm")
	}
}

// asDouble reads digits as libxml2's XPath does.
func asDouble(digits string) float64 {
	value := 0.0
	for _, digit := range digits {
		value = float64(value*10) + float64(digit-'0')
	}
	return value
}

func getsSuffix(digits string) bool { return math.Mod(asDouble(digits), 1<<10) == 0 }

// isRounded repeats Appendix D's choice of a suffix in XPath's doubles, and checks the result.
func isRounded(digits string) bool {
	value := asDouble(digits)
	for _, unit := range []float64{1 << 30, 1 << 20, 1 << 10} {
		if math.Mod(value, unit) == 0 {
			return value/unit >= math.MaxInt32 || big.NewFloat(value).Text('f', 0) != digits
		}
	}
	return false
}

func (f *bugFinder) checkComment(n libxml.Node, indented bool) {
	text, losesSpace := n.Text(), false
	for child := range n.Children() {
		losesSpace = losesSpace || child.IsText() && xmldoc.IsBlank(child.Data())
	}
	switch {
	case strings.Contains(text, "*/"):
		f.warn(n, "comment-closes-early", `lets the "*/" in this comment end it, so the rest runs as commands`)
	case xmlform.FormOf(text) != xmlform.Plain:
		f.warn(n, "comment-looks-structured", "writes this comment so that it reads back as a structured one")
	case indented:
		f.warn(n, "comment-grows", "adds its indentation to the text of this comment")
	case losesSpace || strings.Contains(text, "\r"):
		f.warn(n, "comment-grows", "changes the white space in this comment")
	}
}
