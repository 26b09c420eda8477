package xmlvalid

// This file walks a document that libxml2 has refused, and finds every error.
// libxml2 stops at the first in each element, and words it for schema authors.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A violation is a finding, and the schemas that object to it.
type violation struct {
	diag.Finding
	rejectedBy Set
}

type explainer struct {
	doc        *xmldoc.Doc
	violations []violation
	within     Set // the schemas that look at the current element
}

// foreign stands for any element outside the namespace.
const foreign = "*"

// A contentModel gives the children that an element may have, each with its rank in their order.
type contentModel map[string]int

var (
	blockModel    = contentModel{"control": 0, "action": 0, "displayblock": 0, "displaydata": 0, "comment": 0, foreign: 0}
	preambleModel = contentModel{"displaydata": 0, "comment": 0, foreign: 0}
	commandModel  = contentModel{
		"preamble": 0, "str": 1, "num": 1, "list": 1, "tag": 1, "test": 2,
		"control": 3, "action": 3, "displayblock": 3, "postamble": 4,
	}
	contentModels = map[string]contentModel{
		"sieve": blockModel, "displayblock": blockModel, "preamble": preambleModel, "postamble": preambleModel,
		"control": commandModel, "action": commandModel, "list": {"str": 0},
		"test": {"str": 0, "num": 0, "list": 0, "tag": 0, "displaydata": 0, "comment": 0, foreign: 0, "test": 1},
	}
	elementNames = strings.Fields("sieve control action test str num tag list comment preamble postamble displayblock displaydata")
)

// IsElementName reports whether RFC 5784 has an element of a local name.
func IsElementName(name string) bool { return slices.Contains(elementNames, name) }

func explain(doc *xmldoc.Doc) []violation {
	e := &explainer{doc: doc, within: Both}
	root := doc.Root()
	switch {
	case IsSieve(doc):
		e.checkElement(root)
	case root.In(Namespace) && slices.Contains(elementNames, root.Name()):
		e.add(root, RelaxNG, "the root element must be <sieve>; put this <%s> inside one", root.QName())
		e.checkElement(root)
	case strings.HasSuffix(root.Name(), ":sieve"):
		e.reportUndeclared(root, Both)
	case root.HasName("sieve") && root.In(""):
		e.add(root, Both, `<sieve> has no namespace; add xmlns="%s"`, Namespace)
	case root.HasName("sieve"):
		e.add(root, Both, "<sieve> is in the wrong namespace, %q; it must be %q", textpos.Truncate(root.Namespace()), Namespace)
	case strings.EqualFold(root.Name(), "sieve"):
		e.add(root, Both, "XML names are case-sensitive; write <%s> as <sieve>", root.Name())
	default:
		e.add(root, Both, `this is another kind of XML: its root is <%s>, where a sieve has <sieve xmlns="%s">`, root.QName(), Namespace)
	}
	return e.violations
}

func (e *explainer) add(n libxml.Node, rejectedBy Set, format string, args ...any) {
	extent := e.doc.Place(n)
	e.addAt(extent.Start, extent.Content, rejectedBy, format, args...)
}

func (e *explainer) addAt(start, end int, rejectedBy Set, format string, args ...any) {
	switch {
	case len(e.violations) < limits.SchemaErrors:
		e.violations = append(e.violations, violation{e.doc.File.Errorf(start, end, "schema", format, args...), rejectedBy & e.within})
	case len(e.violations) == limits.SchemaErrors:
		e.violations = append(e.violations,
			violation{e.doc.File.Errorf(start, end, "limit", "after %d errors, no more are shown", limits.SchemaErrors), Both})
	}
}

func (e *explainer) reportUndeclared(n libxml.Node, rejectedBy Set) {
	prefix, _, _ := strings.Cut(n.Name(), ":")
	e.add(n, rejectedBy, "the prefix of <%s> is not declared; add an xmlns:%s attribute", n.Name(), prefix)
}

// checkElement checks one of RFC 5784's elements, wherever it stands.
func (e *explainer) checkElement(n libxml.Node) {
	name := n.Name()
	e.checkAttributes(n, name)
	switch name {
	case "str", "comment", "tag", "num":
		e.checkValue(n, name)
	case "displaydata":
		e.reportText(n, XSD, "<displaydata> holds only elements; wrap this text in one")
	default:
		e.reportText(n, Both, "text cannot stand directly in <"+name+">; put a string in <str>, or a remark in <comment>")
		e.checkChildren(n, name)
	}
}

// reportText reports the character data in an element that may hold none.
func (e *explainer) reportText(n libxml.Node, rejectedBy Set, message string) {
	cursor, reported := e.doc.Inside(n), false
	for child := range n.Children() {
		at := cursor.Advance(child)
		switch {
		case child.Kind() == libxml.Element:
			reported = false
		case child.Kind() == libxml.EntityRef:
			e.reportEntity(at, child)
		case reported:
		case child.IsText() && !xmldoc.IsBlank(child.Data()):
			e.addAt(at, at+1, rejectedBy, "%s", message)
			reported = true
		case child.Kind() == libxml.CDATA:
			e.addAt(at, at+len("<![CDATA["), XSD, "a CDATA section cannot stand here, even an empty one; remove it")
		}
	}
}

func (e *explainer) reportEntity(at int, ref libxml.Node) {
	e.addAt(at, at+len(ref.Name())+2, XSD,
		"libxml2 cannot check the entity reference &%s; against a schema; write its text here", ref.Name())
}

func (e *explainer) checkChildren(parent libxml.Node, parentName string) {
	allowed := contentModels[parentName]
	isCommand := parentName == "control" || parentName == "action"
	seen := map[string]bool{}
	previous := ""
	for child := range parent.Elements() {
		if len(e.violations) > limits.SchemaErrors {
			return
		}
		name := foreign
		if child.In(Namespace) {
			name = child.Name()
		}
		rank, fits := allowed[name]
		late := fits && previous != "" && rank < allowed[previous]
		switch {
		case name != foreign && !slices.Contains(elementNames, name):
			e.add(child, Both, "RFC 5784 has no element <%s>%s", name, unknownElementHint(name))
			continue
		case name == foreign && child.In(""):
			e.noNamespace(child, fits && !late)
			continue
		case !fits:
			e.add(child, Both, "%s", misplaced(child, name, parentName))
		case isCommand && seen[name] && name == "test":
			e.add(child, Both, `a command takes one test; put these inside <test name="anyof"> or <test name="allof">`)
		case isCommand && seen[name] && strings.HasSuffix(name, "amble"):
			e.add(child, Both, "a command takes one <%s>; join them", name)
		case late:
			e.add(child, Both, "%s", outOfOrder(child, previous, isCommand))
		case name == "displaydata" && parentName == "test":
			e.add(child, RelaxNG, "<displaydata> cannot stand in a test; put it in the command's preamble")
		}
		if fits {
			seen[name], previous = true, name
		}
		if name == foreign {
			e.foreignMarkup(child)
		} else {
			e.checkElement(child)
		}
	}
	if parentName == "list" && parent.FirstElement().IsNil() && xmldoc.IsBlank(parent.Text()) {
		e.add(parent, Both, "a list cannot be empty; give it at least one <str>")
	}
}

func (e *explainer) noNamespace(n libxml.Node, foreignFits bool) {
	rejectedBy := Both
	if foreignFits {
		rejectedBy = XSD
	}
	switch {
	case strings.Contains(n.Name(), ":"):
		e.reportUndeclared(n, rejectedBy)
	case lacksNamespace(n):
		e.add(n, rejectedBy, "%s", noNamespaceMessage(n))
	default:
		e.add(n, rejectedBy, "<%s> is in no namespace; give your own markup one, or put it in <displaydata>", n.Name())
	}
}

// foreignMarkup checks foreign markup, in which the XML Schema still knows its own elements.
func (e *explainer) foreignMarkup(n libxml.Node) {
	outer := e.within
	e.within &= XSD
	cursor := e.doc.Inside(n)
	for child := range n.Children() {
		at := cursor.Advance(child)
		switch {
		case child.Kind() == libxml.EntityRef:
			e.reportEntity(at, child)
		case child.Kind() != libxml.Element:
		case child.In(Namespace) && slices.Contains(elementNames, child.Name()):
			e.checkElement(child)
		default:
			e.foreignMarkup(child)
		}
	}
	e.within = outer
}

func unknownElementHint(name string) string {
	switch name {
	case "if", "elsif", "else", "stop", "require":
		return fmt.Sprintf(`; write <control name=%q>`, name)
	case "keep", "discard", "fileinto", "redirect", "reject", "vacation":
		return fmt.Sprintf(`; write <action name=%q>`, name)
	case "string":
		return "; write <str>"
	case "number":
		return "; write <num>"
	case "block":
		return "; a block's commands stand directly in their control"
	}
	if meant := strutil.Closest(name, elementNames); meant != "" {
		return "; did you mean <" + meant + ">?"
	}
	return "; put your own markup in a namespace of its own"
}

func misplaced(n libxml.Node, name, parent string) string {
	what := "<" + n.QName() + ">"
	if name == "comment" {
		what = "a comment"
	}
	_, isCommentOrMarkup := preambleModel[name]
	switch {
	case name == foreign && slices.Contains(elementNames, n.Name()):
		return fmt.Sprintf("%s is in the wrong namespace, %q; it must be %q", what, textpos.Truncate(n.Namespace()), Namespace)
	case parent == "list" && isCommentOrMarkup:
		return what + " cannot stand in a list; put it in the test, or in the command's preamble"
	case parent == "list":
		return "a list holds only strings; " + what + " cannot stand in it"
	case isCommentOrMarkup && isAmongCommands(n):
		return what + " cannot stand between the commands of a block; put it in a preamble"
	case isCommentOrMarkup:
		return what + " cannot stand directly in a command; put it in a preamble or postamble"
	case name == "sieve":
		return "<sieve> can only be the root; use <displayblock> to group commands"
	case strings.HasSuffix(parent, "amble"):
		return fmt.Sprintf("a %s holds only comments, display data and foreign markup; move %s out of it", parent, what)
	case strings.HasSuffix(name, "amble"):
		return fmt.Sprintf("only a control or action has a %s; in <%s> write its comments directly", name, parent)
	case parent == "test":
		return what + " cannot stand in a test; close the test first, and put the block's commands after it"
	}
	return fmt.Sprintf("%s cannot stand directly in <%s>; it belongs in a control or action", what, parent)
}

// isAmongCommands reports whether the next element, or else the parent, shows that n is in a block.
func isAmongCommands(n libxml.Node) bool {
	for next := n.NextSibling(); !next.IsNil(); next = next.NextSibling() {
		if next.Kind() == libxml.Element {
			if rank, known := commandModel[next.Name()]; known && rank != commandModel["postamble"] {
				return rank == commandModel["action"]
			}
			break
		}
	}
	name, _ := n.Parent().Attr("name")
	return name == "if" || name == "elsif" || name == "else"
}

func outOfOrder(n libxml.Node, previous string, inCommand bool) string {
	if !inCommand && n.HasName("comment") {
		return "a comment cannot follow a test in a list of tests; put it inside one of them"
	}
	if !inCommand {
		return fmt.Sprintf("<%s> must come before the tests in this test", n.QName())
	}
	return fmt.Sprintf("<%s> must come before <%s>: a command holds its preamble, arguments, test, block and postamble in that order",
		n.QName(), previous)
}
