package bundle

// This file detects fragments of a script that no bundle lists, and that the user joins with cat:
// a header that has the requires, and files of rules that have none.

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// partDepth is how many folders may lie between a header and its parts.
const partDepth = 4

const (
	headerWords = `head|header|headers|requires?|requirements|preamble|prelude|prolog|prologue`
	setupWords  = `init|setup|config|conf|extensions?|capabilities|caps|imports?|top|first|start|begin|pre`
)

var (
	headerName = strutil.LazyRegexp(`(?i)(^|[^a-z])(` + headerWords + `)($|[^a-z])`)
	partsName  = strutil.LazyRegexp(`(?i)\.d$|^(parts|fragments|snippets|rules)$`)
	setupName  = strutil.LazyRegexp(`(?i)(^|[^a-z])(` + setupWords + `)($|[^a-z])`)
	// A folder's name must be no more than the word, or "first-bank" and "head-office" would count.
	setupFolder = strutil.LazyRegexp(`(?i)^[^a-z]*(sieve[^a-z])?(` + headerWords + `|` + setupWords + `)[^a-z]*$`)
	// A longer number is more likely an account's than a place in a series.
	placeInSeries = strutil.LazyRegexp(`^[0-9]{1,3}([^0-9]|$)`)
	sharedName    = strutil.LazyRegexp(`(?i)^(0+([^0-9].*)?|[^a-z]*(common|shared|base|lib|inc|includes?))$`)
)

// A PartFinder reads each folder once. It is safe for concurrent use.
type PartFinder struct {
	// Settings tells which files are declared to stand alone.
	Settings *config.Finder

	listings, headers, headless sync.Map // by folder
	needed                      sync.Map // the paths of the headers of a part that lacks something
}

// mayGuess reports whether the settings of a file leave open that it is joined with others.
func (f *PartFinder) mayGuess(path string) bool {
	settings, _ := f.Settings.For(path) // whoever checks the file reports their mistakes
	return !settings.NothingJoined
}

// Header returns the absolute path of the header that a file is joined with,
// which may be the file itself, or "" for a script that stands alone. It looks
// no higher than root, if that is not "", nor than the repository's.
func (f *PartFinder) Header(path, root string) string {
	if !f.mayGuess(path) {
		return ""
	}
	folder := fileutil.Resolve(filepath.Dir(path))
	file := readScript(filepath.Join(folder, filepath.Base(path)))
	if file == nil {
		return ""
	}
	for _, folder := range foldersUp(folder, root) {
		headers := f.headersFor(folder)
		if slices.ContainsFunc(headers, func(header *looseScript) bool { return header.path == file.path }) {
			return file.path
		}
		for _, header := range headers {
			if file.isPart() || header.supplies(file) {
				return header.path
			}
		}
	}
	return ""
}

// Likely reports whether a header that [PartFinder.Header] gave is worth a hint, and not only a reason to hold back
// a fix: some part lacks a capability, and the header does not lie among whole scripts, as examples do.
func (f *PartFinder) Likely(header string) bool {
	_, needed := f.needed.Load(header)
	return needed && !f.isAmongWholeScripts(header)
}

func (f *PartFinder) isAmongWholeScripts(header string) bool {
	whole, parts := 0, 0
	for _, s := range f.list(filepath.Dir(header)).scripts {
		switch {
		case s.path == header:
		case s.hasRules && len(s.required) > 0:
			whole++
		case len(s.missing) > 0:
			parts++
		}
	}
	return whole > parts+1 // one may be the joined script itself
}

// LacksHeader reports a folder of parts whose requires may come from elsewhere, such as a build script:
// several files have none and need some, and at most one has any.
func (f *PartFinder) LacksHeader(folder string) bool {
	const several = 3
	return f.mayGuess(filepath.Join(folder, config.FileName)) && cached(&f.headless, folder, func() bool {
		whole, parts := 0, 0
		for _, s := range f.list(folder).scripts {
			switch {
			case s.includes:
				return false
			case len(s.required) > 0:
				whole++
			case len(s.missing) > 0:
				parts++
			}
		}
		return parts >= several && whole <= 1
	})
}

// foldersUp returns a folder and those above it that may belong to the same project.
func foldersUp(folder, root string) []string {
	repository, _ := fileutil.RepositoryRoot(folder)
	home, _ := os.UserHomeDir()
	folders := []string{folder}
	for len(folders) <= partDepth && folder != root && folder != repository {
		folder = filepath.Dir(folder)
		info, err := os.Stat(folder)
		if err != nil || info.Mode()&os.ModeSticky != 0 || folder == home || folder == filepath.Dir(folder) {
			break
		}
		folders = append(folders, folder)
	}
	return folders
}

// headersFor returns the headers of the parts in and below a folder.
func (f *PartFinder) headersFor(folder string) []*looseScript {
	return cached(&f.headers, folder, func() []*looseScript {
		candidates := slices.DeleteFunc(f.candidates(folder), func(s *looseScript) bool {
			return !s.mayBeHeader() || !s.hasRules && !s.isNamedAsSetup() && f.isAmongWholeScripts(s.path)
		})
		if len(candidates) == 0 {
			return nil
		}
		parts := f.partsIn(folder, partDepth)
		if len(parts) == 1 && !partsName().MatchString(filepath.Base(filepath.Dir(parts[0].path))) {
			// Two files are more likely two accounts' filters, unless a name says otherwise.
			candidates = slices.DeleteFunc(candidates, func(s *looseScript) bool {
				name := filepath.Base(filepath.Dir(s.path))
				isNamed := s.isNamedAsSetup() || sharedName().MatchString(name) || setupFolder().MatchString(name)
				return !s.hasRules && !isNamed && len(f.list(filepath.Dir(s.path)).scripts) <= 2
			})
		}
		for _, header := range candidates {
			if slices.ContainsFunc(parts, func(part *looseScript) bool { return len(part.missing) > 0 && header.heads(part) }) {
				f.needed.Store(header.path, true)
			}
		}
		return slices.DeleteFunc(candidates, func(header *looseScript) bool { return !slices.ContainsFunc(parts, header.heads) })
	})
}

// candidates returns a folder's scripts, and those that the folders in it hold for its
// use. A header beside parts of its own serves those alone, unless its folder is a shared or numbered one.
// Some name must speak for it, since the folders may be those of accounts, and one's filter may have no rules yet.
func (f *PartFinder) candidates(folder string) []*looseScript {
	list := f.list(folder)
	scripts := slices.Clone(list.scripts)
	besideParts := sync.OnceValue(func() bool { return slices.ContainsFunc(list.folders, f.holdsParts) })
	for _, inner := range list.folders {
		name := filepath.Base(inner)
		shared := sharedName().MatchString(name) || headerName().MatchString(name) && setupFolder().MatchString(name)
		if !shared && !mayHoldHeader(inner) {
			continue
		}
		ownParts := func() bool {
			return slices.ContainsFunc(f.partsIn(inner, partDepth), func(s *looseScript) bool { return s.hasRules })
		}
		scriptsHere := f.list(inner).scripts
		// Among whole scripts, a file of requires is more likely another project's example.
		onlySetup := !slices.ContainsFunc(scriptsHere, func(s *looseScript) bool { return s.hasRules })
		for _, s := range scriptsHere {
			inSeries := !s.hasRules && placeInSeries().MatchString(name) && !hasNamesake(s, list.folders)
			setsUp := onlySetup && (s.isNamedAsSetup() || setupFolder().MatchString(name) || besideParts())
			if shared || inSeries || (s.namedAsHeader || setsUp) && !ownParts() {
				scripts = append(scripts, s)
			}
		}
	}
	return scripts
}

// holdsParts reports a folder that is named for parts, or in which several files lack a require and none has one.
func (f *PartFinder) holdsParts(folder string) bool {
	if partsName().MatchString(filepath.Base(folder)) {
		return true
	}
	scripts := f.list(folder).scripts
	lacking := slices.DeleteFunc(slices.Clone(scripts), func(s *looseScript) bool { return len(s.missing) == 0 })
	return len(lacking) > 1 && !slices.ContainsFunc(scripts, func(s *looseScript) bool { return len(s.required) > 0 || s.includes })
}

// hasNamesake reports whether another of some folders has a file of a script's name, as the folders of accounts do.
func hasNamesake(s *looseScript, folders []string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool {
		other := filepath.Join(folder, filepath.Base(s.path))
		return other != s.path && exists(other)
	})
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// mayHoldHeader spares reading the files of every large neighbouring folder.
func mayHoldHeader(folder string) bool {
	const small = 30
	entries, _ := os.ReadDir(folder)
	return len(entries) <= small ||
		slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return headerName().MatchString(entry.Name()) })
}

func (f *PartFinder) partsIn(folder string, levels int) []*looseScript {
	list := f.list(folder)
	parts := slices.DeleteFunc(slices.Clone(list.scripts), func(s *looseScript) bool { return !s.isPart() })
	if levels > 0 {
		for _, inner := range list.folders {
			parts = append(parts, f.partsIn(inner, levels-1)...)
		}
	}
	return parts
}

type listing struct {
	scripts []*looseScript
	folders []string
}

func (f *PartFinder) list(folder string) listing {
	return cached(&f.listings, folder, func() (list listing) {
		entries, _ := os.ReadDir(folder) // what cannot be read cannot be joined either
		for _, entry := range entries {
			switch name := entry.Name(); {
			case entry.IsDir() && (strings.HasPrefix(name, ".") || name == "node_modules"):
			case entry.IsDir() && exists(filepath.Join(folder, name, config.FileName)): // no bundle reaches into other settings
			case entry.IsDir():
				list.folders = append(list.folders, filepath.Join(folder, name))
			case mayHoldSieve(name):
				if s := readScript(filepath.Join(folder, name)); s != nil {
					list.scripts = append(list.scripts, s)
				}
			}
		}
		markFirstOfSeries(list.scripts)
		markFolderOfParts(folder, list.scripts)
		return list
	})
}

// markFirstOfSeries takes the first of some numbered files for a header, if no other has a require.
func markFirstOfSeries(scripts []*looseScript) {
	series := slices.DeleteFunc(slices.Clone(scripts), func(s *looseScript) bool { return !isNumbered(s.path) })
	if len(series) > 1 && !slices.ContainsFunc(series[1:], func(s *looseScript) bool { return len(s.required) > 0 }) {
		series[0].namedAsFirst = true
	}
}

// markFolderOfParts marks the scripts of a folder such as rules.d, in which none has a require.
func markFolderOfParts(folder string, scripts []*looseScript) {
	if slices.ContainsFunc(scripts, func(s *looseScript) bool { return len(s.required) > 0 }) {
		return
	}
	for _, s := range scripts {
		s.inFolderOfParts = isNumbered(s.path) || partsName().MatchString(filepath.Base(folder))
	}
}

func isNumbered(path string) bool { return strings.ContainsAny(filepath.Base(path)[:1], "0123456789") }

func cached[T any](cache *sync.Map, key string, compute func() T) T {
	once, _ := cache.LoadOrStore(key, sync.OnceValue(compute))
	return once.(func() T)()
}
