// Package config finds and reads .sievexml.yaml, which docs/config.md describes.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
)

// FileName is the name of the file that holds the settings.
const FileName = ".sievexml.yaml"

// Rule is the rule of the findings in such a file.
const Rule = "config"

// Off is the level of a rule that is switched off. The others are the severities.
const Off = "off"

// Settings are what applies to one path. Callers share the maps and slices, and
// must not change them.
type Settings struct {
	// Root is the absolute folder of the settings file, or "" if there is none.
	Root    string
	Profile string
	// Capabilities is nil unless it is set.
	Capabilities []string
	Ignored      bool
	// Levels holds error, warning, note or off for the rules and policies that have one set.
	Levels map[string]string
	// Policies holds the policies that are switched on. The severity of each is its level.
	Policies []parse.Policy
	// Schemas holds the absolute paths of the user's own schemas.
	Schemas []string
	// Personal and Global are the absolute folders of included scripts, or "".
	Personal, Global string
	// Listed says that "files" names the path as a script.
	Listed bool
	// Bundles holds all those of the settings file, with absolute paths.
	Bundles []Bundle
	// NothingJoined says that the settings have "bundles: []", so that no file is to be taken for a part.
	NothingJoined bool
}

// A Finder looks settings up, and reads each file once. It is safe for concurrent use.
type Finder struct {
	xml             parse.XMLSupport
	rules, profiles []string

	mutex   sync.Mutex
	workDir string
	folders map[string]lookup
}

type lookup struct {
	file *file // nil if there is none
	err  error
}

// NewFinder returns a finder that accepts these names of rules and profiles. A
// nil list accepts any name. It compiles the XPath of each policy with xml.
func NewFinder(xml parse.XMLSupport, ruleNames, profileNames []string) *Finder {
	return &Finder{xml: xml, rules: ruleNames, profiles: profileNames, folders: map[string]lookup{}}
}

// XML returns the support for XML that the finder was given.
func (f *Finder) XML() parse.XMLSupport { return f.xml }

// For returns the settings for a file or folder, from the nearest settings file
// above it. Standard input counts as a file in the current folder.
func (f *Finder) For(path string) (Settings, error) {
	path, found := f.lookUp(path)
	if found.file == nil {
		return Settings{}, found.err
	}
	return found.file.settingsFor(path), nil
}

func (f *Finder) lookUp(path string) (absolute string, found lookup) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !filepath.IsAbs(path) {
		if f.workDir == "" {
			f.workDir, found.err = os.Getwd()
			if found.err != nil {
				return "", found
			}
		}
		path = filepath.Join(f.workDir, path)
	}
	path = filepath.Clean(path)
	return path, f.nearest(filepath.Dir(path))
}

func (f *Finder) nearest(folder string) lookup {
	found, known := f.folders[folder]
	if !known {
		found = f.load(folder)
		if found == (lookup{}) && folder != filepath.Dir(folder) {
			found = f.nearest(filepath.Dir(folder))
		}
		f.folders[folder] = found
	}
	return found
}

func (f *Finder) load(folder string) lookup {
	path := filepath.Join(folder, FileName)
	if !exists(path) {
		if other := filepath.Join(folder, ".sievexml.yml"); exists(other) {
			return lookup{err: fmt.Errorf("%s is not read under that name; rename it to %s", f.displayPath(other), FileName)}
		}
		return lookup{}
	}
	data, err := fileutil.Read(path)
	if err != nil {
		return lookup{err: fmt.Errorf("cannot read %s: %w", f.displayPath(path), fileutil.Cause(err))}
	}
	parsed, findings := f.parseFile(f.displayPath(path), data, folder)
	if len(findings) > 0 {
		return lookup{err: &parse.Error{Findings: findings}}
	}
	return lookup{file: parsed}
}

// exists takes a folder that cannot be entered for one without the file: the
// filters in it cannot be read either, and that is the error to report.
func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) && !fileutil.IsNotFolder(err)
}

// displayPath returns a path as relative as those that the caller gave.
func (f *Finder) displayPath(path string) string {
	if rel, err := filepath.Rel(f.workDir, path); err == nil {
		return rel
	}
	return path
}

// A file is the content of one settings file.
type file struct {
	root      string
	ignore    patterns
	files     patterns
	base      Settings
	overrides []override
}

type override struct {
	paths patterns
	Settings
}

// settingsFor returns the settings of a path, with the overrides for some others too.
func (f *file) settingsFor(path string, others ...string) Settings {
	s := f.base
	s.Root, s.Ignored = f.root, f.ignore.matchPath(f.root, path)
	s.Listed = f.files.matchPath(f.root, path)
	for _, o := range f.overrides {
		if o.paths.matchPath(f.root, path) ||
			slices.ContainsFunc(others, func(other string) bool { return o.paths.matchPath(f.root, other) }) {
			s.apply(o.Settings)
		}
	}
	s.applyPolicyLevels()
	return s
}

// With returns the settings with those of a caller on top, as an entry of "overrides" would be.
func (s *Settings) With(over Settings) Settings {
	merged := *s
	merged.apply(over)
	merged.applyPolicyLevels()
	return merged
}

func (s *Settings) applyPolicyLevels() {
	s.Policies = slices.DeleteFunc(slices.Clone(s.Policies), func(p parse.Policy) bool { return s.levelOf(p) == Off })
	for i, p := range s.Policies {
		s.Policies[i].Severity = diag.Severity(s.levelOf(p))
	}
}

func (s *Settings) levelOf(p parse.Policy) string {
	return cmp.Or(s.Levels[p.Name], string(p.Severity))
}

func (s *Settings) apply(over Settings) {
	if over.Profile != "" { // another server, to which the list above does not belong
		s.Profile, s.Capabilities = over.Profile, nil
	}
	if over.Capabilities != nil {
		s.Capabilities = over.Capabilities
	}
	if len(over.Levels) > 0 {
		levels := map[string]string{}
		maps.Copy(levels, s.Levels)
		maps.Copy(levels, over.Levels)
		s.Levels = levels
	}
	s.Policies = slices.Concat(s.Policies, over.Policies)
	s.Schemas = slices.Concat(s.Schemas, over.Schemas)
	s.Personal, s.Global = cmp.Or(over.Personal, s.Personal), cmp.Or(over.Global, s.Global)
}

// Server returns the profile and capabilities that hold if a caller's own, "" and nil for none, outrank these.
func (s *Settings) Server(profile string, capabilities []string) (string, []string) {
	if profile == "" || strings.EqualFold(profile, s.Profile) { // otherwise the list here is another server's
		profile = s.Profile
		if capabilities == nil {
			capabilities = s.Capabilities
		}
	}
	return profile, capabilities
}
