package sema

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/posixre"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

func (c *checker) checkComparator(n *Node, arg *sieve.Arg) {
	name := strings.ToLower(arg.Value)
	capability := "comparator-" + name
	switch {
	case spec.IsBuiltInComparator(name) || name != "" && name == c.Server.Comparator:
		c.Used[capability] = true
	case c.Server.Extension(capability) != nil || c.Server.Has(capability) || c.enabled[capability]:
		c.useCapability(capability, arg.Span, "this comparator")
	default:
		var names []string
		for _, known := range c.Server.Capabilities() {
			if name, ok := strings.CutPrefix(known, "comparator-"); ok {
				names = append(names, name)
			}
		}
		c.errorf(arg.Span, "comparator", "unknown comparator %q%s", textpos.Truncate(arg.Value), strutil.DidYouMean(name, names))
	}
	// RFC 4790 §9.1.1: it has no substring operation.
	if match := n.MatchType(); name == "i;ascii-numeric" && (match == "contains" || match == "matches" || match == "regex") {
		c.errorf(arg.Span, "comparator",
			"i;ascii-numeric compares whole numbers, and cannot do :%s; use :is or :value, or drop the comparator", match)
	} else if match == "list" { // RFC 6134 §2.2
		c.errorf(arg.Span, "comparator", ":list takes no comparator, since the list decides what matches; remove it")
	}
}

func (c *checker) checkKey(n *Node, arg *sieve.Arg) {
	switch n.MatchType() {
	case "list":
		c.checkListName(arg)
	case "regex":
		_, err := c.Regex(n, arg.Value)
		if err == nil {
			return
		}
		advice := ""
		if _, asPerl := posixre.Parse(arg.Value, posixre.Options{Perl: true}); asPerl == nil && !c.Server.Measured {
			var titles []string
			for _, p := range spec.ProfilesWith(func(p *spec.Profile) bool { return p.PerlRegex }) {
				if !slices.Contains(titles, p.Title) { // versions share a title
					titles = append(titles, p.Title)
				}
			}
			last := len(titles) - 1
			advice = " (" + strings.Join(titles[:last], ", ") + " and " + titles[last] + " take it; name their profile)"
		}
		c.errorf(c.SpanInString(*arg, err.Offset), "invalid-regex", "this is no valid regular expression: %s%s", err.Message, advice)
	}
}

// Regex reads a key of a :regex test as the server would.
func (p *Program) Regex(n *Node, pattern string) (*posixre.Pattern, *posixre.Error) {
	return posixre.Parse(pattern, posixre.Options{FoldCase: n.Comparator() != "i;octet", Perl: p.Server.PerlRegex})
}
