package sieve

// This file names the mistakes that people make, so that an error points at its
// cause and not at the place where the grammar finally gave up.

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const curlyQuotes = "“”„‟‘’‚«»″"

// skipUnicodeSpace reports and skips spaces that only look like Sieve's.
func (l *lexer) skipUnicodeSpace() bool {
	isUnicodeSpace := func(r rune) bool {
		return r >= utf8.RuneSelf && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
	}
	first, _ := utf8.DecodeRuneInString(l.src[l.at:])
	if !isUnicodeSpace(first) {
		return false
	}
	start := l.at
	l.at = len(l.src) - len(strings.TrimLeftFunc(l.src[start:], isUnicodeSpace))
	switch {
	case first == '\u00a0' || first == '\u202f':
		l.errorf(Span{start, l.at}, "this is a non-breaking space (%U); replace it with an ordinary space", first)
	case first == '\ufeff':
		l.errorf(Span{start, l.at}, "this is a byte-order mark (U+FEFF); remove it")
	case unicode.IsSpace(first):
		l.errorf(Span{start, l.at}, "this is a typographic space (%U); replace it with an ordinary space", first)
	default:
		l.errorf(Span{start, l.at}, "this is an invisible character (%U); remove it", first)
	}
	return true
}

// strayCharacter reports a character that starts no token, and skips what belongs with it.
func (l *lexer) strayCharacter() {
	start := l.at
	r, size := utf8.DecodeRuneInString(l.src[start:])
	l.at += size
	l.tok.kind = tokenBad
	var message string
	switch {
	case strings.ContainsRune(curlyQuotes, r):
		message = fmt.Sprintf(`%c is a curly quote; Sieve strings need straight ones (")`, r)
		l.skipPast(curlyQuotes + `"`)
	case r == '\'':
		message = `Sieve strings take double quotes ("), not single ones`
		l.skipPast("'")
	case r == '/' && l.peek(l.at) == '/':
		l.at = l.lineEnd(l.at)
		l.errorf(Span{start, start + 2}, `a comment starts with "#" or "/*", not "//"`)
		l.tok.kind = ';' // skipped like an empty command
		return
	case r == '|':
		message = `Sieve has no "||"; write anyof (a, b)`
	case r == '&':
		message = cmp.Or(l.skipEntity(start), `Sieve has no "&&"; write allof (a, b)`)
	case r == '!':
		message = `Sieve has no "!"; write not in front of the test`
	case r == ':':
		message = "expected the name of a tag right after the colon, as in :contains"
	case r == '-' && isDigit(l.peek(l.at)):
		message = "Sieve has no negative numbers"
	case r == utf8.RuneError && size == 1:
		message = fmt.Sprintf("unexpected byte 0x%02X outside a string", l.src[start])
	default:
		message = fmt.Sprintf("unexpected character %q outside a string", r)
	}
	if n := len(l.findings); n == 0 || l.findings[n-1].Line != l.file.Line(start) {
		l.errorf(Span{start, start + size}, "%s", message)
	}
}

// skipPast moves behind the next of the closers, if this line has one nearby.
func (l *lexer) skipPast(closers string) {
	rest := l.src[l.at:min(l.at+1000, len(l.src))]
	if n := strings.IndexAny(rest, closers+"\n"); n >= 0 && rest[n] != '\n' {
		_, size := utf8.DecodeRuneInString(rest[n:])
		l.at += n + size
	}
}

// stopAtTemplate stops at the markers of Jinja, Go templates and their like. No
// script has them: neither a brace nor a percent sign can start a command.
func (l *lexer) stopAtTemplate() bool {
	closer := "}}"
	if c := l.peek(l.at + 1); c == '%' {
		closer = "%}"
	} else if c != '{' {
		return false
	}
	if !strings.Contains(l.src[l.at:min(l.at+1000, len(l.src))], closer) {
		return false
	}
	l.findings = nil
	l.stop(Span{l.at, l.at + 2}, "template", fmt.Sprintf(
		"this file is a template (%s %s), not yet a Sieve script; render it and give the result", l.src[l.at:l.at+2], closer))
	return true
}

// stringRunsOn reports whether a string seems to have taken the opening quote of the
// next one, on a later line, for its own end.
func (l *lexer) stringRunsOn(start, end int) bool {
	if !strings.Contains(l.src[start:end], "\n") || end+1 == len(l.src) {
		return false
	}
	return strings.IndexByte(" \t\r\n,;)]{#", l.src[end+1]) < 0
}

// unclosedString ends a string where its line's punctuation begins.
func (l *lexer) unclosedString() {
	start := l.at
	l.at = start + len(strings.TrimRight(l.src[start:l.lineEnd(start)], " \t;{,)]"))
	l.tok.kind = tokenBad
	if written := quoteEntity().FindString(l.src[start:l.lineEnd(start)]); written != "" {
		l.at = max(l.at, start+strings.Index(l.src[start:], written)+len(written))
		l.errorf(Span{start, start + 1},
			`this string is never closed: the HTML entity %s does not end it, only a straight quote (")`, written)
		return
	}
	if strings.ContainsAny(l.src[start:l.at], curlyQuotes) {
		l.errorf(Span{start, start + 1}, `this string is never closed: a curly quote does not end it, only a straight one (")`)
		return
	}
	l.errorf(Span{start, start + 1}, `this string is never closed; end it with "`)
}

// skipEarlyDots reports lone dots that end a text which plainly goes on, and
// returns the dot that was meant to end it.
func (l *lexer) skipEarlyDots(opener Span, dot int) int {
	for !l.noMoreDots {
		rest := strings.TrimLeft(l.src[dot+1:], " \t\r\n")
		if rest == "" || strings.IndexByte(";,]){", rest[0]) >= 0 {
			break
		}
		later := l.loneDot(dot)
		l.noMoreDots = later < 0
		if later < 0 || strings.Contains(strings.ToLower(l.src[dot:later]), "text:") {
			break
		}
		l.errorf(Span{dot, dot + 1},
			`this lone dot ends the text: of line %d, though more text follows; write ".." for a line that is one dot`,
			l.file.Line(opener.Pos))
		dot = later
	}
	return dot
}

// noteClosingBrace remembers a block that seems to have taken the closing brace
// of the block around it, which stands further left than its own command.
func (p *parser) noteClosingBrace(command *Command, open Span) {
	if !p.diagnosing || p.likelyUnclosed != nil || p.file.Line(open.Pos) == p.file.Line(p.tok.Pos) {
		return
	}
	start, _ := p.file.LineSpan(p.file.Line(command.Pos))
	indent := len(p.src[start:command.Pos]) - len(strings.TrimLeft(p.src[start:command.Pos], " \t"))
	if _, at := p.file.Position(p.tok.Pos); at-1 < indent {
		p.likelyUnclosed = &open
	}
}

func (p *parser) unclosedBrace(open Span) {
	if p.likelyUnclosed != nil && p.likelyUnclosed.Pos > open.Pos {
		open = *p.likelyUnclosed
	}
	p.likelyUnclosed = nil
	p.errorf(open, `this "{" is never closed; expected "}" before the end of the file`)
}

// strayBrace reports a closing brace that closes nothing.
func (p *parser) strayBrace() {
	if c := p.missingOpenBrace; c != nil {
		p.missingOpenBrace, c.Bad = nil, true
		p.errorf(Span{c.Pos, c.Pos + len(c.Name)}, `expected "{" to open the block of this %s, which line %d closes`,
			c.Name, p.file.Line(p.tok.Pos))
		return
	}
	p.errorf(p.tok.Span, `this "}" closes nothing; remove it, or add the "{" that it belongs to`)
}
