package batch

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// A Selection holds the filters that some paths name. A part of a bundle stands for the whole bundle.
type Selection struct {
	// Files holds the files that are in no bundle.
	Files []fileutil.Input
	// Bundles holds each bundle that was named, or that has a part which was named or found in a folder.
	Bundles []bundle.Bundle
	// Asked holds the real paths of the parts that the paths cover.
	Asked map[string]bool
}

// Select is [FindSome] for a command that knows of bundles. It leaves out what the settings ignore.
func Select(c *console.Console, finder *config.Finder, paths []string, types ...FileType) Selection {
	s := Selection{Asked: map[string]bool{}}
	seen, covers := map[string]bool{}, coverage(finder, paths)
	add := func(bundles ...bundle.Bundle) {
		for _, b := range bundles {
			if key := filepath.Join(fileutil.Resolve(filepath.Dir(b.Path)), b.Name); !seen[key] {
				seen[key], s.Bundles = true, append(s.Bundles, b)
			}
		}
	}
	types = append(slices.Clip(types), Parts(finder), Listed(finder))
	for _, in := range FindSome(c, WithParts(finder, paths), SkipIgnored(c, finder), types...) {
		settings, _ := finder.For(in.Path)
		bundles := bundle.Holding(settings, in.Path)
		if bundles == nil {
			s.Files = append(s.Files, in)
			continue
		}
		s.Asked[fileutil.Resolve(in.Path)] = true
		if covers(in.Path) {
			add(bundles...)
		}
	}
	for _, path := range paths {
		settings, _ := finder.For(path)
		if b, ok := bundle.Named(settings, path); ok && !strings.HasSuffix(path, "/") {
			add(b)
		}
	}
	return s
}

// coverage returns a function that reports whether a part was asked for as a
// file or through a folder, and not only through the name of one of its bundles.
func coverage(finder *config.Finder, paths []string) func(part string) bool {
	given := sync.OnceValue(func() map[string]bool {
		given := map[string]bool{}
		for _, path := range paths {
			settings, _ := finder.For(path)
			if _, named := bundle.Named(settings, path); !named || fileutil.IsFolder(path) {
				absolute, _ := filepath.Abs(path)
				given[absolute] = true
			}
		}
		return given
	})
	return func(part string) bool {
		path, _ := filepath.Abs(part)
		for !given()[path] && path != filepath.Dir(path) {
			path = filepath.Dir(path)
		}
		return given()[path]
	}
}

// WithParts returns the paths with each bundle's name replaced by its parts. A folder
// of that name stays too, and with a last slash only the folder is meant.
func WithParts(finder *config.Finder, paths []string) (all []string) {
	for _, path := range paths {
		settings, err := finder.For(path)
		b, named := bundle.Named(settings, path)
		if _, missing := os.Stat(path); err != nil && missing != nil {
			// It may be a bundle's name. Its folder leads Find to the mistake in the settings.
			all = append(all, filepath.Dir(path))
			continue
		}
		if !named || strings.HasSuffix(path, "/") {
			all = append(all, path)
			continue
		}
		for _, part := range b.Parts {
			all = append(all, part.Path)
		}
		if fileutil.IsFolder(path) {
			all = append(all, path)
		}
	}
	return all
}

// A Script is a filter as a server is to get it.
type Script struct {
	// Name is the bundle's, or else the file's without its suffix.
	Name string
	// Path is the file, or stands for the bundle.
	Path string
	// File is the decoded text, which may be XML unless it is joined. Its
	// LocateLine leads from a line to the file and line that the user wrote.
	File *source.File
}

// ReadScripts returns the filters that paths stand for: first the bundles, each joined, and then the files that
// are no parts. It prints why one cannot be read or decoded, or that there is none; ok is then false.
func ReadScripts(c *console.Console, finder *config.Finder, paths []string, fallback encoding.Encoding) (scripts []Script, ok bool) {
	found := Select(c, finder, paths, Scripts, XMLSieves)
	for _, b := range found.Bundles {
		switch file, findings, err := bundle.Read(b, bundle.Disk(xmlsupport.Libxml, fallback)); {
		case err != nil:
			c.PrintError(err)
		case findings != nil:
			c.PrintFindings(report.Unit{Findings: findings, Source: sourcesFromDisk()})
			c.Fail(console.ExitFindings)
		default:
			scripts = append(scripts, Script{Name: b.Name, Path: b.Path, File: file})
		}
	}
	for _, input := range found.Files {
		in, _, err := Read(input, fallback)
		if err != nil {
			c.PrintError(err)
			continue
		}
		file, findings := in.Decode()
		ok := in.PrintFindings(c, findings)
		if ok {
			scripts = append(scripts, Script{Name: WithExtension(filepath.Base(in.Rel), ""), Path: in.Path, File: file})
		}
	}
	return scripts, len(scripts) > 0 && len(scripts) == len(found.Bundles)+len(found.Files) && c.ExitCode() < console.ExitError
}
