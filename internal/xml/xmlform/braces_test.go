package xmlform

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/stylesheets"
)

func TestTheStylesheetKnowsTheCommandsWithoutABlock(t *testing.T) {
	text, err := stylesheets.FS.ReadFile("corrected.xsl")
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Fields(string(regexp.MustCompile(`name="without-block" select="'([^']*)'"`).FindSubmatch(text)[1]))
	want := slices.DeleteFunc(slices.Sorted(maps.Keys(spec.Known().Commands)), func(name string) bool { return !parse.TakesNoBlock(name) })
	if !slices.Equal(got, want) {
		t.Errorf("in corrected.xsl, set without-block to: %s", strings.Join(want, " "))
	}
}
