package sema

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// useCapability records that the script uses a capability, and reports an error, once, if the capability is not enabled.
func (c *checker) useCapability(capability string, at sieve.Span, what string) {
	if capability == "" {
		return
	}
	if !c.Used[capability] {
		c.Used[capability] = true
	}
	if c.enabled[capability] || c.reported[capability] || c.brokenRequire || c.behindFailingIhave {
		return
	}
	// In dead code it may be just a warning, which must not hide a later error.
	if key := "dead " + capability; !c.dead || !c.Server.SkipsDeadCode {
		c.reported[capability] = true
	} else if c.reported[key] {
		return
	} else {
		c.reported[key] = true
	}
	if !c.Server.Has(capability) {
		c.errorf(at, "unsupported", "%s needs the extension %q, which %s does not have", what, capability, c.Server.Title)
		return
	}
	if !slices.Contains(c.Missing, capability) {
		c.Missing = append(c.Missing, capability)
	}
	c.errorf(at, "missing-require", "%s needs require %q", what, capability).Subject = capability
}

// enablePrelude enables what the server requires in front of a script that is pasted into its own.
func (c *checker) enablePrelude() {
	for _, name := range c.Server.Prelude {
		if c.Server.Has(name) {
			c.enable(c.Server.Extension(name))
		}
	}
}

// dropErrorsOfLateRequires leaves one error for a require that comes too late, and none for the uses above it.
func (c *checker) dropErrorsOfLateRequires() {
	if len(c.Missing) == 0 {
		return
	}
	late := map[string]bool{}
	for _, n := range c.Requires {
		for _, item := range n.Params[0] {
			late[item.Value] = late[item.Value] || !n.Dead
		}
	}
	c.Problems = slices.DeleteFunc(c.Problems, func(p Problem) bool { return p.Subject != "" && late[p.Subject] })
}

func (c *checker) enable(e *spec.Extension) {
	c.enabled[e.Capability] = true
	for _, implied := range e.Implies {
		c.enabled[implied] = true
	}
	c.joinFlagExtensions(c.enabled)
	c.Variables, c.decodesCharacters = c.enabled["variables"] || c.Server.BuiltInVariables, c.enabled["encoded-character"]
}

// enableUnknown enables an extension that the table lacks, after which unknown names are tolerated.
func (c *checker) enableUnknown(capability string) {
	if c.enabled[capability] {
		return
	}
	c.enabled[capability] = true
	if !strings.HasPrefix(capability, "comparator-") {
		c.UsesUnknownExtension, c.unknownCapabilities = true,
			append(c.unknownCapabilities[:min(len(c.unknownCapabilities), 100)], capability)
	}
}

func (c *checker) checkRequire(n *Node) {
	c.Requires = append(c.Requires, n)
	for _, item := range n.Params[0] {
		name := item.Value
		c.Server = c.Server.ForVendorName(name)
		c.findClueInName(item.Span, name)
		e := c.Server.Extension(name)
		switch has := c.Server.Has(name); {
		case e != nil:
			if !has && spec.IsBuiltInComparator(strings.TrimPrefix(name, "comparator-")) {
				c.errorf(item.Span, "require-core", "this comparator needs no require, and %s refuses one "+
					"where its %s setting lists the capabilities without it; remove it", c.Server.Title, c.Server.CapabilitiesSetting)
			} else if !has && !c.enabled[e.Capability] {
				c.errorf(item.Span, "unsupported", "%s does not have the extension %q", c.Server.Title, name)
			}
			if strings.HasPrefix(name, "spamtest") {
				c.lastSpamtest = name
			}
			c.checkSuperseded(item.Span, e)
			c.enable(e)
		case has:
			c.enableUnknown(name)
		default:
			c.unknownCapability(item)
		}
	}
}

// checkDependencies checks that each extension has those that it builds on.
func (c *checker) checkDependencies() {
	for _, n := range c.Requires[c.checkedRequires:] {
		for _, item := range n.Params[0] {
			if e := c.Server.Extension(item.Value); e != nil {
				for _, needed := range e.Needs {
					c.useCapability(needed, item.Span, "the extension "+e.Capability)
				}
			}
		}
	}
	c.checkedRequires = len(c.Requires)
}

func (c *checker) unknownCapability(item sieve.Arg) {
	name := item.Value
	if c.isBase(strings.ToLower(name)) || c.isBaseTag(name) {
		c.errorf(item.Span, "require-core", "%q is part of Sieve itself, not an extension; remove it from require", name)
		return
	}
	meant := strutil.Closest(name, c.Server.Capabilities())
	if specs := slices.Concat(c.Server.Commands[name], c.Server.Tests[name]); len(specs) > 0 {
		meant = specs[0].Capability
	} else if c.Server.Extension("comparator-"+name) != nil {
		meant = "comparator-" + name
	}
	hint := ""
	if meant != "" {
		hint = `; did you mean "` + meant + `"?`
	}
	switch short := textpos.Truncate(name); {
	case c.enabled[name] && name != "":
	case strings.EqualFold(meant, name) && meant != "":
		c.errorf(item.Span, "unknown-capability", "capability names are in lower case; write %q", meant)
	case c.Server.HasCapabilityList():
		c.errorf(item.Span, "unknown-capability", "%s has no extension %q%s", c.Server.Title, short, hint)
	case name == "" || strings.ContainsAny(name, " ,\t\n"):
		c.errorf(item.Span, "unknown-capability",
			"%q is not the name of an extension; several go in a %s", short, c.bySyntax(`list: ["a", "b"]`, "<list>"))
	case meant != "":
		c.warnf(item.Span, "unknown-capability", "unknown extension %q%s", short, hint)
	default:
		c.warnf(item.Span, "unknown-capability", "unknown extension %q; its commands, tests and tags are not checked", short)
	}
	// Go on as if it were written right: as a list, in lower case, or without a line break in it.
	words := strings.Fields(strings.ReplaceAll(strings.ToLower(name), ",", " "))
	if joined := strings.Join(words, ""); c.Server.Extension(joined) != nil {
		words = []string{joined}
	}
	for _, word := range append(words, meant) {
		if e := c.Server.Extension(word); e != nil {
			c.enable(e)
		} else if word != "" {
			c.enableUnknown(name)
		}
	}
}

func (c *checker) isBaseTag(name string) bool {
	return slices.ContainsFunc(c.Server.Extensions[0].Tags, func(tag spec.Tag) bool { return tag.Name == name })
}

// checkIhave decides the test, and makes its capabilities usable from here on (RFC 5463 §4).
func (c *checker) checkIhave(n *Node) Truth {
	truth := Always
	for _, item := range n.Params[0] {
		e := c.Server.Extension(item.Value)
		if !c.Server.Has(item.Value) || e != nil && e.ChangesStrings || syntax.HasRefs(item.Value) {
			truth = Never
		}
		if e == nil && !c.Server.Has(item.Value) && !strings.HasPrefix(item.Value, "vnd.") {
			if hint := strutil.DidYouMean(item.Value, c.Server.Capabilities()); hint != "" {
				c.warnf(item.Span, "doubtful-value",
					"no extension %q is known, so this test is false%s", textpos.Truncate(item.Value), hint)
			}
		} else if e != nil && e.ChangesStrings && c.Server.RefusesIhaveOfStrings {
			c.refusef(item.Span, "invalid-value",
				"refuses ihave %q, as that extension changes how strings are read; require it", item.Value)
		} else if e != nil && e.ChangesStrings {
			c.warnf(item.Span, "doubtful-value",
				"ihave %q is always false, as that extension changes how strings are read; require it", item.Value)
		}
	}
	// Other servers check these names only at run time, which allows `if not ihave "x" { stop; }`.
	if truth == Never && c.Server.FailedIhaveEnablesNothing {
		return truth
	}
	for _, item := range n.Params[0] {
		if e := c.Server.Extension(item.Value); e == nil {
			c.enableUnknown(item.Value)
		} else if !e.ChangesStrings {
			c.enable(e)
		}
	}
	return truth
}

// joinFlagExtensions puts both imapflags and imap4flags into set if it has either, on a server that treats them as one extension.
func (c *checker) joinFlagExtensions(set map[string]bool) {
	if c.Server.JoinsFlagExtensions && set["imapflags"] != set["imap4flags"] {
		set["imapflags"], set["imap4flags"] = true, true
	}
}

// checkSuperseded reports a script that requires both a draft and the extension that replaced it, if the server refuses that.
func (c *checker) checkSuperseded(at sieve.Span, e *spec.Extension) {
	if !c.Server.RefusesDraftWithSuccessor || c.enabled[e.Capability] {
		return
	}
	for i := range c.Server.Extensions {
		if draft := &c.Server.Extensions[i]; draft.Successor != "" &&
			(draft == e && c.enabled[draft.Successor] || draft.Successor == e.Capability && c.enabled[draft.Capability]) {
			c.refusef(at, "unsupported",
				"refuses %q together with %q, which has replaced it; remove the older one", draft.Capability, draft.Successor)
		}
	}
}
