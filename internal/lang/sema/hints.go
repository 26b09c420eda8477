package sema

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// nameHint suggests a replacement for an unknown command or test. It tries the words of other filter languages before the nearest spelling,
// which would turn drop into stop.
func nameHint(name string, index map[string][]*spec.Spec, isTest bool) string {
	meant := ""
	if isTest {
		switch name {
		case "from", "to", "cc", "sender":
			return fmt.Sprintf(`; write address :is %q <keys>`, name)
		case "subject":
			return `; write header :contains "subject" <keys>`
		case "and", "all":
			meant = "allof"
		case "or", "any":
			meant = "anyof"
		}
	} else {
		switch name {
		case "elif", "elseif":
			meant = "elsif"
		case "drop", "delete":
			meant = "discard"
		case "move", "moveto", "file", "save":
			meant = "fileinto"
		case "forward":
			meant = "redirect"
		case "bounce":
			meant = "reject"
		case "exit", "finish":
			meant = "stop"
		case "import", "export": // drafts of RFC 6609
			meant = "global"
		}
	}
	if meant == "" {
		return strutil.DidYouMean(name, slices.Sorted(maps.Keys(index)))
	}
	return fmt.Sprintf("; did you mean %q?", meant)
}

// otherExtensionHint returns a hint if n's arguments fit another extension's command of the same name, and otherwise "".
func (c *checker) otherExtensionHint(n *Node) string {
	for _, spec := range c.Server.Commands[n.Name] {
		if spec.Capability != n.Spec.Capability && argumentsFit(spec, n.Args) {
			return fmt.Sprintf(" (this is the form of the extension %q, not of %q)", spec.Capability, n.Spec.Capability)
		}
	}
	return ""
}

// argumentsFit reports whether a spec has all the tags in args, and takes the remaining number of positional arguments.
func argumentsFit(form *spec.Spec, args []sieve.Arg) bool {
	rest, optional := len(args), 0
	for _, arg := range args {
		if arg.Kind != sieve.Tag {
			continue
		}
		tag := form.Tag(arg.Value)
		if tag == nil {
			return false
		}
		rest--
		if tag.Value.Type != spec.None {
			rest--
		}
	}
	for _, param := range form.Params {
		if param.Optional {
			optional++
		}
	}
	return rest <= len(form.Params) && rest >= len(form.Params)-optional
}

// explainBareWord returns the message for a bare word after the arguments of a command or test that takes no test.
func (c *checker) explainBareWord(n *Node, call *sieve.Call) string {
	word := call.Name
	switch last := len(n.Args) - 1; {
	case last >= 0 && n.Args[last].Kind == sieve.Number && n.Args[last].End == call.Pos && !c.File.XML:
		return "a number ends in K, M or G, with no further letter; write it as 500K or 10M"
	case n.Name == "else" && word == "if":
		return `Sieve writes "else if" as one word: elsif`
	case n.Name == "else":
		return "else takes no test; write elsif"
	case n.Parens:
		return n.Name + " takes no parentheses"
	case n.Spec.Tag(word) != nil:
		return fmt.Sprintf("a tag starts with a colon; write :%s", word)
	case word == "and" || word == "or":
		return fmt.Sprintf(`Sieve has no %q; write allof (a, b) or anyof (a, b)`, word)
	case c.Server.Tests[word] != nil && c.testDepth > 0:
		return fmt.Sprintf(`expected "," before %s; several tests go in allof (...) or anyof (...)`, word)
	case c.Server.Commands[word] != nil && c.testDepth > 0:
		return fmt.Sprintf(`expected "{" before %s`, word)
	}
	return fmt.Sprintf("%s takes no bare word such as %s; a string needs double quotes", n.Name, textpos.Truncate(word))
}

// bySyntax picks the advice for the file's syntax, Sieve or XML.
func (c *checker) bySyntax(inSieve, inXML string) string {
	if c.File.XML {
		return inXML
	}
	return inSieve
}
