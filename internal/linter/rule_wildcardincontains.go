package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var wildcardInContains = &rule{
	Rule: Rule{
		Name: "wildcard-in-contains", Severity: diag.Warning,
		Summary: "A * in a key of :contains or :is is only a star.",
		Details: "Only `:matches` has wildcards. Stars that look meant, as in `***SPAM***` or `f*ck`, are let through. A lone `*` is " +
			"reported too, but not where stars count a score, or are sought in a body. In a subject it gets a note.",
		Bad:  "if header :contains \"subject\" \"Weekly*\" {\n    discard;\n}\n",
		Good: "if header :matches \"subject\" \"Weekly*\" {\n    discard;\n}\n",
	},
	visitKeys: func(p *pass, t *keyTest) {
		match := t.match
		if match != "contains" && match != "is" || t.Name == "string" {
			return
		}
		for _, key := range t.keys {
			if !strings.Contains(key.Value, "*") {
				continue
			}
			const loneStar = `under :%s this is only a star; to take any value write :matches "*", or use exists for a header`
			if key.Value == "*" && !mayHoldStars(t) {
				p.report(key.Span, loneStar, match)
			} else if key.Value == "*" && len(t.keys) == 1 && t.Name == "header" && containsName(t.headers, "subject") {
				p.report(key.Span, loneStar, match).Severity = diag.Note
			} else if at := strings.Index(key.Value, `\*`); at >= 0 {
				p.report(p.SpanInString(key.Arg, at),
					"under :%s a * needs no escape, and this key looks for the backslash too; remove it", match)
			} else if at := indexWildcard(key.Value); at >= 0 {
				p.report(p.SpanInString(key.Arg, at),
					"under :%s the * in %q is only a star; use :matches, or drop it", match, textpos.Truncate(key.Value))
			}
		}
	},
}

// mayHoldStars reports whether the tested text is likely to contain a literal star.
func mayHoldStars(t *keyTest) bool {
	if t.Name != "header" {
		return t.Name == "body" || t.Name == "deleteheader" && t.match == "contains"
	}
	return slices.ContainsFunc(t.headers, func(header sieve.Arg) bool {
		name := strings.ToLower(header.Value)
		return containsAny(name, "spam", "level", "score", "stars", "rating") && !containsAny(name, "flag", "status") ||
			t.match == "contains" && (name == "subject" || strings.HasPrefix(name, "content-"))
	})
}

// indexWildcard returns the offset of a star that looks like a wildcard, or -1.
func indexWildcard(key string) int {
	first := strings.IndexByte(key, '*')
	if first < 0 || strings.Contains(key, "**") || strings.Trim(key, "* ") == "" || strings.HasPrefix(key, "* ") {
		return -1
	}
	word, _, closed := strings.Cut(key[first+1:], "*")
	switch last := len(key) - 1; {
	case closed && strings.Count(key, "*") == 2 && isUpperCaseWord(word):
		return -1
	case first == 0:
		return 0
	case key[last] == '*':
		return last
	}
	for _, around := range []string{"*@", "@*", ".*", "*.", " * "} {
		if at := strings.Index(key, around); at >= 0 {
			return at + strings.IndexByte(around, '*')
		}
	}
	return -1
}

// isUpperCaseWord reports a word such as the one in *SPAM*.
func isUpperCaseWord(word string) bool {
	return word == strings.ToUpper(word) && word != strings.ToLower(word) && !strings.ContainsAny(word, "@.")
}
