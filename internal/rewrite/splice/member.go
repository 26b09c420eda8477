package splice

import (
	"slices"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// A member is a command or a comment. Comments stand where the XML form puts
// them, which is where a stylesheet saw them, but spans are those of the script.
type member struct {
	sieve.Span
	matchKeys
	comment sieve.Comment
	command *sieve.Command // nil for a comment
	inner   []*member      // the comments between a command's name and its semicolon or brace
	block   []*member
}

func (m *member) blankBefore() bool {
	if m.command != nil {
		return m.command.BlankBefore
	}
	return m.comment.BlankBefore
}

// walk visits a member and all within it.
func (m *member) walk(visit func(*member)) {
	visit(m)
	for _, within := range slices.Concat(m.inner, m.block) {
		within.walk(visit)
	}
}

// addToIndex adds a member under its content, and a command with a block under its head too.
func (m *member) addToIndex(add func(content string, m *member)) {
	add(m.matchKeys[0], m)
	if m.command != nil && m.command.Block != nil {
		add(m.headContent(), m)
	}
}

// headContent stands for all up to a command's brace, with the comments there.
func (m *member) headContent() string { return m.matchKeys[1] + content(m.inner) }

func keysOf(members []*member) []matchKeys {
	return mapSlice(members, func(m *member) matchKeys { return m.matchKeys })
}

func content(members []*member) string {
	return digest(mapSlice(members, func(m *member) string { return m.matchKeys[0] })...)
}

// membersOf takes the commands from code, and the comments from the same block
// as decoded from XML. It gives each comment, in order, to locate.
func membersOf(code, decoded *sieve.Block, locate func(sieve.Comment) sieve.Span) []*member {
	comments := func(all []sieve.Comment) []*member {
		return mapSlice(all, func(c sieve.Comment) *member {
			kind := "comment"
			if xmlform.CommentForm(c) != xmlform.Plain {
				kind = c.Text[:3]
			}
			return &member{Span: locate(c), comment: c, matchKeys: matchKeys{kind + c.Text, kind, kind, kind}}
		})
	}
	var members []*member
	for i, command := range code.Commands {
		inXML := decoded.Commands[i]
		members = append(members, comments(syntax.AppendAt(nil, inXML.Comments, sieve.Before))...)
		m := &member{Span: command.Span, command: command, inner: comments(syntax.AppendInner(nil, &inXML.Call))}
		head, body, shape := callKeys(&command.Call)[0], command.Name, ";"
		if command.Block != nil {
			m.block = membersOf(command.Block, inXML.Block, locate)
			body, shape = content(m.block), "{"
		}
		m.matchKeys = matchKeys{digest(head, content(m.inner), body), head + shape, body + shape, shape}
		members = append(members, m)
		for _, after := range comments(syntax.AppendAt(nil, inXML.Comments, sieve.After)) {
			for level := range after.matchKeys {
				after.matchKeys[level] = ";" + after.matchKeys[level]
			}
			members = append(members, after)
		}
	}
	return append(members, comments(decoded.Last)...)
}

// callKeys leaves out comments, and parentheses, which XML does not have.
func callKeys(call *sieve.Call) matchKeys {
	parts := []string{call.Name}
	for _, arg := range call.Args {
		parts = append(parts, argKeys(arg)[0])
	}
	for _, test := range call.Tests {
		parts = append(parts, "test"+callKeys(test)[0])
	}
	return matchKeys{digest(parts...), call.Name, call.Name}
}

func argKeys(arg sieve.Arg) matchKeys {
	kind := string('0' + rune(arg.Kind))
	if arg.Kind != sieve.List {
		return matchKeys{kind + arg.Value, kind, kind}
	}
	return matchKeys{kind + digest(mapSlice(arg.Items, func(item sieve.Arg) string { return item.Value })...), kind, kind}
}
