package userschema

// This file puts libxml2's errors in plainer words.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

var (
	namespaceOfName = strutil.LazyRegexp(`(['(, ])\{[^{}\s]*:[^{}\s]*\}([\pL_])`)
	elementLead     = strutil.LazyRegexp(`^Element '[^']*'(?:, (attribute) '([^']*)')?: `)
	wrongType       = strutil.LazyRegexp(`^'((?s).*)' is not a valid value of the atomic type 'xs:(\w+)'$`)
	wrongDatatype   = strutil.LazyRegexp(`^Type (\w+) doesn't allow value '((?s).*)'$`)
	wrongAttributes = strutil.LazyRegexp(`^Element (\S+) failed to validate attributes$`)
	notInterleaved  = strutil.LazyRegexp(`^Extra element (\S+) in interleave$`)
)

// violationAt returns the violation behind an error at an element. Relax NG gives two of its errors at a neighbour.
func violationAt(n libxml.Node, message string) violation {
	if match := wrongAttributes().FindStringSubmatch(message); match != nil {
		if parent := n.Parent(); !n.HasName(match[1]) && parent.HasName(match[1]) {
			n = parent
		}
		message = "an attribute is missing, or has a value that the schema does not allow"
	} else if match := notInterleaved().FindStringSubmatch(message); match != nil {
		named := slices.DeleteFunc(slices.Collect(n.Elements()), func(child libxml.Node) bool { return !child.HasName(match[1]) })
		if len(named) == 1 {
			n, message = named[0], "its content or attributes are wrong, or it cannot stand here"
		}
	}
	return violation{n, diag.Error, messageAt(n, message)}
}

// shortenMessage shortens one of libxml2's messages.
func shortenMessage(message string) string {
	return strings.TrimSuffix(namespaceOfName().ReplaceAllString(message, "$1$2"), ".")
}

// messageAt words an error of validation, with the element's name as it was written.
func messageAt(n libxml.Node, message string) string {
	message = shortenMessage(message)
	subject := "<" + n.QName() + ">"
	if lead := elementLead().FindStringSubmatch(message); lead != nil {
		message = message[len(lead[0]):]
		if lead[1] != "" {
			subject = "the attribute " + lead[2] + " of " + subject
		}
	}
	if match := wrongType().FindStringSubmatch(message); match != nil {
		message = notOfType(match[1], match[2])
	} else if match := wrongDatatype().FindStringSubmatch(message); match != nil {
		message = notOfType(match[2], match[1])
	}
	return subject + ": " + message
}

func notOfType(value, datatype string) string {
	if strings.HasSuffix(datatype, "Integer") ||
		slices.Contains([]string{"integer", "int", "long", "short", "byte"}, strutil.LowerASCII(strings.TrimPrefix(datatype, "unsigned"))) {
		return fmt.Sprintf("%q is not an integer of the type xs:%s", textpos.Truncate(value), datatype)
	}
	return fmt.Sprintf("%q is not a value of the type xs:%s", textpos.Truncate(value), datatype)
}
