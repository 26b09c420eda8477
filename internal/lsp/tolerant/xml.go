package tolerant

import (
	"html"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

var nameAttribute = strutil.LazyRegexp(`\sname\s*=\s*(?:"([^"<>\n]*)|'([^'<>\n]*))`)

// An element is an open one of RFC 5784 §4 that holds others.
type element struct {
	name string
	call *Call // the one that it is or lies in, or nil
}

type xmlReader struct {
	script   *Script
	text     string
	at       int
	open     []element
	comments []Comment // those that wait for their command
}

func parseXML(text string) *Script {
	r := &xmlReader{script: &Script{Text: text, XML: true}, text: text}
	for {
		n := strings.IndexByte(text[r.at:], '<')
		if n < 0 {
			break
		}
		r.at += n
		r.markup()
	}
	r.closeFrom(0, len(text))
	return r.script
}

// markup reads a tag or comment. A tag without its ">" ends in front of the next.
func (r *xmlReader) markup() {
	start, rest := r.at, r.text[r.at+1:]
	if inner, isComment := strings.CutPrefix(rest, "!--"); isComment {
		text, _, closed := strings.Cut(inner, "-->")
		r.at = min(len(r.text), start+len(text)+len("<!---->"))
		if closed {
			r.addComment(start, text)
		}
		return
	}
	length := strings.IndexAny(rest, "<>") + 1
	if length == 0 {
		length = len(rest)
	} else if rest[length-1] == '<' {
		length--
	}
	r.at += 1 + length
	tag, isEnd := strings.CutPrefix(rest[:length], "/")
	name := tag[:strings.IndexAny(tag+" ", " \t\r\n/>")]
	local := name[strings.IndexByte(name, ':')+1:]
	if !isEnd {
		r.startTag(start, name, local, strings.HasSuffix(tag, "/>"))
		return
	}
	for i, e := range slices.Backward(r.open) {
		if e.name == local {
			r.closeFrom(i+1, start)
			r.closeFrom(i, r.at)
			break
		}
	}
}

func (r *xmlReader) top() element {
	if len(r.open) == 0 {
		return element{}
	}
	return r.open[len(r.open)-1]
}

// closeFrom ends the open elements from an index on.
func (r *xmlReader) closeFrom(index, end int) {
	for _, e := range r.open[index:] {
		switch e.name {
		case "control", "action", "test":
			e.call.End, r.comments = end, nil
		case "list":
			e.call.Args[len(e.call.Args)-1].End = end
		}
	}
	r.open = r.open[:index]
}

// closeWhile ends the open elements that cannot hold the next one, and so lack their end tags.
func (r *xmlReader) closeWhile(end int, names ...string) {
	for slices.Contains(names, r.top().name) {
		r.closeFrom(len(r.open)-1, len(strings.TrimRight(r.text[:end], " \t\r\n")))
	}
}

// isLevelWith reports whether a tag starts its line, no further right than an earlier one.
func (r *xmlReader) isLevelWith(tag, earlier int) bool {
	indent, startsLine := textedit.Indent(r.text, tag)
	outer, _ := textedit.Indent(r.text, earlier)
	return startsLine && len(indent) <= len(outer)
}

func (r *xmlReader) startTag(start int, name, local string, empty bool) {
	if len(r.open) > limits.ElementNesting {
		return
	}
	switch local {
	case "control", "action":
		r.closeWhile(start, "test", "list", "preamble")
		if top := r.top(); top.name == "action" && r.isLevelWith(start, top.call.Pos) { // else it is the rare action with a block
			r.closeWhile(start, "action")
		}
		r.startCall(start, local)
	case "test":
		r.closeWhile(start, "list", "preamble")
		r.startCall(start, local)
	case "list":
		r.closeWhile(start, "list", "preamble")
		if r.top().call == nil {
			return
		}
		r.addArg(Arg{Span: sieve.Span{Pos: start, End: r.at}, Kind: sieve.List})
		r.open = append(r.open, element{local, r.top().call})
	case "preamble":
		r.open = append(r.open, element{local, r.top().call})
	default:
		r.leaf(start, name, local, empty)
		return
	}
	if empty {
		r.closeFrom(len(r.open)-1, r.at)
	}
}

func (r *xmlReader) startCall(start int, local string) {
	parent := r.top().call
	call := &Call{Span: sieve.Span{Pos: start, End: r.at}, IsTest: local == "test", Parent: parent}
	call.NameSpan = sieve.Span{Pos: start, End: start}
	if m := nameAttribute().FindStringSubmatchIndex(r.text[start:r.at]); m != nil {
		call.NameSpan = sieve.Span{Pos: start + max(m[2], m[4]), End: start + max(m[3], m[5])}
	}
	call.Name = strutil.LowerASCII(r.text[call.NameSpan.Pos:call.NameSpan.End])
	switch {
	case parent == nil:
		call.addTo(&r.script.Commands)
	case call.IsTest:
		parent.Tests = append(parent.Tests, call)
	default:
		parent.HasBlock = true
		call.addTo(&parent.Commands)
	}
	call.Comments, r.comments = r.comments, nil
	r.open = append(r.open, element{local, call})
}

// leaf reads an element that holds no commands, tests or arguments, or passes the tag of another.
func (r *xmlReader) leaf(start int, name, local string, empty bool) {
	switch local {
	case "displayblock":
		r.addComment(start, " [*"+strings.TrimRight(r.text[start+1+len(name):r.at], "/>"))
	case "displaydata":
		if n := strings.Index(r.text[r.at:], "</"+name); n >= 0 && !empty {
			r.at += n
		}
	case "comment":
		r.addComment(start, r.content(sieve.String, start, name, empty).Value)
	case "str":
		r.addArg(r.content(sieve.String, start, name, empty))
	case "num":
		r.addArg(r.content(sieve.Number, start, name, empty))
	case "tag":
		arg := r.content(sieve.Tag, start, name, empty)
		arg.Value = strutil.LowerASCII(strings.TrimSpace(arg.Value))
		r.addArg(arg)
	}
}

// content reads the text and end tag of an element. Without an end tag, the text ends with its line.
func (r *xmlReader) content(kind sieve.Kind, start int, name string, empty bool) Arg {
	arg := Arg{Kind: kind, Inner: sieve.Span{Pos: r.at, End: r.at}}
	for !empty {
		text, _, _ := strings.Cut(r.text[r.at:], "<")
		r.at += len(text)
		arg.Value += html.UnescapeString(text)
		section, isSection := strings.CutPrefix(r.text[r.at:], "<![CDATA[")
		if !isSection {
			break
		}
		text, _, _ = strings.Cut(section, "]]>")
		r.at = min(len(r.text), r.at+len(text)+len("<![CDATA[]]>"))
		arg.Value += text
	}
	arg.Inner.End = r.at
	switch endTag := "</" + name + ">"; {
	case empty:
	case strings.HasPrefix(r.text[r.at:], endTag):
		r.at += len(endTag)
	case !strings.HasPrefix(r.text[r.at:], "</"+name):
		r.at = min(r.at, lineEnd(r.text, arg.Inner.Pos))
		arg.Inner.End, arg.Unclosed, arg.Value = r.at, true, html.UnescapeString(r.text[arg.Inner.Pos:r.at])
	}
	arg.Span = sieve.Span{Pos: start, End: r.at}
	return arg
}

func (r *xmlReader) addArg(arg Arg) {
	switch top := r.top(); {
	case top.call == nil:
	case top.name == "list":
		list := &top.call.Args[len(top.call.Args)-1]
		list.Items = append(list.Items, arg)
	default:
		top.call.Args = append(top.call.Args, arg)
	}
}

func (r *xmlReader) addComment(start int, text string) {
	comment := Comment{Span: sieve.Span{Pos: start, End: r.at}, Text: text}
	r.script.Comments = append(r.script.Comments, comment)
	if top := r.top(); top.name == "preamble" && top.call != nil {
		top.call.Comments = append(top.call.Comments, comment)
	} else {
		r.comments = append(r.comments, comment)
	}
}
