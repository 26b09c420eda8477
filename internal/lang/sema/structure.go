package sema

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// splitAtMissingSemicolon fixes the tree of `keep stop;`, which the grammar reads as a command with a test.
func (c *checker) splitAtMissingSemicolon(n *Node, command *sieve.Command) (first, second *sieve.Command) {
	if n.Spec == nil || n.Spec.Takes != spec.NoTest || n.Spec.Block || c.File.XML || n.Broken ||
		len(command.Tests) != 1 || command.Parens || c.Server.Commands[command.Tests[0].Name] == nil {
		return command, nil
	}
	// In `require fileinto;` the word is a string that lacks its quotes.
	if word := command.Tests[0]; len(command.Args) == 0 && len(n.Spec.Params) > 0 && len(word.Args)+len(word.Tests) == 0 {
		return command, nil
	}
	cut := *command
	cut.Tests, cut.Block, cut.End = nil, nil, command.Pos+len(command.Name)
	if len(cut.Args) > 0 {
		cut.End = cut.Args[len(cut.Args)-1].End
	}
	second = &sieve.Command{Call: *command.Tests[0], Block: command.Block}
	second.End = command.End
	n.Call = &cut.Call
	c.errorf(sieve.Span{Pos: cut.End, End: cut.End}, "syntax", `expected ";" to end %s, found %s`, n.Name, second.Name)
	return &cut, second
}

func (c *checker) checkPlacement(n, above *Node) {
	at := c.NameSpan(n)
	switch {
	case n.Name == "require" && (c.sawCommand || c.blockDepth > 0):
		c.errorf(at, "misplaced-command", "require must come before every other command; move it to the top")
	case n.ContinuesChain():
		if !c.bracesInDoubt && (above == nil || above.Name != "if" && above.Name != "elsif" && above.Spec != nil && !above.Broken) {
			advice := ""
			if c.blockDepth > 0 {
				advice = `; is a "}" missing in front of it?`
			}
			c.errorf(at, "misplaced-command", "%s must come right after the block of an if or elsif%s", n.Name, advice)
		}
	case n.Name == "continue" && n.Spec.InLoop && len(c.loops) == 0:
		c.errorf(at, "misplaced-command", "continue only works inside a while loop")
	case n.Spec.InLoop && len(c.loops) == 0:
		c.errorf(at, "misplaced-command", "%s only works inside a foreverypart loop", n.Name)
	}
}

// checkTestsAndBlock checks the tests and the block that follow the arguments.
func (c *checker) checkTestsAndBlock(n *Node, hasBlock bool) {
	at, tests, found := c.NameSpan(n), n.Call.Tests, len(c.Problems)
	switch takes := n.Spec.Takes; {
	case takes == spec.NoTest && len(tests) > 0:
		n.Broken = true
		c.errorf(c.NameSpan(&Node{Call: tests[0]}), "arguments", "%s", c.explainBareWord(n, tests[0]))
	case takes == spec.OneTest && len(tests) == 0:
		n.Broken = len(n.Args) > 0 // the arguments belong to a test whose name is missing
		c.errorf(at, "test-form", "%s needs a test, as in %s true", n.Name, n.Name)
	case takes == spec.OneTest && len(tests) > 1:
		c.errorf(at, "test-form", "%s takes one test; put allof or anyof in front of the list", n.Name)
	case takes == spec.OneTest && n.Parens:
		c.errorf(at, "test-form", "%s takes its test without parentheses; remove them", n.Name).Fix = c.dropParentheses(n)
	case takes == spec.TestList && !n.Parens:
		c.errorf(at, "test-form", "%s needs its tests in parentheses, as in %s (true, false)", n.Name, n.Name)
	}
	switch {
	case len(c.Problems) > found:
	case n.Spec.Block && !hasBlock && !c.File.XML:
		if rest := strings.TrimLeft(c.File.Text[n.End:], " \t\r\n"); strings.HasPrefix(rest, "{") {
			c.errorf(sieve.Span{Pos: n.End - 1, End: len(c.File.Text) - len(rest) + 1},
				"syntax", `this ";" separates %s from its block; remove it`, n.Name)
			return
		}
		c.errorf(at, "test-form", `%s needs a block in braces, not ";"`, n.Name)
	case !n.Spec.Block && hasBlock:
		c.errorf(at, "test-form", `%s takes no block; end it with ";"`, n.Name)
	}
}

// dropParentheses returns the edits that unwrap a single test, unless comments are in the way.
func (c *checker) dropParentheses(n *Node) []textedit.Edit {
	if c.File.XML {
		return nil
	}
	text, test := c.File.Text, n.Call.Tests[0]
	name := n.Pos + len(n.Name)
	open := len(text) - len(strings.TrimLeft(text[name:], " \t\r\n"))
	closer := len(text) - len(strings.TrimLeft(text[test.End:], " \t\r\n"))
	if text[open] != '(' || closer == len(text) || text[closer] != ')' {
		return nil
	}
	space := ""
	if open == name && test.Pos == open+1 {
		space = " "
	}
	return []textedit.Edit{{Pos: open, End: open + 1, Text: space}, {Pos: closer, End: closer + 1}}
}
