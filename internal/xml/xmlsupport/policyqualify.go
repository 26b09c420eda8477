package xmlsupport

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

const sievePrefix = "sieve"

// The elements of RFC 5784 §4.
var elements = []string{
	"sieve", "control", "action", "test", "str", "num", "list", "tag",
	"comment", "preamble", "postamble", "displayblock", "displaydata",
}

// The functions of XPath 1.0 §4, and the node types of §2.3.
var functions = []string{
	"last", "position", "count", "id", "local-name", "namespace-uri", "name",
	"string", "concat", "starts-with", "contains", "substring-before", "substring-after", "substring",
	"string-length", "normalize-space", "translate", "boolean", "not", "true", "false", "lang",
	"number", "sum", "floor", "ceiling", "round", "comment", "text", "processing-instruction", "node",
}

// qualify puts the element names that have no prefix in the Sieve namespace. In
// XPath 1.0 they would match nothing, and a policy that never fires looks like
// one that is kept. For the same reason it refuses the names that cannot match,
// and those that libxml2 refuses only once a filter leads it to them.
//
// Names are told apart by the rules of XPath 1.0 §3.7.
func qualify(expression string, prefixes []libxml.Binding) (string, error) {
	var out strings.Builder
	afterOperand, axis := false, ""
	anyElement := strings.Contains(expression, "displaydata") // which may hold any
	for rest := expression; rest != ""; {
		token := nextToken(rest)
		rest = rest[len(token):]
		ahead := strings.TrimLeft(rest, xmldoc.Space)
		var err error
		switch isName := nameLength(token) > 0; {
		case xmldoc.IsBlank(token), token == "::":
		case token == "$":
			err = errors.New("a policy has no variables")
		case token == "\x00":
			err = errors.New("it has a NUL character")
		case token == "@":
			afterOperand, axis = false, "attribute"
		case afterOperand && (isName || token == "*"): // and, or, div, mod, times
			afterOperand = false
		case !isName:
			afterOperand, axis = strings.ContainsAny(token[:1], `*)].'"0123456789`), ""
		case strings.HasPrefix(ahead, "::"):
			axis = token
		case strings.HasPrefix(ahead, "("):
			err = checkFunction(token)
		default:
			isElement := axis != "attribute" && axis != "namespace"
			if isElement && !strings.Contains(token, ":") {
				token = sievePrefix + ":" + token
			}
			err = checkName(token, prefixes, isElement && !anyElement)
			afterOperand, axis = true, ""
		}
		if err != nil {
			return "", err
		}
		out.WriteString(token)
	}
	return out.String(), nil
}

// nextToken returns a literal, a name with its prefix, "::", or else one byte.
func nextToken(text string) string {
	if quote := text[0]; quote == '"' || quote == '\'' {
		if n := strings.IndexByte(text[1:], quote); n >= 0 {
			return text[:n+2]
		}
		return text
	}
	n := nameLength(text)
	switch {
	case strings.HasPrefix(text, "::"):
		return "::"
	case n == 0:
		return text[:1]
	case strings.HasPrefix(text[n:], ":*"):
		n += 2
	case strings.HasPrefix(text[n:], ":") && nameLength(text[n+1:]) > 0:
		n += 1 + nameLength(text[n+1:])
	}
	return text[:n]
}

func nameLength(text string) int {
	for at, r := range text {
		starts := r == '_' || unicode.IsLetter(r)
		continues := r == '-' || r == '.' || unicode.IsDigit(r) || unicode.IsMark(r)
		if !starts && (at == 0 || !continues) {
			return at
		}
	}
	return len(text)
}

func checkFunction(name string) error {
	switch {
	case slices.Contains(functions, name):
		return nil
	case name == "ends-with":
		return errors.New(`XPath 1.0 has no ends-with(); for an address, write substring-after(., "@") = "example.com"`)
	case name == "lower-case":
		return errors.New(`XPath 1.0 has no lower-case(); write translate(., "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz")`)
	}
	return fmt.Errorf("XPath 1.0 has no function %s()%s", name, strutil.DidYouMean(name, functions))
}

func checkName(name string, prefixes []libxml.Binding, mustExist bool) error {
	prefix, local, hasPrefix := strings.Cut(name, ":")
	if !hasPrefix || prefix == "xml" {
		return nil
	}
	at := slices.IndexFunc(prefixes, func(b libxml.Binding) bool { return b.Prefix == prefix })
	if at < 0 {
		return fmt.Errorf("the prefix of %s is not declared; Sieve's own elements need none", name)
	}
	if !mustExist || prefixes[at].URI != xmlvalid.Namespace || local == "*" || slices.Contains(elements, local) {
		return nil
	}
	hint := strutil.DidYouMean(local, elements)
	if hint == "" {
		hint = fmt.Sprintf(`; a command is an action or a control, as in action[@name="%s"]`, local)
	}
	return fmt.Errorf("RFC 5784 has no element %q%s", local, hint)
}
