package sema

import (
	"encoding/json"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// checkValues checks what the arguments say, as far as that is known before the script runs.
func (c *checker) checkValues(n *Node) {
	if n.Broken {
		return
	}
	for param, value := range n.Values {
		for i := range value {
			first := len(c.Problems)
			c.checkArgument(n, param, &value[i])
			c.checkStrictly(n, param, &value[i], first)
		}
	}
	n.Opaque = n.Does(spec.Opaque) || c.Server.BuiltInVariables && usesBuiltInVariable(n) ||
		slices.ContainsFunc(n.Tags, func(tag Tagged) bool { return tag.Opaque })
	c.checkCallStrictly(n)
	c.checkUserLimits(n)
	switch n.Name {
	case "require":
		c.checkRequire(n)
	case "break":
		c.checkLoopName(n.TagValue("name"))
	case "notify":
		c.checkDraftNotify(n)
	}
}

func (c *checker) checkArgument(n *Node, param *spec.Param, arg *sieve.Arg) {
	if arg.Kind == sieve.Number {
		c.checkNumberSize(*arg)
	} else if c.Variables && !param.Literal && c.checkReferences(arg) {
		return
	}
	if param.OneOf == nil && param.Holds == spec.Text {
		return
	}
	c.overlooked = c.overlooks(n, param, arg.Value)
	if param.OneOf != nil {
		c.checkOneOf(arg, param.Name, param.OneOf)
	} else {
		c.checkValue(n, param, arg)
	}
	c.overlooked = false
}

func (c *checker) checkOneOf(arg *sieve.Arg, what string, values []string) {
	if !slices.Contains(values, strings.ToLower(arg.Value)) {
		hint := strutil.DidYouMean(arg.Value, values)
		if hint == "" || len(arg.Value) < 4 {
			hint = "; write one of " + strings.Join(values, ", ")
		}
		c.errorf(arg.Span, "invalid-value", "%q is no %s%s", textpos.Truncate(arg.Value), what, hint)
	}
}

func (c *checker) checkValue(n *Node, param *spec.Param, arg *sieve.Arg) {
	text := arg.Value
	invalid := func(why string) {
		c.errorf(arg.Span, "invalid-value", "%q is no valid %s: %s", textpos.Truncate(text), singular(param.Name), why)
	}
	switch param.Holds {
	case spec.Key:
		c.checkKey(n, arg)
	case spec.Comparator:
		c.checkComparator(n, arg)
	case spec.Relation:
		c.checkOneOf(arg, "relation", spec.Relations)
	case spec.Address:
		if n.Tag("list") == nil {
			c.checkAddress(arg)
		}
	case spec.NotifyURI, spec.NotifyFrom, spec.NotifyOption:
		c.checkNotifyValue(n, param.Holds, arg)
	case spec.HeaderName:
		c.findClueInHeader(arg)
	case spec.AddressHeader:
		c.findClueInHeader(arg)
		c.checkAddressHeader(arg)
	case spec.EnvelopePart:
		c.checkEnvelopePart(n, arg)
	case spec.EnvironmentItem:
		c.checkEnvironmentItem(arg)
	case spec.ListName:
		c.checkListName(arg)
	case spec.VariableSet, spec.VariableRead, spec.VariableDeclared:
		c.checkVariableName(param.Holds, arg)
	case spec.DatePart:
		c.checkOneOf(arg, "date part", spec.DateParts)
	case spec.Zone:
		isOffset := len(text) == 5 && (text[0] == '+' || text[0] == '-') && strings.Trim(text[1:], "0123456789") == ""
		isName := isWord(text, "/_+-") && text[0] > '9' // as in Europe/Berlin
		if !isOffset && (!c.Server.ZoneNames || !isName) {
			invalid(`write an offset from UTC, such as "+0100"`)
		}
	case spec.Position:
		if text == "0" {
			c.errorf(arg.Span, "invalid-value", ":index counts from 1")
		}
	case spec.EditedHeader:
		if !address.IsFieldName(text) {
			invalid("it is printable ASCII, without a colon or space")
		} else if n.Name == "deleteheader" && isProtectedHeader(text) && !c.Server.ChecksHeaderNames {
			c.warnf(arg.Span, "doubtful-value", "a server never deletes the %s header (RFC 5293 §6), so this does nothing", text)
		}
	case spec.DeliveryReports: // RFC 3461 §4.1
		if name := strings.ToLower(text); name != "never" && slices.ContainsFunc(strings.Split(name, ","), func(word string) bool {
			return word != "success" && word != "failure" && word != "delay"
		}) {
			invalid(`write "NEVER", or some of "SUCCESS,FAILURE,DELAY"`)
		}
	case spec.HeaderValue:
		if strings.Contains(text, "\x00") || !utf8.ValidString(text) {
			invalid("a header holds UTF-8 text")
		}
	case spec.Mailbox:
		if !utf8.ValidString(text) {
			invalid("it is not UTF-8")
		}
	case spec.SpecialUse:
		if name, ok := strings.CutPrefix(text, `\`); !ok || !IsAtom(name) {
			invalid(c.bySyntax(`it starts with a backslash, which a Sieve string doubles: "\\Junk"`, `it starts with one backslash: \Junk`))
		}
	case spec.Annotation:
		if name := strings.ToLower(text); !strings.HasPrefix(name, "/private/") && !strings.HasPrefix(name, "/shared/") ||
			strings.ContainsAny(name, "*%") || strings.Contains(name, "//") || strings.HasSuffix(name, "/") {
			c.warnf(arg.Span, "doubtful-value",
				`no annotation is called %q; a name is like "/private/comment" or "/shared/comment"`, textpos.Truncate(text))
		}
	case spec.Program:
		if !IsFileName(text) {
			invalid("give the name of a file in the server's folder of programs, without a path")
		}
	case spec.ProgramArgument:
		if strings.ContainsAny(text, "\r\n") {
			invalid("it cannot hold a line break")
		}
	case spec.ScriptName:
		if !IsFileName(text) {
			invalid("give a name, without a path")
		} else if c.Variables && syntax.HasRefs(text) {
			invalid("it cannot hold a variable")
		}
	case spec.FeedbackType:
		if word := strings.TrimSpace(text); !IsAtom(word) || strings.ContainsAny(word, `<>@,;:/[?=`) {
			invalid(`write one word, such as "abuse"`)
		}
	case spec.TimeOfDay:
		if _, err := time.Parse(time.TimeOnly, text); err != nil {
			invalid(`write it as "09:30:00"`)
		}
	case spec.JSON:
		if err := json.Unmarshal([]byte(text), new(map[string]any)); err != nil {
			c.errorf(arg.Span, "invalid-value", "the query must be a JSON object: %s", strings.TrimPrefix(err.Error(), "json: "))
		}
	}
}

// singular gives the word for one item of a list such as "mailboxes".
func singular(name string) string {
	if strings.HasSuffix(name, "xes") || strings.HasSuffix(name, "sses") {
		return strings.TrimSuffix(name, "es")
	}
	return strings.TrimSuffix(name, "s")
}

// isProtectedHeader reports the headers that no script may delete (RFC 5293 §6).
func isProtectedHeader(name string) bool {
	return strings.EqualFold(name, "received") || strings.EqualFold(name, "auto-submitted")
}

// IsFileName reports whether a script or a program may have this name (RFC 5804 §1.6).
func IsFileName(text string) bool {
	return text != "" && !strings.ContainsAny(text, "/\u2028\u2029") && !strings.ContainsFunc(text, unicode.IsControl)
}

// IsAtom reports whether text may be an IMAP keyword (RFC 3501 §9).
func IsAtom(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool {
		return r <= ' ' || r >= 0x7f || strings.ContainsRune(`(){%*"\]`, r)
	})
}

func (c *checker) checkLoopName(name Value) {
	if name != nil && len(c.loops) > 0 && !slices.ContainsFunc(c.loops, func(loop *Node) bool {
		label := loop.TagValue("name")
		return loop.Spec == nil || loop.Broken || label != nil && label.Text() == name.Text()
	}) {
		c.errorf(name[0].Span, "misplaced-command", "no foreverypart around this break has the name %q", textpos.Truncate(name.Text()))
	}
}

// checkEnvironmentItem warns of a typo in a name: the test of an unknown item is just false.
func (c *checker) checkEnvironmentItem(arg *sieve.Arg) {
	c.Server = c.Server.ForVendorName(arg.Value)
	var known []string
	for _, p := range spec.ProfilesWith(func(p *spec.Profile) bool { return p.Items != nil }) {
		known = append(known, p.Items...)
	}
	for _, e := range c.Server.Extensions {
		if slices.Contains(e.Items, strings.ToLower(arg.Value)) {
			c.Used[e.Capability] = true
		}
		known = append(known, e.Items...)
	}
	hint := strutil.DidYouMean(arg.Value, known)
	if !slices.Contains(known, strings.ToLower(arg.Value)) && (hint != "" || c.Server.Items != nil) {
		c.warnf(arg.Span, "doubtful-value",
			"there is no environment item %q, so this test is always false%s", textpos.Truncate(arg.Value), hint)
	}
}

func (c *checker) checkListName(arg *sieve.Arg) {
	name, _, _ := strings.Cut(arg.Value, "?")
	var known []string
	for _, p := range spec.ProfilesWith(func(p *spec.Profile) bool { return p.Lists != nil }) {
		known = append(known, p.Lists...)
	}
	switch hint := strutil.DidYouMean(name, known); {
	case slices.Contains(known, strings.ToLower(name)):
	case c.Server.Lists != nil:
		c.warnf(arg.Span, "doubtful-value", "%s has no list %q%s", c.Server.Title, textpos.Truncate(name), hint)
	case !strings.Contains(name, ":"):
		c.errorf(arg.Span, "invalid-value", `%q is no list name; write a URI, such as ":addrbook:default"`, textpos.Truncate(name))
	case hint != "" && !c.Server.HasCapabilityList():
		c.warnf(arg.Span, "doubtful-value", "unknown list %q%s", textpos.Truncate(name), hint)
	}
}
