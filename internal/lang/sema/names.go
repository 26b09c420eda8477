package sema

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// lookUp returns the spec of a command or test, and reports a name that the script cannot use.
func (c *checker) lookUp(n *Node, isTest bool) *spec.Spec {
	index, other, kind := c.Server.Commands, c.Server.Tests, "command"
	if isTest {
		index, other, kind = other, index, "test"
	}
	c.checkNameLength(c.NameSpan(n), n.Name)
	if spec := c.chooseSpec(index[n.Name], n); spec != nil && !c.belongsToUnknownExtension(spec.Capability, n.Name) {
		if n.Name != "break" || !c.enabled["vnd.stalwart.while"] { // it ends those loops too
			c.useCapability(spec.Capability, c.NameSpan(n), n.Name)
		}
		if spec.Capability != "" {
			c.findClueInName(c.NameSpan(n), n.Name)
		}
		for _, capability := range spec.Needs {
			c.useCapability(capability, c.NameSpan(n), n.Name)
		}
		c.checkServerHas(c.NameSpan(n), n.Name)
		return spec
	}
	switch at := c.NameSpan(n); {
	case n.Broken:
	case c.UsesUnknownExtension:
		// The name may well be the unknown extension's, unless it is very like one in use.
		if hint := strutil.DidYouMean(n.Name, c.usableNames(index)); hint != "" &&
			len(n.Name) > 5 && !c.belongsToUnknownExtension("", n.Name) {
			c.warnf(at, "unknown-name", "unknown %s %s%s", kind, textpos.Truncate(n.Name), hint)
		}
	case other[n.Name] != nil && isTest:
		c.errorf(at, "unknown-name", "%s is a command, not a test; it belongs in a block", n.Name)
	case other[n.Name] != nil:
		c.errorf(at, "unknown-name", "%s is a test, not a command; it belongs behind an if", n.Name)
	default:
		c.errorf(at, "unknown-name", "unknown %s %s%s", kind, textpos.Truncate(n.Name), nameHint(n.Name, index, isTest))
		c.brokenRequire = c.brokenRequire || !c.sawCommand && strutil.Closest(n.Name, []string{"require"}) != ""
	}
	return nil
}

// chooseSpec picks among the specs of one name, such as the two of notify.
func (c *checker) chooseSpec(specs []*spec.Spec, n *Node) *spec.Spec {
	if len(specs) == 1 {
		return specs[0]
	}
	var best *spec.Spec
	most := -1
	for _, spec := range specs {
		score := 0
		if c.enabled[spec.Capability] {
			score += 4
		}
		if c.Server.Has(spec.Capability) {
			score += 2
		}
		if argumentsFit(spec, n.Args) {
			score++
		}
		if score > most {
			best, most = spec, score
		}
	}
	return best
}

// belongsToUnknownExtension reports whether a name seems to belong to an unknown extension, as
// expire does to "vnd.example.expire", and not to the capability in the table.
func (c *checker) belongsToUnknownExtension(capability, name string) bool {
	if !c.UsesUnknownExtension || capability != "" && c.enabled[capability] || capability == "" && c.isBase(name) {
		return false
	}
	return slices.ContainsFunc(c.unknownCapabilities, func(foreign string) bool { return strings.HasSuffix(foreign, name) })
}

func (c *checker) isBase(name string) bool {
	isBase := func(spec *spec.Spec) bool { return spec.Capability == "" }
	return slices.ContainsFunc(c.Server.Commands[name], isBase) || slices.ContainsFunc(c.Server.Tests[name], isBase)
}

// usableNames lists the names that need no further require.
func (c *checker) usableNames(index map[string][]*spec.Spec) []string {
	var names []string
	for name, specs := range index {
		if slices.ContainsFunc(specs, func(spec *spec.Spec) bool { return c.enabled[spec.Capability] }) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (c *checker) checkServerHas(at sieve.Span, name string) {
	if slices.Contains(c.Server.Lacks, name) {
		c.errorf(at, "unsupported", "%s does not have %s", c.Server.Title, name)
	}
}

func (c *checker) unknownTag(n *Node, arg *sieve.Arg) {
	var names, usable []string
	for _, tag := range n.Spec.Tags {
		names = append(names, ":"+tag.Name)
		if c.enabled[tag.Capability] {
			usable = append(usable, ":"+tag.Name)
		}
	}
	name := ":" + textpos.Truncate(arg.Value)
	switch hint := strutil.DidYouMean(name, names); {
	case c.UsesUnknownExtension:
		if hint := strutil.DidYouMean(name, usable); hint != "" && len(arg.Value) > 5 && !c.belongsToUnknownExtension("", arg.Value) {
			c.warnf(arg.Span, "unknown-name", "%s has no tag %s%s", n.Name, name, hint)
		}
	case arg.Value == "not":
		c.errorf(arg.Span, "unknown-name", "%s has no tag :not; write not in front of the test", n.Name)
	case c.otherExtensionHint(n) != "":
		c.errorf(arg.Span, "unknown-name", "%s has no tag %s%s", n.Name, name, c.otherExtensionHint(n))
	case hint != "":
		c.errorf(arg.Span, "unknown-name", "%s has no tag %s%s", n.Name, name, hint)
	case len(usable) > 0:
		c.errorf(arg.Span, "unknown-name", "%s has no tag %s; it takes %s", n.Name, name, strings.Join(usable, " "))
	default:
		c.errorf(arg.Span, "unknown-name", "%s has no tag %s; remove it", n.Name, name)
	}
}
