package cli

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
func (l *lintRun) checkBundles(found batch.Selection) {
	var roots []string
	byRoot := map[string][]bundle.Bundle{}
	for _, b := range found.Bundles {
		root := fileutil.Resolve(filepath.Dir(b.Path))
		if byRoot[root] == nil {
			roots = append(roots, root)
		}
		byRoot[root] = append(byRoot[root], b)
	}
	options := linter.BundleOptions{
		Read: bundle.Disk(xmlsupport.Libxml, l.encoding), Asked: func(real string) bool { return found.Asked[real] }, Fix: l.fix,
	}
	for _, root := range roots {
		parts, err := l.linter.CheckBundles(byRoot[root], options)
		if err == nil && !l.diff {
			err = l.writeParts(parts)
		}
		if err != nil && l.fix { // report the files as they are now
			l.console.PrintError(err)
			parts, err = l.linter.CheckBundles(byRoot[root], linter.BundleOptions{Read: options.Read, Asked: options.Asked})
		}
		if err != nil {
			l.console.PrintError(err)
		}
		for _, part := range parts {
			if part.Asked || part.Findings != nil || part.Fixed != nil || part.File != part.Original {
				in := (&batch.File{Input: fileutil.Input{Path: part.File.Name}}).WithText(part.Original)
				l.reportFile(lintResult{File: in, Value: part.Result, Findings: part.Findings})
			}
		}
	}
}

func (l *lintRun) writeParts(parts []*linter.PartResult) error {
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
