package posixre

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxPCRERepeat = 65535

// CheckPCRE finds what PCRE 8 refuses in a pattern that [Parse] takes with Options.Perl.
func CheckPCRE(pattern string) *Error {
	if !utf8.ValidString(pattern) {
		return &Error{0, "it is not UTF-8"}
	}
	c := &pcreChecker{text: pattern}
	c.alternatives(false)
	if c.highestReference > c.groups {
		c.fail(c.referenceAt, `\%d refers to a group that the pattern does not have`, c.highestReference)
	}
	return c.err
}

type pcreChecker struct {
	text                          string
	at, groups                    int
	highestReference, referenceAt int
	err                           *Error
}

// Special values for a length in characters.
const (
	anyLength    = -1
	unrepeatable = -2 // matches no text, and takes no count
)

func (c *pcreChecker) fail(at int, format string, args ...any) {
	if c.err == nil {
		c.err = &Error{at, fmt.Sprintf(format, args...)}
	}
	c.at = len(c.text)
}

// skip consumes the first of the prefixes that comes next, and reports whether there was one.
func (c *pcreChecker) skip(prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(c.text[c.at:], prefix) {
			c.at += len(prefix)
			return true
		}
	}
	return false
}

// skipPast returns the text up to a mark, or to the end.
func (c *pcreChecker) skipPast(mark string) string {
	before, after, _ := strings.Cut(c.text[c.at:], mark)
	c.at = len(c.text) - len(after)
	return before
}

func (c *pcreChecker) next() rune {
	r, size := utf8.DecodeRuneInString(c.text[c.at:])
	c.at += size
	return r
}

// alternatives reads up to the end of a group, and returns the length of the text that it matches, or anyLength. MayDiffer allows
// alternatives of different fixed lengths, as a look-behind does.
func (c *pcreChecker) alternatives(mayDiffer bool) int {
	length := c.sequence()
	for c.skip("|") {
		if other := c.sequence(); other == anyLength || other != length && !mayDiffer {
			length = anyLength
		}
	}
	c.skip(")")
	return length
}

func (c *pcreChecker) sequence() (length int) {
	for c.at < len(c.text) && c.text[c.at] != '|' && c.text[c.at] != ')' {
		start := c.at
		if _, repeated := c.repetition(); repeated {
			c.fail(start, "%q has nothing before it to repeat", c.text[start:c.at])
			break
		}
		size := c.atom()
		if size == unrepeatable {
			continue
		}
		times, _ := c.repetition()
		if length == anyLength || size == anyLength || times == anyLength {
			length = anyLength
		} else {
			length = min(length+size*times, maxPCRERepeat)
		}
	}
	return length
}

// repetition reads a count with its lazy or possessive mark, if one comes next.
func (c *pcreChecker) repetition() (times int, found bool) {
	times = anyLength
	start := c.at
	isOperator := c.skip("*", "+", "?")
	if !isOperator {
		counts, _, closed := strings.Cut(c.text[start:min(start+40, len(c.text))], "}")
		counts, opened := strings.CutPrefix(counts, "{")
		low, high, ranged := strings.Cut(counts, ",")
		if !opened || !closed || low == "" || strings.Trim(low+high, "0123456789") != "" {
			return 1, false
		}
		c.at += len(counts) + 2
		least, _ := strconv.Atoi(low) // on overflow Atoi returns the largest int
		most, _ := strconv.Atoi(high)
		switch {
		case max(least, most) > maxPCRERepeat:
			c.fail(start, "a count cannot be more than %d", maxPCRERepeat)
		case high != "" && least > most:
			c.fail(start, "the smaller count must come first")
		case !ranged || low == high:
			times = least
		}
	}
	c.skip("?", "+")
	return times, true
}

func (c *pcreChecker) atom() (length int) {
	start := c.at
	switch c.next() {
	case '(':
		return c.group(start)
	case '[':
		c.bracket(start)
	case '\\':
		return c.escape(start)
	case '^', '$':
		return unrepeatable
	}
	return 1
}

func (c *pcreChecker) group(start int) (length int) {
	switch {
	case c.skip("*"):
		verb := c.skipPast(")")
		if verb == "" || verb[0] < 'A' || verb[0] > 'Z' {
			c.fail(start+1, `"*" has nothing before it to repeat; for any text write ".*"`)
		}
		return unrepeatable
	case c.skip("?#"):
		c.skipPast(")")
		return 0
	case c.skip("?<=", "?<!"):
		if c.alternatives(true) == anyLength {
			c.fail(start, "a look-behind must match text of a fixed length")
		}
		return 0
	case c.skip("?=", "?!"):
		c.alternatives(false)
		return 0
	case c.skip("?P<", "?<"):
		c.skipPast(">")
		c.groups++
	case c.skip("?'"):
		c.skipPast("'")
		c.groups++
	case c.skip("?>", "?|"):
	case c.skip("?("): // a condition
		c.skipPast(")")
	case c.skip("?P=", "?P>", "?&", "?R", "?C", "?+"):
		c.skipPast(")")
		return 0
	case c.skip("?"):
		c.at = len(c.text) - len(strings.TrimLeft(c.text[c.at:], "imsxJUX-0123456789"))
		options := c.text[start+2 : c.at]
		switch {
		case strings.Contains(options, "x"): // from here on spaces and comments mean nothing, which this does not follow
			c.at, c.highestReference = len(c.text), 0
		case c.skip(")"):
			if strings.ContainsAny(options, "0123456789") { // a call of a group
				return 0
			}
			return unrepeatable
		case !c.skip(":"):
			c.fail(start, `PCRE has no group that starts like this; write "(?:" for a plain one`)
		}
	default:
		c.groups++
	}
	return c.alternatives(false)
}

func (c *pcreChecker) escape(start int) (length int) {
	switch r := c.next(); {
	case strings.ContainsRune("bBAZzGK", r):
		return unrepeatable
	case strings.ContainsRune("lLuU", r):
		c.fail(start, `PCRE has no \%c; write the character itself, or \x{…} with its number`, r)
	case r == 'Q':
		return utf8.RuneCountInString(c.skipPast(`\E`))
	case r == 'c' && c.at == len(c.text):
		c.fail(start, `\c must be followed by a letter`)
	case r == 'c':
		c.next()
	case r == 'x' && c.skip("{"):
		c.skipPast("}")
	case (r == 'p' || r == 'P') && c.skip("{"):
		name := strings.TrimPrefix(c.skipPast("}"), "^")
		if (len(name) > 2 || unicode.Categories[name] == nil) && unicode.Scripts[name] == nil &&
			!strings.Contains(" Any L& Xan Xps Xsp Xuc Xwd ", " "+name+" ") {
			c.fail(start, `there is no Unicode property %q; write one such as \p{L} or \p{Greek}`, name)
		}
	case r == 'p' || r == 'P':
		c.next()
	case r == 'k' || r == 'g':
		if !c.skip("{", "<", "'") && (r == 'k' || c.at == len(c.text) || !strings.Contains("-0123456789", c.text[c.at:c.at+1])) {
			c.fail(start, `\%c must be followed by the name or number of a group`, r)
		}
	case '1' <= r && r <= '7' && (c.at == len(c.text) || c.text[c.at] < '0' || c.text[c.at] > '9'): // others may be octal
		if number := int(r - '0'); number > c.highestReference {
			c.highestReference, c.referenceAt = number, start
		}
		return anyLength
	}
	return 1
}

// bracket reads a class, from just after its "[".
func (c *pcreChecker) bracket(start int) {
	if name, ok := c.posixName(start); ok {
		c.fail(start, "a class such as [%s] goes inside brackets; write [[%[1]s]]", name)
	}
	c.skip("^")
	low := rune(-1) // the character that a range would start from
	for first := true; c.at < len(c.text) && (first || !c.skip("]")); first = false {
		at := c.at
		if low < 0 || strings.HasPrefix(c.text[at:], "-]") || !c.skip("-") {
			low = c.member()
			continue
		}
		if high := c.member(); high >= 0 && high < low {
			c.fail(at, `this range runs backwards; for a "-" itself, put it last in the brackets`)
		}
		low = -1
	}
}

// member reads one member of a class. It returns -1 unless that is plainly one character.
func (c *pcreChecker) member() rune {
	start := c.at
	if name, ok := c.posixName(start); ok {
		c.at += len(name) + 2
		if class := strings.TrimPrefix(strings.Trim(name, ":"), "^"); name[0] != ':' ||
			classes[class] == "" && class != "word" && class != "ascii" {
			c.fail(start, "there is no class [%s]; there are alnum, alpha, digit, space, upper, lower, punct and a few more", name)
		}
		return -1
	}
	if !c.skip(`\`) {
		return c.next()
	}
	r := c.next()
	switch {
	case r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r):
		return r
	case strings.ContainsRune("lLuUpPxQ", r):
		c.at--
		c.escape(start)
	}
	for n := 0; (r == 'x' || unicode.IsDigit(r)) && n < 2 && c.at < len(c.text) &&
		unicode.Is(unicode.ASCII_Hex_Digit, rune(c.text[c.at])); n++ {
		c.at++
	}
	return -1
}

// posixName returns the ":alpha:" of a "[:alpha:]" at an offset, and likewise for "[.a.]" and "[=a=]".
func (c *pcreChecker) posixName(at int) (name string, ok bool) {
	rest, opened := strings.CutPrefix(c.text[at:min(at+40, len(c.text))], "[")
	name, _, closed := strings.Cut(rest, "]")
	return name, opened && closed && len(name) > 1 && name[0] == name[len(name)-1] &&
		strings.Contains(":.=", name[:1]) && !strings.Contains(name, "[")
}
