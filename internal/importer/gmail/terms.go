package gmail

// This file turns a parsed search into a test.
//
// Few terms have an exact counterpart, so each has two tests: a narrow test that matches a subset of what Gmail matches, and a wide test
// that matches a superset. Under a negation the wide test is used, so that the rule as a whole stays narrow.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A translator makes the test for one search.
type translator struct {
	rule.Options
	// owner is the address of the account that the filters come from, or "".
	owner string
	// notes name the approximations that were needed.
	notes []string
}

func (t *translator) note(text string) {
	if !slices.Contains(t.notes, text) {
		t.notes = append(t.notes, text)
	}
}

func (t *translator) test(n *node, wide bool) (*sieve.Call, error) {
	if n.kind == termNode {
		return t.joinedTerms(n, wide)
	}
	either := n.kind == orNode || wide && (n.kind == commaNode || slices.ContainsFunc(n.members, isJoiner))
	hasWords := slices.ContainsFunc(n.members, func(member *node) bool { return !isPunctuation(member) })
	var tests []*sieve.Call
	for _, member := range n.members {
		if hasWords && isPunctuation(member) {
			// Gmail ignores the dash in "Sale - today". In the search of a field, the narrow test still requires it, since the user may
			// have relied on it.
			if !either && !wide && member.operator != "" {
				tests = append(tests, rule.Header(fieldsOf(member.operator)...).Contains(member.text))
			}
			continue
		}
		test, err := t.test(member, wide != (n.kind == notNode))
		if err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	if n.kind == andNode && countSenders(n.members) > 1 {
		t.note("as in Gmail, senders with only a space between them must all match, so the rule may take nothing; write OR between them")
	}
	if n.kind == andNode && slices.ContainsFunc(n.members, func(member *node) bool { return member.text == "or" }) {
		if wide {
			return nil, errors.New(`"or" in small letters may be a word or an operator; write OR`)
		}
		t.note(`"or" in small letters is looked for as a word, like those around it; write OR if one of them is enough`)
	}
	if n.kind == commaNode && len(tests) > 1 {
		t.note(`words with commas between them must all be there; write OR between them if one is enough`)
	}
	switch {
	case n.kind == notNode:
		return rule.Not(tests[0]), nil
	case either:
		return rule.AnyOf(tests...), nil
	}
	return rule.AllOf(tests...), nil
}

// joiners may mean "or" between words: gmailctl found that Gmail reads a+b that way, and people separate addresses with ";".
const joiners = "+;"

func isJoiner(n *node) bool {
	return n.kind == termNode && !n.quoted && len(n.text) == 1 && strings.Contains(joiners, n.text)
}

// joinedTerms reads a+b literally for the narrow test, and as "a or b" for the wide test, which is safe whichever Gmail does.
func (t *translator) joinedTerms(n *node, wide bool) (*sieve.Call, error) {
	parts := joinedParts(n)
	if len(parts) > 1 {
		t.note(`Gmail may read a+b or a;b as "a or b", so that is looked for as it is written, and under - each part rules a message out; ` +
			"write OR, or put it in quotes")
	}
	if !wide || len(parts) < 2 {
		return t.term(n.operator, n.text, wide)
	}
	var tests []*sieve.Call
	for _, part := range parts {
		test, err := t.term(n.operator, part, wide)
		if err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	return rule.AnyOf(tests...), nil
}

// joinedParts cuts a term at its joiners, but not at the plus of a whole address.
func joinedParts(n *node) (parts []string) {
	if n.quoted || !isAddressOperator(n.operator) && !slices.Contains([]string{"", "subject", "filename"}, n.operator) {
		return nil
	}
	for part := range strings.SplitSeq(n.text, ";") {
		if _, domain, _ := strings.Cut(part, "@"); strings.Contains(domain, ".") && !strings.ContainsAny(domain, "+@") {
			parts = append(parts, part)
		} else {
			parts = append(parts, strings.Split(part, "+")...)
		}
	}
	return slices.DeleteFunc(parts, func(part string) bool { return len(words(part)) == 0 })
}

func countSenders(members []*node) (count int) {
	for _, n := range members {
		if n.operator == "from" && addressPatterns(n.text) != nil {
			count++
		}
	}
	return count
}

// isPunctuation reports whether n is a text search term that contains no word.
func isPunctuation(n *node) bool {
	return n.kind == termNode && (n.operator == "" || n.operator == "subject" || n.operator == "from" || n.operator == "to") &&
		n.text != "" && n.text != "*" && !rule.HasControl(n.text) && len(words(n.text)) == 0
}

func (t *translator) term(operator, text string, wide bool) (*sieve.Call, error) {
	written := strings.TrimPrefix(operator+":", ":") + textpos.Truncate(text)
	switch {
	case rule.HasControl(text):
		return nil, fmt.Errorf("%q holds a control character", written)
	case (text == "*" || text == "*@*") && (operator == "" || operator == "from"):
		return rule.Constant(true), nil
	case text == "*" && (operator == "to" || operator == "cc" || operator == "bcc" || operator == "subject" || operator == "list"):
		return rule.Header(fieldsOf(operator)...).Match("matches", "?*"), nil
	case len(words(text)) == 0:
		return nil, fmt.Errorf("%q has no word, and Gmail does not search for punctuation", written)
	}
	switch operator {
	case "":
		return t.anywhere(text, wide)
	case "subject":
		return t.words(rule.Header("subject"), text, wide), nil
	case "from", "to", "cc", "bcc", "deliveredto":
		return t.person(operator, text, wide)
	case "list":
		return t.list(text, wide), nil
	case "rfc822msgid":
		return rule.Header("message-id").Contains("<" + strings.Trim(text, "<>") + ">"), nil
	case "header":
		if name, value, _ := strings.Cut(text, ":"); address.IsFieldName(name) && len(words(value)) > 0 {
			return t.words(rule.Header(name), value, wide), nil
		}
	case "filename":
		return t.filename(text, wide)
	case "size", "larger", "smaller":
		return size(operator != "smaller", text, wide)
	case "after", "newer", "before", "older":
		return t.date(operator == "after" || operator == "newer", text)
	}
	switch strutil.LowerASCII(written) {
	case "has:attachment":
		t.note(rule.AttachmentNote)
		return rule.HasAttachment(t.Server, wide)
	case "in:anywhere":
		return rule.Constant(true), nil
	case "is:chat", "in:chat", "in:chats", "label:chats":
		return rule.Constant(false), nil
	}
	return nil, fmt.Errorf("%q asks for something that only Gmail knows", written)
}

// fieldsOf returns the header fields that an operator searches. By the Gmail API's reference, to: includes Cc and Bcc.
func fieldsOf(operator string) []string {
	switch operator {
	case "to":
		return []string{"to", "cc", "bcc"}
	case "deliveredto":
		return []string{"delivered-to"}
	case "list":
		return []string{"list-id"}
	}
	return []string{operator}
}

func (t *translator) anywhere(text string, wide bool) (*sieve.Call, error) {
	body, err := rule.Body(t.Server)
	if err != nil {
		return nil, err
	}
	t.note("a word without an operator is looked for in the subject, the addresses and the text; Gmail also reads attachments")
	test := rule.AnyOf(t.words(rule.Header("subject", "from", "to", "cc"), text, wide), t.words(body, text, wide))
	if isFileName(text) && t.Server.Has("mime") {
		pattern := rule.Pattern{text}
		if wide {
			pattern = rule.Pattern{"", text, ""}
		}
		test = rule.AnyOf(test, attachmentNamed(pattern))
	}
	return test, nil
}

// isFileName reports a word such as invite.ics, by which people look for an attachment.
func isFileName(text string) bool {
	dot := strings.LastIndexByte(text, '.')
	return dot > 0 && !strings.ContainsAny(text, "*@/") && slices.Contains([]string{
		"ics", "vcs", "vcf", "pdf", "doc", "docx", "xls", "xlsx", "ppt", "pptx", "csv", "txt", "xml", "zip", "jpg", "png", "asc", "dat",
	}, strutil.LowerASCII(text[dot+1:]))
}

func attachmentNamed(pattern rule.Pattern) *sieve.Call {
	test := rule.Place{Test: "header mime anychild", Names: []string{"content-disposition", "content-type"}}.Like(pattern)
	test.Args = slices.Insert(test.Args, 2, rule.Tag("param"), rule.Strings("filename", "name"))
	return test
}

func (t *translator) filename(text string, wide bool) (*sieve.Call, error) {
	if !t.Server.Has("mime") {
		return nil, errors.New(t.Server.Title + " cannot look at the names of attachments")
	}
	t.note("filename: matches a file's whole name, its name without the extension, or its extension")
	name := strings.Trim(text, "*.")
	patterns := []rule.Pattern{{name}, {"", "." + name}, {name + ".", ""}}
	if wide {
		patterns = []rule.Pattern{slices.Concat([]string{""}, words(text), []string{""})}
	}
	var tests []*sieve.Call
	for _, pattern := range patterns {
		tests = append(tests, attachmentNamed(pattern))
	}
	return rule.AnyOf(tests...), nil
}

// size takes 1K as 1000 or as 1024, whichever is safe, since Google's help has said both.
func size(over bool, text string, wide bool) (*sieve.Call, error) {
	digits := strings.TrimRight(strutil.LowerASCII(text), "kmgb")
	n, err := strconv.ParseUint(digits, 10, 32)
	power := slices.Index([]string{"", "k", "m", "g"}, strings.TrimSuffix(strutil.LowerASCII(text)[len(digits):], "b"))
	if err != nil || power < 0 {
		return nil, fmt.Errorf("%q is not a size such as 500K or 10M", textpos.Truncate(text))
	}
	for range power {
		if over != wide {
			n *= 1024
		} else {
			n *= 1000
		}
	}
	if over {
		return rule.Call("size over", rule.Number(n)), nil
	}
	return rule.Call("size under", rule.Number(n)), nil
}

func (t *translator) date(after bool, text string) (*sieve.Call, error) {
	for _, layout := range []string{"2006/1/2", "2006-1-2", "1/2/2006"} {
		day, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		t.note("after: and before: are compared with the day of delivery, in the server's time zone")
		relation := "lt"
		if after {
			relation = "ge"
		}
		return rule.Call("currentdate value", rule.Strings(relation), rule.Strings("date"), rule.Strings(day.Format(time.DateOnly))), nil
	}
	return nil, fmt.Errorf("%q is not a date such as 2031/01/09", textpos.Truncate(text))
}
