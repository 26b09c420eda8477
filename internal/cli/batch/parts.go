package batch

import (
	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

// WholeParts is for a command that rewrites each file alone. It takes out the parts of bundles that do not parse,
// and prints why. It returns the paths of the parts that must stay as they are, and says so for each.
func WholeParts(
	c *console.Console, finder *config.Finder, inputs []fileutil.Input, fallback encoding.Encoding,
) (kept []fileutil.Input, untouched map[string]bool) {
	byBundle, printed := map[string][]string{}, map[diag.Finding]bool{}
	untouched = map[string]bool{}
	for _, in := range inputs {
		settings, _ := finder.For(in.Path)
		parses, reason := true, ""
		for _, b := range bundle.Holding(settings, in.Path) {
			reasons, known := byBundle[b.Path]
			if !known {
				reasons = entangledParts(c, b, fallback, printed)
				byBundle[b.Path] = reasons
			}
			parses = parses && reasons != nil
			if parses && reason == "" {
				reason = reasons[b.Index(fileutil.Resolve(in.Path))]
			}
		}
		if parses {
			kept = append(kept, in)
		}
		if parses && reason != "" {
			untouched[in.Path] = true
			c.PrintMessage("sievexml: %s is left as it is: %s", in.Name(), reason)
		}
	}
	return kept, untouched
}

// entangledParts is [bundle.Entangled], or nil after it has printed why the bundle does not parse.
func entangledParts(c *console.Console, b bundle.Bundle, fallback encoding.Encoding, printed map[diag.Finding]bool) []string {
	joined, findings, err := bundle.Read(b, bundle.Disk(xmlsupport.Libxml, fallback))
	if err != nil {
		c.PrintError(err)
		return nil
	}
	if findings == nil {
		var tree *sieve.Script
		tree, findings = sieve.Parse(joined.Name, joined.Text)
		if findings == nil {
			return bundle.Entangled(joined, tree)
		}
	}
	var unseen diag.List
	for _, f := range findings {
		f = joined.RelocateWithLines(f)
		if !printed[f] {
			printed[f], unseen = true, append(unseen, f)
		}
	}
	c.PrintFindings(report.Unit{Findings: unseen, Source: sourcesFromDisk()})
	c.Fail(console.ExitFindings)
	return nil
}
