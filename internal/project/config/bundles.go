package config

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/bmatcuk/doublestar/v4"
	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/internal/fileutil"
)

// A Bundle is a script that is joined from files. Package bundle finds and reads them.
type Bundle struct {
	Name string
	// Path is the name in the folder of the settings. No file need be there, but it stands for the bundle.
	Path string
	// Parts has at least one, and no file twice.
	Parts []Part
}

// A Part is one file of a bundle.
type Part struct {
	Path string
	// Real is absolute and without links.
	Real string
}

// Index returns the place among the parts of the file with a real path, or -1.
func (b Bundle) Index(real string) int {
	return slices.IndexFunc(b.Parts, func(p Part) bool { return p.Real == real })
}

func (p *parser) bundles(n *yaml.Node) (all []Bundle) {
	for _, item := range p.List(n) {
		var b Bundle
		p.Fields(item, Keys{
			"name":  func(n *yaml.Node) { b.Name = p.bundleName(n, all) },
			"parts": func(n *yaml.Node) { b.Parts = p.parts(n) },
		}, "name", "parts")
		b.Path = filepath.Join(p.root, b.Name)
		all = append(all, b)
	}
	return all
}

func (p *parser) bundleName(n *yaml.Node, earlier []Bundle) string {
	switch name := p.Text(n); {
	case name == "":
	case strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl) ||
		slices.Contains([]string{".", "..", "-"}, name):
		p.Errorf(n, `a bundle's name is that of its script on the server, such as "main", and no path`)
	case slices.ContainsFunc(earlier, func(b Bundle) bool { return b.Name == name }):
		p.Errorf(n, "there is already a bundle %q; give this one another name", name)
	default:
		return name
	}
	return ""
}

// parts expands a list of names and patterns. A file that is named keeps that
// place, and any other takes that of the first pattern that matches it.
func (p *parser) parts(n *yaml.Node) (parts []Part) {
	items := p.List(n)
	if len(items) == 0 {
		p.Errorf(n, "list the files that are joined, in their order")
	}
	matches, named, taken := make([][]Part, len(items)), map[string]bool{}, map[string]bool{}
	for i, item := range items {
		var err error
		matches[i], err = p.expand(item)
		switch {
		case err != nil:
			p.Errorf(item, "%v", err)
		case matches[i] == nil:
		case strings.HasPrefix(item.Value, "!"):
			for _, part := range matches[i] {
				taken[part.Real] = true
			}
		case p.isName(item.Value):
			if named[matches[i][0].Real] {
				p.Errorf(item, "this file is in the bundle already; remove one of the two")
			}
			named[matches[i][0].Real] = true
		}
	}
	for i, item := range items {
		for _, part := range matches[i] {
			if !taken[part.Real] && (!named[part.Real] || p.isName(item.Value)) {
				parts, taken[part.Real] = append(parts, part), true
			}
		}
	}
	if parts == nil && len(p.findings) == 0 {
		p.Errorf(n, `the patterns with "!" leave no part`)
	}
	return parts
}

// isName reports whether an entry of "parts" is no pattern.
func (p *parser) isName(text string) bool {
	return !strings.ContainsAny(text, `*?[{\`) || exists(filepath.Join(p.root, text))
}

// expand returns the files that an entry of "parts" stands for, as a shell in the settings' folder would.
func (p *parser) expand(n *yaml.Node) (parts []Part, err error) {
	text, negated := strings.CutPrefix(p.Text(n), "!")
	if text == "" {
		return nil, nil
	}
	if err := p.patternMistake(n); err != nil {
		return nil, fmt.Errorf("this pattern is wrong: %w", err)
	}
	text = path.Clean(text)
	if !filepath.IsLocal(text) {
		return nil, errors.New("a part lies in or below the folder of the settings; write its path from there, or move the settings up")
	}
	names := []string{text}
	if !p.isName(text) {
		names, err = doublestar.Glob(os.DirFS(p.root), text, doublestar.WithNoHidden(), doublestar.WithFailOnIOErrors())
		if err != nil {
			return nil, fmt.Errorf("this pattern cannot be used: %w", err)
		}
		slices.Sort(names)
	}
	for _, name := range names {
		file := filepath.Join(p.root, name)
		switch info, err := os.Stat(file); {
		case negated && err != nil:
		case err != nil:
			return nil, fmt.Errorf("there is no file %s; name each part by its path from this file's folder", name)
		case info.IsDir() && name == text:
			return nil, fmt.Errorf("%s is a folder; write a pattern such as '%s/*.sieve'", name, name)
		case !info.Mode().IsRegular():
		case !negated && p.hasOwnSettings(file):
			return nil, fmt.Errorf(`%s has a nearer %s, which would not know of this bundle; move those settings under "overrides" here`,
				name, FileName)
		default:
			parts = append(parts, Part{Path: file, Real: fileutil.Resolve(file)})
		}
	}
	if parts == nil && !negated {
		return nil, fmt.Errorf("no file matches %s; correct the pattern, which counts from this file's folder, or remove it", text)
	}
	return parts, nil
}

func (p *parser) hasOwnSettings(file string) bool {
	for folder := filepath.Dir(file); folder != p.root; folder = filepath.Dir(folder) {
		if exists(filepath.Join(folder, FileName)) {
			return true
		}
	}
	return false
}

// ForBundle returns the settings of a joined script, and of each of its parts. An entry of "overrides" that names
// the bundle holds for all of it. One that names a part sets the server, schemas and include folders for
// all of it, since a script has only one of each, but levels and policies for that part alone.
func (f *Finder) ForBundle(b Bundle) (whole Settings, parts []Settings, err error) {
	path, found := f.lookUp(b.Path)
	parts = make([]Settings, len(b.Parts))
	if found.file == nil {
		return whole, parts, found.err
	}
	paths := make([]string, len(b.Parts))
	for i, part := range b.Parts {
		paths[i], _ = f.lookUp(part.Path)
		parts[i] = found.file.settingsFor(paths[i], path)
	}
	return found.file.settingsFor(path, paths...), parts, nil
}
