package userschema

// This file checks Schematron's expressions. libxml2 finds an unknown function,
// prefix or variable only once a document leads it there.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

const ncName = `[\pL_][\pL\pN\pM_.-]*`

var (
	plainName = strutil.LazyRegexp(`^` + ncName + `$`)
	// token matches a literal, or a name with the groups "$", prefix, local name and "(".
	token = strutil.LazyRegexp(`"[^"]*"|'[^']*'|(\$?)(?:(` + ncName + `):)?(` + ncName + `|\*)\s*(\(?)`)
)

// callableNames lists XPath 1.0's functions, node types and operators, and the functions that XSLT adds and that work here.
const callableNames = `last position count id local-name namespace-uri name string concat starts-with contains
	substring-before substring-after substring string-length normalize-space translate boolean not true false lang
	number sum floor ceiling round comment text processing-instruction node and or div mod *
	current document format-number generate-id`

// checkedXPath returns the XPath in an attribute, and reports what is wrong with it.
func (w *stylesheetWriter) checkedXPath(e element, attribute string) string {
	text := e.attr(attribute)
	unprefixed, _ := findUnprefixed(text, w.inMarkup, w.namespaces)
	if unprefixed != "" {
		w.errorf(e, `a name without a prefix matches nothing in a filter; declare <ns prefix="s" uri=%q/> and write s:%s`,
			xmlvalid.Namespace, unprefixed)
	}
	if _, err := libxml.CompilePath(text); err != nil {
		w.errorf(e, "this %s is not XPath 1.0: %v", attribute, err)
		return text
	}
	for _, match := range token().FindAllStringSubmatch(text, -1) {
		isVariable, prefix, local, isCall := match[1] != "", match[2], match[3], match[4] != ""
		switch functions := strings.Fields(callableNames); {
		case prefix != "" && prefix != "xml" && w.namespaces[prefix] == "":
			w.errorf(e, `the prefix %s is not declared; add <ns prefix="%[1]s" uri="..."/> to the schema`, prefix)
		case isVariable && prefix == "" && !slices.Contains(w.variables, local):
			w.errorf(e, "no <let> before this defines $%s%s", local, strutil.DidYouMean(local, w.variables))
		case isCall && prefix != "":
			w.errorf(e, "the function %s:%s() is not supported; Schematron has those of XPath 1.0", prefix, local)
		case isCall && !slices.Contains(functions, local):
			w.errorf(e, "the function %s() is not supported; Schematron has those of XPath 1.0", local)
		}
	}
	return text
}

// checkedContext is checkedXPath for a rule's context.
func (w *stylesheetWriter) checkedContext(rule element) string {
	w.inMarkup = false
	text := w.checkedXPath(rule, "context")
	_, w.inMarkup = findUnprefixed(text, false, w.namespaces)
	return text
}
