package gmail

// This file parses Gmail's search syntax. OR binds tighter than the space between terms.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// maxDepth keeps a condition within the nesting that Dovecot allows.
const maxDepth = 12

type nodeKind int

const (
	termNode nodeKind = iota
	andNode
	orNode
	notNode
	// commaNode is words with commas between them, of which Google does not say whether all must match.
	commaNode
)

// A node is a parsed search, or part of one.
type node struct {
	kind    nodeKind
	members []*node
	// operator is that of a term, such as "from", or "" for a word anywhere.
	operator, text string
	quoted         bool
}

func isAddressOperator(name string) bool {
	return slices.Contains([]string{"from", "to", "cc", "bcc", "deliveredto", "list"}, name)
}

func isOperator(name string) bool {
	return isAddressOperator(name) || slices.Contains([]string{
		"subject", "has", "is", "in", "label", "category", "filename", "header", "rfc822msgid",
		"size", "larger", "smaller", "after", "before", "newer", "older", "newer_than", "older_than",
	}, name)
}

type parser struct {
	rest  string
	depth int
}

// parseSearch reads the value of a field. Terms get the operator unless they have their own, and are joined as kind says.
func parseSearch(text, operator string, kind nodeKind) (*node, error) {
	if list := parseMailboxes(text, operator); list != nil {
		return list, nil
	}
	p := parser{rest: text}
	return p.sequence(operator, kind, "")
}

// parseMailboxes reads a list as it is copied from a message: Ann Lee <ann@example.com>, bob@example.com.
// There a comma parts whole entries, and not the words next to it. It returns nil for any other text.
func parseMailboxes(text, operator string) *node {
	if !isAddressOperator(operator) || !strings.Contains(text, "<") || strings.ContainsAny(text, "(){}|:*") {
		return nil
	}
	list, quoted, start := &node{kind: orNode}, false, 0
	for at, r := range strings.TrimRight(text, ", ") + "," {
		quoted = quoted != (r == '"')
		if r != ',' || quoted {
			continue
		}
		p := parser{rest: text[start:at]}
		start = at + 1
		terms, err := p.sequence(operator, andNode, "")
		if err != nil || slices.ContainsFunc(terms.members, func(n *node) bool { return n.kind != termNode }) {
			return nil
		}
		last := terms.members[len(terms.members)-1].text
		if !strings.Contains(last, "@") || len(terms.members) > 1 && !strings.HasPrefix(last, "<") {
			return nil
		}
		list.members = append(list.members, terms)
	}
	if quoted {
		return nil
	}
	return list
}

// sequence reads terms up to and with the closer, which is "" for the end of the text.
func (p *parser) sequence(operator string, kind nodeKind, closer string) (*node, error) {
	list := &node{kind: kind}
	for {
		p.skipSpace()
		switch {
		case closer == "" && p.rest == "", closer != "" && p.accept(closer):
			if len(list.members) == 0 {
				return nil, errors.New("the search has a part without any term")
			}
			return list, nil
		case p.rest == "":
			return nil, fmt.Errorf("a %q is missing", closer)
		case p.accept(","):
			if kind == andNode && !isAddressOperator(operator) {
				list.kind = commaNode
			}
		default:
			member, err := p.conjunction(operator)
			if err != nil {
				return nil, err
			}
			list.members = append(list.members, member)
		}
	}
}

func (p *parser) conjunction(operator string) (*node, error) {
	all := &node{kind: andNode}
	for more := true; more; more = p.acceptWord("AND") || p.acceptWord("&&") {
		member, err := p.alternatives(operator)
		if err != nil {
			return nil, err
		}
		all.members = append(all.members, member)
	}
	return unwrap(all), nil
}

func (p *parser) alternatives(operator string) (*node, error) {
	either := &node{kind: orNode}
	for more := true; more; more = p.acceptOr(operator) {
		member, err := p.unary(operator)
		if err != nil {
			return nil, err
		}
		either.members = append(either.members, member)
	}
	return unwrap(either), nil
}

func unwrap(list *node) *node {
	if len(list.members) == 1 {
		return list.members[0]
	}
	return list
}

// acceptOr consumes the separators between alternatives. A list of addresses may end in a spare separator.
func (p *parser) acceptOr(operator string) (found bool) {
	for p.acceptWord("OR") || p.accept("|") || isAddressOperator(operator) && p.accept(",") {
		found = true
	}
	return found && (!isAddressOperator(operator) || !p.atGroupEnd())
}

func (p *parser) atGroupEnd() bool { return p.rest == "" || p.rest[0] == ')' || p.rest[0] == '}' }

func (p *parser) unary(operator string) (*node, error) {
	p.depth++
	defer func() { p.depth-- }()
	p.skipSpace()
	word := p.peekWord()
	name, value, hasColon := strings.Cut(word, ":")
	switch {
	case p.depth > maxDepth:
		return nil, fmt.Errorf("the search is nested more than %d deep", maxDepth)
	case p.rest == "":
		return nil, errors.New("a term is missing at the end of the search")
	case p.accept("("):
		return p.sequence(operator, andNode, ")")
	case p.accept("{"):
		return p.sequence(operator, orNode, "}")
	case strings.IndexFunc(p.rest[:min(len(p.rest), utf8.UTFMax)], isQuote) == 0:
		return p.phrase(operator)
	case p.atGroupEnd():
		return nil, fmt.Errorf("a %q stands where a term should, or closes nothing", p.rest[:1])
	case word == "" || word == "OR" || word == "AND":
		return nil, fmt.Errorf("a term is missing before %q", string([]rune(p.rest[:min(len(p.rest), 12)])))
	case word == "AROUND":
		return nil, errors.New("AROUND has no counterpart in Sieve")
	case word == "NOT" && operator != "subject", word[0] == '!' &&
		strings.IndexFunc(word, unicode.IsLetter) == 1, word == "!" && p.touchesGroup(1):
		return nil, fmt.Errorf("%q may be a negation, which Google does not document; write - for one, or put the word in quotes",
			textpos.Truncate(word))
	case word[0] == '-' && strings.Trim(word, "-") != "" && !strings.HasPrefix(word, "--"), word == "-" && p.touchesGroup(1):
		p.rest = p.rest[1:]
		member, err := p.unary(operator)
		return &node{kind: notNode, members: []*node{member}}, err
	case word[0] == '+' && !isAddressOperator(operator) && (len(word) > 1 || p.touchesGroup(1)):
		p.rest = p.rest[1:]
		return p.unary(operator)
	case hasColon && isOperator(strutil.LowerASCII(name)) && (value != "" || operator != "subject" || p.touchesGroup(len(word))):
		p.rest = p.rest[len(name)+1:]
		return p.operand(strutil.LowerASCII(name))
	case hasColon && operator == "" && looksLikeOperator(name) &&
		!strings.HasPrefix(value, "/") && (value != "" || p.touchesGroup(len(word))):
		return nil, fmt.Errorf("the operator %s: is not known", name)
	}
	p.rest = p.rest[len(word):]
	return &node{operator: operator, text: word}, nil
}

func looksLikeOperator(name string) bool {
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz_") == ""
}

// operand reads what follows an operator's colon, as in from:a@example.com,b@example.com.
func (p *parser) operand(operator string) (*node, error) {
	either := &node{kind: orNode}
	for {
		member, err := p.unary(operator)
		if err != nil {
			return nil, err
		}
		either.members = append(either.members, member)
		after, hasComma := strings.CutPrefix(p.rest, ",")
		if !hasComma || !isAddressOperator(operator) || after == "" || endsWord(rune(after[0])) {
			return unwrap(either), nil
		}
		p.rest = after
	}
}

func (p *parser) phrase(operator string) (*node, error) {
	_, size := utf8.DecodeRuneInString(p.rest)
	inside, closes := p.rest[size:], isQuote
	if p.rest[0] == '"' {
		closes = func(r rune) bool { return r == '"' }
	}
	end := strings.IndexFunc(inside, closes)
	if end < 0 {
		return nil, errors.New("a quotation mark is not closed")
	}
	_, size = utf8.DecodeRuneInString(inside[end:])
	p.rest = inside[end+size:]
	words := strings.Fields(inside[:end])
	if slices.Contains(words, "AROUND") {
		return nil, errors.New("AROUND has no counterpart in Sieve")
	}
	return &node{operator: operator, text: strings.Join(words, " "), quoted: true}, nil
}

func isQuote(r rune) bool { return r == '"' || r == '“' || r == '”' }

func endsWord(r rune) bool {
	return unicode.IsSpace(r) || isQuote(r) || strings.ContainsRune("(){}|,", r)
}

// peekWord returns the word that comes next. A comma between digits is part of it.
func (p *parser) peekWord() string {
	isDigit := func(at int) bool { return at >= 0 && at < len(p.rest) && p.rest[at] >= '0' && p.rest[at] <= '9' }
	for at, r := range p.rest {
		if endsWord(r) && (r != ',' || !isDigit(at-1) || !isDigit(at+1)) {
			return p.rest[:at]
		}
	}
	return p.rest
}

// touchesGroup reports whether a bracket or a phrase opens at an offset.
func (p *parser) touchesGroup(at int) bool {
	r, _ := utf8.DecodeRuneInString(p.rest[at:])
	return r == '(' || r == '{' || isQuote(r)
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace) }

func (p *parser) accept(symbol string) (found bool) {
	p.skipSpace()
	p.rest, found = strings.CutPrefix(p.rest, symbol)
	return found
}

func (p *parser) acceptWord(word string) bool {
	p.skipSpace()
	return p.peekWord() == word && p.accept(word)
}
