package mimecodec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// The functions here change one parameter of a Content-Type or Content-Disposition and
// leave the rest as written. Package mime would sort them, and drop those it cannot decode.

// parameterName returns a parameter's name in lower case, and whether it has the "*" of RFC 2231.
func parameterName(segment string) (name string, starred bool) {
	name, _, _ = strings.Cut(segment, "=")
	name, _, starred = strings.Cut(strings.ToLower(FirstToken(name)), "*")
	return name, starred
}

// WithParameters returns a value with the parameters of another, in place of any of the same names.
func WithParameters(value, other string) string {
	added, replaced := splitParameters(other)[1:], map[string]bool{}
	for _, segment := range added {
		name, _ := parameterName(segment)
		replaced[name] = true
	}
	all := splitParameters(value)
	kept := slices.DeleteFunc(all[1:], func(segment string) bool {
		name, _ := parameterName(segment)
		return replaced[name]
	})
	return strings.Join(slices.Concat(all[:1], added, kept), ";") // in front, where no open quote swallows them
}

// encodeParameters writes values beyond ASCII as RFC 2231 says.
func encodeParameters(value string) string {
	all, hasStarred := splitParameters(value), map[string]bool{}
	for _, segment := range all[1:] {
		if name, starred := parameterName(segment); starred {
			hasStarred[name] = true
		}
	}
	for i, segment := range all {
		name, starred := parameterName(segment)
		before, text, named := strings.Cut(segment, "=")
		text = strings.TrimSpace(text)
		hasControl := strings.ContainsFunc(segment, IsControl)
		switch {
		case strutil.IsASCII(segment) && !hasControl:
		case i > 0 && named && !needsEncoding(before) && !hasStarred[name] && isOneValue(text):
			all[i] = extendedParameter(strings.TrimSpace(before), unquote(text))
		case hasControl || !named || !starred && strings.HasPrefix(text, `"`) && isOneValue(text):
			all[i] = encodeStructured(segment)
		} // any other stays UTF-8 (RFC 6532), since an encoded word would swallow the parameter's name
	}
	return strings.Join(all, ";")
}

// isOneValue reports whether text is a single quoted string or unquoted value, with no comment or encoded word.
func isOneValue(text string) bool {
	if strings.Contains(text, "=?") {
		return false
	}
	if !strings.HasPrefix(text, `"`) {
		return !strings.ContainsAny(text, `"(`)
	}
	return strings.HasSuffix(text, `"`) && IndexTopLevel(text+";", "; \t(") == len(text)
}

func unquote(text string) string {
	if !strings.HasPrefix(text, `"`) {
		return text
	}
	var plain []byte
	for at := 1; at < len(text)-1; at++ {
		if text[at] == '\\' {
			at++
		}
		plain = append(plain, text[at])
	}
	return string(plain)
}

// extendedParameter writes a parameter in UTF-8 (RFC 2231 §4), in sections that fit a line (§3).
func extendedParameter(name, text string) string {
	const sectionSize = 48
	sections := []string{"utf-8''"}
	for _, r := range text { // some readers decode each section alone, so none splits a character
		if len(sections[len(sections)-1]) >= sectionSize {
			sections = append(sections, "")
		}
		sections[len(sections)-1] += percentEncoded(r)
	}
	if len(sections) == 1 {
		return " " + name + "*=" + sections[0]
	}
	for i, section := range sections {
		sections[i] = fmt.Sprintf(" %s*%d*=%s", name, i, section)
	}
	return strings.Join(sections, ";")
}

func percentEncoded(r rune) string {
	if ' ' < r && r < 0x7f && !strings.ContainsRune(specials+"/?=*'%", r) {
		return string(r)
	}
	var out []byte
	for _, c := range []byte(string(r)) {
		out = fmt.Appendf(out, "%%%02X", c)
	}
	return string(out)
}
