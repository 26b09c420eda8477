// Package include finds the file in a repository that an include command names.
package include

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Dovecot adds ".sieve" to a script's name, and other servers nothing.
var extensions = []string{".sieve", ".siv", ".sv", ".xml", ""}

// A Resolver looks scripts up by name. It is safe for concurrent use.
type Resolver struct {
	// Root is the repository, which is searched for a script unless Personal or Global names its folder. If Root is "", only the including
	// file's folder is searched.
	Root string
	// Personal and Global are the folders of the two kinds of script, or "".
	Personal, Global string
	// Bundles holds the paths that stand for joined scripts, by name.
	Bundles map[string]string
	// Stored, unless nil, holds the path of every personal script by its name, as a server does. No folder is searched for those.
	Stored map[string]string
	// Listed, if set, reports the files of the repository that are scripts, though their extension does not say so.
	Listed func(path string) bool

	once    sync.Once
	byName  map[string][]string
	listed  sync.Map // of []string: the names of the scripts in a folder
	guesses sync.Map // by Guess
}

// Find returns the path of the script that the file from includes, if just one fits.
func (r *Resolver) Find(from, name string, global bool) (path string, ok bool) {
	if paths := r.Candidates(from, name, global); len(paths) == 1 {
		return paths[0], true
	}
	return "", false
}

// Candidates returns the files that may be meant: the one in the folder that is
// set, or else the one beside the including file, or else all in the repository.
func (r *Resolver) Candidates(from, name string, global bool) []string {
	if name == "" || strings.ContainsAny(name, "/\x00") {
		return nil
	}
	if r.Stored != nil && !global {
		if path, ok := r.Stored[name]; ok {
			return []string{path}
		}
		return nil
	}
	// A bundle outranks a file of its name, which is likely its last build.
	if path, ok := r.Bundles[name]; ok && (!global || r.Global == "") {
		return []string{path}
	}
	if folder := r.Folder(global); folder != "" {
		return findInFolder(folder, name)
	}
	// A script that includes its own name more likely means another script of that name, if there is one.
	isSelf := func(path string) bool { return fileutil.Resolve(path) == fileutil.Resolve(from) }
	beside := findInFolder(filepath.Dir(from), name)
	if beside != nil && !isSelf(beside[0]) {
		return beside
	}
	r.once.Do(r.index)
	if others := slices.DeleteFunc(slices.Clone(r.byName[name]), isSelf); len(others) > 0 || global {
		if len(others) == 1 && fileutil.Resolve(filepath.Dir(others[0])) != fileutil.Resolve(filepath.Dir(from)) {
			r.guesses.Store(Guess{relativePath(from), name, others[0], global}, true)
		}
		return others
	}
	return beside
}

// Hint suggests the script that a name was meant for, among those in the folder where it is looked for first.
func (r *Resolver) Hint(from, name string, global bool) string {
	folder := cmp.Or(r.Folder(global), filepath.Dir(from))
	names, ok := r.listed.Load(folder)
	if !ok {
		var found []string
		entries, _ := os.ReadDir(folder) // one that cannot be read gives no hint
		for _, entry := range entries[:min(len(entries), 500)] {
			if isScript(entry.Name()) {
				found = append(found, strings.TrimSuffix(entry.Name(), filepath.Ext(entry.Name())))
			}
		}
		names, _ = r.listed.LoadOrStore(folder, found)
	}
	return strutil.DidYouMean(name, names.([]string))
}

// Folder returns the folder that is set for a kind of script, or "".
func (r *Resolver) Folder(global bool) string {
	if global {
		return r.Global
	}
	return r.Personal
}

func isScript(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension != "" && slices.Contains(extensions, extension)
}

func findInFolder(folder, name string) []string {
	for _, extension := range extensions {
		path := filepath.Join(folder, name+extension)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return []string{relativePath(path)}
		}
	}
	return nil
}

func (r *Resolver) index() {
	if r.Root == "" {
		return
	}
	r.byName = map[string][]string{}
	matches := func(path string) bool { return isScript(path) || r.Listed != nil && r.Listed(path) }
	for _, found := range (fileutil.Finder{Matches: matches}).Find([]string{r.Root}) {
		if base := filepath.Base(found.Path); found.Err == nil {
			stem := strings.TrimSuffix(base, filepath.Ext(base))
			for _, name := range slices.Compact([]string{base, stem, strings.TrimSuffix(stem, ".sieve")}) {
				r.byName[name] = append(r.byName[name], relativePath(found.Path))
			}
		}
	}
}

// relativePath gives a path below the current folder as the user would write it.
func relativePath(path string) string {
	if here, err := os.Getwd(); err == nil && filepath.IsAbs(path) {
		if rel, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(rel) {
			return rel
		}
	}
	return path
}

// RootOf returns the repository of a file: the folder of its settings if that is
// not "", or else that of its git checkout, or else the current folder if the
// file lies in it, or else "".
func RootOf(path, settings string) string {
	if settings != "" {
		return settings
	}
	folder := fileutil.Resolve(filepath.Dir(path))
	if root, ok := fileutil.RepositoryRoot(folder); ok {
		return root
	}
	if here := fileutil.Resolve("."); fileutil.Within(here, folder) && here != filepath.Dir(here) {
		return here
	}
	return ""
}
