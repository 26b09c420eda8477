package tolerant

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// A token is a punctuation mark, or else a name or a literal in the form of an argument.
type token struct {
	Arg
	mark byte
	// comments are those on lines of their own in front of it.
	comments []Comment
}

// endOfText is the mark of the last token.
const endOfText = 0xff

type scanner struct {
	script *Script
	text   string
	at     int
	// Once a search for a closer has failed, later ones would too.
	noCommentEnd, noDot bool
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsNameByte reports whether a byte can be part of the name of a command, test or tag.
func IsNameByte(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || isDigit(c) }

func nameEnd(text string, at int) int {
	for at < len(text) && IsNameByte(text[at]) {
		at++
	}
	return at
}

// lineEnd returns the offset of the line ending at or after an offset.
func lineEnd(text string, from int) int {
	line, _, _ := strings.Cut(text[from:], "\n")
	return from + len(strings.TrimSuffix(line, "\r"))
}

// next skips what is no part of Sieve.
func (s *scanner) next() (t token) {
	for s.at < len(s.text) {
		start, rest := s.at, s.text[s.at:]
		switch c := rest[0]; {
		case c == '#' || strings.HasPrefix(rest, "/*") || strings.HasPrefix(rest, "//"):
			comment := s.comment()
			s.script.Comments = append(s.script.Comments, comment)
			if _, startsLine := textedit.Indent(s.text, start); startsLine {
				t.comments = append(t.comments, comment)
			}
			continue
		case c == '"':
			t.Arg = s.quotedString()
		case len(rest) >= len("text:") && strings.EqualFold(rest[:len("text:")], "text:"):
			t.Arg = s.multilineString()
		case c == ':':
			t.Arg = s.name(sieve.Tag, start+1)
		case isDigit(c):
			t.Arg = s.name(sieve.Number, start)
		case IsNameByte(c):
			t.Arg = s.name(Word, start)
		case strings.IndexByte(";,()[]{}", c) >= 0:
			t.mark = c
			s.at++
		default:
			s.at++
			continue
		}
		t.Span = sieve.Span{Pos: start, End: s.at}
		return t
	}
	t.mark, t.Span = endOfText, sieve.Span{Pos: s.at, End: s.at}
	return t
}

func (s *scanner) name(kind sieve.Kind, from int) Arg {
	s.at = nameEnd(s.text, from)
	return Arg{Kind: kind, Inner: sieve.Span{Pos: from, End: s.at}, Value: strutil.LowerASCII(s.text[from:s.at])}
}

func (s *scanner) comment() Comment {
	start := s.at
	if !strings.HasPrefix(s.text[start:], "/*") {
		s.at = lineEnd(s.text, start)
		return Comment{Span: sieve.Span{Pos: start, End: s.at}, Text: s.text[start+1 : s.at]}
	}
	if !s.noCommentEnd {
		if text, _, closed := strings.Cut(s.text[start+2:], "*/"); closed {
			s.at += len(text) + len("/**/")
			return Comment{Span: sieve.Span{Pos: start, End: s.at}, Text: text}
		}
	}
	s.noCommentEnd = true
	s.skipUnclosed()
	return Comment{Span: sieve.Span{Pos: start, End: s.at}, Text: s.text[start+2 : s.at]}
}

// skipUnclosed ends a comment or text in front of the next line that looks like Sieve.
func (s *scanner) skipUnclosed() {
	start := s.at
	s.at = lineEnd(s.text, start)
	for line := range strings.Lines(s.text[s.at:]) {
		if looksLikeCode(strings.TrimSpace(line)) {
			break
		}
		s.at += len(line)
	}
	s.at = max(lineEnd(s.text, start), len(strings.TrimRight(s.text[:s.at], "\r\n")))
	if s.script.Unclosed.End == 0 {
		s.script.Unclosed = sieve.Span{Pos: start, End: s.at}
	}
}

func looksLikeCode(line string) bool {
	if strings.HasPrefix(line, "}") || strings.HasPrefix(line, "#") {
		return true
	}
	return spec.Known().Commands[line[:nameEnd(line, 0)]] != nil && strings.ContainsAny(line, `;{("`)
}

// quotedString ends a string with its line if the next quote rather opens another.
func (s *scanner) quotedString() Arg {
	start, end := s.at+1, s.at+1
	for ; end < len(s.text) && s.text[end] != '"'; end++ {
		if s.text[end] == '\\' {
			end++
		}
	}
	arg := Arg{Kind: sieve.String}
	if end >= len(s.text) || strings.Contains(s.text[start:end], "\n") && !mayFollowString(s.text[end+1:]) {
		end = start + len(strings.TrimRight(s.text[start:lineEnd(s.text, start)], " \t;{,)]"))
		s.at, arg.Unclosed = end, true
	} else {
		s.at = end + 1
	}
	arg.Inner, arg.Value = sieve.Span{Pos: start, End: end}, unescape(s.text[start:end])
	return arg
}

func mayFollowString(rest string) bool {
	next := strings.TrimLeft(rest, " \t\r\n")
	if next == "" || strings.IndexByte(";,)]{", next[0]) >= 0 || strings.HasPrefix(next, "/*") {
		return true
	}
	return len(next) < len(rest) && (strings.IndexByte(`":#[`, next[0]) >= 0 || strings.EqualFold(next[:min(len(next), 5)], "text:"))
}

// unescape follows RFC 5228 §2.4.2.
func unescape(raw string) string {
	if !strings.Contains(raw, `\`) {
		return raw
	}
	var value strings.Builder
	for i := 0; i < len(raw); i++ {
		if raw[i] == '\\' && i+1 < len(raw) {
			i++
		}
		value.WriteByte(raw[i])
	}
	return value.String()
}

func (s *scanner) multilineString() Arg {
	body, dot := lineEnd(s.text, s.at), -1
	for at := body; !s.noDot && dot < 0; {
		n := strings.Index(s.text[at:], "\n.")
		at += n + 2
		if n < 0 {
			s.noDot = true
		} else if lineEnd(s.text, at) == at {
			dot = at - 1
		}
	}
	arg := Arg{Kind: sieve.String, Multiline: true, Unclosed: dot < 0}
	if arg.Unclosed {
		s.skipUnclosed()
		arg.Inner = sieve.Span{Pos: body, End: s.at}
	} else {
		s.at, arg.Inner = dot+1, sieve.Span{Pos: body, End: dot}
	}
	_, arg.Value, _ = strings.Cut(s.text[arg.Inner.Pos:arg.Inner.End], "\n")
	return arg
}
