package xmlform

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"

	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// Decode reads a document that [xmlvalid.CheckEither] accepts. The tree's spans
// point into the XML, and it is laid out as a person would write the script.
func Decode(doc *xmldoc.Doc) *sieve.Script {
	script := &sieve.Script{Name: doc.File.Name, Source: doc.File.Text}
	script.Span = sieve.Span{End: len(doc.File.Text)}
	d := decoder{doc}
	for child := range doc.Root().Elements() {
		d.member(&script.Block, child, true, true)
	}
	return script
}

type decoder struct{ doc *xmldoc.Doc }

// ElementOf returns the name of an RFC 5784 element, and "" for any other node.
func ElementOf(n libxml.Node) string {
	if n.Kind() != libxml.Element || !n.In(xmlvalid.Namespace) {
		return ""
	}
	for _, name := range [...]string{"str", "tag", "test", "action", "control", "comment", "list"} {
		if n.HasName(name) {
			return name
		}
	}
	return n.Name()
}

// NameOf returns the name of a command or test as the tree has it.
func NameOf(n libxml.Node) string {
	name, _ := n.Attr("name")
	return Identifier(name)
}

// Identifier returns a name or tag without white space, and in lower case.
func Identifier(text string) string { return strutil.LowerASCII(strings.Trim(text, xmldoc.Space)) }

// Digits returns the value of a num element without sign, space or leading zeros.
func Digits(text string) string {
	if digits := strings.TrimLeft(strings.Trim(text, xmldoc.Space), "+-0"); digits != "" {
		return digits
	}
	return "0"
}

func (d decoder) span(n libxml.Node) sieve.Span {
	extent := d.doc.Place(n)
	return sieve.Span{Pos: extent.Start, End: extent.End}
}

// member adds an element to a block. Comments wait in block.Last for the next command.
func (d decoder) member(block *sieve.Block, n libxml.Node, spaced, amongComments bool) {
	switch ElementOf(n) {
	case "control", "action":
		command := d.command(n, amongComments)
		command.Comments, block.Last = append(block.Last, command.Comments...), nil
		if spaced && len(block.Commands) > 0 {
			addBlankLine(block.Commands[len(block.Commands)-1], command)
		}
		block.Commands = append(block.Commands, command)
	case "displayblock":
		extent := d.doc.Place(n)
		start, end := structuredComment(" [*"+blockAttributes(n)+" "), structuredComment(" *] ")
		start.Span, end.Span = sieve.Span{Pos: extent.Start, End: extent.Content}, sieve.Span{Pos: extent.End, End: extent.End}
		block.Last = append(block.Last, start)
		for child := range n.Elements() {
			d.member(block, child, spaced, true)
		}
		block.Last = append(block.Last, end)
	default:
		block.Last = append(block.Last, d.comment(n, sieve.Before, false))
	}
}

// addBlankLine puts an empty line between the rules of a script.
func addBlankLine(above, command *sieve.Command) {
	if command.Name == "elsif" || command.Name == "else" {
		return
	}
	for i, c := range command.Comments {
		if c.Place == sieve.Before && CommentForm(c) != BlockEnd {
			command.Comments[i].BlankBefore = true
			return
		}
	}
	command.BlankBefore = above.Block != nil || command.Block != nil || above.Name == "require" && command.Name != "require"
}

func (d decoder) comment(n libxml.Node, place sieve.Place, trailing bool) sieve.Comment {
	var c sieve.Comment
	switch ElementOf(n) {
	case "comment":
		c = plainComment(n.Text())
	case "displaydata":
		c = delimitedComment("|", childMarkup(n))
	default:
		c = delimitedComment("/", []string{markupOf(n)})
	}
	c.Span, c.Place, c.Trailing = d.span(n), place, trailing
	return c
}

// command reads a command. Where comments may be its siblings, markup above it would come back as one
// (RFC 5784 §4.2 has it preserved), so the preamble goes behind its name from the first markup on.
func (d decoder) command(n libxml.Node, amongComments bool) *sieve.Command {
	command := &sieve.Command{Call: sieve.Call{Span: d.span(n), Name: NameOf(n)}}
	var block sieve.Block
	var condition []sieve.Comment // those that follow the test
	var inside []sieve.Comment
	members := 0
	for child := range n.Elements() {
		switch ElementOf(child) {
		case "preamble":
			for comment := range child.Elements() {
				if amongComments && (inside != nil || ElementOf(comment) != "comment") {
					inside = append(inside, d.comment(comment, sieve.Before, true))
				} else {
					command.Comments = append(command.Comments, d.comment(comment, sieve.Before, false))
				}
			}
		case "test":
			var test *sieve.Call
			test, condition = d.test(child, false)
			command.Tests = []*sieve.Call{test}
		case "control", "action", "displayblock":
			members++
			if members > 1 || !child.HasName("displayblock") || !StandsForBraces(child) {
				d.member(&block, child, false, false)
			}
		case "postamble":
			for comment := range child.Elements() {
				if members > 0 || parse.NeedsBlock(command.Name) {
					block.Last = append(block.Last, d.comment(comment, sieve.Before, false))
				} else {
					command.Comments = append(command.Comments, d.comment(comment, sieve.After, true))
				}
			}
		default:
			command.Args = append(preallocate(command.Args, child), d.arg(child))
		}
	}
	if members > 0 && len(block.Commands) == 0 && DisplayblocksFollow(n) {
		// Servers refuse "keep { }", so its displayblocks follow the semicolon.
		for _, c := range block.Last {
			c.Place, c.Trailing = sieve.After, true
			command.Comments = append(command.Comments, c)
		}
	} else if members > 0 || parse.NeedsBlock(command.Name) {
		command.Block = &sieve.Block{Span: command.Span, Commands: block.Commands, Last: block.Last}
		if members == 1 && !parse.NeedsBlock(command.Name) && startsWithEmptyDisplayblock(command.Block) {
			command.Block.Last = block.Last[2:]
		}
	}
	placeBehindName(command, inside)
	placeConditionComments(command, condition)
	return command
}

func placeBehindName(command *sieve.Command, comments []sieve.Comment) {
	for i := range comments {
		comments[i].Inline = comments[i].Bracket
	}
	switch {
	case len(comments) == 0:
	case len(command.Args) > 0:
		command.Args[0].Comments = comments
	case len(command.Tests) > 0:
		command.Tests[0].Comments = append(comments, command.Tests[0].Comments...)
	default:
		command.Comments = append(command.Comments, withPlace(comments, sieve.Closing)...)
	}
}

// startsWithEmptyDisplayblock reports whether a block starts with the empty displayblock that
// only stands for the block's braces.
func startsWithEmptyDisplayblock(block *sieve.Block) bool {
	return len(block.Commands) == 0 && len(block.Last) > 1 && block.Last[0].Text == " [* " && CommentForm(block.Last[1]) == BlockEnd
}

func placeConditionComments(command *sieve.Command, comments []sieve.Comment) {
	switch block := command.Block; {
	case len(comments) == 0:
	case block == nil || command.Tests[0].Name == "false":
		// Roundcube keeps a disabled rule's condition in "if false # ..." before the brace.
		command.Comments = append(command.Comments, withPlace(comments, sieve.Closing)...)
	case len(block.Commands) > 0:
		block.Commands[0].Comments = append(comments, block.Commands[0].Comments...)
	default:
		block.Last = append(comments, block.Last...)
	}
}

func withPlace(comments []sieve.Comment, place sieve.Place) []sieve.Comment {
	for i := range comments {
		comments[i].Place = place
	}
	return comments
}

// test returns a test, and the comments that come after all of it.
func (d decoder) test(n libxml.Node, inList bool) (test *sieve.Call, waiting []sieve.Comment) {
	test = &sieve.Call{Span: d.span(n), Name: NameOf(n)}
	for child := range n.Elements() {
		element := ElementOf(child)
		if element == "" || element == "comment" || element == "displaydata" {
			waiting = append(waiting, d.comment(child, sieve.Before, true))
			continue
		}
		if inList && len(test.Args)+len(test.Tests) == 0 { // these go on lines of their own above the test
			for i := range waiting {
				waiting[i].Trailing = false
			}
			test.Comments, waiting = waiting, nil
		}
		if element != "test" {
			arg := d.arg(child)
			arg.Comments, waiting = waiting, nil
			test.Args = append(preallocate(test.Args, child), arg)
			continue
		}
		test.Parens = test.Parens || test.Name != "not" || !child.NextElement().IsNil()
		sub, after := d.test(child, test.Parens)
		sub.Comments, waiting = slices.Concat(waiting, sub.Comments), after
		test.Tests = append(test.Tests, sub)
	}
	if test.Parens {
		last := test.Tests[len(test.Tests)-1]
		last.Comments, waiting = append(last.Comments, withPlace(waiting, sieve.After)...), nil
	}
	return test, waiting
}

// preallocate makes room, in a list that is still empty, for an element and those after it
// up to a test or block. Growing by steps would leave as much garbage as the tree is large.
func preallocate(args []sieve.Arg, first libxml.Node) []sieve.Arg {
	if args != nil {
		return args
	}
	count := 0
	for n := first; !n.IsNil(); n = n.NextSibling() {
		if n.Kind() != libxml.Element {
			continue
		}
		if n.HasName("test") || n.HasName("action") || n.HasName("control") {
			break
		}
		count++
	}
	return make([]sieve.Arg, 0, count)
}

func (d decoder) arg(n libxml.Node) sieve.Arg {
	arg := sieve.Arg{Span: d.span(n)}
	switch {
	case n.HasName("str"):
		// A line break in a Sieve string is CR LF however it is written.
		arg.Kind, arg.Value = sieve.String, strings.ReplaceAll(n.Text(), "\r\n", "\n")
		arg.Multiline = strings.HasSuffix(arg.Value, "\n")
	case n.HasName("num"):
		arg.Kind, arg.Value = sieve.Number, Digits(n.Text())
	case n.HasName("tag"):
		arg.Kind, arg.Value = sieve.Tag, Identifier(n.Text())
	default:
		arg.Kind = sieve.List
		for item := range n.Elements() {
			arg.Items = append(preallocate(arg.Items, item), d.arg(item))
		}
	}
	return arg
}
