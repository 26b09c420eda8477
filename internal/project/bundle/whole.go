package bundle

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// Entangled says, for each part of a joined script, why it cannot be laid out
// on its own. That is "" for a part that holds only whole commands and comments.
func Entangled(joined *source.File, tree *sieve.Script) []string {
	reasons := make([]string, len(joined.Parts))
	mark := func(span sieve.Span, reason string) {
		first, last := joined.PartIndex(span.Pos, span.End), joined.PartIndex(span.End-1, span.End)
		for i := first; i <= last && first < last; i++ {
			reasons[i] = reason
		}
	}
	for _, command := range tree.Commands {
		mark(command.Span, "a command or block starts in one part and ends in another")
	}
	for _, comment := range syntax.Comments(&tree.Block) {
		if comment.Bracket {
			mark(comment.Span, "a comment starts in one part and ends in another")
			continue
		}
		// A part that ends the comment of the one before with an empty line must keep that line.
		end := comment.Pos + strings.IndexByte(joined.Text[comment.Pos:], '\n')
		at := joined.PartIndex(end, end+1)
		if part := joined.Parts[at]; comment.Pos < part.Start && strings.TrimSpace(joined.Text[part.Start:end]) == "" {
			reasons[at] = "its first line ends a comment of the part before; add a line ending there"
		}
	}
	for _, lost := range LostLines(joined, tree) {
		at := joined.PartIndex(lost.Pos, lost.End)
		line, _, _ := strings.Cut(joined.Text[lost.End:], "\n")
		mark(sieve.Span{Pos: lost.Pos, End: lost.End + len(line)},
			"the last comment of "+joined.Parts[at].Name+" runs on into the next part; add a line ending there")
	}
	return reasons
}
