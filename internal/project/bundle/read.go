package bundle

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A Reader returns a file's text under the name path, and why it cannot be decoded. Without an error there is a file.
type Reader func(path string) (*source.File, diag.List, error)

// Disk returns the reader of saved files. The fallback encoding may be nil.
func Disk(xml parse.XMLSupport, fallback encoding.Encoding) Reader {
	return func(path string) (*source.File, diag.List, error) {
		data, err := fileutil.Read(path)
		if err != nil {
			return nil, nil, fmt.Errorf("cannot read %s: %w", path, fileutil.Cause(err))
		}
		file, findings := source.Decode(path, data, fallback, xml.ToUTF8)
		return file, findings, nil
	}
}

// With returns a reader that has other text for one path, such as an editor's.
func (read Reader) With(path string, file *source.File, findings diag.List) Reader {
	real := fileutil.Resolve(path)
	return func(path string) (*source.File, diag.List, error) {
		if fileutil.Resolve(path) == real {
			return file, findings, nil
		}
		return read(path)
	}
}

// Read joins a bundle's parts as cat does, with nothing between them. But each is decoded first, so the result is
// UTF-8 without byte-order marks. Its name is the bundle's path. The findings say which parts are not Sieve text.
func Read(b Bundle, read Reader) (joined *source.File, findings diag.List, err error) {
	texts, size := make([]*textpos.File, len(b.Parts)), 0
	for i, part := range b.Parts {
		file, undecoded, err := read(part.Path)
		if err != nil {
			return nil, nil, err
		}
		if undecoded == nil && file.XML && strings.Contains(file.Text, "urn:ietf:params:xml:ns:sieve") {
			undecoded = diag.List{
				file.Errorf(0, 0, "syntax", `a part of a bundle is Sieve text, and this is XML; "sievexml to-sieve" converts it`),
			}
		}
		texts[i], findings, size = file.File, append(findings, undecoded...), size+len(file.Text)
		if size > limits.FileSize {
			return nil, nil, fmt.Errorf("cannot join %s: its parts are larger than %d MiB together", b.Path, limits.FileSize>>20)
		}
	}
	return Join(b.Path, texts), findings, nil
}

// Join returns the file that [Read] would make of some texts.
func Join(name string, texts []*textpos.File) *source.File {
	file := textpos.Join(name, texts)
	return &source.File{File: file, Saved: []byte(file.Text)}
}

// A LostLine is the first line of a part, which a # comment at the end of the part before has switched off.
type LostLine struct {
	// Span is the comment in its own part.
	sieve.Span
	Message string
}

// LostLines returns the lines of a joined script that a comment in the part before has swallowed.
func LostLines(joined *source.File, tree *sieve.Script) (lost []LostLine) {
	if joined.Parts == nil {
		return nil
	}
	for _, comment := range syntax.Comments(&tree.Block) {
		if comment.Bracket {
			continue
		}
		at := joined.PartIndex(comment.Pos, comment.End)
		for _, next := range joined.Parts[at+1:] {
			if next.Start >= comment.End {
				break
			}
			line, _, _ := strings.Cut(next.Text, "\n")
			line = strings.TrimSpace(line)
			if line != "" && line[0] != '#' {
				lost = append(lost, LostLine{sieve.Span{Pos: comment.Pos, End: joined.Parts[at].End()},
					fmt.Sprintf("this comment has no line ending, so the first line of %s becomes a part of it; add one", next.Name)})
				break
			}
		}
	}
	return lost
}
