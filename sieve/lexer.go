package sieve

import (
	"fmt"
	"math/big"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A tokenKind is one of these, or the byte of a punctuation mark.
type tokenKind byte

const (
	tokenEOF tokenKind = iota
	tokenName
	tokenTag
	tokenNumber
	tokenString
	tokenText
	tokenBad // already reported
)

type token struct {
	Span
	kind        tokenKind
	blankBefore bool
	value       string
}

// A lexer splits a script into the tokens of RFC 5228 §8.1.
type lexer struct {
	file *textpos.File
	src  string
	at   int

	tok         token
	prevEnd     int       // where the token before tok ended
	pending     []Comment // the comments between that token and tok
	textComment []Comment // the comment on tok's text: line

	parts    int // see limits.Parts
	findings diag.List
	stopped  bool // a finding after which nothing more is worth saying
	// diagnosing is set on the second pass over a broken script, which takes
	// legal but unlikely tokens for the mistakes that they probably are.
	diagnosing  bool
	noMoreDots  bool
	commandName string // of the command at hand
}

func (l *lexer) errorf(at Span, format string, args ...any) {
	l.report(at, "syntax", format, args...)
}

func (l *lexer) report(at Span, rule, format string, args ...any) {
	if !l.stopped && len(l.findings) < limits.SyntaxErrors {
		l.findings = append(l.findings, l.file.Errorf(at.Pos, at.End, rule, format, args...))
	}
}

// withinLimits stops the reading once there are too many errors or parts.
func (l *lexer) withinLimits() bool {
	switch {
	case l.stopped:
	case len(l.findings) >= limits.SyntaxErrors:
		l.stop(Span{l.at, l.at}, "limit", fmt.Sprintf("after %d errors, the rest of the file is not read", limits.SyntaxErrors))
	case l.parts > limits.Nodes:
		l.stop(Span{l.at, l.at}, "limit", fmt.Sprintf("this file has more than %d commands, tests, arguments and comments", limits.Nodes))
	}
	return !l.stopped
}

func (l *lexer) stop(at Span, rule, message string) {
	if !l.stopped {
		l.findings = append(l.findings, l.file.Finding(at.Pos, at.End, diag.Error, rule, message))
	}
	l.stopped, l.at, l.tok.kind = true, len(l.src), tokenEOF
}

func isDigit(c byte) bool     { return '0' <= c && c <= '9' }
func isNameStart(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

func (l *lexer) peek(offset int) byte {
	if offset < len(l.src) {
		return l.src[offset]
	}
	return 0
}

// lineEnd returns the offset of the line ending at or after an offset.
func (l *lexer) lineEnd(from int) int {
	n := strings.IndexByte(l.src[from:], '\n')
	if n < 0 {
		return len(l.src)
	}
	if n > 0 && l.src[from+n-1] == '\r' {
		n--
	}
	return from + n
}

func (l *lexer) next() {
	l.prevEnd = l.tok.End
	blank := l.skipSpace()
	l.tok = token{Span: Span{l.at, l.at}, blankBefore: blank}
	if !l.withinLimits() || l.at >= len(l.src) {
		return
	}
	switch c := l.src[l.at]; {
	case isNameStart(c):
		l.tok.kind, l.tok.value = tokenName, l.name()
		if l.tok.value == "text" && l.peek(l.at) == ':' {
			l.multilineString()
		}
	case c == '"':
		l.quotedString()
	case c == ':' && isNameStart(l.peek(l.at+1)):
		l.at++
		l.tok.kind, l.tok.value = tokenTag, l.name()
	case isDigit(c):
		l.number()
	case c == '{' && l.stopAtTemplate():
	case c == ';' || c == ',' || c == '(' || c == ')' || c == '[' || c == ']' || c == '{' || c == '}':
		l.tok.kind = tokenKind(c)
		l.at++
	default:
		l.strayCharacter()
	}
	l.tok.End = l.at
}

// skipSpace collects comments, and reports whether an empty line precedes the next token.
func (l *lexer) skipSpace() (blank bool) {
	breaks := 0
	for l.at < len(l.src) {
		switch c := l.src[l.at]; {
		case c == ' ' || c == '\t' || c == '\r':
			l.at++
		case c == '\n':
			breaks++
			l.at++
		case c == '#' || c == '/' && l.peek(l.at+1) == '*':
			l.markInline(breaks)
			l.comment(breaks)
			l.parts++
			l.withinLimits()
			breaks = 0
		case c >= utf8.RuneSelf && l.skipUnicodeSpace():
		default:
			l.markInline(breaks)
			return breaks > 1
		}
	}
	return false
}

func (l *lexer) markInline(breaks int) {
	if n := len(l.pending); n > 0 && breaks == 0 && l.pending[n-1].Pos >= l.prevEnd {
		l.pending[n-1].Inline = true
	}
}

func (l *lexer) comment(breaks int) {
	c := Comment{Span: Span{Pos: l.at}, BlankBefore: breaks > 1, Trailing: breaks == 0 && l.prevEnd > 0}
	if n := len(l.pending); n > 0 && l.pending[n-1].Pos >= l.prevEnd {
		above := l.pending[n-1]
		c.Trailing = above.Trailing && (breaks == 0 || breaks == 1 && column(l.src, l.at) == column(l.src, above.Pos))
	}
	if l.src[l.at] == '#' {
		l.at = l.lineEnd(l.at)
		c.Text = strings.TrimRight(l.src[c.Pos+1:l.at], "\r")
	} else {
		n := strings.Index(l.src[l.at+2:], "*/")
		if n < 0 {
			l.stop(Span{l.at, l.at + 2}, "syntax", `this comment is never closed; end it with "*/"`)
			return
		}
		c.Bracket, c.Text = true, toLF(l.src[l.at+2:l.at+2+n])
		l.at += n + 4
	}
	c.End = l.at
	l.pending = append(l.pending, c)
}

// column counts the characters in front of an offset on its line.
func column(text string, offset int) int {
	return utf8.RuneCountInString(text[strings.LastIndexByte(text[:offset], '\n')+1 : offset])
}

func (l *lexer) name() string {
	start, at := l.at, l.at
	for at < len(l.src) && (isNameStart(l.src[at]) || isDigit(l.src[at])) {
		at++
	}
	l.at = at
	return strutil.LowerASCII(l.src[start:at])
}

func (l *lexer) number() {
	start := l.at
	for isDigit(l.peek(l.at)) {
		l.at++
	}
	if strings.IndexByte("kmg", l.peek(l.at)|0x20) >= 0 {
		l.at++
	}
	l.tok.kind, l.tok.value = tokenNumber, numberValue(l.src[start:l.at])
	if len(l.tok.value) > limits.Digits {
		l.tok.kind = tokenBad
		l.report(Span{start, l.at}, "limit", "this number has more than %d digits", limits.Digits)
	}
}

// numberValue multiplies out the suffix of a number token (RFC 5228 §2.4.1).
func numberValue(raw string) string {
	shift := 10 * (1 + strings.IndexByte("kmg", raw[len(raw)-1]|0x20))
	if shift > 0 {
		raw = raw[:len(raw)-1]
	}
	digits := strings.TrimLeft(raw, "0")
	if digits == "" {
		return "0"
	}
	if shift == 0 || len(digits) > limits.Digits {
		return digits
	}
	n, ok := new(big.Int).SetString(digits, 10)
	if !ok {
		return ""
	}
	return n.Lsh(n, uint(shift)).String()
}

func (l *lexer) quotedString() {
	start := l.at
	end, plain := start+1, true
	for ; end < len(l.src) && l.src[end] != '"'; end++ {
		if c := l.src[end]; c == '\\' {
			plain = false
			end++
		} else if c <= '\r' {
			plain = false
		}
	}
	if l.diagnosing && end < len(l.src) && l.skipUnescapedQuotes(start, end) {
		return
	}
	if end >= len(l.src) || !plain && l.diagnosing && l.stringRunsOn(start, end) {
		l.unclosedString()
		return
	}
	l.at = end + 1
	l.tok.kind, l.tok.value = tokenString, l.src[start+1:end]
	if !plain {
		l.checkLineBreaks(start, end)
		l.tok.value = unquote(l.tok.value)
	}
}

// checkLineBreaks refuses a carriage return that is not part of CR LF in a string.
func (l *lexer) checkLineBreaks(start, end int) {
	for at := start; at < end; at++ {
		if l.src[at] == '\r' && l.peek(at+1) != '\n' {
			l.errorf(Span{at, at + 1}, "a string cannot hold a carriage return without a line feed; remove it")
			return
		}
	}
}

// multilineString reads a multi-line string, from the colon of "text:" on.
func (l *lexer) multilineString() {
	opener := Span{l.tok.Pos, l.at + 1}
	l.at++
	for l.peek(l.at) == ' ' || l.peek(l.at) == '\t' {
		l.at++
	}
	end := l.lineEnd(l.at)
	l.tok.kind, l.textComment = tokenText, nil
	if l.peek(l.at) == '#' {
		text := strings.TrimRight(l.src[l.at+1:end], "\r")
		l.textComment = []Comment{{Span: Span{l.at, end}, Text: text, Place: Opening, Trailing: true}}
	} else if end > l.at {
		l.errorf(Span{l.at, end}, "only a # comment may follow text: on its line; start the text on the next line")
	}
	dot := l.loneDot(end)
	if l.diagnosing && l.skipToMissedDot(opener, end, dot) {
		return
	}
	if dot < 0 {
		l.stop(opener, "syntax", `this text: is never closed; end it with a line that holds only "."`)
		return
	}
	body := end + strings.IndexByte(l.src[end:], '\n') + 1
	if l.diagnosing {
		dot = l.skipEarlyDots(opener, dot)
	}
	l.checkLineBreaks(body, dot)
	l.at, l.tok.value = dot+1, dotUnstuff(l.src[body:dot])
}

// loneDot returns the offset of the next line that is just a dot, or -1.
func (l *lexer) loneDot(from int) int {
	for {
		n := strings.Index(l.src[from:], "\n.")
		if n < 0 {
			return -1
		}
		from += n + 2
		if l.lineEnd(from) == from {
			return from - 1
		}
	}
}

func (l *lexer) describe(t token) string {
	switch t.kind {
	case tokenEOF:
		return "the end of the file"
	case tokenString, tokenText:
		return "a string"
	case tokenNumber:
		return "a number"
	}
	return fmt.Sprintf("%q", textpos.Truncate(l.src[t.Pos:t.End]))
}
