package textpos

// This file leads from a text that was joined from several files back to those.

import (
	"fmt"
	"sort"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A Part is one of the files that a text is joined from.
type Part struct {
	*File
	// Start is its offset in the joined text.
	Start int
}

// End returns the offset in the joined text just past the part.
func (p Part) End() int { return p.Start + len(p.Text) }

// Join returns the files' texts as one, with nothing between them. Its offsets, lines and findings
// count in the whole; [File.Locate], [File.LocateLine] and [File.Relocate] lead into the parts.
func Join(name string, files []*File) *File {
	var text strings.Builder
	parts := make([]Part, len(files))
	for i, file := range files {
		parts[i] = Part{file, text.Len()}
		text.WriteString(file.Text)
	}
	return &File{Name: name, Text: text.String(), Parts: parts}
}

// Files returns the parts of a joined text, and else the file itself as its only part.
func (f *File) Files() []Part {
	if f.Parts == nil {
		return []Part{{File: f}}
	}
	return f.Parts
}

// PartIndex returns the index in [File.Files] of the part where a range starts.
// An empty range between two parts belongs to the line that it ends.
func (f *File) PartIndex(start, end int) int {
	if start > 0 && (start >= len(f.Text) || start == end && f.Text[start-1] != '\n') {
		start = min(start, len(f.Text)) - 1
	}
	return max(0, sort.Search(len(f.Parts), func(i int) bool { return f.Parts[i].Start > start })-1)
}

// Locate returns the file that the user wrote a range in, and the range there, cut at that file's end.
func (f *File) Locate(start, end int) (file *File, fileStart, fileEnd int) {
	if f.Parts == nil {
		return f, start, end
	}
	part := f.Parts[f.PartIndex(start, end)]
	return part.File, min(start, part.End()) - part.Start, min(max(start, end), part.End()) - part.Start
}

// LocateLine returns the file that the user wrote a line in, and its number there. Where a part
// has no last line ending, two share a line, and it counts for the one that has more of it.
func (f *File) LocateLine(line int) (file *File, fileLine int) {
	if f.Parts == nil {
		return f, line
	}
	start, end := f.LineSpan(line)
	at, most := start, 0
	for _, part := range f.Parts[f.PartIndex(start, end):] {
		if part.Start >= end {
			break
		}
		if from := max(start, part.Start); min(end, part.End())-from > most {
			at, most = from, min(end, part.End())-from
		}
	}
	file, at, _ = f.Locate(at, at+1)
	return file, file.Line(at)
}

// Relocate moves a finding in a joined text into its part. It leaves any other as it is.
func (f *File) Relocate(found diag.Finding) diag.Finding {
	if f.Parts == nil || found.File != f.Name {
		return found
	}
	file, start, end := f.Locate(f.Offset(found.Line, found.Column), f.Offset(found.EndLine, found.EndColumn))
	return file.Finding(start, end, found.Severity, found.Rule, found.Message)
}

// lineMention matches "line 3" and "lines 3, 4 and 5", and quoted text, which is the user's.
var lineMention = strutil.LazyRegexp(`"(?:[^"\\]|\\.)*"|\blines \d+(?:(?:, | and | to )\d+)+|\bline \d+`)

var digits = strutil.LazyRegexp(`\d+`)

// RelocateWithLines is [File.Relocate] for a finding of our own wording: the "line 12" in its message becomes "line 2", or
// "line 2 of other.sieve". The offsets, if any, are of places that it speaks of, and settle a line that two parts share.
func (f *File) RelocateWithLines(found diag.Finding, mentioned ...int) diag.Finding {
	if f.Parts == nil || found.File != f.Name {
		return found
	}
	found = f.Relocate(found)
	renumber := func(number string) string {
		line, _ := strconv.Atoi(number)
		file, fileLine := f.LocateLine(line)
		for _, offset := range mentioned {
			if f.Line(offset) == line {
				file, offset, _ = f.Locate(offset, offset+1)
				fileLine = file.Line(offset)
			}
		}
		if file.Name == found.File {
			return strconv.Itoa(fileLine)
		}
		return fmt.Sprintf("%d of %s", fileLine, file.Name)
	}
	found.Message = lineMention().ReplaceAllStringFunc(found.Message, func(mention string) string {
		if mention[0] == '"' {
			return mention
		}
		return digits().ReplaceAllStringFunc(mention, renumber)
	})
	return found
}
