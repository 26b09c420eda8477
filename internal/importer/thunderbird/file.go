package thunderbird

// This file reads msgFilterRules.dat as Thunderbird's nsMsgFilterList.cpp does.

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// An attribute is one key="value" of the file.
type attribute struct {
	sieve.Span
	key, value string // the key is in lower case
}

// A filter is the attributes from one name up to the next.
type filter []attribute

// find returns the last attribute with a key. If there is none, it returns the name attribute and false.
func (f filter) find(key string) (attribute, bool) {
	for i := len(f) - 1; i >= 0; i-- {
		if f[i].key == key {
			return f[i], true
		}
	}
	return f[0], false
}

// Is reports whether a file, or its start, looks like a list of filters.
func Is(file *source.File) bool {
	key, _, _ := strings.Cut(strings.TrimSpace(file.Text[:min(len(file.Text), 200)]), "=")
	key = strutil.LowerASCII(key)
	return key == "version" || key == "logging" || key == "name"
}

func parseFile(file *source.File) (filters []filter, findings diag.List) {
	for rest := strings.TrimLeft(file.Text, " \t\r\n"); rest != ""; rest = strings.TrimLeft(rest, " \t\r\n") {
		start := len(file.Text) - len(rest)
		key, after, _ := strings.Cut(rest, "=")
		after, quoted := strings.CutPrefix(strings.TrimLeft(after, " \t"), `"`)
		if !quoted || key == "" || strings.ContainsAny(key, " \t\r\n\"") {
			_, end := file.LineSpan(file.Line(start))
			return nil, diag.List{file.Errorf(start, end,
				"syntax", `expected a line such as name="Bills"; a quote inside a value is written \"`)}
		}
		a := attribute{key: strutil.LowerASCII(key)}
		var closed bool
		a.value, rest, closed = cutValue(after)
		a.Span = sieve.Span{Pos: start, End: len(file.Text) - len(rest)}
		switch {
		// Thunderbird reads on, but a condition that has lost its last terms takes more mail.
		case !closed && (a.key == "condition" || strings.TrimSpace(rest) == ""):
			return nil, diag.List{file.Errorf(a.Pos, a.End, "syntax",
				"this line has no closing quote, so it seems to be cut off; copy the file from Thunderbird's profile again")}
		case a.key == "name" && len(filters) == limits.ExportRules:
			return nil, diag.List{file.Errorf(a.Pos, a.End, "limit",
				"this export has more than %d rules; import them in several files", limits.ExportRules)}
		case a.key == "name":
			filters = append(filters, filter{a})
		case a.key == "version" || a.key == "logging":
		case len(filters) == 0:
			return nil, diag.List{file.Errorf(a.Pos, a.End,
				"syntax", `%s belongs to no rule; a rule starts with name="..."`, textpos.Truncate(key))}
		default:
			filters[len(filters)-1] = append(filters[len(filters)-1], a)
		}
	}
	return filters, nil
}

// cutValue reads up to the closing quote or the end of the line. As in Thunderbird,
// two backslashes are one, and take the next character as it is.
func cutValue(text string) (value, rest string, closed bool) {
	var out strings.Builder
	for at := 0; at < len(text); at++ {
		switch {
		case text[at] == '"':
			return out.String(), text[at+1:], true
		case text[at] == '\r' || text[at] == '\n':
			return out.String(), text[at:], false
		case strings.HasPrefix(text[at:], `\"`):
			at++
		case strings.HasPrefix(text[at:], `\\`) && at+2 < len(text) && text[at+2] != '\r' && text[at+2] != '\n':
			out.WriteByte('\\')
			at += 2
		}
		out.WriteByte(text[at])
	}
	return out.String(), "", false
}

// A term is one (field,operator,value) of a condition.
type term struct {
	// or says that the term is joined to the preceding terms with OR, not AND.
	or                     bool
	field, operator, value string
	// custom says that the field is the name of a header, which was in quotes.
	custom bool
}

// parseCondition is stricter than Thunderbird, which passes over a term that is cut short and so takes more mail.
func parseCondition(text string) (terms []term, err error) {
	if strings.TrimSpace(text) == "ALL" {
		return []term{{field: "all"}}, nil
	}
	for rest := text; strings.TrimSpace(rest) != ""; {
		joiner, after, opened := strings.Cut(rest, "(")
		joiner = strings.TrimSpace(joiner)
		if !opened || joiner != "AND" && joiner != "OR" && joiner != "" {
			return nil, fmt.Errorf("expected AND or OR and a term in brackets at %q", textpos.Truncate(strings.TrimSpace(rest)))
		}
		end := closingBracket(after)
		if end < 0 {
			return nil, fmt.Errorf("the term %q is not closed", textpos.Truncate("("+after))
		}
		t := parseTerm(strings.ReplaceAll(after[:end], `\"`, `"`))
		t.or = joiner == "OR"
		terms, rest = append(terms, t), after[end+1:]
	}
	if len(terms) == 0 {
		return nil, errors.New("the rule has no condition")
	}
	return terms, nil
}

func closingBracket(text string) int {
	quoted := false
	for at := 0; at < len(text); at++ {
		switch {
		case strings.HasPrefix(text[at:], `\"`):
			at++
		case text[at] == '"':
			quoted = !quoted
		case text[at] == ')' && !quoted:
			return at
		}
	}
	return -1
}

func parseTerm(text string) (t term) {
	field, rest, _ := strings.Cut(text, ",")
	operator, value, _ := strings.Cut(rest, ",")
	t.field, t.custom = strings.CutPrefix(strings.TrimSpace(field), `"`)
	if t.custom {
		t.field = strings.TrimSuffix(t.field, `"`)
	} else {
		t.field = strutil.LowerASCII(t.field)
	}
	t.operator, t.value = strutil.LowerASCII(strings.TrimSpace(operator)), strings.TrimLeft(value, " \t")
	if inside, quoted := strings.CutPrefix(t.value, `"`); quoted {
		t.value = strings.TrimSuffix(inside, `"`)
	}
	return t
}
