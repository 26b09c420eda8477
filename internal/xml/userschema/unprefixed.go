package userschema

// This file finds RFC 5784's names without a prefix in XPath, where they match nothing.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// pathToken matches a literal, a step with the groups axis, prefix, local name and "(", or punctuation.
var pathToken = strutil.LazyRegexp(`"[^"]*"|'[^']*'|(\$|@\s*|[a-z-]+\s*::\s*)?(?:(` + ncName + `):)?(` + ncName + `|\*)\s*(\(?)|\.\.|//|\S`)

// findUnprefixed returns the first such name, or "". Below foreign markup, and in what document()
// or a variable gives, an element may well be in no namespace, so those steps pass. startsInMarkup
// says that the context node may be such markup, and endsInMarkup that the result may be.
func findUnprefixed(xpath string, startsInMarkup bool, namespaces map[string]string) (found string, endsInMarkup bool) {
	// A level is the inside of brackets or parentheses.
	type level struct{ start, after bool }
	levels, inMarkup, inPath := []level{{start: startsInMarkup}}, startsInMarkup, false
	for _, match := range pathToken().FindAllStringSubmatch(xpath, -1) {
		text, axis, prefix, local, isCall := match[0], strings.TrimRight(match[1], ": \t\r\n"), match[2], match[3], match[4] != ""
		current := levels[len(levels)-1]
		isOperator := inPath && axis == "" && prefix == "" && slices.Contains([]string{"and", "or", "div", "mod", "*"}, local)
		wasInPath, wasInMarkup := inPath, inMarkup
		inPath = true
		switch {
		case text == "[":
			levels, inPath = append(levels, level{inMarkup, inMarkup}), false
		case text == "(" || isCall:
			levels = append(levels, level{current.start, local == "document" || local == "id" || local == "current" && startsInMarkup})
			inMarkup, inPath = current.start, false
		case (text == "]" || text == ")") && len(levels) > 1:
			levels, inMarkup = levels[:len(levels)-1], current.after || text == ")" && inMarkup
		case text == "/" || text == "//":
			inMarkup, inPath = wasInPath && inMarkup, false
		case text == "." || text == "..":
		case isOperator || local == "":
			inMarkup, inPath = current.start, text[0] == '"' || text[0] == '\'' || '0' <= text[0] && text[0] <= '9'
		case axis == "@" || axis == "attribute" || axis == "namespace":
		case axis == "$":
			inMarkup = true
		case prefix != "":
			inMarkup = namespaces[prefix] != xmlvalid.Namespace || local == "displaydata"
		case !xmlvalid.IsElementName(local):
			inMarkup = inMarkup || local != "*"
		case !inMarkup:
			return local, false
		}
		endsInMarkup = endsInMarkup || text == "|" && len(levels) == 1 && wasInMarkup
	}
	return "", endsInMarkup || inMarkup
}
