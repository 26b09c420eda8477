package linter

// This file has the functions that only the language server needs.

import (
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// Surroundings are the settings, server and other scripts that a file is checked with.
type Surroundings struct {
	// Settings are the file's own.
	Settings config.Settings
	// Bundles holds the bundles that the file is a part of. If there are any, Server and Resolver belong to the first.
	Bundles  []bundle.Bundle
	Server   *spec.Server
	Resolver *include.Resolver
	// Script is the path from which the resolver looks: the file's, or that bundle's.
	Script string
}

// SurroundingsOf returns a file's surroundings, or an error if its settings cannot be used.
func (l *Linter) SurroundingsOf(file *source.File) (Surroundings, error) {
	t, err := l.newTarget(file.Name)
	if err != nil {
		return Surroundings{}, err
	}
	s := Surroundings{Settings: t.settings, Bundles: t.bundles(file)}
	if len(s.Bundles) > 0 {
		t.name = s.Bundles[0].Path
		t.settings, _, err = l.options.Settings.ForBundle(s.Bundles[0])
		if err != nil {
			return Surroundings{}, err
		}
		t.settings = t.settings.With(l.options.Overrides)
	}
	s.Server, err = l.server(t.settings)
	s.Resolver, s.Script = t.resolver(), t.name
	return s, err
}

// Header is [bundle.PartFinder.Header], for a linter that has settings.
func (l *Linter) Header(path, root string) string { return l.parts.Header(path, root) }

// RequireAdder returns a function that gives the edits with which the fix of missing-require
// adds capabilities to a Sieve file. The file may have syntax errors.
func RequireAdder(file *source.File, server *spec.Server) func(capabilities ...string) []textedit.Edit {
	script, _ := sieve.Parse(file.Name, file.Text)
	p := &pass{Program: sema.Check(file, script, server)}
	return func(capabilities ...string) []textedit.Edit { return addCapabilities(p, capabilities...) }
}
