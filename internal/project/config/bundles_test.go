package config

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func withParts(t *testing.T, settings string) (Settings, error) {
	files := map[string]string{FileName: settings, "own/" + FileName: ""}
	for _, name := range strings.Fields(
		"head.sieve z.sieve [x].txt .hidden.sieve f/10.sieve f/9.sieve f/B.sieve f/a.sieve f/g/deep.sieve own/a.txt") {
		files[name] = ""
	}
	testgen.Chdir(t, files)
	return NewFinder(xmlsupport.Libxml, nil, nil).For("head.sieve")
}

func TestOrderOfParts(t *testing.T) {
	for parts, want := range map[string]string{
		`[head.sieve, 'f/*.sieve']`:           "head.sieve f/10.sieve f/9.sieve f/B.sieve f/a.sieve",
		`[z.sieve, '*.sieve']`:                "z.sieve head.sieve",
		`['*.sieve', ./head.sieve]`:           "z.sieve head.sieve",
		`['f/**/{a,deep}.sieve', 'f/[9a].*']`: "f/a.sieve f/g/deep.sieve f/9.sieve",
		`['*.sieve', '!z.sieve', '!gone']`:    "head.sieve",
		`['[x].txt', .hidden.sieve]`:          "[x].txt .hidden.sieve",
	} {
		settings, err := withParts(t, "bundles: [{name: all, parts: "+parts+"}]")
		if err != nil {
			t.Fatalf("%s: %v", parts, err)
		}
		var got []string
		for _, part := range settings.Bundles[0].Parts {
			rel, _ := filepath.Rel(settings.Root, part.Path)
			got = append(got, rel)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %s, want %s", parts, got, want)
		}
	}
}

func TestMistakesInBundles(t *testing.T) {
	for bundles, want := range map[string]string{
		`{name: a}`:                                            "needs parts",
		`{name: a, parts: []}`:                                 "list the files",
		`{name: a/b, parts: z.sieve}`:                          "no path",
		`{name: a, parts: y.sieve}`:                            "there is no file y.sieve",
		`{name: a, parts: 'g/*'}`:                              "no file matches g/*",
		`{name: a, parts: f/}`:                                 "f is a folder",
		`{name: a, parts: 'f\a.sieve'}`:                        `write "/"`,
		`{name: a, parts: ../z.sieve}`:                         "in or below",
		`{name: a, parts: 'f/[a'}`:                             "cannot be used",
		`{name: a, parts: own/a.txt}`:                          "has a nearer",
		`{name: a, parts: [z.sieve, ./z.sieve]}`:               "in the bundle already",
		`{name: a, parts: [z.sieve, '!*.sieve']}`:              "leave no part",
		`{name: a, parts: z.sieve}, {name: a, parts: z.sieve}`: "already a bundle",
	} {
		if _, err := withParts(t, "bundles: ["+bundles+"]"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", bundles, err, want)
		}
	}
}
