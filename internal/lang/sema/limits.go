package sema

// This file checks a script against the limits of its server.

import (
	"strconv"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/sieve"
)

// exceeds reports whether there is a limit, and an amount is beyond it.
func exceeds(amount, limit int) bool { return limit > 0 && amount > limit }

// limitf reports what a server's parser refuses, in dead code too.
func (c *checker) limitf(at sieve.Span, format string, args ...any) {
	dead, behindFailingIhave := c.dead, c.behindFailingIhave
	c.dead, c.behindFailingIhave = false, false
	c.errorf(at, "server-limit", format, args...)
	c.dead, c.behindFailingIhave = dead, behindFailingIhave
}

func (c *checker) checkNameLength(at sieve.Span, name string) {
	if exceeds(len(name), c.Server.MaxNameLength) {
		c.limitf(at, "%s takes no name of more than %d characters", c.Server.Title, c.Server.MaxNameLength)
	}
}

// checkNesting reports only the outermost test or block that is too deep.
func (c *checker) checkNesting(n *Node) {
	switch most, loops := c.Server.MaxNesting, c.Server.MaxLoops; {
	case most > 0 && (c.testDepth == most || c.testDepth == 0 && c.blockDepth == most):
		c.limitf(c.NameSpan(n), "this is nested deeper than %s allows; flatten it", c.Server.Title)
	case loops > 0 && n.Does(spec.Loops) && len(c.loops) == loops+1:
		c.refusef(c.NameSpan(n), "server-limit", "nests at most %d %s loops", loops, n.Name)
	}
}

func (c *checker) checkNumberSize(arg sieve.Arg) {
	if _, err := strconv.ParseUint(arg.Value, 10, 64); err != nil {
		c.limitf(arg.Span, "this number does not fit in the 64 bits that servers keep")
	}
}

// checkUserLimits checks the limits on a user's script. It only warns, since an administrator may raise them, and system scripts have
// higher limits.
func (c *checker) checkUserLimits(n *Node) {
	server := c.Server
	if server.UserNesting == (spec.UserLimit{}) {
		return
	}
	tooMuch := func(at sieve.Span, what string, limit spec.UserLimit) {
		c.warnf(at, "server-limit", "%s refuses a user's script with more than %d %s, unless %s is raised",
			server.Title, limit.Most, what, limit.Setting)
	}
	if n.Does(spec.Includes) {
		c.includes++
		if c.includes == server.UserIncludes.Most+1 {
			tooMuch(c.NameSpan(n), "includes", server.UserIncludes)
		}
	}
	if n.Spec.Block && c.blockDepth == server.UserNesting.Most {
		tooMuch(c.NameSpan(n), "nested blocks", server.UserNesting)
	}
	for _, value := range n.Values {
		for _, arg := range value {
			if len(arg.Value) > server.UserStringLength.Most {
				tooMuch(arg.Span, "bytes in a string", server.UserStringLength)
			}
		}
	}
}

// countVariable counts a local variable, even one that is only read, and reports the first that exceeds the server's limit.
func (c *checker) countVariable(use spec.Content, arg *sieve.Arg, name string) {
	most := c.Server.MaxVariables
	if most == 0 || c.dead || use == spec.VariableDeclared || c.variables[name] || c.scopes[name] == global || !syntax.IsIdentifier(name) {
		return
	}
	if c.variables == nil {
		c.variables = map[string]bool{}
	}
	c.variables[name] = true
	if len(c.variables) == most+1 {
		c.refusef(arg.Span, "server-limit", "takes at most %d variables in a script; use one of them again", most)
	}
}
