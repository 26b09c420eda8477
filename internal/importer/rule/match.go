package rule

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

// A Place is the part of a message that a test looks at.
type Place struct {
	// Test is header, address, envelope or body, with any tags but the match type.
	Test string
	// Names are those of the fields. The body has none.
	Names []string
}

// Header returns the place of whole header fields.
func Header(names ...string) Place { return Place{"header", names} }

// Address returns the place of the addresses in header fields.
func Address(names ...string) Place { return Place{"address", names} }

// Body returns the place of a message's text, or an error if the server cannot look there.
func Body(server *spec.Server) (Place, error) {
	if !server.Has("body") {
		return Place{}, errors.New(server.Title + " cannot search a message's body")
	}
	return Place{Test: "body text"}, nil
}

// Match returns the test that compares the place with keys as they are.
func (p Place) Match(matchType string, keys ...string) *sieve.Call {
	if p.Names == nil {
		return Call(p.Test+" "+matchType, Strings(keys...))
	}
	return Call(p.Test+" "+matchType, Strings(p.Names...), Strings(keys...))
}

// IgnoreCase prefixes the :regex keys in a test with (?i), if the server's :regex ignores the comparator.
func IgnoreCase(test *sieve.Call, server *spec.Server) *sieve.Call {
	if !server.RegexIgnoresComparator {
		return test
	}
	told := *test
	told.Tests = nil
	for _, member := range test.Tests {
		told.Tests = append(told.Tests, IgnoreCase(member, server))
	}
	if slices.ContainsFunc(test.Args, func(arg sieve.Arg) bool { return arg.Kind == sieve.Tag && arg.Value == "regex" }) {
		last := len(test.Args) - 1
		keys := values(test.Args[last])
		for i := range keys {
			keys[i] = "(?i)" + keys[i]
		}
		told.Args = append(test.Args[:last:last], Strings(keys...))
	}
	return &told
}

// CheckExtensions returns an error if a test needs an extension that the server lacks.
func CheckExtensions(test *sieve.Call, server *spec.Server) error {
	var needs []string
	switch test.Name {
	case "envelope":
		needs = append(needs, "envelope")
	case "date", "currentdate":
		needs = append(needs, "date")
	}
	for _, arg := range test.Args {
		if arg.Kind == sieve.Tag && arg.Value == "regex" {
			needs = append(needs, "regex")
		} else if arg.Kind == sieve.Tag && arg.Value == "value" {
			needs = append(needs, "relational")
		}
	}
	for _, extension := range needs {
		if !server.Has(extension) {
			return fmt.Errorf("it needs the extension %q, which the server does not have", extension)
		}
	}
	for _, member := range test.Tests {
		if err := CheckExtensions(member, server); err != nil {
			return err
		}
	}
	return nil
}

// A Pattern lists literal texts, with anything at all between one and the next.
// So {"a"} is the whole value, and {"", "a", ""} a part of it.
type Pattern []string

// Contains returns the test for a text anywhere in the place, in any letter case.
func (p Place) Contains(text string) *sieve.Call { return p.Like(Pattern{"", text, ""}) }

// Like returns the plainest test for any of some patterns. It ignores the case of
// all letters, as Gmail and Thunderbird do; i;ascii-casemap knows only A to Z.
func (p Place) Like(patterns ...Pattern) *sieve.Call {
	var tests []*sieve.Call
	for _, pattern := range patterns {
		tests = append(tests, p.like(pattern))
	}
	return AnyOf(tests...)
}

func (p Place) like(pattern Pattern) *sieve.Call {
	text := strings.Join(pattern, "")
	hasStar := strings.Contains(text, "*") && !strings.Contains(text, "**") // under :contains, lint would take it for a wildcard
	matchType, key := "matches", joinQuoted(pattern, "*", quoteWildcards)
	switch {
	case hasStar:
	case len(pattern) == 1:
		matchType, key = "is", pattern[0]
	case len(pattern) == 3 && pattern[0] == "" && pattern[2] == "":
		matchType, key = "contains", pattern[1]
	}
	if keys := spellings(key); keys != nil {
		return p.Match(matchType, keys...)
	}
	return p.Match("regex", pattern.Regex())
}

// Regex returns the pattern as a POSIX expression, for any letter case.
func (p Pattern) Regex() string {
	expression := "^" + joinQuoted(p, ".*", QuoteRegex) + "$"
	if p[0] == "" {
		expression = strings.TrimPrefix(expression, "^.*")
	}
	if p[len(p)-1] == "" {
		expression = strings.TrimSuffix(expression, ".*$")
	}
	return expression
}

func joinQuoted(texts []string, between string, quote func(string) string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = quote(text)
	}
	return strings.Join(quoted, between)
}

func quoteWildcards(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r == '*' || r == '?' || r == '\\' {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// QuoteRegex returns a POSIX expression for a text in any letter case. It lists
// other cases as alternatives, since a server may read a bracket byte by byte.
func QuoteRegex(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch forms := cases(r); {
		case len(forms) > 1:
			out.WriteString("(" + strings.Join(forms, "|") + ")")
		case strings.ContainsRune(`\.[()*+?{|^$`, r):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// cases returns a character, and for a letter outside ASCII its other case.
func cases(r rune) []string {
	forms := []string{string(r)}
	for _, other := range []rune{unicode.ToLower(r), unicode.ToUpper(r)} {
		if r >= utf8.RuneSelf && other >= utf8.RuneSelf && !slices.Contains(forms, string(other)) {
			forms = append(forms, string(other))
		}
	}
	return forms
}

// spellings returns key in every combination of cases of its non-ASCII letters, or nil if there are too many to be readable.
func spellings(key string) []string {
	const most = 4
	keys := []string{key}
	for at, r := range key {
		if r < utf8.RuneSelf {
			continue
		}
		tail, before := len(key)-at-utf8.RuneLen(r), keys
		for _, form := range cases(r)[1:] {
			for _, known := range before {
				end := len(known) - tail
				keys = append(keys, known[:end-utf8.RuneLen(r)]+form+known[end:])
			}
		}
		if len(keys) > most {
			return nil
		}
	}
	return keys
}

// AttachmentNote says how [HasAttachment] differs from a mail program's judgement.
const AttachmentNote = "an attachment is told by its Content-Disposition field, so a file that is shown inline does not count"

// HasAttachment returns a test for mail that surely has an attachment, or with wide for all that may have one.
func HasAttachment(server *spec.Server, wide bool) (*sieve.Call, error) {
	parts, raw := Place{"header mime anychild", []string{"content-disposition"}}, Place{Test: "body raw"}
	signs := []string{"attachment", "name=", "name*", "multipart/mixed", "application/", "image/", "audio/", "video/", "message/"}
	var patterns []Pattern
	for _, sign := range signs {
		patterns = append(patterns, Pattern{"", sign, ""})
	}
	switch {
	case server.Has("mime") && wide:
		parts.Names = append(parts.Names, "content-type")
		return parts.Like(patterns...), nil
	case server.Has("mime"):
		return parts.Match("matches", "attachment*"), nil
	case server.Has("body") && wide:
		return AnyOf(Header("content-disposition", "content-type").Like(patterns...), raw.Contains("Content-Disposition:")), nil
	case server.Has("body"):
		return AllOf(Header("content-type").Contains("multipart/"), raw.Contains("Content-Disposition: attachment")), nil
	}
	return nil, errors.New(server.Title + " cannot look at a message's parts")
}
