package managesieve

// This file reads a server's replies (RFC 5804 §4).

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

type tokenKind int

const (
	atom tokenKind = iota
	str            // quoted, or a literal
	paren
)

type token struct {
	kind tokenKind
	text string
}

// A line is one line of a reply, with the literals in it.
type line struct {
	raw    string // as it came, up to the first literal
	tokens []token
	// malformed says that the tokens are of no use. Cyrus sends such lines for some names.
	malformed bool
}

// A status is the line that ends a reply.
type status struct {
	word     string // OK, NO or BYE
	code     string // in upper case
	codeData string
	text     string
}

// A replyReader reads one reply, and enforces the limits on its size.
type replyReader struct {
	from         *bufio.Reader
	bytes, items int
}

func errTooLarge() error {
	return fmt.Errorf("the server's reply is larger than the limit of %d MiB", limits.ReplySize>>20)
}

func errUnexpected(l line) error {
	return fmt.Errorf("the server's reply is not ManageSieve: %q", textpos.Truncate(l.raw))
}

func (r *replyReader) readLine() (l line, err error) {
	for first := true; ; first = false {
		text, err := r.readToLineEnd()
		if err != nil {
			return line{}, err
		}
		if first {
			l.raw = text
		}
		text, size, hasLiteral := cutLiteralSize(text)
		tokens, ok := tokenize(text)
		l.tokens, l.malformed = append(l.tokens, tokens...), l.malformed || !ok
		r.items += 1 + len(tokens)
		if r.items > limits.ReplyItems {
			return line{}, fmt.Errorf("the server's reply has more than the limit of %d lines and words", limits.ReplyItems)
		}
		if !hasLiteral {
			return l, nil
		}
		literal, err := r.readLiteral(size)
		if err != nil {
			return line{}, err
		}
		l.tokens = append(l.tokens, token{str, literal})
	}
}

func (r *replyReader) readToLineEnd() (string, error) {
	var text []byte
	for {
		part, err := r.from.ReadSlice('\n')
		text, r.bytes = append(text, part...), r.bytes+len(part)
		switch {
		case len(text) > limits.ReplyLine:
			return "", fmt.Errorf("a line of the server's reply is longer than the limit of %d KiB", limits.ReplyLine>>10)
		case r.bytes > limits.ReplySize:
			return "", errTooLarge()
		case err == nil:
			return strings.TrimSuffix(string(text[:len(text)-1]), "\r"), nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return "", err
		}
	}
}

func (r *replyReader) readLiteral(size uint64) (string, error) {
	if size > uint64(limits.ReplySize-r.bytes) {
		return "", errTooLarge()
	}
	r.bytes += int(size)
	var text strings.Builder // grows with what comes, not with what is announced
	_, err := io.CopyN(&text, r.from, int64(size))
	return text.String(), err
}

// cutLiteralSize takes the {size} off a line that announces a literal. Some old servers write {size+}.
func cutLiteralSize(text string) (before string, size uint64, found bool) {
	open := strings.LastIndexByte(text, '{')
	if open < 0 || !strings.HasSuffix(text, "}") {
		return text, 0, false
	}
	size, err := strconv.ParseUint(strings.TrimSuffix(text[open+1:len(text)-1], "+"), 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return text, 0, false
	}
	return text[:open], size, true // on overflow ParseUint returns the largest uint64
}

// tokenize splits text that has no literals. After a mistake it returns the tokens so far.
func tokenize(text string) (tokens []token, ok bool) {
	for text != "" {
		switch text[0] {
		case ' ':
			text = text[1:]
		case '(', ')':
			tokens, text = append(tokens, token{paren, text[:1]}), text[1:]
		case '"':
			value, rest, closed := cutQuoted(text)
			if !closed || rest != "" && rest[0] != ' ' && rest[0] != ')' {
				return tokens, false
			}
			tokens, text = append(tokens, token{str, value}), rest
		default:
			end := strings.IndexAny(text, ` ()"`)
			if end < 0 {
				end = len(text)
			}
			tokens, text = append(tokens, token{atom, text[:end]}), text[end:]
		}
	}
	return tokens, true
}

func cutQuoted(text string) (value, rest string, closed bool) {
	var out strings.Builder
	for at := 1; at < len(text); at++ {
		switch {
		case text[at] == '"':
			return out.String(), text[at+1:], true
		case strings.HasPrefix(text[at:], `\"`), strings.HasPrefix(text[at:], `\\`):
			at++
		}
		out.WriteByte(text[at])
	}
	return "", "", false
}

// status returns what a line says, if it is one that ends a reply.
func (l line) status() (s status, ok bool) {
	if len(l.tokens) == 0 || l.tokens[0].kind != atom {
		return status{}, false
	}
	s.word = strings.ToUpper(l.tokens[0].text)
	if s.word != "OK" && s.word != "NO" && s.word != "BYE" {
		return status{}, false
	}
	var words []string
	depth := 0
	for _, t := range l.tokens[1:] {
		switch {
		case t == token{paren, "("}:
			depth++
		case t.kind == paren:
			depth--
		case depth <= 0:
			words = append(words, t.text)
		case s.code == "":
			s.code = strings.ToUpper(t.text)
		case s.codeData == "":
			s.codeData = t.text
		}
	}
	s.text = strings.TrimSpace(strings.Join(words, " "))
	if quote := strings.IndexByte(l.raw, '"'); l.malformed && quote >= 0 { // a message with a bare quote in it
		s.text = strings.TrimSuffix(l.raw[quote+1:], `"`)
	}
	return s, true
}

// single returns the string that a line consists of.
func (l line) single() (text string, ok bool) {
	if l.malformed || len(l.tokens) != 1 || l.tokens[0].kind != str {
		return "", false
	}
	return l.tokens[0].text, true
}
