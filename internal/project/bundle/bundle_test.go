package bundle

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

func TestForAndRead(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		"m/.sievexml.yaml": "bundles: [{name: ann, parts: [head, f/a]}, {name: bob, parts: [head, xml]}]",
		"m/head":           "\ufeff# h\r\n", "m/f/a": "\xff\xfe#\x00\xe9\x00", "m/ann.sieve": "",
		"m/xml": `<sieve xmlns="urn:ietf:params:xml:ns:sieve"/>`,
	})
	absolute, _ := filepath.Abs("m/ann")
	const ann = " \"# h\\r\\n#é\" 0"
	for path, want := range map[string]string{
		"m/ann": "m/ann" + ann, "m/f/ann": "m/ann" + ann, "m/f/a": "m/ann" + ann, absolute: absolute + ann,
		"m/bob.sieve": `/>" 1`, "m/head": "name one of them instead: m/ann, m/bob",
		"m/ann.sieve": "none", "ann": "none", "m/gone/ann": "none",
	} {
		settings, _ := config.NewFinder(xmlsupport.Libxml, nil, nil).For(path)
		got := "none"
		if b, ok, err := For(settings, path); err != nil {
			got = err.Error()
		} else if ok {
			joined, findings, _ := Read(b, Disk(parse.NoXML, nil))
			got = fmt.Sprintf("%s %q %d", joined.Name, joined.Text, len(findings))
		}
		if !strings.HasSuffix(got, want) {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestEntangledAndLostLines(t *testing.T) {
	// The parts are cut at "|". In the answer, x is one that is entangled, and ! a lost line.
	for text, want := range map[string]string{
		"keep;|stop;\n|":                     "...",
		"if true {\n|keep;\n|}\n|stop;":      "xxx.",
		"if true {}\n|else {}\n":             "..",
		"/* a\n|keep;\n|*/|keep;":            "xxx.",
		"reject text:\n|keep;\n|.\n;":        "xxx",
		"# a|discard;\n|keep;":               "xx.!",
		"keep; # a||discard;\n":              "xxx!",
		"# a|# b\nkeep;":                     "..",
		"# a|\r\nkeep;":                      ".x",
		"# a|# b|discard;\n":                 "xxx!",
		"keep;\n|# the last has no line end": "..",
	} {
		var texts []*textpos.File
		for part := range strings.SplitSeq(text, "|") {
			texts = append(texts, textpos.NewFile("part", part))
		}
		joined := Join("all", texts)
		tree, findings := sieve.Parse("all", joined.Text)
		got := ""
		for _, reason := range Entangled(joined, tree) {
			got += map[bool]string{true: ".", false: "x"}[reason == ""]
		}
		got += strings.Repeat("!", len(LostLines(joined, tree)))
		if got != want || findings != nil {
			t.Errorf("%q: got %s, want %s (%v)", text, got, want, findings)
		}
	}
}
