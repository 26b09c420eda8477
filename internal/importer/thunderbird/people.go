package thunderbird

// This file compares address fields. Except for "contains", Thunderbird compares each name and each address separately. Sieve has no test
// for a name, so names are looked for in the text of the field.

import (
	"errors"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/sieve"
)

const nameNote = "a person's name is looked for in the text of the field, in its usual forms"

// errBrackets is for a term such as "is Ann <ann@example.com>", which ordinary mail does not match in Thunderbird either.
var errBrackets = errors.New("a name and an address are compared each by itself, without brackets and quotes; give one of them")

// people returns the test for a term on address fields. Thunderbird falls back from a missing or empty From to Sender, and from a missing
// or empty To to Cc and then Newsgroups.
func (r *translator) people(fields []string, t term, wide bool) (test *sieve.Call, note string, err error) {
	if t.operator == "isn't empty" {
		return nil, "", errOperator
	} else if t.operator != "contains" && !wide && strings.ContainsAny(t.value, `<>"`) {
		return nil, "", errBrackets
	}
	p, err := pattern(t)
	if err != nil {
		return nil, "", err
	}
	in := func(fields []string) *sieve.Call { return r.surePeople(fields, t, p) }
	if wide {
		in = func(fields []string) *sieve.Call { return r.possiblePeople(fields, t, p) }
	}
	tests := []*sieve.Call{in(fields)}
	if slices.Contains(fields, "from") && wide { // valid mail has a From, so this is not worth a longer test
		tests[0] = in(append(slices.Clip(fields), "sender"))
	}
	switch hasTo, hasCc := slices.Contains(fields, "to"), slices.Contains(fields, "cc"); {
	case hasTo && hasCc && wide:
		tests = append(tests, in([]string{"newsgroups"}))
	case hasTo && wide:
		tests = append(tests, rule.AllOf(in([]string{"cc", "newsgroups"}), rule.Not(isFilled("to"))))
	case hasTo && !hasCc && r.shields: // a newsgroup has no address
		tests = append(tests, rule.AllOf(in([]string{"cc"}), rule.Not(isFilled("to"))))
	}
	if t.operator != "contains" && (wide || mayBeName(t)) {
		note = nameNote
	}
	return rule.AnyOf(tests...), note, nil
}

func mayBeAddress(t term) bool {
	return !strings.ContainsAny(t.value, " <>:;") && (t.operator != "is" || strings.Index(t.value, "@") > 0)
}

func mayBeName(t term) bool {
	return !mayBeAddress(t) || !strings.Contains(t.value, "@") && (t.operator != "ends with" || !strings.Contains(t.value, "."))
}

// surePeople is the narrow test. Thunderbird reads all fields To and Cc, and of any other only the first.
func (r *translator) surePeople(fields []string, t term, p rule.Pattern) *sieve.Call {
	var tests []*sieve.Call
	var lists []string
	for _, field := range fields {
		if field == "to" || field == "cc" || field == "bcc" && !r.Server.Has("index") { // no delivered message has two
			lists = append(lists, field)
		} else {
			tests = append(tests, r.onlyOne(personIn([]string{field}, t, p, field == "bcc"), field, false))
		}
	}
	if lists != nil {
		tests = append(tests, personIn(lists, t, p, true))
	}
	return rule.AnyOf(tests...)
}

func personIn(fields []string, t term, p rule.Pattern, isList bool) *sieve.Call {
	if t.operator == "contains" {
		return rule.Header(fields...).Like(p)
	}
	var tests []*sieve.Call
	if t.operator == "begins with" && !strings.Contains(t.value, "@") {
		p = rule.Pattern{t.value, "@", ""} // Dovecot takes "undisclosed-recipients:;" for an address
	}
	if mayBeAddress(t) {
		tests = append(tests, rule.Address(fields...).Like(p))
	}
	if mayBeName(t) {
		// Exclude group names, and for a single sender a name that holds an address or continues in a comment.
		unusual := []string{"*:*;*"}
		if !isList {
			unusual = append(unusual, "*<*<*", "*>*(*")
		}
		field := rule.Header(fields...)
		tests = append(tests, rule.AllOf(field.Like(namePatterns(t, isList)...), rule.Not(field.Match("matches", unusual...))))
	}
	return rule.AnyOf(tests...)
}

func namePatterns(t term, isList bool) (patterns []rule.Pattern) {
	quotes := []string{"", `"`}
	if strings.Contains(t.value, ",") { // an unquoted comma separates two people
		quotes = quotes[1:]
	}
	for _, quote := range quotes {
		start := quote + t.value
		switch t.operator {
		case "ends with":
			patterns = append(patterns, rule.Pattern{"", t.value + quote + " <", ""})
			continue
		case "is":
			start += quote + " <"
		}
		patterns = append(patterns, rule.Pattern{start, ""})
		if isList {
			patterns = append(patterns, rule.Pattern{"", ">, " + start, ""})
		}
	}
	return patterns
}

// possiblePeople is the wide test. Thunderbird drops the quotes from a name, and spare spaces.
func (r *translator) possiblePeople(fields []string, t term, p rule.Pattern) *sieve.Call {
	const space = `["[:space:]]+`
	field := rule.Header(fields...)
	if t.operator == "contains" || !r.Server.Has("regex") {
		return r.spaced(field, rule.Pattern{"", t.value, ""}, true, space)
	}
	expression := strings.ReplaceAll(rule.QuoteRegex(t.value), " ", space)
	if p[0] != "" {
		expression = `(^|[,:<("])[[:space:]]*` + expression
	}
	if p[len(p)-1] != "" {
		expression += `[[:space:]]*($|[,;<>()"])`
	}
	return field.Match("regex", expression)
}
