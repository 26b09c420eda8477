// Package posixre reads the POSIX extended regular expressions of the :regex match
// type. Where POSIX leaves a case open it follows glibc, which Dovecot uses:
// the unit is the byte, and \w, \s, \b and back-references work. Unlike
// glibc, and like POSIX, it never lets ^ or $ match at a line break.
package posixre

import (
	"fmt"
	"strconv"
	"strings"
)

// An Error is a mistake at an offset in a pattern.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Options say how a pattern is read.
type Options struct {
	FoldCase bool
	// Perl accepts PCRE's syntax, and reports only the errors that PCRE would report too.
	Perl bool
}

// A Pattern is a valid expression.
type Pattern struct {
	// Perlisms are the parts that POSIX accepts, but reads differently from Perl.
	Perlisms []Error

	translated  []byte // in the syntax of package regexp, with a rune for each byte
	perl        bool   // then the translation is the text as written
	framed      bool   // see frameNonWordBytes
	unsupported string // why the translation cannot be used, if so
}

const (
	maxRepeat = 32767 // glibc's RE_DUP_MAX
	maxDepth  = 200
)

type parser struct {
	Options
	Pattern
	text         string
	at           int
	groups       int
	closedGroups uint // a bit for each group that a back-reference may name
	err          *Error
}

// Parse checks a pattern.
func Parse(pattern string, options Options) (*Pattern, *Error) {
	p := &parser{Options: options, text: pattern}
	p.framed = strings.Contains(pattern, `\<`) || strings.Contains(pattern, `\>`)
	p.alternatives(0)
	if p.err != nil {
		return nil, p.err
	}
	if options.Perl {
		p.perl, p.framed, p.unsupported, p.translated = true, false, "", []byte(pattern)
		if options.FoldCase {
			p.translated = []byte("(?i)" + pattern)
		}
	}
	return &p.Pattern, nil
}

func (p *parser) fail(at int, format string, args ...any) {
	if p.err == nil {
		p.err = &Error{at, fmt.Sprintf(format, args...)}
	}
	p.at = len(p.text)
}

func (p *parser) emit(text string) { p.translated = append(p.translated, text...) }

func (p *parser) lookingAt(prefix string) bool { return strings.HasPrefix(p.text[p.at:], prefix) }

func (p *parser) alternatives(depth int) {
	atStart, inAny := p.closedGroups, p.closedGroups
	for p.at < len(p.text) && (depth == 0 || !p.lookingAt(")")) {
		if p.lookingAt("|") {
			p.at++
			p.emit("|")
			inAny, p.closedGroups = inAny|p.closedGroups, atStart
			continue
		}
		start := len(p.translated)
		repeatable := p.atom(depth)
		if repeatable {
			p.repeats(start)
		}
	}
	p.closedGroups |= inAny
}

// atom reads one atom, and reports whether a repetition may follow it.
func (p *parser) atom(depth int) bool {
	start, c := p.at, p.text[p.at]
	p.at++
	switch {
	case c == '(':
		p.group(start, depth)
	case c == '[':
		p.bracket(start)
	case c == '\\':
		return p.escape(start)
	case c == '^' || c == '$':
		p.emit(string(c))
		return false
	case c == '.':
		p.emitClass("", true)
	case c == '*' && start == 0:
		p.fail(start, `"*" has nothing before it to repeat; for any text write ".*"`)
	case c == '*' || c == '+' || c == '?' || c == '{' && !p.Perl:
		p.fail(start, `"%c" has nothing before it to repeat; for the character itself write "[%[1]c]"`, c)
	case c == ')' && p.Perl:
		p.fail(start, `this ")" closes nothing`)
	default:
		p.literal(p.folded(c))
	}
	return true
}

func (p *parser) literal(c byte) {
	var set byteSet
	set[c] = true
	p.emitSet(&set, false)
}

func (p *parser) group(start, depth int) {
	switch {
	case depth >= maxDepth:
		p.fail(start, "groups are nested more than %d deep", maxDepth)
	case p.Perl && (p.lookingAt("?") || p.lookingAt("*")):
		p.at++
	case p.lookingAt("?"):
		p.fail(start, `"(?" is Perl's syntax, which POSIX lacks; use a plain group, and note that letter case is ignored by default`)
	}
	p.groups++
	number := p.groups
	p.emit("(")
	p.alternatives(depth + 1)
	if !p.lookingAt(")") {
		p.fail(start, `this "(" is never closed; for the character itself write "[(]"`)
		return
	}
	p.at++
	p.emit(")")
	p.closedGroups |= 1 << min(number, 10)
}

var anchors = map[byte]string{'b': `\b`, 'B': `\B`, '<': `\b(?m:^)`, '>': `\b(?m:$)`, '`': `\A`, '\'': `\z`}

var posixEquivalents = map[byte]string{'d': "[0-9]", 'D': "[^0-9]", 'A': "^", 'z': "$", 'Z': "$", 't': "[[:blank:]]", 'h': "[[:blank:]]"}

func (p *parser) escape(start int) bool {
	if p.at == len(p.text) {
		p.fail(start, "the pattern ends in a backslash")
		return false
	}
	c := p.text[p.at]
	p.at++
	switch anchor, isAnchor := anchors[c]; {
	case p.Perl:
		if c == 'Q' { // all up to \E is literal
			quoted, _, _ := strings.Cut(p.text[p.at:], `\E`)
			p.at += len(quoted)
		}
	case isAnchor:
		p.emit(anchor)
		return false
	case c == 'w' || c == 'W':
		p.emitClass(classes["alnum"]+"__", c == 'W')
	case c == 's' || c == 'S':
		p.emitClass(classes["space"], c == 'S')
	case '1' <= c && c <= '9':
		if p.closedGroups&(1<<(c-'0')) == 0 {
			p.fail(start, `\%c refers to a group that does not come before it`, c)
		}
		p.unsupported = "back-references cannot be matched in linear time"
	default:
		if strings.IndexByte("dDAzZthnrpPxQEKR", c) >= 0 {
			message := fmt.Sprintf(`POSIX has no \%c, and reads it as the letter %[1]c`, c)
			if posixEquivalents[c] != "" {
				message += "; write " + posixEquivalents[c]
			}
			p.Perlisms = append(p.Perlisms, Error{start, message})
		}
		p.literal(c) // glibc does not fold it, so a small letter matches nothing where case is ignored
	}
	return true
}

// repeats reads the repetitions of the atom that was translated from an offset on.
func (p *parser) repeats(atom int) {
	var all []string
	for p.at < len(p.text) && strings.IndexByte("*+?{", p.text[p.at]) >= 0 {
		start, repeat := p.at, p.text[p.at:p.at+1]
		p.at++
		if repeat == "{" && !p.Perl {
			repeat = p.interval(start)
		}
		if repeat == "?" && len(all) > 0 && all[len(all)-1] == "+" && !p.Perl {
			p.Perlisms = append(p.Perlisms, Error{start, `POSIX has no lazy "+?", and reads it as "*"; write "+"`})
		}
		all = append(all, repeat)
	}
	if len(all) > 1 { // POSIX repeats a repetition, where regexp would read it as lazy
		inner := string(p.translated[atom:])
		p.translated = append(p.translated[:atom], strings.Repeat("(?:", len(all)-1)+inner...)
	}
	p.emit(strings.Join(all, ")"))
}

func (p *parser) interval(start int) string {
	counts, _, closed := strings.Cut(p.text[p.at:], "}")
	low, high, ranged := strings.Cut(counts, ",")
	if !closed || counts == "" || strings.Trim(low+high, "0123456789") != "" {
		p.fail(start, `"{" must start a count such as {2,5}; for the character itself write "[{]"`)
		return ""
	}
	p.at += len(counts) + 1
	least, _ := strconv.Atoi("0" + low) // on overflow Atoi returns the largest int
	most, _ := strconv.Atoi("0" + high)
	switch {
	case max(least, most) > maxRepeat:
		p.fail(start, "a count cannot be more than %d", maxRepeat)
	case high != "" && least > most:
		p.fail(start, "the smaller count must come first")
	case high != "":
		return fmt.Sprintf("{%d,%d}", least, most)
	case ranged:
		return fmt.Sprintf("{%d,}", least)
	}
	return fmt.Sprintf("{%d}", least)
}
