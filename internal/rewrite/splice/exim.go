package splice

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// KeepEximMarker returns a changed script with the original's marker, if that had one, as its first line.
func KeepEximMarker(original, changed string) string {
	line := parse.EximMarker(original)
	if line == "" || parse.EximMarker(changed) != "" {
		return changed
	}
	text := strings.TrimSpace(strings.TrimSpace(line)[1:])
	tree, _ := sieve.Parse("", changed)
	for _, c := range syntax.Comments(&tree.Block) {
		if strings.TrimSpace(c.Text) == text {
			changed = textedit.Apply(changed, []textedit.Edit{textedit.Remove(changed, c.Pos, c.End)})
			break
		}
	}
	if !strings.HasSuffix(line, "\n") {
		line += textedit.LineEnding(changed)
	}
	return line + changed
}
