// Package xmlform maps between the syntax tree and RFC 5784's XML.
// docs/mapping.md describes the mapping.
package xmlform

// This file reads the structured comments of RFC 5784 §4.2.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// Form tells the structured comments apart from plain ones.
type Form int

// The forms of comment.
const (
	Plain Form = iota
	Foreign
	DisplayData
	BlockStart
	BlockEnd
)

// FormOf returns the form that the text of a bracketed comment claims to have.
func FormOf(text string) Form {
	switch {
	case strings.HasPrefix(text, " [/"):
		return Foreign
	case strings.HasPrefix(text, " [|"):
		return DisplayData
	case strings.HasPrefix(text, " [*"):
		return BlockStart
	case strings.Trim(text, xmldoc.Space) == "*]":
		return BlockEnd
	}
	return Plain
}

// CommentForm is FormOf for a comment of either kind.
func CommentForm(c sieve.Comment) Form {
	if !c.Bracket {
		return Plain
	}
	return FormOf(c.Text)
}

// sieveScope is in force inside a structured comment: the RFC's own example
// (A.4) has elements there that inherit the sieve namespace.
var sieveScope = xmldoc.Scope{{URI: xmlvalid.Namespace}}

// An xmlComment is a Sieve comment in its XML form.
type xmlComment struct {
	sieve.Comment
	form Form
	// markup holds a foreign comment's elements, a displaydata's children, or
	// the attributes of a displayblock.
	markup []string
	depth  int // of the markup
}

func (n *xmlComment) isMarkup() bool { return n.form == Foreign || n.form == DisplayData }

// PlainText returns the text of a comment that becomes a comment element, and whether it does.
func PlainText(c sieve.Comment) (string, bool) {
	if form := CommentForm(c); form != Foreign {
		return c.Text, form == Plain
	}
	n, err := readStructured(c, Foreign, nil)
	return n.Text, err == nil && n.form == Plain
}

// readStructured parses the markup in a comment that claims a form.
func readStructured(c sieve.Comment, form Form, userTypes xmlvalid.UserTypes) (xmlComment, error) {
	n := xmlComment{Comment: c, form: form}
	inner := strings.TrimRight(c.Text[len(" [/"):], xmldoc.Space)
	if form != BlockStart {
		closer := c.Text[2:3] + "]"
		if !strings.HasSuffix(inner, closer) {
			return n, fmt.Errorf(`it does not end with "%s */"`, closer)
		}
		inner = strings.TrimSuffix(inner, closer)
	}
	switch form {
	case BlockStart:
		inner = "<displayblock " + inner + "/>"
	case DisplayData:
		inner = "<displaydata>" + inner + "</displaydata>"
	}
	file := source.FromText("", `<sieve xmlns="`+xmlvalid.Namespace+`">`+inner+"</sieve>")
	doc, findings := xmldoc.Parse(file, libxml.Expanded)
	if doc == nil {
		return n, errors.New(findings[0].Message)
	}
	defer doc.Free()
	findings = doc.Undeclared
	if findings == nil {
		restore := userTypes.Hide(doc.Root())
		findings = xmlvalid.Check(doc, xmlvalid.XSD)
		restore()
	}
	if findings != nil {
		return n, errors.New(findings[0].Message)
	}
	n.depth = depthOf(doc.Root()) - 1
	if form == Foreign {
		return n, n.readForeign(doc.Root())
	}
	// Anything beside the one element would have broken out of its wrapping.
	element := doc.Root().FirstChild()
	if !element.NextSibling().IsNil() || !element.In(xmlvalid.Namespace) || form == BlockStart && !element.FirstChild().IsNil() {
		return n, errors.New("it holds more than its own markup")
	}
	if form == BlockStart {
		n.markup = []string{blockAttributes(element)}
	} else {
		n.markup = childMarkup(element)
	}
	return n, nil
}

func (n *xmlComment) readForeign(root libxml.Node) error {
	n.markup = childMarkup(root)
	for child := range root.Children() {
		switch {
		case child.IsText() && xmldoc.IsBlank(child.Data()):
		case len(n.markup) == 1 && xmldoc.Is(child, xmlvalid.Namespace, "comment"):
			n.form, n.Text = Plain, child.Text() // see plainComment
		case child.Kind() != libxml.Element || child.In(xmlvalid.Namespace):
			return errors.New("it holds something other than elements in a namespace of their own")
		}
	}
	if len(n.markup) == 0 {
		return errors.New("it holds no element")
	}
	return nil
}

func depthOf(element libxml.Node) int {
	depth := 0
	for child := range element.Elements() {
		depth = max(depth, depthOf(child))
	}
	return depth + 1
}

// markupOf writes out a node for a structured comment. An element keeps a default
// namespace that no name in it uses, since a value may.
func markupOf(n libxml.Node) string {
	var inherited []libxml.Binding
	if uri := xmldoc.DefaultNamespace(n); uri != "" {
		inherited = append(inherited, libxml.Binding{URI: uri})
	}
	return string(xmldoc.AppendNode(nil, n, sieveScope, inherited...))
}

// childMarkup writes out each child of an element, but for white space.
func childMarkup(parent libxml.Node) []string {
	var markup []string
	for child := range parent.Children() {
		if !child.IsText() || !xmldoc.IsBlank(child.Data()) {
			markup = append(markup, markupOf(child))
		}
	}
	return markup
}

// blockAttributes writes out a displayblock's attributes, each after a space.
func blockAttributes(block libxml.Node) string {
	wanted := slices.DeleteFunc(block.Declarations(), func(b libxml.Binding) bool {
		return b.Prefix == "" || b.URI == xmlvalid.Namespace
	})
	attributes, _ := xmldoc.AppendAttrs(nil, block, wanted, sieveScope)
	return string(attributes)
}

// structuredComment returns a bracketed comment of markup, which cannot end it early.
// In well-formed markup "*/" occurs only in text and attribute values, where it
// can be escaped, and in XML comments and instructions, which callers refuse.
func structuredComment(text string) sieve.Comment {
	return sieve.Comment{Bracket: true, Text: strings.ReplaceAll(text, "*/", "*&#47;")}
}

// delimitedComment returns a structured comment with its markup between two marks.
func delimitedComment(mark string, markup []string) sieve.Comment {
	if len(markup) == 1 && !strings.Contains(markup[0], "\n") {
		return structuredComment(" [" + mark + " " + markup[0] + " " + mark + "] ")
	}
	return structuredComment(strings.Join(append([]string{" [" + mark}, markup...), "\n  ") + "\n" + mark + "] ")
}

// plainComment returns a comment that reads back as exactly this text. Where
// neither kind of Sieve comment can, it is the comment element itself as markup.
func plainComment(text string) sieve.Comment {
	switch {
	case !strings.ContainsAny(text, "\r\n"):
		return sieve.Comment{Text: text}
	case !strings.Contains(text, "\r") && !strings.Contains(text, "*/") && FormOf(text) == Plain:
		return sieve.Comment{Text: text, Bracket: true}
	}
	return structuredComment(" [/ <comment>" + string(escape.AppendXMLText(nil, text)) + "</comment> /] ")
}
