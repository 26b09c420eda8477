// Package linter is the engine and the rules behind the lint command and package lint.
//
// A file is parsed, bound to the language by package sema, and shown to each rule.
// To add a rule, write a rule_NAME.go and put its variable in the list in rules.go.
package linter

import (
	"path/filepath"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
)

// Options say what a [Linter] checks for. The zero value allows every known extension.
type Options struct {
	// Profile and Capabilities, unless "" and nil, outrank those of the settings.
	Profile      string
	Capabilities []string
	// Settings finds the settings of each file, and says that the files' names are paths.
	// See [NewSettingsFinder]. If it is nil, the linter touches no file but those that Overrides names.
	Settings *config.Finder
	// Overrides holds levels, policies, schemas and include folders that outrank those of the settings.
	Overrides config.Settings
	// Read reads included scripts and the parts of bundles. If it is nil, they come from the disk.
	Read bundle.Reader
	// XML reads XML, and runs policies and schemas. If it is nil, each of those is an error.
	XML parse.XMLSupport
}

// A Linter checks files. It is safe for concurrent use. It reads each included
// script and schema once, so make a new one when those have changed.
type Linter struct {
	options     Options
	servers     sync.Map // of *spec.Server, by profile and capabilities
	resolvers   sync.Map // of *include.Resolver, by its folders
	includes    sync.Map // of []string: what each file includes
	parts       bundle.PartFinder
	loadSchemas func(paths []string) (parse.Schemas, error)
}

// NewSettingsFinder returns a finder that knows the names of the rules and profiles.
func NewSettingsFinder(xml parse.XMLSupport) *config.Finder {
	return config.NewFinder(xml, RuleNames(), spec.Profiles())
}

// New returns a linter, or an error if there is no such profile or a schema of the overrides cannot be used.
func New(options Options) (*Linter, error) {
	if _, err := spec.NewServer(options.Profile, nil); err != nil {
		return nil, err
	}
	if options.XML == nil {
		options.XML = parse.NoXML
	}
	if options.Read == nil {
		options.Read = bundle.Disk(options.XML, nil)
	}
	l := &Linter{options: options, parts: bundle.PartFinder{Settings: options.Settings}, loadSchemas: options.XML.SchemaLoader()}
	if _, err := l.loadSchemas(options.Overrides.Schemas); err != nil {
		return nil, err
	}
	return l, nil
}

// Check checks a file that was decoded without errors. There is an error only
// if its settings, a schema that they name, or another part of its bundle cannot be used.
//
// A part of a bundle is checked in the joined script, with the other parts as [Options.Read] gives them.
// The result has the findings in this part; [Linter.CheckBundles] gives those of all.
func (l *Linter) Check(file *source.File) (Result, error) {
	t, err := l.newTargetWithSchemas(file.Name)
	if err != nil {
		return Result{File: file}, err
	}
	if bundles := t.bundles(file); bundles != nil {
		return l.checkPart(file, bundles, false)
	}
	if l.isMail(file) {
		return t.checkMail(file), nil
	}
	a := t.analyze(l.parseFilter(file))
	result := t.result(a)
	if t.inRepository() && a.pass != nil && a.pass.mayBePart() {
		header := l.parts.Header(t.name, t.settings.Root)
		if header != "" && l.parts.Likely(header) {
			result.Header = header
		}
		folder := fileutil.Resolve(filepath.Dir(t.name))
		if header == "" && !a.pass.Server.EmbedsScript && l.parts.LacksHeader(folder) {
			result.FolderOfParts = folder
		}
	}
	return result, nil
}

// FixAndCheck makes the safe fixes in a Sieve file, and checks what comes of it. It writes nothing.
// It also fails if the file's encoding cannot hold the new text; the result is then that of [Linter.Check].
func (l *Linter) FixAndCheck(file *source.File) (Result, error) {
	if file.XML || l.isMail(file) {
		return l.Check(file)
	}
	t, err := l.newTargetWithSchemas(file.Name)
	if err != nil {
		return Result{File: file}, err
	}
	if bundles := t.bundles(file); bundles != nil {
		return l.checkPart(file, bundles, true)
	}
	last, fixes, err := t.fix(file)
	result := t.result(last)
	result.Fixes = fixes
	return result, err
}

// Fix is [Linter.FixAndCheck] for a caller that wants no findings.
func (l *Linter) Fix(file *source.File) (Result, error) {
	t, err := l.newTarget(file.Name)
	if err != nil || file.XML {
		return Result{File: file}, err
	}
	if bundles := t.bundles(file); bundles != nil {
		return l.checkPart(file, bundles, true)
	}
	last, fixes, err := t.fix(file)
	return Result{File: last.file, Fixes: fixes}, err
}

// SettingsError returns the error that [Linter.Check] would, for a file that could not be decoded.
func (l *Linter) SettingsError(name string) error {
	_, err := l.newTargetWithSchemas(name)
	return err
}

// A target is a file's name with the settings that apply to it.
type target struct {
	linter   *Linter
	name     string
	settings config.Settings
	server   *spec.Server
	schemas  parse.Schemas // nil unless they were asked for
	joined   *joined       // nil unless the target is a bundle
}

// bundles returns the bundles that a file is a part of. It returns none for a joined script.
func (t *target) bundles(file *source.File) []bundle.Bundle {
	if !t.inRepository() || file.Parts != nil {
		return nil
	}
	return bundle.Holding(t.settings, t.name)
}

func (l *Linter) newTarget(name string) (t *target, err error) {
	t = &target{linter: l, name: name}
	if l.options.Settings != nil {
		t.settings, err = l.options.Settings.For(name)
		if err != nil {
			return nil, err
		}
	}
	t.settings = t.settings.With(l.options.Overrides)
	t.server, err = l.server(t.settings)
	return t, err
}

func (l *Linter) newTargetWithSchemas(name string) (*target, error) {
	t, err := l.newTarget(name)
	if err != nil {
		return nil, err
	}
	t.schemas, err = l.loadSchemas(t.settings.Schemas)
	return t, err
}

// inRepository reports whether the target's name is a path, so that the files around it may be read.
func (t *target) inRepository() bool {
	return t.linter.options.Settings != nil && t.name != (fileutil.Input{Path: fileutil.Stdin}).Name()
}

func (l *Linter) server(settings config.Settings) (*spec.Server, error) {
	profile, capabilities := settings.Server(l.options.Profile, l.options.Capabilities)
	key := profile
	if capabilities != nil {
		key += ":" + strings.Join(capabilities, " ")
	}
	if server, ok := l.servers.Load(key); ok {
		return server.(*spec.Server), nil
	}
	server, err := spec.NewServer(profile, capabilities)
	if err == nil {
		l.servers.Store(key, server)
	}
	return server, err
}
