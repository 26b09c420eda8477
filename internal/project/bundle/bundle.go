// Package bundle finds and reads the scripts that "bundles" in the settings declares, and
// detects fragments of a script that no bundle lists.
//
// [Named] and [Holding] lead from a path to bundles, and [Read] joins one. The joined file is a
// [source.File] like any other, whose offsets and lines count in the whole text. Its methods Locate,
// LocateLine and Relocate lead back into the parts, and change nothing for a file that is not joined.
package bundle

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
)

// A Bundle is a script's name and its parts. The functions here spell its
// paths as the path that they were given: absolute, or from the current folder.
type Bundle = config.Bundle

// All returns all bundles of the settings, with their paths spelled like path.
func All(settings config.Settings, path string) []Bundle {
	return spelled(settings.Bundles, path)
}

// Named returns the bundle that a path stands for: its name, in or below the
// folder of its settings. The suffix .sieve may follow if there is no such file.
func Named(settings config.Settings, path string) (b Bundle, ok bool) {
	if len(settings.Bundles) == 0 || path == fileutil.Stdin {
		return b, false
	}
	name := filepath.Base(path)
	_, err := os.Stat(path)
	_, noFolder := os.Stat(filepath.Dir(path))
	absolute, _ := filepath.Abs(path)
	at := slices.IndexFunc(settings.Bundles, func(b Bundle) bool {
		return absolute == b.Path || err != nil && noFolder == nil && (name == b.Name || name == b.Name+".sieve")
	})
	if at < 0 {
		return b, false
	}
	return spelled(settings.Bundles[at:at+1], path)[0], true
}

// Holding returns the bundles that a file is a part of.
func Holding(settings config.Settings, path string) (bundles []Bundle) {
	if len(settings.Bundles) == 0 || path == fileutil.Stdin {
		return nil
	}
	real := fileutil.Resolve(path)
	for _, b := range settings.Bundles {
		if b.Index(real) >= 0 {
			bundles = append(bundles, b)
		}
	}
	return spelled(bundles, path)
}

// For returns the one bundle that a path names or is a part of, for a command
// that takes one filter. It fails for a part of several.
func For(settings config.Settings, path string) (b Bundle, ok bool, err error) {
	if b, ok := Named(settings, path); ok {
		return b, true, nil
	}
	switch bundles := Holding(settings, path); len(bundles) {
	case 0:
		return b, false, nil
	case 1:
		return bundles[0], true, nil
	default:
		var names []string
		for _, b := range bundles {
			names = append(names, b.Path)
		}
		return b, false, fmt.Errorf("%s is a part of several bundles; name one of them instead: %s", path, strings.Join(names, ", "))
	}
}

// Paths returns the path of each bundle by its name, for finding included scripts.
func Paths(settings config.Settings, path string) (paths map[string]string) {
	if len(settings.Bundles) > 0 {
		paths = map[string]string{}
	}
	spell := speller(path)
	for _, b := range settings.Bundles {
		paths[b.Name] = spell(b.Path)
	}
	return paths
}

func spelled(bundles []Bundle, like string) []Bundle {
	bundles, spell := slices.Clone(bundles), speller(like)
	for i := range bundles {
		b := &bundles[i]
		b.Path, b.Parts = spell(b.Path), slices.Clone(b.Parts)
		for j := range b.Parts {
			b.Parts[j].Path = spell(b.Parts[j].Path)
		}
	}
	return bundles
}

// speller returns a function that makes an absolute path relative, if another is.
func speller(like string) func(string) string {
	var here string
	return func(path string) string {
		if filepath.IsAbs(like) {
			return path
		}
		if here == "" {
			here, _ = os.Getwd()
		}
		rel, err := filepath.Rel(here, path)
		if err != nil || rel == fileutil.Stdin {
			return path
		}
		return rel
	}
}
