// Package syntax answers what needs no table of commands: which variables a string refers to, and whether two trees are equal.
package syntax

// This file finds what "${...}" stands for in a Sieve string: encoded
// characters (RFC 5228 §2.4.2.4) and variables (RFC 5229 §3).

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// placeholders yields the offsets of each "${...}" with no other "${" in it.
func placeholders(text string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for at := 0; ; {
			open := strings.Index(text[at:], "${")
			if open < 0 {
				return
			}
			at += open
			length := strings.IndexByte(text[at:], '}')
			if length < 0 {
				return
			}
			if !yield(at+strings.LastIndex(text[at:at+length], "${"), at+length+1) {
				return
			}
			at += length + 1
		}
	}
}

// DecodeCharacters decodes ${hex:...} and ${unicode:...}. A sequence that is not
// well-formed stays as it is; one that names no character is an error.
func DecodeCharacters(text string) (string, error) {
	var out []byte
	from := 0
	for start, end := range placeholders(text) {
		kind, list, _ := strings.Cut(text[start+2:end-1], ":")
		numbers := strings.FieldsFunc(list, func(r rune) bool { return r == ' ' || r == '\t' || r == '\r' || r == '\n' })
		isHex := strings.EqualFold(kind, "hex")
		wellFormed := len(numbers) > 0 && (isHex || strings.EqualFold(kind, "unicode"))
		for _, number := range numbers {
			wellFormed = wellFormed && strings.Trim(number, "0123456789abcdefABCDEF") == "" && (!isHex || len(number) <= 2)
		}
		if !wellFormed {
			continue
		}
		out, from = append(out, text[from:start]...), end
		for _, number := range numbers {
			switch n, err := strconv.ParseInt(number, 16, 32); {
			case isHex:
				out = append(out, byte(n))
			case err != nil || !utf8.ValidRune(rune(n)):
				return text, fmt.Errorf("%.20s is not a Unicode character, which lies in 0-D7FF or E000-10FFFF", number)
			default:
				out = utf8.AppendRune(out, rune(n))
			}
		}
	}
	if from == 0 {
		return text, nil
	}
	return string(append(out, text[from:]...)), nil
}

// A Ref is a reference to a variable.
type Ref struct {
	Start, End int
	// Namespace is "" for an ordinary variable. Both are in lower case.
	Namespace, Name string
}

// IsMatch reports whether the reference is to a match variable, such as ${1}.
func (r Ref) IsMatch() bool { return r.Namespace == "" && isNumber(r.Name) }

// Refs yields the references in a string.
func Refs(text string) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for start, end := range placeholders(text) {
			ref, ok := ParseName(text[start+2 : end-1])
			ref.Start, ref.End = start, end
			if ok && !yield(ref) {
				return
			}
		}
	}
}

// HasRefs reports whether a string refers to a variable.
func HasRefs(text string) bool {
	for range Refs(text) {
		return true
	}
	return false
}

// ParseName reads a variable's name, with its namespace if it has one.
func ParseName(text string) (ref Ref, ok bool) {
	for part := range strings.SplitSeq(text, ".") {
		if !IsIdentifier(part) && !isNumber(part) {
			return ref, false
		}
	}
	first, rest, qualified := strings.Cut(strutil.LowerASCII(text), ".")
	if !qualified {
		return Ref{Name: first}, true
	}
	return Ref{Namespace: first, Name: rest}, !isNumber(first)
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// IsIdentifier reports whether text is a name by RFC 5228 §8.1.
func IsIdentifier(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c|0x20 < 'a' || c|0x20 > 'z') && c != '_' && (i == 0 || c < '0' || c > '9') {
			return false
		}
	}
	return text != ""
}
