package sema

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// HasRefs reports whether a string's value is only known when the script runs.
func (p *Program) HasRefs(text string) bool {
	return p.Variables && (syntax.HasRefs(text) || p.Server.BuiltInVariables && hasHeaderVariable(text))
}

// hasHeaderVariable reports whether text has a reference such as ${header.reply-to[1]}, whose name is not an identifier.
func hasHeaderVariable(text string) bool { return strings.Contains(strings.ToLower(text), "${header.") }

// usesBuiltInVariable reports whether a command or test reads or sets a variable that is the server's own.
func usesBuiltInVariable(n *Node) bool {
	isOwn := func(ref syntax.Ref) bool { return ref.Namespace != "" && ref.Namespace != "global" }
	for param, value := range n.Values {
		for _, arg := range value {
			if name, _ := syntax.ParseName(arg.Value); param.Holds == spec.VariableSet && isOwn(name) || hasHeaderVariable(arg.Value) {
				return true
			}
			for ref := range syntax.Refs(arg.Value) {
				if isOwn(ref) {
					return true
				}
			}
		}
	}
	return false
}

// checkReferences checks the variables that a string refers to, and reports whether there are any.
func (c *checker) checkReferences(arg *sieve.Arg) (found bool) {
	if !strings.Contains(arg.Value, "${") {
		return false
	}
	reported := false
	for ref := range syntax.Refs(arg.Value) {
		found, c.Used["variables"] = true, true
		if ref.Namespace == "" {
			c.noteScope(spec.VariableRead, arg, ref.Name)
		}
		switch e := c.namespace(ref.Namespace); {
		case e != nil && c.enabled[e.Capability]:
			c.Used[e.Capability] = true
		case ref.Namespace == "" || c.UsesUnknownExtension || reported:
		case e != nil && !c.Server.IgnoresUnknownNamespaces:
			c.useCapability(e.Capability, arg.Span, "${"+ref.Namespace+".…}")
		default: // RFC 5229 §3
			reported = true
			c.errorUnlessf(c.Server.IgnoresUnknownNamespaces, c.SpanInString(*arg, ref.Start), "variable-name",
				"no extension of this script has the namespace %q; a plain variable's name has no dot", textpos.Truncate(ref.Namespace))
		}
	}
	return found || c.HasRefs(arg.Value)
}

// namespace returns the extension that owns a namespace, or nil. It searches from the end, where a server's own entries are.
func (c *checker) namespace(name string) *spec.Extension {
	for i := len(c.Server.Extensions) - 1; name != "" && i >= 0; i-- {
		if e := &c.Server.Extensions[i]; e.Namespace == name {
			return e
		}
	}
	return nil
}

func (c *checker) checkVariableName(holds spec.Content, arg *sieve.Arg) {
	ref, ok := syntax.ParseName(arg.Value)
	short := textpos.Truncate(arg.Value)
	switch e := c.namespace(ref.Namespace); {
	case !ok && syntax.HasRefs(arg.Value):
		c.errorf(arg.Span, "variable-name", "name the variable without ${ }")
	case !ok || ref.Namespace != "" && holds == spec.VariableDeclared:
		c.errorf(arg.Span, "variable-name",
			"%q is no variable name, which has letters, digits and _ and does not start with a digit", short)
	case ref.IsMatch():
		c.errorUnlessf(holds == spec.VariableRead && c.Server.TakesMatchVariables, arg.Span, "variable-name",
			"${%s} holds part of the last match, and cannot be used here; choose a name", short)
	case exceeds(len(ref.Name), c.Server.MaxVariableName):
		c.refusef(arg.Span, "server-limit", "takes no variable name of more than %d characters", c.Server.MaxVariableName)
	case ref.Namespace == "":
		c.noteScope(holds, arg, ref.Name)
	case e == nil:
		if !c.UsesUnknownExtension {
			c.errorf(arg.Span, "variable-name",
				"no extension has the namespace %q; a plain variable's name has no dot", textpos.Truncate(ref.Namespace))
		}
	case !e.Writable && holds == spec.VariableSet:
		c.errorf(arg.Span, "variable-name", "the variables in %s. can only be read", e.Namespace)
	case e.Writable && !syntax.IsIdentifier(ref.Name):
		c.errorf(arg.Span, "variable-name", "%q is no variable name: one plain name follows %s.", short, e.Namespace)
	default:
		c.useCapability(e.Capability, arg.Span, "the namespace "+e.Namespace)
	}
}

type scope uint8

const (
	local scope = iota + 1
	global
)

// noteScope reports a variable that is declared global after it has been set
// (RFC 6609 §3.4.1), or on some servers after it has been read.
func (c *checker) noteScope(use spec.Content, arg *sieve.Arg, name string) {
	c.countVariable(use, arg, name)
	switch known := c.scopes[name]; {
	case !c.enabled["include"] || c.dead || use == spec.VariableRead && !c.Server.GlobalBeforeRead:
	case use == spec.VariableDeclared && known == local:
		c.errorf(arg.Span, "variable-name", "the variable %s is in use already; move global above its first use", textpos.Truncate(name))
	case use == spec.VariableDeclared:
		c.scopes[name] = global
	case known != global:
		c.scopes[name] = local
	}
}
