package transform

// This file finds Appendix D's bugs in display data and foreign markup.

import (
	"strings"

	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// markupBugs holds the bugs that the content of one structured comment meets.
type markupBugs struct{ closes, unescaped, undeclared, respaced, instruction bool }

func (f *bugFinder) reportMarkup(n libxml.Node, found markupBugs) {
	if found.closes {
		f.warn(n, "comment-closes-early", `lets the "*/" in this markup end its comment, so the rest runs as commands`)
	}
	if found.unescaped {
		f.warn(n, "markup-not-escaped", "does not escape the text in this markup, so it does not read back as it is")
	}
	if found.undeclared {
		f.warn(n, "namespace-dropped", "drops the namespace declarations of this markup")
	}
	if found.respaced {
		f.warn(n, "markup-respaced", "adds or drops white space that is part of the text in this markup")
	}
	if found.instruction {
		f.warn(n, "instruction-dropped", "drops the processing instructions in this markup")
	}
}

func (m markupBugs) ofElement(n libxml.Node) markupBugs {
	m.undeclared = m.undeclared || n.Binding() != libxml.Binding{URI: xmlvalid.Namespace} && n.Binding().Prefix != "xml"
	m.undeclared = m.undeclared || len(xmldoc.MentionedInText(n)) > 0
	m.respaced = m.respaced || isRespaced(n)
	return m.ofAttributes(n).ofChildren(n)
}

// isRespaced reports whether Appendix D, which drops blank text and starts a line
// for each element, changes white space in an element that is more than layout.
func isRespaced(n libxml.Node) bool {
	var elements, words, blank, blankInLine bool
	for child := range n.Children() {
		switch {
		case child.Kind() == libxml.Element:
			elements = true
		case !child.IsText():
		case xmldoc.IsBlank(child.Data()):
			blank, blankInLine = true, blankInLine || !strings.Contains(child.Data(), "\n")
		default:
			words = true
		}
	}
	if !elements {
		return blank
	}
	return words || blankInLine || inPreservedSpace(n)
}

// inPreservedSpace follows XML 1.0 §2.10.
func inPreservedSpace(n libxml.Node) bool {
	for ; n.Kind() == libxml.Element; n = n.Parent() {
		for _, attr := range n.Attrs() {
			if attr.Prefix == "xml" && attr.Name == "space" {
				return attr.Value == "preserve"
			}
		}
	}
	return false
}

func (m markupBugs) ofAttributes(n libxml.Node) markupBugs {
	for _, b := range n.Declarations() {
		m.undeclared = m.undeclared || b.Prefix != "" && b.URI != xmlvalid.Namespace
	}
	for _, attr := range n.Attrs() {
		m.closes = m.closes || strings.Contains(attr.Value, "*/")
		m.unescaped = m.unescaped || strings.ContainsAny(attr.Value, "&<\"\r\n\t")
		m.undeclared = m.undeclared || attr.Prefix != "" && attr.Prefix != "xml" || len(xmldoc.Mentioned(n, attr.Value)) > 0
	}
	return m
}

func (m markupBugs) ofChildren(n libxml.Node) markupBugs {
	tail := "" // the end of the text since the last element
	for child := range n.Children() {
		if child.Kind() == libxml.Element {
			m, tail = m.ofElement(child), ""
		} else if child.IsText() && !xmldoc.IsBlank(child.Data()) {
			text := tail + child.Data()
			m.closes = m.closes || strings.Contains(text, "*/")
			m.unescaped = m.unescaped || strings.ContainsAny(text, "&<\r") || strings.Contains(text, "]]>")
			tail = text[max(0, len(text)-2):]
		} else if child.Kind() == libxml.Instruction && !strings.Contains(child.Data(), "*/") { // losses has the others
			m.instruction = true
		}
	}
	return m
}
