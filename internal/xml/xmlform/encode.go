package xmlform

import (
	"math"
	"sort"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// Encode writes a parsed script as an indented document. If the findings have
// errors, the document is still well-formed but does not say all that the script does.
func Encode(script *sieve.Script) ([]byte, diag.List) {
	e := encode(script, nil, nil)
	return e.out, e.findings
}

// Origins leads from an encoded document back to its script.
type Origins struct {
	starts []int
	spans  []sieve.Span
}

// Of returns the part of the script that the element at an offset stands for.
func (o *Origins) Of(offset int) sieve.Span {
	if i := sort.SearchInts(o.starts, offset+1) - 1; i >= 0 {
		return o.spans[i]
	}
	return sieve.Span{}
}

// EncodeWithOrigins is Encode for callers that point from the XML at the script.
func EncodeWithOrigins(script *sieve.Script) ([]byte, *Origins, diag.List) {
	return EncodeWithUserTypes(script, nil)
}

// EncodeWithUserTypes is EncodeWithOrigins for a script whose structured comments may name the user's types.
func EncodeWithUserTypes(script *sieve.Script, userTypes xmlvalid.UserTypes) ([]byte, *Origins, diag.List) {
	e := encode(script, &Origins{}, userTypes)
	return e.out, e.origins, e.findings
}

type encoder struct {
	file      *textpos.File
	out       []byte
	depth     int
	inner     []*xmlComment // the comments inside the current command that are still to write
	tooDeep   bool
	origins   *Origins
	userTypes xmlvalid.UserTypes
	findings  diag.List
}

func encode(script *sieve.Script, origins *Origins, userTypes xmlvalid.UserTypes) *encoder {
	e := &encoder{file: textpos.NewFile(script.Name, script.Source), origins: origins, userTypes: userTypes}
	e.out = append(make([]byte, 0, 200+7*len(script.Source)/2), escape.XMLDeclaration+`<sieve xmlns="`+xmlvalid.Namespace+`"`...)
	mark := e.beginContent()
	e.items(e.arrange(&script.Block))
	e.end("sieve", mark)
	e.out = append(e.out, '\n')
	e.findings.Sort()
	return e
}

func (e *encoder) items(items []item) {
	for i := range items {
		switch it := &items[i]; {
		case it.command != nil:
			e.command(it, true)
		case it.isDisplayblock():
			e.displayblock(it)
		default:
			e.comments(it.comment)
		}
	}
}

func (e *encoder) displayblock(it *item) {
	mark := e.begin(it.comment.Span, "displayblock", it.comment.markup...)
	if !e.tooDeep {
		e.items(it.items)
	}
	e.end("displayblock", mark)
}

func (e *encoder) comments(comments ...*xmlComment) {
	for _, n := range comments {
		switch n.form {
		case DisplayData:
			mark := e.begin(n.Span, "displaydata")
			e.markup(n, n.depth-1)
			e.end("displaydata", mark)
		case Foreign:
			e.markup(n, n.depth)
		default:
			e.textElement(n.Span, "comment", n.Text)
		}
	}
}

func (e *encoder) markup(n *xmlComment, levels int) {
	for _, markup := range n.markup {
		e.line(n.Span, levels)
		e.write(markup)
	}
}

func (e *encoder) preambleOrPostamble(element string, comments []*xmlComment) {
	if len(comments) > 0 {
		mark := e.begin(comments[0].Span, element)
		e.comments(comments...)
		e.end(element, mark)
	}
}

// command writes a command. Where comments may be its siblings, those before it
// are, as in the RFC's examples, and its preamble starts at the first markup inside it.
func (e *encoder) command(it *item, amongComments bool) {
	command := it.command
	e.checkShape(command)
	var inner, last []*xmlComment
	for _, c := range syntax.AppendInner(nil, &command.Call) {
		n := e.readComment(c)
		if n.form == BlockStart || n.form == BlockEnd {
			e.treatAsPlain(n, "a displayblock cannot start or end inside a command")
		}
		inner = append(inner, n)
	}
	var block []item
	if command.Block != nil {
		var before []*xmlComment
		before, block, last = moveCommentsOut(e.arrange(command.Block), len(command.Tests) > 0)
		inner = append(inner, before...)
	}
	split := preambleLength(command, inner)
	preamble := append(it.preamble, inner[:split]...)
	e.inner = inner[split:]
	for amongComments && len(preamble) > 0 && !preamble[0].isMarkup() {
		e.comments(preamble[0])
		preamble = preamble[1:]
	}

	element := CommandElement(command.Name)
	mark := e.begin(nameSpan(&command.Call), element, ` name="`, command.Name, `"`)
	e.preambleOrPostamble("preamble", preamble)
	for i := range command.Args {
		e.arg(&command.Args[i])
	}
	for _, test := range command.Tests {
		e.test(test, math.MaxInt)
	}
	postamble := append(append(e.inner, last...), it.postamble...)
	if command.Block != nil && len(command.Block.Commands)+len(command.Tests) == 0 && parse.TakesNoBlock(command.Name) {
		e.end("displayblock", e.begin(command.Block.Span, "displayblock", bracesAttribute))
	} else if command.Block != nil && len(block) == 0 && !parse.NeedsBlock(command.Name) {
		// The only way to tell an empty block from none.
		e.end("displayblock", e.begin(command.Block.Span, "displayblock"))
	}
	for i := range block {
		if block[i].isDisplayblock() {
			e.displayblock(&block[i])
		} else {
			e.command(&block[i], false)
		}
	}
	e.preambleOrPostamble("postamble", postamble)
	e.end(element, mark)
}

func nameSpan(call *sieve.Call) sieve.Span {
	return sieve.Span{Pos: call.Pos, End: call.Pos + len(call.Name)}
}

// flushComments writes the command's comments that start before an offset.
func (e *encoder) flushComments(limit int) {
	for len(e.inner) > 0 && e.inner[0].Pos < limit {
		e.comments(e.inner[0])
		e.inner = e.inner[1:]
	}
}

// test writes a test, with the comments up to limit.
func (e *encoder) test(test *sieve.Call, limit int) {
	mark := e.begin(nameSpan(test), "test", ` name="`, test.Name, `"`)
	for i := range test.Args {
		e.flushComments(test.Args[i].End)
		e.arg(&test.Args[i])
	}
	switch {
	case len(test.Tests) == 0:
		e.flushComments(limit)
	case test.Parens:
		e.flushComments(leadingCommentsPos(test.Tests[0]))
	default:
		e.flushComments(test.Tests[0].Pos)
		e.checkSingleTest(test)
	}
	for i, sub := range test.Tests {
		if i+1 < len(test.Tests) {
			e.test(sub, leadingCommentsPos(test.Tests[i+1]))
		} else {
			e.test(sub, limit)
		}
	}
	e.end("test", mark)
}

func (e *encoder) arg(arg *sieve.Arg) {
	switch arg.Kind {
	case sieve.String:
		e.checkCharacters(arg.Span, arg.Value, "string")
		e.textElement(arg.Span, "str", arg.Value)
	case sieve.Number:
		e.textElement(arg.Span, "num", arg.Value)
	case sieve.Tag:
		e.textElement(arg.Span, "tag", arg.Value)
	case sieve.List:
		mark := e.begin(arg.Span, "list")
		for i := range arg.Items {
			e.arg(&arg.Items[i])
		}
		e.end("list", mark)
	}
}
