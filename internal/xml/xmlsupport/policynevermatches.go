package xmlsupport

// This file finds what is valid XPath, and yet matches in no filter.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
)

// The attributes of RFC 5784 §4.
var attributes = []string{"name", "group", "order"}

// tokens is a tokenized expression, without white space and the Sieve prefix.
type tokens []string

func tokenize(expression string) (all tokens) {
	for expression != "" {
		token := nextToken(expression)
		expression = expression[len(token):]
		if !xmldoc.IsBlank(token) {
			all = append(all, strings.TrimPrefix(token, sievePrefix+":"))
		}
	}
	return all
}

func (t tokens) at(i int) string {
	if i < 0 || i >= len(t) {
		return ""
	}
	return t[i]
}

// comparedWith returns the literal that follows a token after = or !=.
func (t tokens) comparedWith(i int) (value string, ok bool) {
	if t.at(i+1) == "!" {
		i++
	}
	if literal := t.at(i + 2); t.at(i+1) == "=" && len(literal) > 1 && (literal[0] == '"' || literal[0] == '\'') {
		return literal[1 : len(literal)-1], true
	}
	return "", false
}

// checkCanMatch returns the first such mistake in an expression that compiles.
func checkCanMatch(expression string) error {
	t := tokenize(expression)
	if slices.Contains(t, "displaydata") { // which may hold anything
		return nil
	}
	var open []string // the elements whose predicates are open
	closed := ""      // and that of the last one closed
	stepBefore := func(i int) string {
		if t.at(i-1) == "]" {
			return closed
		}
		return t.at(i - 1)
	}
	// context returns the element that a step starts from.
	context := func(i int) string {
		if t.at(i-1) == "/" {
			return stepBefore(i - 1)
		}
		return tokens(open).at(len(open) - 1)
	}
	for i, token := range t {
		var err error
		value, compared := t.comparedWith(i)
		switch before := t.at(i - 1); {
		case token == "[":
			open = append(open, stepBefore(i))
		case token == "]" && len(open) > 0:
			open, closed = open[:len(open)-1], open[len(open)-1]
		case before == "@":
			err = checkAttribute(context(i-1), token, value, compared)
		case token == "comment" && t.at(i+1) == "(":
			err = errors.New(`a filter's comment is an element; write comment without "()"`)
		case len(open) == 0 && slices.Contains([]string{"", "|", "(", "/"}, before) && (before != "/" || i == 1) &&
			token != "sieve" && slices.Contains(elements, token):
			err = fmt.Errorf("only sieve is at the top of a filter; write //%s", token)
		case compared && token == ".":
			err = checkText(context(i), value)
		case compared:
			err = checkText(token, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func checkText(element, value string) error {
	if plain := strings.ToLower(strings.TrimPrefix(value, ":")); element == "tag" && plain != value {
		return fmt.Errorf("a tag is in lower case and has no colon; write %q", plain)
	}
	if element == "num" && strings.Trim(value, "0123456789") != "" {
		return errors.New("a number is multiplied out; write 1048576 for 1M")
	}
	return nil
}

func checkAttribute(element, name, value string, compared bool) error {
	switch {
	case !slices.Contains(elements, element) || name == "*" || strings.Contains(name, ":"):
	case !slices.Contains(attributes, name):
		return fmt.Errorf("RFC 5784 has no attribute %q%s", name, strutil.DidYouMean(name, attributes))
	case compared && name == "name" && (element == "action" || element == "control" || element == "test"):
		return checkCallName(element, value)
	}
	return nil
}

// checkCallName lets a name through that is like no known one: it may be a vendor's.
func checkCallName(element, name string) error {
	known, lower := spec.Known(), strings.ToLower(name)
	names, right := known.Tests, "test"
	isCommand := element != "test"
	if command, test := known.Commands[lower] != nil, known.Tests[lower] != nil; command != test {
		isCommand = command
	}
	if isCommand {
		names, right = known.Commands, xmlform.CommandElement(lower)
	}
	if names[lower] == nil {
		if hint := strutil.DidYouMean(lower, slices.Sorted(maps.Keys(names))); hint != "" {
			return fmt.Errorf("sievexml knows no %s %q%s", element, name, hint)
		}
	}
	if right != element || lower != name {
		return fmt.Errorf("no filter has %s[@name=%q]; write %s[@name=%q]", element, name, right, lower)
	}
	return nil
}
