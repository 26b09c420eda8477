package cli

import (
	"strings"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// findExports lists the exports that paths stand for. In a folder it passes over those without
// rules, of which a Thunderbird profile has one for each account.
func findExports(s *console.Console, paths []string, from importer.Format) []fileutil.Input {
	isExport := func(path string) bool {
		if !fileutil.HasExtension(path, ".xml", ".dat") {
			return false
		}
		head, err := fileutil.Input{Path: path}.Head(1 << 20)
		if err != nil {
			return true // so that it is reported
		}
		file, _ := xmldoc.Decode(path, head, nil)
		format := importer.Detect(file)
		hasRules := format == importer.Gmail && strings.Contains(file.Text, "schemas.google.com/apps/") ||
			format == importer.Thunderbird && strings.Contains(file.Text, "condition=")
		return hasRules && (from == "" || from == format)
	}
	return batch.FindSome(s, paths, nil, batch.FileType{Name: "Gmail's filters in a *.xml; Thunderbird's in a *.dat", Matches: isExport})
}

// serverFor returns the server that an input is imported for. The settings are those that lint will use on the
// output. If there are none, they are the input's, and for standard output at last the current folder's.
func serverFor(finder *config.Finder, profile, input, out string) (*spec.Server, error) {
	places := []string{out, input}
	if out == "" {
		places = []string{input, fileutil.Stdin}
	}
	settings, err := finder.For(places[0])
	if err == nil && settings.Root == "" {
		settings, err = finder.For(places[1])
	}
	if err != nil {
		return nil, err
	}
	return spec.NewServer(settings.Server(profile, nil))
}
