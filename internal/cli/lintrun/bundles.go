package lintrun

import (
	"path/filepath"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// checkBundles checks the bundles of each settings file together, since they may share parts.
func (l *runner) checkBundles(found batch.Selection) {
	var roots []string
	byRoot := map[string][]bundle.Bundle{}
	for _, b := range found.Bundles {
		root := fileutil.Resolve(filepath.Dir(b.Path))
		if byRoot[root] == nil {
			roots = append(roots, root)
		}
		byRoot[root] = append(byRoot[root], b)
	}
	options := linter.BundleOptions{Read: bundle.Disk(xmlsupport.Libxml, l.Encoding), Asked: func(real string) bool { return found.Asked[real] }, Fix: l.Fix}
	for _, root := range roots {
		parts, err := l.Linter.CheckBundles(byRoot[root], options)
		if err == nil && !l.Diff {
			err = l.writeParts(parts)
		}
		if err != nil && l.Fix { // report the files as they are now
			l.console.PrintError(err)
			parts, err = l.Linter.CheckBundles(byRoot[root], linter.BundleOptions{Read: options.Read, Asked: options.Asked})
		}
		if err != nil {
			l.console.PrintError(err)
		}
		for _, part := range parts {
			if part.Asked || part.Findings != nil || part.Fixed != nil || part.File != part.Original {
				in := (&batch.File{Input: fileutil.Input{Path: part.File.Name}}).WithText(part.Original)
				l.reportFile(result{File: in, Value: part.Result, Findings: part.Findings})
			}
		}
	}
}

func (l *runner) writeParts(parts []*linter.PartResult) error {
	for _, part := range parts {
		if part.File == part.Original {
			continue
		}
		if err := output.Rewrite(part.File.Name, part.Original.Saved, part.File.Saved); err != nil {
			return batch.WriteError(part.File.Name, err)
		}
	}
	return nil
}
