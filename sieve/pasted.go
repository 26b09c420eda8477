package sieve

// This file names the mistakes that come with text pasted into a script.

import (
	"fmt"
	"html"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

var (
	entity       = strutil.LazyRegexp(`^&(amp;)*([A-Za-z]{2,10}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});`)
	quoteEntity  = strutil.LazyRegexp(`&(amp;)*(quot|QUOT|#0*34|#[xX]0*22|[lr]dquo|apos|#0*39|#[xX]0*27);`)
	misplacedDot = strutil.LazyRegexp(`(?m)^([^\S\n]*)\.([\t \x{a0}]*)(;?)[\t ]*\r?$`)
	// What may follow a string on its line.
	afterString = strutil.LazyRegexp(`^([\t ]*([\r\n;,\]}"]|/\*|:[A-Za-z]|(?i:text:)|$)|[\t ]+#)`)
	lastQuote   = strutil.LazyRegexp(`"\s*;`)
	commandLine = strutil.LazyRegexp(`[;{][\t ]*\r?\n`)
)

// maxLookahead bounds each search, so that a file full of mistakes takes linear time.
const maxLookahead = 8 << 10

func (l *lexer) lookahead(from int) string { return l.src[from:min(from+maxLookahead, len(l.src))] }

// skipEntity skips an HTML entity, or the string between two, and returns what to say of it, or "".
func (l *lexer) skipEntity(start int) (message string) {
	written := entity().FindString(l.lookahead(start))
	meant := html.UnescapeString(html.UnescapeString(written))
	if meant == written {
		return ""
	}
	l.at = start + len(written)
	switch {
	case quoteEntity().MatchString(written):
		meant = `a straight quote (")`
		line, _, _ := strings.Cut(l.lookahead(l.at), "\n")
		if closer := quoteEntity().FindStringIndex(line); closer != nil {
			l.at += closer[1]
		}
	case strings.TrimSpace(meant) == "":
		meant = "a space"
	default:
		meant = fmt.Sprintf("%q", meant)
	}
	return fmt.Sprintf("%s is an HTML entity, as in text copied from a web page; write %s", written, meant)
}

// skipToMissedDot reports a line that was meant to end a text: and does not, and ends
// the text there. The line that does end it is at dot, unless that is -1.
func (l *lexer) skipToMissedDot(opener Span, from, dot int) bool {
	text := l.src[from:]
	if dot >= 0 {
		text = l.src[from:dot]
	}
	for _, m := range misplacedDot().FindAllStringSubmatchIndex(text[:min(len(text), 8*maxLookahead)], -1) {
		indented, semicolon := m[3] > m[2], m[7] > m[6]
		// In a text that does end, such a line is only suspect where the command ends too.
		if dot >= 0 && !semicolon && !strings.HasPrefix(strings.TrimSpace(l.lookahead(from+m[1])), ";") {
			continue
		}
		cause := "a space follows it; remove the space"
		if indented {
			cause = "it is indented; put it at the start of its line"
		} else if semicolon {
			cause = `";" follows it; put that on the next line`
		}
		l.errorf(Span{from + m[3], from + m[5]}, "this dot does not end the text: of line %d, because %s", l.file.Line(opener.Pos), cause)
		l.at = from + m[5]
		return true
	}
	return false
}

// skipUnescapedQuotes reports a quote that ends the text of a reply too early, and skips the rest of that text.
func (l *lexer) skipUnescapedQuotes(start, end int) bool {
	rest := l.lookahead(end + 1)
	if l.commandName != "vacation" && l.commandName != "reject" && l.commandName != "ereject" || afterString().MatchString(rest) {
		return false
	}
	last := lastQuote().FindStringIndex(rest)
	if last == nil || commandLine().MatchString(l.src[start:end]) {
		return false
	}
	inner := rest[:last[0]]
	unpaired := strings.Count(inner, `"`)%2 == 0
	opensString := unpaired && (strings.ContainsAny(l.src[end-1:end], " \t\n") || commandLine().MatchString(inner)) // after a lost quote
	lostSemicolon := rest[0] == ' ' && strings.Contains(inner, ";")
	if opensString || lostSemicolon {
		return false
	}
	l.errorf(Span{end, end + 1}, `this quote ends the string, though the text goes on; write \" for each quote inside a string`)
	l.at, l.tok.kind = end+1+last[0]+1, tokenBad
	return true
}
