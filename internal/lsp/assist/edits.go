package assist

import (
	"html"
	"strings"

	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// Disable returns the ways to add the comment which switches a rule off, the tidiest first.
// It is for the command at an offset, or for the whole file.
func Disable(script *tolerant.Script, rule string, offset int, wholeFile bool) (ways []textedit.Edit) {
	directive, command := "sievexml: disable "+rule, script.CallAt(offset)
	if wholeFile {
		directive, command = "sievexml: disable-file "+rule, nil
		if len(script.Commands) > 0 {
			command = script.Commands[0]
		}
	}
	if command == nil {
		return nil
	}
	command = command.Command()
	if script.XML {
		if tag := startTagAt(script.Text, command.Pos); tag.end > 0 {
			ways = append(ways, addToPreamble(script.Text, tag, directive))
		}
		return ways
	}
	if indent, startsLine := textedit.Indent(script.Text, command.Pos); startsLine {
		ways = append(ways, insert(command.Pos-len(indent), indent+"# "+directive+textedit.LineEnding(script.Text)))
	}
	// In front of the name, a comment may belong to the command before. Behind it, it never does.
	return append(ways, insert(command.NameSpan.End, " /* "+directive+" */"))
}

func insert(offset int, text string) textedit.Edit {
	return textedit.Edit{Pos: offset, End: offset, Text: text}
}

// A startTag is that of an XML element.
type startTag struct {
	// prefix has its colon, if there is one.
	prefix, name string
	// end is just past the ">", or 0 if there is none.
	end int
}

func startTagAt(text string, offset int) (tag startTag) {
	written, _, closed := strings.Cut(text[offset+1:], ">")
	if closed {
		tag.end = offset + len(written) + len("<>")
	}
	name := written[:strings.IndexAny(written+" ", " \t\r\n/")]
	colon := strings.IndexByte(name, ':') + 1
	tag.prefix, tag.name = name[:colon], name[colon:]
	return tag
}

// element writes one of the same namespace.
func (t startTag) element(name, content string) string {
	return "<" + t.prefix + name + ">" + content + "</" + t.prefix + name + ">"
}

// spaceAt returns the white space that starts at an offset, without empty lines.
func spaceAt(text string, offset int) string {
	space := text[offset : len(text)-len(strings.TrimLeft(text[offset:], " \t\r\n"))]
	if last := strings.LastIndexByte(space, '\n'); last >= 0 {
		return textedit.LineEnding(text) + space[last+1:]
	}
	return space
}

func addToPreamble(text string, tag startTag, directive string) textedit.Edit {
	comment := tag.element("comment", " "+html.EscapeString(directive))
	preamble := tag.element("preamble", comment)
	if text[tag.end-2] == '/' {
		return textedit.Edit{Pos: tag.end - 2, End: tag.end, Text: ">" + preamble + "</" + tag.prefix + tag.name + ">"}
	}
	if rest := strings.TrimLeft(text[tag.end:], " \t\r\n"); strings.HasPrefix(rest, "<"+tag.prefix+"preamble>") {
		inside := startTagAt(text, len(text)-len(rest)).end
		return insert(inside, spaceAt(text, inside)+comment)
	}
	return insert(tag.end, spaceAt(text, tag.end)+preamble)
}

// RequireInXML returns the edit that adds capabilities to a document which has a command:
// to the list of its first require, or else in a require of their own.
func RequireInXML(script *tolerant.Script, capabilities ...string) textedit.Edit {
	first := script.Commands[0]
	tag := startTagAt(script.Text, first.Pos)
	var items []string
	for _, name := range capabilities {
		items = append(items, tag.element("str", html.EscapeString(name)))
	}
	gapBefore := func(offset int) string {
		if indent, startsLine := textedit.Indent(script.Text, offset); startsLine {
			return textedit.LineEnding(script.Text) + indent
		}
		return ""
	}
	if first.Name == "require" && len(first.Args) == 1 && len(first.Args[0].Items) > 0 {
		last := first.Args[0].Items[len(first.Args[0].Items)-1]
		return insert(last.End, gapBefore(last.Pos)+strings.Join(items, gapBefore(last.Pos)))
	}
	if first.Name == "require" && len(first.Args) == 1 && first.Args[0].Kind == sieve.String {
		only := first.Args[0]
		return textedit.Edit{Pos: only.Pos, End: only.End,
			Text: tag.element("list", script.Text[only.Pos:only.End]+strings.Join(items, ""))}
	}
	require := "<" + tag.prefix + `control name="require">` + tag.element("list", strings.Join(items, "")) + "</" + tag.prefix + "control>"
	return insert(first.Pos, require+gapBefore(first.Pos))
}
