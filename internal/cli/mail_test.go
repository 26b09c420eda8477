package cli

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/testgen"
)

func TestThereAndBack(t *testing.T) {
	testgen.Chdir(t, map[string]string{"a.eml": "Subject: one\n\nText\n", "b.eml": "Subject: two\nContent-Type: text/html\n\n<p>\n"})
	for range 2 { // the second run must not take the first one's results for inputs
		expect(t, "mail to-xml . -o out", console.ExitOK)
		written, _ := filepath.Glob("out/*")
		if !slices.Equal(written, []string{"out/a.xml", "out/b.mime"}) {
			t.Fatalf("it wrote %q", written)
		}
	}
	expect(t, "mail to-eml out", console.ExitOK, "From ", "Subject: one", "\nFrom ", "Subject: two")
}
