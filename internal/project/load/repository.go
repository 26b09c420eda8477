// Package load reads filters and messages from a repository, in any of their forms, for the interpreter.
package load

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

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A Repository loads each filter for the server, and with the folders, that its settings name.
type Repository struct {
	Settings *config.Finder
	// Profile and Capabilities, if set, take the place of those in the settings.
	Profile      string
	Capabilities []string
	Encoding     encoding.Encoding
	// Home, if set, is the path of the current filter. An old copy without settings of its own is loaded as if it lay there.
	Home string
	// Contents replaces the bytes of some files. Its keys are resolved paths.
	Contents map[string][]byte
	// Guessed, unless nil, is told of each included script that was taken on a guess.
	Guessed func(include.Guess)
}

// Load is [interp.Loader.Load]. A bundle's name, or one of its parts, stands for the
// joined script. The error may also be that of the settings.
func (r Repository) Load(in fileutil.Input, limits interp.Limits) (*interp.Filter, error) {
	home := in.Path
	settings, err := r.Settings.For(home)
	if r.Home != "" && err == nil && (settings.Root == "" || in.Path == fileutil.Stdin) {
		home = r.Home
		settings, err = r.Settings.For(home)
	}
	if err != nil {
		return nil, err
	}
	includes := &include.Resolver{
		Root: include.RootOf(home, settings.Root), Bundles: bundle.Paths(settings, home), Listed: r.Settings.Lists,
	}
	b, joined, err := bundle.For(settings, home)
	if err != nil {
		return nil, err
	}
	if !joined && settings.Bundles != nil && in.Path == home && home != fileutil.Stdin {
		if _, err := os.Stat(home); errors.Is(err, fs.ErrNotExist) {
			names := slices.Sorted(maps.Keys(includes.Bundles))
			return nil, fmt.Errorf("cannot read %s: there is no such file or bundle%s", home,
				cmp.Or(strutil.DidYouMean(filepath.Base(home), names), "; the bundles are "+textpos.Truncate(strings.Join(names, ", "))))
		}
	}
	var main *source.File
	var undecoded diag.List
	if joined {
		settings, _, err = r.Settings.ForBundle(b)
		if err == nil {
			main, undecoded, err = r.join(b, in, home)
		}
		if err != nil {
			return nil, err
		}
	}
	server, err := spec.NewServer(settings.Server(r.Profile, r.Capabilities))
	if err != nil {
		return nil, err
	}
	includes.Personal, includes.Global = settings.Personal, settings.Global
	if home != in.Path && inOtherCheckout(in.Path, home) { // which has the included scripts of its own time
		includes = &include.Resolver{Root: include.RootOf(in.Path, "")}
	}
	if main != nil {
		in = fileutil.Input{Path: b.Path}
	}
	join := func(path string) (*source.File, diag.List, error) {
		if main != nil && path == b.Path {
			return main, undecoded, nil
		}
		if included, ok := bundle.Named(settings, path); ok && includes.Bundles[included.Name] == path {
			return bundle.Read(included, r.partReader())
		}
		return nil, nil, nil
	}
	defer r.tellGuesses(includes, home)
	return interp.Loader{
		Server: server, Includes: includes, Parse: r.parse, Join: join, Limits: limits, StdinPath: r.Home, Contents: r.Contents,
	}.Load(in)
}

// tellGuesses reports the guessed includes. For an old copy of a filter, it skips the scripts beside the current one.
func (r Repository) tellGuesses(includes *include.Resolver, home string) {
	for _, guess := range includes.Guesses() {
		isAtHome := home == r.Home && fileutil.Resolve(filepath.Dir(guess.Path)) == fileutil.Resolve(filepath.Dir(home))
		if r.Guessed != nil && !isAtHome {
			r.Guessed(guess)
		}
	}
}

// join reads the bundle that home stands for. An old copy of a part takes that
// part's place. One of the whole bundle is a plain script, so there is no file.
func (r Repository) join(b bundle.Bundle, in fileutil.Input, home string) (*source.File, diag.List, error) {
	read := r.partReader()
	if home == in.Path {
		return bundle.Read(b, read)
	}
	if b.Index(fileutil.Resolve(home)) < 0 {
		return nil, nil, nil
	}
	if inOtherCheckout(in.Path, home) {
		return nil, nil, fmt.Errorf("%s is a part of the bundle %s, which the checkout of %s does not declare; copy %s there",
			home, b.Name, in.Path, config.FileName)
	}
	data, err := in.Read()
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read %s: %w", in.Name(), fileutil.Cause(err))
	}
	old, findings := r.decode(in.Name(), data)
	return bundle.Read(b, read.With(home, old, findings))
}

// partReader reads a part from Contents if it is there, and otherwise from the disk.
func (r Repository) partReader() bundle.Reader {
	disk := bundle.Disk(r.Settings.XML(), r.Encoding)
	if len(r.Contents) == 0 {
		return disk
	}
	return func(path string) (*source.File, diag.List, error) {
		real := fileutil.Resolve(path)
		data, given := r.Contents[real]
		if !given {
			return disk(path)
		}
		file, findings := r.decode(real, data)
		return file, findings, nil
	}
}

func (r Repository) parse(name string, data []byte) (*source.File, *sieve.Script, diag.List) {
	file, findings := r.decode(name, data)
	if findings != nil {
		return file, nil, findings
	}
	tree, findings := parse.Filter(r.Settings.XML(), file)
	return file, tree, findings
}

// inOtherCheckout reports whether path lies in a git checkout that home does not belong to.
func inOtherCheckout(path, home string) bool {
	root, ok := fileutil.RepositoryRoot(fileutil.Resolve(filepath.Dir(path)))
	homeRoot, _ := fileutil.RepositoryRoot(fileutil.Resolve(filepath.Dir(home)))
	return ok && path != fileutil.Stdin && root != homeRoot
}

func (r Repository) decode(name string, data []byte) (*source.File, diag.List) {
	return source.Decode(name, data, r.Encoding, r.Settings.XML().ToUTF8)
}
