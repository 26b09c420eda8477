package xmlform

// This file encodes trees that a program has built or changed. The encoder relies on
// what the parser guarantees: valid names, and spans in the order of the source.

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// EncodeTree is [Encode] for a tree from anywhere, which it leaves unchanged. Spans only
// give the findings their places. A tree that no script could have gives errors and no document.
func EncodeTree(script *sieve.Script) ([]byte, diag.List) {
	if script == nil {
		return nil, diag.List{textpos.NewFile("", "").Errorf(0, 0, "syntax", "the script is nil")}
	}
	c := &treeCopier{file: textpos.NewFile(script.Name, script.Source)}
	tree := &sieve.Script{Name: script.Name, Source: script.Source, Block: *c.block(&script.Block, 1)}
	if c.findings != nil {
		return nil, c.findings
	}
	document, findings := Encode(tree)
	if c.hasComments && !findings.HasErrors() {
		// The encoder places a comment within a command by comparing offsets.
		var n numberer
		n.block(&tree.Block)
		tree.Source = ""
		document, _ = Encode(tree)
	}
	return document, findings
}

// A treeCopier checks a tree, and copies it in the form that the parser would give it.
type treeCopier struct {
	file        *textpos.File
	findings    diag.List
	hasComments bool
	tooDeep     bool
}

func (c *treeCopier) errorf(at sieve.Span, format string, args ...any) {
	c.findings = append(c.findings, c.file.Errorf(at.Pos, at.End, "syntax", format, args...))
}

// span drops a span that lies outside the source.
func (c *treeCopier) span(s sieve.Span) sieve.Span {
	if s.Pos < 0 || s.Pos > s.End || s.End > len(c.file.Text) {
		return sieve.Span{}
	}
	return s
}

func (c *treeCopier) block(block *sieve.Block, depth int) *sieve.Block {
	copied := &sieve.Block{Span: c.span(block.Span), Last: c.comments(block.Last)}
	for _, command := range block.Commands {
		if command == nil {
			c.errorf(copied.Span, "a command is nil")
			continue
		}
		next := &sieve.Command{Call: *c.call(&command.Call, depth)}
		if command.Bad {
			c.errorf(next.Span, "the command %q has a syntax error", textpos.Truncate(command.Name))
		}
		if command.Block != nil && !c.tooDeep {
			next.Block = c.block(command.Block, depth+1)
		}
		copied.Commands = append(copied.Commands, next)
	}
	return copied
}

func (c *treeCopier) call(call *sieve.Call, depth int) *sieve.Call {
	copied := &sieve.Call{
		Span: c.span(call.Span), Comments: c.comments(call.Comments),
		Parens: len(call.Tests) > 1 || call.Parens,
	}
	copied.Name = c.identifier(copied.Span, call.Name, "name")
	if depth > limits.Nesting && !c.tooDeep { // which also stops in a tree that holds itself
		c.tooDeep = true
		c.findings = append(c.findings,
			c.file.Errorf(copied.Pos, copied.End, "limit", "commands and tests are nested more than %d deep", limits.Nesting))
	}
	if c.tooDeep {
		return copied
	}
	if call.Parens && len(call.Tests) == 0 {
		c.errorf(copied.Span, "the list of tests in %q is empty", textpos.Truncate(call.Name))
	}
	for _, arg := range call.Args {
		copied.Args = append(copied.Args, c.arg(arg))
	}
	for _, test := range call.Tests {
		if test == nil {
			c.errorf(copied.Span, "a test of %q is nil", textpos.Truncate(call.Name))
			continue
		}
		copied.Tests = append(copied.Tests, c.call(test, depth+1))
	}
	return copied
}

func (c *treeCopier) identifier(at sieve.Span, text, what string) string {
	if !xmlvalid.IsIdentifier(text) {
		c.errorf(at, "%q is not a Sieve %s, which has only letters, digits and _, and starts with no digit", textpos.Truncate(text), what)
	}
	return strutil.LowerASCII(text)
}

func (c *treeCopier) arg(arg sieve.Arg) sieve.Arg {
	items := arg.Items
	arg.Span, arg.Comments, arg.Items = c.span(arg.Span), c.comments(arg.Comments), nil
	for i := range arg.Comments {
		if arg.Comments[i].Place == sieve.Closing { // only a call has that place
			arg.Comments[i].Place = sieve.After
		}
	}
	switch arg.Kind {
	case sieve.String:
		c.checkUTF8(arg.Span, arg.Value, "string")
	case sieve.Tag:
		arg.Value = c.identifier(arg.Span, arg.Value, "tag")
	case sieve.Number:
		if arg.Value == "" || strings.Trim(arg.Value, "0123456789") != "" || len(Digits(arg.Value)) > limits.Digits {
			c.errorf(arg.Span, "%q is not a number; write at most %d digits, with K, M and G multiplied out",
				textpos.Truncate(arg.Value), limits.Digits)
		}
	case sieve.List:
		if len(items) == 0 || slices.ContainsFunc(items, func(item sieve.Arg) bool { return item.Kind != sieve.String }) {
			c.errorf(arg.Span, "a list must hold one or more strings, and nothing else")
			break
		}
		for _, item := range items {
			arg.Items = append(arg.Items, c.arg(item))
		}
	default:
		c.errorf(arg.Span, "the argument %q has no valid Kind", textpos.Truncate(arg.Value))
	}
	return arg
}

func (c *treeCopier) comments(comments []sieve.Comment) []sieve.Comment {
	copied := slices.Clone(comments)
	for i := range copied {
		comment := &copied[i]
		c.hasComments, comment.Span = true, c.span(comment.Span)
		c.checkUTF8(comment.Span, comment.Text, "comment")
		if comment.Place > sieve.After {
			c.errorf(comment.Span, "the comment %q has no valid Place", textpos.Truncate(comment.Text))
		}
	}
	return copied
}

func (c *treeCopier) checkUTF8(at sieve.Span, text, what string) {
	if !utf8.ValidString(text) {
		c.findings = append(c.findings,
			c.file.Errorf(at.Pos, at.End, "encoding", "the %s %q is not valid UTF-8, which XML needs", what, textpos.Truncate(text)))
	}
}

// A numberer gives the parts of a tree rising offsets, in the order in which they are printed.
type numberer int

func (n *numberer) next() int {
	*n++
	return int(*n)
}

func (n *numberer) comments(comments []sieve.Comment, place sieve.Place) {
	for i := range comments {
		if comments[i].Place == place {
			comments[i].Span = sieve.Span{Pos: n.next(), End: n.next()}
		}
	}
}

func (n *numberer) block(block *sieve.Block) {
	for _, command := range block.Commands {
		n.call(&command.Call, command.Block)
	}
	for i := range block.Last {
		block.Last[i].Span = sieve.Span{Pos: n.next(), End: n.next()}
	}
}

// call numbers a test, or a command with its block if it has one.
func (n *numberer) call(call *sieve.Call, block *sieve.Block) {
	n.comments(call.Comments, sieve.Before)
	call.Pos = n.next()
	n.args(call.Args)
	n.comments(call.Comments, sieve.Opening)
	for _, test := range call.Tests {
		n.call(test, nil)
	}
	n.comments(call.Comments, sieve.Closing)
	if block != nil {
		n.block(block)
	}
	call.End = n.next()
	n.comments(call.Comments, sieve.After)
}

func (n *numberer) args(args []sieve.Arg) {
	for i := range args {
		arg := &args[i]
		n.comments(arg.Comments, sieve.Before)
		arg.Pos = n.next()
		n.comments(arg.Comments, sieve.Opening)
		n.args(arg.Items)
		arg.End = n.next()
		n.comments(arg.Comments, sieve.After)
	}
}
