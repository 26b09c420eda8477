package xmlvalid

// This file explains errors in attributes and in the text of elements.

import (
	"strings"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/sieve"
)

const instanceNamespace = "http://www.w3.org/2001/XMLSchema-instance"

var (
	identifier   = strutil.LazyRegexp(`^[A-Za-z_][A-Za-z0-9_]*$`)
	wholeNumber  = strutil.LazyRegexp(`^(\+?[0-9]+|-0+)$`)
	scaledNumber = strutil.LazyRegexp(`^[0-9]{1,14} ?[KMGkmg]$`)
)

// IsIdentifier reports whether text can be the name of a command, test or tag (RFC 5228 §8.1).
func IsIdentifier(text string) bool { return identifier().MatchString(text) }

func (e *explainer) checkAttributes(n libxml.Node, element string) {
	if element == "displayblock" {
		return
	}
	needsName := element == "control" || element == "action" || element == "test"
	_, hasName := n.Attr("name")
	for _, attr := range n.Attrs() {
		written := attr.Qualify(attr.Name)
		switch {
		case needsName && written == "name":
			if !IsIdentifier(strings.Trim(attr.Value, xmldoc.Space)) {
				e.add(n, Both, "%q is not a Sieve name, which has only letters, digits and _, and starts with no digit",
					textpos.Truncate(attr.Value))
			}
		case needsName && !hasName && strings.EqualFold(attr.Name, "name"):
			hasName = true
			e.add(n, Both, "write the attribute %s as name, in lower case and without a prefix", written)
		case attr.URI == instanceNamespace && strings.HasSuffix(attr.Name, "chemaLocation"):
			e.add(n, RelaxNG, "<%s> takes no attribute %s; remove it", element, written)
		default:
			e.add(n, Both, "<%s> takes no attribute %s; only <displayblock> takes attributes of your own", element, written)
		}
	}
	if needsName && !hasName {
		example := map[string]string{"control": "if", "action": "keep", "test": "header"}[element]
		e.add(n, Both, "<%s> needs a name attribute, as in <%s name=%q>", element, element, example)
	}
}

// checkValue checks an element that holds only text.
func (e *explainer) checkValue(n libxml.Node, element string) {
	cursor, plain := e.doc.Inside(n), true
	for child := range n.Children() {
		at := cursor.Advance(child)
		if child.Kind() == libxml.EntityRef {
			e.reportEntity(at, child)
		} else if child.Kind() == libxml.Element && plain {
			plain = false
			e.add(child, Both, `<%s> holds only text; write "<" as "&lt;", or move <%s> out of it`, element, child.QName())
		}
	}
	if !plain || element == "str" || element == "comment" {
		return
	}
	extent := e.doc.Place(n)
	report := func(format string, args ...any) { e.addAt(extent.Start, extent.End, Both, format, args...) }
	switch text := strings.Trim(n.Text(), xmldoc.Space); {
	case text == "":
		report("<%s> cannot be empty", element)
	case element == "tag" && IsIdentifier(text):
	case element == "tag" && text[0] == ':' && IsIdentifier(text[1:]):
		report("a tag has no colon in XML; write <tag>%s</tag>", textpos.Truncate(text[1:]))
	case element == "tag":
		report("%q is not a tag, which has only letters, digits and _, and starts with no digit", textpos.Truncate(text))
	case scaledNumber().MatchString(text):
		script, _ := sieve.Parse("", "n "+strings.ReplaceAll(text, " ", "")+";")
		report("a number has no K, M or G in XML; write %s as <num>%s</num>", text, script.Commands[0].Args[0].Value)
	case !wholeNumber().MatchString(text):
		report("%q is not a number; <num> holds a whole number, zero or more, in digits alone", textpos.Truncate(text))
	case hasTooManyDigits(text):
		report(tooManyDigits, limits.Digits)
	}
}
