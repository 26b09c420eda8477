package sema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/slab"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// Check checks the tree of a file for a server. The tree may have syntax errors.
func Check(file *source.File, script *sieve.Script, server *spec.Server) *Program {
	program := checkFor(file, script, server)
	if program.Server != server && len(program.Problems) > 0 {
		// The script has revealed its vendor. Check again, since that vendor may allow the code above the clue.
		return checkFor(file, script, program.Server)
	}
	return program
}

func checkFor(file *source.File, script *sieve.Script, server *spec.Server) *Program {
	c := &checker{Program: &Program{
		File: file, Script: script, Server: server, Variables: server.BuiltInVariables,
		Used: map[string]bool{}, enabled: map[string]bool{"": true},
	}, reported: map[string]bool{}, scopes: map[string]scope{}}
	if !slices.ContainsFunc(script.Commands, func(command *sieve.Command) bool { return command.Name == "require" }) {
		c.enablePrelude()
	}
	c.findClueInComments()
	c.Commands = c.checkBlock(script.Commands)
	c.dropErrorsOfLateRequires()
	c.joinFlagExtensions(c.Used)
	return c.Program
}

type checker struct {
	*Program
	reported            map[string]bool  // the capabilities whose lack has been reported
	unknownCapabilities []string         // the capabilities in play that the table lacks
	lastSpamtest        string           // whichever of spamtest and spamtestplus was required last
	decodesCharacters   bool             // whether encoded characters are decoded
	variables           map[string]bool  // the names of the local ones, if the server limits their number
	scopes              map[string]scope // of the variables so far, if any can be global

	sawCommand         bool // a command other than require has been seen
	brokenRequire      bool // a require could not be read, so none is known to be missing
	bracesInDoubt      bool // a syntax error in the block at hand may have moved a brace
	checkedRequires    int  // how many requires checkDependencies has seen
	faults             int  // the errors so far, reported or not, except unknown names
	includes           int
	blockDepth         int
	testDepth          int
	loops              []*Node
	dead               bool // a constant test cuts off the code at hand
	behindFailingIhave bool // an ihave that fails cuts it off
	overlooked         bool // the server loads the script even if the value at hand is wrong

	nodes  slab.Slab[Node]
	values slab.Slab[Value]
	tags   slab.Slab[Tagged]
}

func (c *checker) addProblem(at sieve.Span, severity diag.Severity, rule, format string, args ...any) *Problem {
	if c.overlooked && severity == diag.Error {
		severity = diag.Warning
	}
	if severity == diag.Error && !strings.HasPrefix(rule, "unknown-") {
		c.faults++
	}
	if c.behindFailingIhave || c.dead && severity != diag.Error {
		return &Problem{}
	}
	message := fmt.Sprintf(format, args...)
	if c.dead && c.Server.SkipsDeadCode {
		severity, message = diag.Warning, message+" ("+c.Server.Title+" overlooks this while a constant test cuts it off)"
	}
	c.Problems = append(c.Problems, Problem{Span: at, Severity: severity, Rule: rule, Message: message})
	return &c.Problems[len(c.Problems)-1]
}

func (c *checker) errorf(at sieve.Span, rule, format string, args ...any) *Problem {
	return c.addProblem(at, diag.Error, rule, format, args...)
}

func (c *checker) warnf(at sieve.Span, rule, format string, args ...any) {
	c.addProblem(at, diag.Warning, rule, format, args...)
}

// errorUnlessf reports what the specification forbids: as a warning if the server loads the script, and else as an error.
func (c *checker) errorUnlessf(loads bool, at sieve.Span, rule, format string, args ...any) {
	if loads {
		c.warnf(at, rule, format, args...)
	} else {
		c.errorf(at, rule, format, args...)
	}
}

func (c *checker) checkBlock(commands []*sieve.Command) []*Node {
	nodes := make([]*Node, 0, len(commands))
	var above *Node
	var alwaysTaken *Node // the branch of the chain at hand that is always taken
	sawSyntaxError := false
	for _, command := range commands {
		sawSyntaxError = sawSyntaxError || command.Bad
		for command != nil {
			if command.Name != "elsif" && command.Name != "else" {
				alwaysTaken = nil
			}
			var n *Node
			c.bracesInDoubt = sawSyntaxError
			n, command = c.checkCommand(command, above, alwaysTaken)
			if n.Truth == Always && alwaysTaken == nil {
				alwaysTaken = n
			}
			nodes, above = append(nodes, n), n
		}
	}
	return nodes
}

// checkCommand also returns the next command, if a missing semicolon made that look like a test.
func (c *checker) checkCommand(command *sieve.Command, above, alwaysTaken *Node) (n *Node, next *sieve.Command) {
	n = c.nodes.New()
	n.Call, n.Dead, n.Broken = &command.Call, c.dead || alwaysTaken != nil, command.Bad
	if !c.sawCommand && n.Name != "require" {
		c.checkDependencies()
	}
	faults := c.faults
	n.Spec = c.lookUp(n, false)
	c.checkBareQuote(n)
	command, next = c.splitAtMissingSemicolon(n, command)
	if n.Spec != nil {
		c.checkPlacement(n, above)
		if !n.Broken {
			c.checkTestsAndBlock(n, command.Block != nil)
		}
	}
	c.sawCommand = c.sawCommand || n.Name != "require" && n.Spec != nil

	dead, behindFailingIhave := c.dead, c.behindFailingIhave
	c.markDeadCode(alwaysTaken)
	c.checkCall(n)
	n.Faulty = c.faults > faults
	if len(n.Tests) == 1 && n.Spec != nil && n.Spec.Takes == spec.OneTest {
		n.Truth = n.Tests[0].Truth
	}
	if command.Block != nil {
		if n.Truth == Never {
			c.markDeadCode(n)
		}
		c.checkBody(n, command.Block)
	}
	c.dead, c.behindFailingIhave = dead, behindFailingIhave
	return n, next
}

// markDeadCode marks the following code as dead because of the constant result of by. It does nothing if by is nil.
func (c *checker) markDeadCode(by *Node) {
	if by == nil {
		return
	}
	c.dead, c.behindFailingIhave = true, c.behindFailingIhave || by.hasFailingIhave
}

func (c *checker) checkBody(n *Node, block *sieve.Block) {
	loops := c.loops
	if n.Does(spec.Loops) || n.Spec == nil { // an unknown command may be a misspelt loop
		c.loops = append(loops, n)
	}
	c.blockDepth++
	c.checkNesting(n)
	n.Block = c.checkBlock(block.Commands)
	c.blockDepth--
	c.loops = loops
}

// checkCall checks the arguments and the tests of a command or test.
func (c *checker) checkCall(n *Node) {
	if n.Spec != nil && !n.Broken {
		c.bind(n)
		c.checkValues(n)
	}
	if n.Spec != nil {
		c.Does |= n.Spec.Does
	}
	c.brokenRequire = c.brokenRequire || n.Broken && n.Name == "require"
	c.Partial = c.Partial || n.Spec == nil || n.Broken
	if len(n.Call.Tests) == 0 || n.Spec != nil && n.Spec.Takes == spec.NoTest {
		return
	}
	dead, behindFailingIhave := c.dead, c.behindFailingIhave
	n.Tests = make([]*Node, len(n.Call.Tests))
	for i, call := range n.Call.Tests {
		// The tests of an unknown command may really be commands after a missing semicolon.
		test := c.checkTest(call, n.Broken || n.Spec == nil && c.Server.Tests[call.Name] == nil)
		n.hasFailingIhave = n.hasFailingIhave || test.hasFailingIhave
		n.Tests[i] = test
		if n.Name == "anyof" && test.Truth == Always || n.Name == "allof" && test.Truth == Never {
			c.markDeadCode(test)
		}
	}
	c.dead, c.behindFailingIhave = dead, behindFailingIhave
}

func (c *checker) checkTest(call *sieve.Call, broken bool) *Node {
	n := c.nodes.New()
	n.Call, n.Dead, n.Broken = call, c.dead, broken
	c.testDepth++
	c.checkNesting(n)
	n.Spec = c.lookUp(n, true)
	if n.Spec != nil && !broken {
		c.checkTestsAndBlock(n, false)
	}
	c.checkCall(n)
	c.testDepth--
	if n.Spec != nil && !n.Broken {
		n.Truth = c.constantResult(n)
		n.hasFailingIhave = n.hasFailingIhave || n.Name == "ihave" && n.Truth == Never
	}
	return n
}

func (c *checker) constantResult(n *Node) Truth {
	has := func(truth Truth) bool {
		return slices.ContainsFunc(n.Tests, func(test *Node) bool { return test.Truth == truth })
	}
	switch n.Name {
	case "true":
		return Always
	case "false":
		return Never
	case "ihave":
		return c.checkIhave(n)
	case "not", "allof", "anyof":
	default:
		return Depends
	}
	switch {
	case n.Name == "anyof" && has(Always):
		return Always
	case n.Name == "allof" && has(Never):
		return Never
	case has(Depends) || len(n.Tests) == 0:
		return Depends
	case has(Always) == (n.Name == "not"):
		return Never
	}
	return Always
}
