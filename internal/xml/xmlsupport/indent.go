package xmlsupport

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/textedit"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// An indenter copies a document's own text and changes only the white space
// between elements. Writing it from the parsed tree would lose how its strings,
// references and tags were written.
type indenter struct {
	doc     *xmldoc.Doc
	text    string
	newline string
	out     strings.Builder
}

func (support) Indent(file *source.File) (string, *sieve.Script, diag.List) {
	doc, findings := xmlform.ParseDocument(file)
	if doc == nil {
		return "", nil, findings
	}
	defer doc.Free()
	newline := textedit.LineEnding(file.Text)
	text := reindent(doc, file.Text, newline)
	// Strings keep their own line ends, and may be in the majority once empty lines are gone.
	if most := textedit.LineEnding(text); most != newline {
		text = reindent(doc, file.Text, most)
	}
	return text, xmlform.Decode(doc), nil
}

func reindent(doc *xmldoc.Doc, text, newline string) string {
	in := &indenter{doc: doc, text: text, newline: newline}
	in.out.Grow(len(in.text) * 9 / 8)
	root := doc.Extent(doc.Root())
	if prolog := strings.TrimRight(in.text[:root.Start], xmldoc.Space); prolog != "" {
		in.out.WriteString(strings.TrimLeft(prolog, xmldoc.Space))
		in.breakLine(in.text[len(prolog):root.Start], 0)
	}
	in.element(doc.Root(), 0)
	in.out.WriteString(strings.TrimRight(in.text[root.End:], xmldoc.Space) + in.newline)
	return in.out.String()
}

func lineBreaks(gap string) int { return max(strings.Count(gap, "\n"), strings.Count(gap, "\r")) }

// breakLine starts a line, after an empty one if the old white space had any.
func (in *indenter) breakLine(gap string, depth int) {
	in.out.WriteString(in.newline)
	if lineBreaks(gap) > 1 {
		in.out.WriteString(in.newline)
	}
	for range depth {
		in.out.WriteString("  ")
	}
}

// A piece is an element, comment, instruction, reference or text in an element.
type piece struct {
	gap, text string // the white space before it, and itself
	element   libxml.Node
}

func (in *indenter) element(n libxml.Node, depth int) {
	extent := in.doc.Extent(n)
	pieces, end, ok := in.pieces(n, extent)
	if !ok {
		in.out.WriteString(in.text[extent.Start:extent.End])
		return
	}
	in.out.WriteString(in.text[extent.Start:extent.Content])
	for i, p := range pieces {
		switch {
		case strings.HasPrefix(p.text, "<!--") && lineBreaks(p.gap) == 0:
			in.out.WriteString(" ") // it stays beside what it was written beside
		case i == 0:
			in.breakLine("", depth+1)
		default:
			in.breakLine(p.gap, depth+1)
		}
		if p.element.IsNil() || n.HasName("displaydata") {
			in.out.WriteString(p.text)
		} else {
			in.element(p.element, depth+1)
		}
	}
	if len(pieces) > 0 {
		in.breakLine("", depth)
	}
	in.out.WriteString(end.text)
}

// pieces splits an element into its content and its end tag. It is not ok
// where the white space between the pieces could be part of the content.
func (in *indenter) pieces(n libxml.Node, extent libxml.Extent) (all []piece, end piece, ok bool) {
	name := xmlform.ElementOf(n)
	if extent.Content == extent.End || slices.Contains([]string{"", "str", "num", "tag", "comment"}, name) || preservesSpace(n) {
		return nil, end, false
	}
	at := extent.Content
	upTo := func(limit int) (gap string) {
		for {
			rest := strings.TrimLeft(in.text[at:limit], xmldoc.Space)
			gap = in.text[at : limit-len(rest)]
			if rest == "" {
				return gap
			}
			text := rest[:pieceLength(rest)]
			all, at = append(all, piece{gap: gap, text: text}), at+len(gap)+len(text)
		}
	}
	for child := range n.Elements() {
		if !child.FromEntity() { // for which its reference stands
			inner := in.doc.Extent(child)
			gap := upTo(inner.Start)
			all, at = append(all, piece{gap, in.text[inner.Start:inner.End], child}), inner.End
		}
	}
	endTag := strings.LastIndexByte(in.text[:extent.End], '<')
	end = piece{gap: upTo(endTag), text: in.text[endTag:extent.End]}
	// Display data is another program's, so lines are indented there but never added.
	inline := func(p piece) bool {
		return lineBreaks(p.gap) == 0 || p.text[0] != '<' || strings.HasPrefix(p.text, "<![")
	}
	return all, end, name != "displaydata" || !slices.ContainsFunc(all, inline) && !inline(end)
}

// pieceLength measures the piece that starts the text between two elements.
func pieceLength(text string) int {
	for _, marks := range [][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"&", ";"}} {
		if rest, ok := strings.CutPrefix(text, marks[0]); ok {
			_, rest, _ = strings.Cut(rest, marks[1])
			return len(text) - len(rest)
		}
	}
	return len(text)
}

// preservesSpace follows XML 1.0 §2.10.
func preservesSpace(n libxml.Node) bool {
	return slices.ContainsFunc(n.Attrs(), func(a libxml.Attr) bool {
		return a.Prefix == "xml" && a.Name == "space" && a.Value == "preserve"
	})
}
