package splice

import (
	"strings"

	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
)

// IsEximElement reports whether a node is a comment element that holds the marker.
func IsEximElement(n libxml.Node) bool {
	return !n.IsNil() && n.In(xmlvalid.Namespace) && n.HasName("comment") && parse.EximMarker("#"+n.Text()) != "" &&
		!strings.ContainsAny(n.Text(), "\r\n")
}

// EximMarkerOf is [parse.EximMarker] for the script that an XML sieve stands for.
func EximMarkerOf(doc *xmldoc.Doc) string {
	if first := doc.Root().FirstElement(); IsEximElement(first) {
		return "#" + first.Text() + "\n"
	}
	return ""
}

// KeepEximElement puts the marker back at the front of a changed XML sieve, if the original had it there.
func KeepEximElement(original *xmldoc.Doc, changed string) string {
	marker := original.Root().FirstElement()
	if !IsEximElement(marker) {
		return changed
	}
	doc, _ := xmldoc.Parse(source.FromText("", changed), libxml.Expanded)
	if doc == nil {
		return changed
	}
	defer doc.Free()
	first := doc.Root().FirstElement()
	if first.IsNil() || IsEximElement(first) {
		return changed
	}
	name := doc.Root().Binding().Qualify("comment")
	element := "<" + name + ">" + string(escape.AppendXMLText(nil, marker.Text())) + "</" + name + ">"
	to := doc.Place(first).Start
	if indent, startsLine := textedit.Indent(changed, to); startsLine {
		element += textedit.LineEnding(changed) + indent
	}
	edits := []textedit.Edit{{Pos: to, End: to, Text: element}}
	if moved := findComment(doc.Root(), marker.Text()); !moved.IsNil() {
		edits = append(edits, textedit.Remove(changed, doc.Extent(moved).Start, doc.Extent(moved).End))
	}
	return textedit.Apply(changed, edits)
}

// findComment returns the first comment element with a text that is written in the document itself, or the nil node.
func findComment(parent libxml.Node, text string) libxml.Node {
	for n := range parent.Elements() {
		if n.FromEntity() || !n.In(xmlvalid.Namespace) || n.HasName("displaydata") {
			continue
		}
		if n.HasName("comment") && n.Text() == text {
			return n
		}
		if found := findComment(n, text); !found.IsNil() {
			return found
		}
	}
	return libxml.Node{}
}
