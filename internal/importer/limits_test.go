package importer_test

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

func TestAnExportPastALimitIsRefusedAtItsPlace(t *testing.T) {
	const feed, rules = "<feed xmlns='http://www.w3.org/2005/Atom'>\n", "version=\"9\"\n"
	half := "<entry><property name='from' value='" + strings.Repeat("a,", limits.SearchWords/2) + "'/></entry>\n"
	for _, c := range []struct {
		export, want string
		line         int
	}{
		{rules + strings.Repeat(" ", limits.ExportSize), "larger than 8 MiB", 1},
		{rules + strings.Repeat("name=\"a\"\n", limits.ExportRules+1), "more than 50000 rules", limits.ExportRules + 2},
		{feed + strings.Repeat("<entry/>\n", limits.ExportRules+1) + "</feed>", "more than 50000 rules", limits.ExportRules + 2},
		{feed + half + half + half + "</feed>", "more than 100000 words", 4},
	} {
		file, _ := xmldoc.Decode("export", []byte(c.export), nil)
		filter, _, findings := importer.Import(file, optionsFor(t, ""))
		if filter != nil || len(findings) != 1 || findings[0].Line != c.line || !strings.Contains(findings[0].Message, c.want) {
			t.Errorf("want %q at line %d, got %.300v", c.want, c.line, findings)
		}
	}
}
