package sema

// This file applies a [spec.Compiler]: where a server is stricter than the RFCs, or looser.

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/posixre"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// refusef reports an error that is specific to this server, whose name starts the message.
func (c *checker) refusef(at sieve.Span, rule, format string, args ...any) *Problem {
	return c.errorf(at, rule, "%s "+format, append([]any{c.Server.Title}, args...)...)
}

func (c *checker) isLax(n *Node) bool {
	return slices.Contains(c.Server.LaxCommands, n.Spec.Capability+" "+n.Name)
}

// overlooks reports whether the server loads a script in which this value is wrong.
func (c *checker) overlooks(n *Node, param *spec.Param, text string) bool {
	server := c.Server
	if slices.Contains(server.Unchecked, param.Holds) || text == "" && slices.Contains(server.MayBeEmpty, param.Holds) {
		return true
	}
	switch param.Holds {
	case spec.Position, spec.SpecialUse:
		return c.isLax(n)
	case spec.Mailbox, spec.HeaderValue:
		return server.ChecksUTF8 != nil && (server.LooseUTF8 && isLooseUTF8(text) || !c.checksUTF8(n, param))
	case spec.ScriptName:
		return server.TakesAnyScriptName && !strings.Contains(text, "/")
	case spec.Address:
		return server.StrictAddresses && strictAddressMistake(text) == ""
	}
	return param.OneOf != nil && slices.Contains(server.UncheckedChoices, n.Name)
}

func (c *checker) checksUTF8(n *Node, param *spec.Param) bool {
	if param.Name == "reason" && n.Tag("mime") != nil { // which names its own charset
		return false
	}
	return slices.ContainsFunc(c.Server.ChecksUTF8, func(entry string) bool {
		rest, isFor := strings.CutPrefix(entry, n.Name)
		argument, isOne := strings.CutPrefix(rest, ": ")
		return isFor && (rest == "" || isOne && argument == param.Name)
	})
}

// isLooseUTF8 is utf8.ValidString, but for a last byte that starts no character.
func isLooseUTF8(text string) bool {
	if last := len(text) - 1; last >= 0 && (!utf8.RuneStart(text[last]) || text[last] >= 0xfe) && utf8.ValidString(text[:last]) {
		return true
	}
	return utf8.ValidString(text)
}

// checkCallStrictly checks what holds for a command or test as a whole.
func (c *checker) checkCallStrictly(n *Node) {
	server := c.Server
	c.checkKeywordCase(n.Pos, "", n.Name)
	for _, tag := range n.Tags {
		c.checkKeywordCase(tag.Arg.Pos, ":", tag.Name)
		switch at := tag.Arg.Span; {
		case server.ByModeNeedsTime && (tag.Name == "bymode" || tag.Name == "bytrace") && n.TagInGroup("time limit", "") == "":
			c.errorf(at, "tags", ":%s only works together with :bytimerelative or :bytimeabsolute", tag.Name)
		case server.CountNeedsNumeric && tag.Name == "count" && n.Comparator() != "i;ascii-numeric":
			c.refusef(at, "comparator", `takes :count only with :comparator "i;ascii-numeric"`)
		case server.ForgetsSpamtestPlus && tag.Name == "percent" && c.lastSpamtest == "spamtest" && c.enabled["spamtestplus"]:
			c.refusef(at, "tags", `refuses :percent if "spamtest" is required after "spamtestplus"; require only "spamtestplus"`)
		}
	}
}

// checkKeywordCase checks the spelling of a word that the tree has in lower case.
func (c *checker) checkKeywordCase(pos int, colon, word string) {
	if !c.Server.LowerCaseKeywords || c.File.XML {
		return
	}
	word = colon + word
	if end := pos + len(word); c.File.Text[pos:end] != word {
		problem := c.refusef(sieve.Span{Pos: pos, End: end}, "keyword-case", "takes keywords in lower case only; write %s", word)
		problem.Fix = []textedit.Edit{{Pos: pos, End: end, Text: word}}
	}
}

// checkStrictly applies the server's extra checks to a value, unless the general check found an error in c.Problems[first:].
func (c *checker) checkStrictly(n *Node, param *spec.Param, arg *sieve.Arg, first int) {
	if arg.Multiline {
		c.checkKeywordCase(arg.Pos, "", "text:")
	}
	if slices.ContainsFunc(c.Problems[first:], func(p Problem) bool { return p.Severity == diag.Error }) {
		return
	}
	text, constant := arg.Value, !c.HasRefs(arg.Value)
	switch server, holds := c.Server, param.Holds; {
	case arg.Kind == sieve.Number:
		if server.NumbersIn32Bits && (Value{*arg}).Number() > math.MaxInt32 {
			c.refusef(arg.Span, "server-limit", "takes no number of 2G or more; the largest is %d", math.MaxInt32)
		}
	case server.LooseUTF8 && !isLooseUTF8(text) && c.checksUTF8(n, param):
		c.refusef(arg.Span, "invalid-value", "refuses %q, which is not UTF-8", textpos.Truncate(text))
	case !constant && exceeds(highestMatchVariable(text), server.MaxMatchVariable):
		c.refusef(arg.Span, "server-limit", "has no match variable past ${%d}", server.MaxMatchVariable)
	case slices.Contains(server.LowerCaseOnly, holds) && text != strutil.LowerASCII(text):
		c.refusef(arg.Span, "invalid-value", "takes the %s in lower case only; write %q",
			param.Name, strutil.LowerASCII(textpos.Truncate(text)))
	case server.ChecksHeaderNames && (holds == spec.HeaderName && n.Name != "exists" || holds == spec.EditedHeader):
		c.checkHeaderName(n, arg)
	case server.NoDottedVariables && holds == spec.VariableSet && strings.Contains(text, "."):
		c.refusef(arg.Span, "variable-name", "has no global variables; a variable's name has no dot")
	case !constant:
		if slices.Contains(server.ConstantOnly, param.Name) {
			c.refusef(arg.Span, "invalid-value", "takes no variable as the %s", param.Name)
		}
	case server.StrictAddresses && (holds == spec.Address && n.Tag("list") == nil || n.Does(spec.Replies) && param.Name == "addresses"):
		if why := strictAddressMistake(text); why != "" {
			c.refusef(arg.Span, "invalid-address", "refuses the address %q: %s", textpos.Truncate(text), why)
		}
	case server.CompilesPCRE && holds == spec.Key && n.MatchType() == "regex":
		if err := posixre.CheckPCRE(text); err != nil {
			c.errorf(c.SpanInString(*arg, err.Offset), "invalid-regex", "this is no valid regular expression: %s", err.Message)
		}
	}
}

func highestMatchVariable(text string) (highest int) {
	for ref := range syntax.Refs(text) {
		if index, _ := strconv.Atoi(ref.Name); ref.IsMatch() {
			highest = max(highest, index)
		}
	}
	return highest
}

func (c *checker) checkHeaderName(n *Node, arg *sieve.Arg) {
	switch {
	case arg.Value != "" && !address.IsFieldName(arg.Value):
		c.refusef(arg.Span, "invalid-value", "refuses the header name %q; a name is printable ASCII, without a colon or space",
			textpos.Truncate(arg.Value))
	case n.Name == "deleteheader" && isProtectedHeader(arg.Value):
		c.refusef(arg.Span, "invalid-value", "refuses a script that deletes the %s header (RFC 5293 §6); remove this command", arg.Value)
	}
}
