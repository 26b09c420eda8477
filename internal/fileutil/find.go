// Package fileutil finds, reads and safely replaces the files that a command works on.
package fileutil

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// A Finder lists the files that paths stand for.
type Finder struct {
	// Matches picks among the files in a folder. A file that is named is always taken.
	Matches func(path string) bool
	// Skip, if set, leaves out files and folders, named or not.
	Skip func(path string) bool
	// NoGitignore includes the files that .gitignore would leave out.
	NoGitignore bool
}

// Find returns the inputs in a stable order, each real file once. In folders it
// honours .gitignore and follows links, the real names having first claim.
func (f Finder) Find(paths []string) []Input {
	w := walker{Finder: f, seen: map[string]bool{}}
	for _, path := range paths {
		if path == Stdin {
			w.addInput(Input{Path: Stdin, Rel: "stdin"}, Stdin)
			continue
		}
		switch info, err := os.Stat(path); {
		case err != nil:
			w.found = append(w.found, Input{Path: path, Err: err})
		case f.Skip != nil && f.Skip(path):
		case info.IsDir():
			real := Resolve(path)
			w.walk(walkEntry{path: path, real: real, logical: real, ignores: ignoresAbove(real)})
			for len(w.links) > 0 {
				link := w.links[0]
				w.links = w.links[1:]
				w.follow(link)
			}
		default:
			w.addInput(Input{Path: path, Rel: filepath.Base(path)}, Resolve(path))
		}
	}
	return w.found
}

// Resolve returns the absolute path without links, as far as that can be known.
func Resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	if filepath.IsAbs(path) {
		return path
	}
	here, _ := os.Getwd()
	if real, err := filepath.EvalSymlinks(here); err == nil {
		here = real
	}
	return filepath.Join(here, path)
}

type walker struct {
	Finder
	seen  map[string]bool // by real path
	links []walkEntry
	found []Input
}

// A walkEntry is an entry of a folder under its several names.
type walkEntry struct {
	path    string // as the user would write it
	rel     string
	real    string // absolute, with links resolved
	logical string // absolute, through the links; what .gitignore matches
	ignores []ignoreRule
}

func (w *walker) addInput(in Input, real string) {
	if !w.seen[real] {
		w.seen[real] = true
		w.found = append(w.found, in)
	}
}

func (w *walker) walk(dir walkEntry) {
	if w.seen[dir.real] {
		return
	}
	w.seen[dir.real] = true
	entries, err := os.ReadDir(dir.path)
	if err != nil {
		w.found = append(w.found, Input{Path: dir.path, Err: err})
	}
	ignores := readIgnores(dir.ignores, dir.logical, filepath.Join(dir.path, ".gitignore"))
	if w.NoGitignore {
		ignores = nil
	}
	for _, entry := range entries {
		name := entry.Name()
		at := walkEntry{
			filepath.Join(dir.path, name), filepath.Join(dir.rel, name),
			filepath.Join(dir.real, name), filepath.Join(dir.logical, name), ignores,
		}
		switch {
		case name == ".git" || isIgnored(ignores, at.logical, entry.IsDir()) || w.Skip != nil && w.Skip(at.path):
		case entry.Type()&fs.ModeSymlink != 0:
			w.links = append(w.links, at)
		default:
			w.visit(at, entry.Type())
		}
	}
}

func (w *walker) visit(at walkEntry, mode fs.FileMode) {
	if mode.IsDir() {
		w.walk(at)
	} else if mode.IsRegular() && w.Matches(at.path) {
		w.addInput(Input{Path: at.path, Rel: at.rel, Walked: true}, at.real)
	}
}

func (w *walker) follow(link walkEntry) {
	info, err := os.Stat(link.path)
	if err != nil {
		if w.Matches(link.path) {
			w.found = append(w.found, Input{Path: link.path, Err: err})
		}
		return
	}
	inside := filepath.Dir(link.real)
	link.real = Resolve(link.path)
	// A link to a folder above would lead the walk out over everything beside it.
	if !info.IsDir() || !Within(link.real, inside) && !isIgnored(link.ignores, link.logical, true) {
		w.visit(link, info.Mode())
	}
}

// Within reports whether an absolute path is a folder or lies below it.
func Within(folder, path string) bool {
	rel, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(rel)
}

// Cause returns the cause of an error without the path that it repeats.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		return linkError.Err
	}
	return err
}

// IsFolder reports whether a path leads to a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// HasExtension reports whether a path ends in one of some lower-case extensions, in any letter case.
func HasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// IsNotFolder reports whether an error says that a path leads through a file.
func IsNotFolder(err error) bool { return errors.Is(err, syscall.ENOTDIR) }
