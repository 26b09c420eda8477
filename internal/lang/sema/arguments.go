package sema

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// bind matches the arguments to the spec's tags and positional parameters. After an error that leaves the rest in doubt, it marks the node
// as broken and stops.
func (c *checker) bind(n *Node) {
	args, tags := n.Args, 0
	for i := range args {
		if args[i].Kind == sieve.Tag {
			tags++
		}
	}
	n.Tags, n.Params = c.tags.Slice(tags)[:0], c.values.Slice(len(n.Spec.Params))
	for len(args) > 0 && args[0].Kind == sieve.Tag && !n.Broken {
		args = c.bindTag(n, args)
	}
	if !n.Broken {
		c.bindParams(n, args)
	}
	if n.Broken {
		return
	}
	for _, tag := range n.Tags {
		if tag.With != "" && n.Tag(tag.With) == nil {
			c.errorUnlessf(c.isLax(n), tag.Arg.Span, "tags", ":%s only works together with :%s", tag.Name, tag.With)
		}
	}
	if group := n.Spec.NeedsGroup; group != "" && n.TagInGroup(group, "") == "" {
		var names []string
		for _, tag := range n.Spec.Tags {
			if tag.Group == group {
				names = append(names, ":"+tag.Name)
			}
		}
		c.errorf(c.NameSpan(n), "tags", "%s needs %s", n.Name, strings.Join(names, " or "))
	}
}

// bindTag takes the tag at the head of args, and returns what follows it.
func (c *checker) bindTag(n *Node, args []sieve.Arg) []sieve.Arg {
	arg, rest := &args[0], args[1:]
	c.checkNameLength(arg.Span, arg.Value)
	tag := n.Spec.Tag(arg.Value)
	if tag == nil || c.belongsToUnknownExtension(tag.Capability, arg.Value) && tag.Capability != "" {
		c.unknownTag(n, arg)
		n.Broken = true
		return nil
	}
	if tag.Capability != "" {
		name := ":" + tag.Name
		c.useCapability(tag.Capability, arg.Span, name)
		c.checkServerHas(arg.Span, name)
	}
	tagged := Tagged{Tag: tag, Arg: arg}
	if param := &tag.Value; param.Type != spec.None {
		if len(rest) == 0 || rest[0].Kind == sieve.Tag {
			c.errorf(arg.Span, "arguments", ":%s must be followed by its %s (%s)", tag.Name, param.Name, param.Type)
			n.Broken = true
			return nil
		}
		tagged.Value, rest = c.bindValue(n, ":"+tag.Name, param, rest[:1]), rest[1:]
		if tag.TwoValues && len(rest) > 0 {
			tagged.Value, rest = slices.Concat(tagged.Value, c.bindValue(n, ":"+tag.Name, param, rest[:1])), rest[1:]
		}
	}
	for _, earlier := range n.Tags {
		if earlier.Name == tag.Name && !tag.TwoValues {
			mayRepeat := slices.Contains(c.Server.RepeatableTags, tag.Capability+" :"+tag.Name)
			c.errorUnlessf(mayRepeat, arg.Span, "tags", ":%s is given twice; remove one", tag.Name)
			return rest
		} else if tag.Group != "" && earlier.Group == tag.Group {
			c.errorf(arg.Span, "tags", ":%s and :%s exclude each other; %s takes one %s", earlier.Name, tag.Name, n.Name, tag.Group)
			return rest
		}
	}
	n.Tags = append(n.Tags, tagged)
	return rest
}

func (c *checker) bindParams(n *Node, args []sieve.Arg) {
	params := n.Spec.Params
	optionalGiven := len(args) // how many optional params are given
	for i := range params {
		if !params[i].Optional {
			optionalGiven--
		}
	}
	late := slices.IndexFunc(args, func(arg sieve.Arg) bool { return arg.Kind == sieve.Tag })
	switch {
	case late >= 0:
		n.Broken = true
		if n.Spec.Tag(args[late].Value) == nil && !c.UsesUnknownExtension {
			c.unknownTag(n, &args[late])
		} else {
			c.errorf(args[late].Span, "arguments", "tags come first; move :%s right behind %s", textpos.Truncate(args[late].Value), n.Name)
		}
		return
	case optionalGiven < 0:
		n.Broken = true
		c.errorf(c.NameSpan(n), "arguments", "%s has too few arguments; write %s%s", n.Name, usage(n), c.otherExtensionHint(n))
		return
	case len(args) > len(params):
		extra, advice := args[len(params)], "write "+usage(n)
		if len(params) > 0 && params[len(params)-1].Type == spec.List && extra.Kind == sieve.String {
			advice += ", where several strings go in a " + c.bySyntax(`list: ["a", "b"]`, "<list>")
		}
		c.errorUnlessf(c.isLax(n), extra.Span, "arguments", "%s has too many arguments; %s%s", n.Name, advice, c.otherExtensionHint(n))
		n.Broken = !c.isLax(n)
		if n.Broken {
			return
		}
	}
	for i := range params {
		if params[i].Optional {
			optionalGiven--
			if optionalGiven < 0 {
				continue
			}
		}
		n.Params[i], args = c.bindValue(n, n.Name, &params[i], args[:1]), args[1:]
	}
}

// usage shows a command with the tags that it was given and the arguments that it takes.
func usage(n *Node) string {
	words := []string{n.Name}
	for _, tag := range n.Tags {
		words = append(words, ":"+tag.Name)
		if tag.Value != nil {
			words = append(words, "<"+tag.Tag.Value.Name+">")
		}
	}
	for _, param := range n.Spec.Params {
		if param.Optional {
			words = append(words, "[<"+param.Name+">]")
		} else {
			words = append(words, "<"+param.Name+">")
		}
	}
	if len(words) == 1 && n.Spec.Takes == spec.NoTest {
		return n.Name + " alone"
	} else if n.Spec.Takes != spec.NoTest {
		words = append(words, "<test>")
	}
	return strings.Join(words, " ")
}

// bindValue checks the type of one argument, given as a slice of one.
func (c *checker) bindValue(n *Node, owner string, param *spec.Param, one []sieve.Arg) Value {
	arg := &one[0]
	var found, inSieve, inXML string
	switch {
	case arg.Kind == sieve.Number && param.Type != spec.Number:
		found, inSieve, inXML = "a number", `write "`+arg.Value+`"`, "write it as <str>"
	case arg.Kind == sieve.List && param.Type == spec.Number:
		found, inSieve, inXML = "a list", "give one number, without quotes", "give one <num>"
	case arg.Kind == sieve.String && param.Type == spec.Number:
		found, inSieve, inXML = "a string", "write it without quotes", "write it as <num>, in digits"
	case arg.Kind == sieve.List && param.Type == spec.String && len(arg.Items) > 1:
		found, inSieve, inXML = "a list", "give one string", "give one <str>"
	case arg.Kind == sieve.List && param.Type == spec.String:
		found, inSieve, inXML = "a list", "remove the brackets", "remove the <list> around it"
	}
	if found != "" {
		c.errorf(arg.Span, "arguments", "%s takes %s as its %s, not %s; %s",
			owner, param.Type, param.Name, found, c.bySyntax(inSieve, inXML))
		n.Broken = true
		return nil
	}
	if param.Needs != "" {
		c.useCapability(param.Needs, arg.Span, "the "+param.Name+" of "+owner)
	}
	if arg.Kind == sieve.List {
		one = arg.Items
	}
	if n.Name == "require" { // a server reads it before any extension applies
		return one
	}
	return c.decodeCharacters(one)
}

// decodeCharacters returns strings with their encoded characters decoded, leaving the syntax tree as it is.
func (c *checker) decodeCharacters(value Value) Value {
	copied := false
	for i := 0; c.decodesCharacters && i < len(value); i++ {
		text, err := syntax.DecodeCharacters(value[i].Value)
		if err != nil {
			c.errorf(value[i].Span, "encoded-character", "%v", err)
		}
		if text == value[i].Value && err == nil {
			continue
		}
		if !copied {
			value, copied = slices.Clone(value), true
		}
		value[i].Value, c.Used["encoded-character"] = text, true
	}
	return value
}
