package splice

import (
	"slices"
	"sort"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// Script returns the source of a script, changed to say what the result says.
// The result is a decoded document. If ok is false, the script must be printed from scratch.
// Exim's "# Sieve filter" stays the first line, whatever the result says.
func Script(script, result *sieve.Script) (text string, ok bool) {
	encoded, origins, _ := xmlform.EncodeWithOrigins(script)
	doc, _ := xmldoc.Parse(source.FromText("", string(encoded)), libxml.Expanded)
	if doc == nil {
		return "", false
	}
	defer doc.Free()
	o := &original{script: script, comments: syntax.Comments(&script.Block), decodedComments: map[commentKey][]sieve.Comment{}}
	o.read(xmlform.Decode(doc), origins)
	updated := membersOf(&result.Block, &result.Block, func(sieve.Comment) sieve.Span { return sieve.Span{} })
	if content(o.members) == content(updated) {
		return script.Source, true
	}
	for _, wholeCommands := range []bool{false, true} {
		s := scriptPatch{
			original: o, patch: patch{text: script.Source}, wholeCommands: wholeCommands,
			dropped: map[int]bool{}, byContent: newContentIndex[member](),
		}
		for _, top := range o.members {
			top.walk(func(m *member) { m.addToIndex(s.byContent.add) })
		}
		s.patchBlock(nil, o.members, updated)
		text = s.finish()
		if o.matchesResult(text, result) {
			return KeepEximMarker(script.Source, text), true
		}
	}
	return "", false
}

// A commentKey is a comment apart from its place.
type commentKey struct {
	text    string
	bracket bool
}

// An original is a script as the stylesheet saw it.
type original struct {
	script   *sieve.Script
	comments []sieve.Comment // as written
	members  []*member
	// decodedComments holds what each comment as written became in XML. Markup is
	// rewritten there, and one comment may hold several elements.
	decodedComments map[commentKey][]sieve.Comment
	indentStep      string // one level of indentation
}

func (o *original) read(decoded *sieve.Script, origins *xmlform.Origins) {
	decodedComments := make([][]sieve.Comment, len(o.comments))
	at := 0
	o.members = membersOf(&o.script.Block, &decoded.Block, func(c sieve.Comment) sieve.Span {
		if xmlform.CommentForm(c) == xmlform.BlockEnd { // no element starts there
			at++
			at += max(0, slices.IndexFunc(o.comments[at:], func(c sieve.Comment) bool {
				return xmlform.CommentForm(c) == xmlform.BlockEnd
			}))
		} else {
			at = o.commentFrom(origins.Of(c.Pos).Pos)
		}
		decodedComments[at] = append(decodedComments[at], c)
		return o.comments[at].Span
	})
	for i, c := range o.comments {
		if key := (commentKey{c.Text, c.Bracket}); len(decodedComments[i]) > 0 &&
			!slices.EqualFunc(decodedComments[i], o.comments[i:i+1], sameComment) {
			o.decodedComments[key] = decodedComments[i]
		}
	}
	o.indentStep = detectIndent(o.script)
}

// commentFrom returns the index of the first comment that starts at an offset or later.
func (o *original) commentFrom(offset int) int {
	return sort.Search(len(o.comments), func(i int) bool { return o.comments[i].Pos >= offset })
}

func (o *original) commentsIn(s sieve.Span) []sieve.Comment {
	return o.comments[o.commentFrom(s.Pos):o.commentFrom(s.End)]
}

func sameComment(a, b sieve.Comment) bool {
	return a.Text == b.Text && xmlform.CommentForm(a) == xmlform.CommentForm(b)
}

// matchesResult reports whether a text has the commands and the comments of the result.
func (o *original) matchesResult(text string, result *sieve.Script) bool {
	got, findings := sieve.Parse("", text)
	if findings != nil || !sameCommands(&got.Block, &result.Block) {
		return false
	}
	want := syntax.Comments(&result.Block)
	for _, c := range syntax.Comments(&got.Block) {
		decoded := o.decodedComments[commentKey{c.Text, c.Bracket}]
		switch {
		case len(want) > 0 && sameComment(c, want[0]):
			want = want[1:]
		case len(decoded) > 0 && len(decoded) <= len(want) && slices.EqualFunc(decoded, want[:len(decoded)], sameComment):
			want = want[len(decoded):]
		default:
			return false
		}
	}
	return len(want) == 0
}

func sameCommands(a, b *sieve.Block) bool {
	return slices.EqualFunc(a.Commands, b.Commands, func(a, b *sieve.Command) bool {
		return callKeys(&a.Call) == callKeys(&b.Call) && (a.Block == nil) == (b.Block == nil) &&
			(a.Block == nil || sameCommands(a.Block, b.Block))
	})
}

func detectIndent(script *sieve.Script) string {
	for _, command := range script.Commands {
		if command.Block != nil && len(command.Block.Commands) > 0 {
			if indent, startsLine := textedit.Indent(script.Source, command.Block.Commands[0].Pos); startsLine && indent != "" {
				return indent
			}
		}
	}
	return printerIndent
}
