package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/text/source"
)

// eachInclude calls visit for each include that can run, if the script is a file in a repository
// or the options name the folder to look in.
func (p *pass) eachInclude(visit func(n *sema.Node, resolver *include.Resolver, name string, global bool)) {
	overrides, inRepository := &p.target.linter.options.Overrides, p.target.inRepository()
	if !inRepository && overrides.Personal == "" && overrides.Global == "" {
		return
	}
	if !p.Used["include"] || slices.Contains(p.Server.Lacks, "include") {
		return
	}
	resolver := p.target.resolver()
	sema.Walk(p.Commands, func(n *sema.Node) {
		if n.Name == "include" && isResolved(n) && !n.Dead {
			name, global := n.Params[0].Text(), n.Tag("global") != nil
			if sema.IsFileName(name) && p.isConstant(name) && (inRepository || resolver.Folder(global) != "") {
				visit(n, resolver, name, global)
			}
		}
	})
}

// resolver returns the resolver for the target's include commands.
func (t *target) resolver() *include.Resolver {
	root, settings := "", &t.settings
	var listed func(string) bool
	if t.inRepository() {
		root, listed = include.RootOf(t.name, settings.Root), t.linter.options.Settings.Lists
	}
	resolver, _ := t.linter.resolvers.LoadOrStore([4]string{root, settings.Root, settings.Personal, settings.Global},
		&include.Resolver{
			Root: root, Personal: settings.Personal, Global: settings.Global,
			Bundles: bundle.Paths(*settings, settings.Root), Listed: listed,
		})
	return resolver.(*include.Resolver)
}

// GuessedIncludes returns the included scripts that the checks so far have taken on a guess, in a stable order.
func (l *Linter) GuessedIncludes() (guesses []include.Guess) {
	for _, resolver := range l.resolvers.Range {
		guesses = append(guesses, resolver.(*include.Resolver).Guesses()...)
	}
	slices.SortFunc(guesses, func(a, b include.Guess) int { return strings.Compare(a.String(), b.String()) })
	return slices.Compact(guesses)
}

// readIncluded returns the text of an included script, which may be a bundle, or nil.
func (t *target) readIncluded() *source.File {
	read := t.linter.options.Read
	if b, ok := bundle.Named(t.settings, t.name); ok {
		read = func(string) (*source.File, diag.List, error) { return bundle.Read(b, t.linter.options.Read) }
	}
	file, findings, err := read(t.name)
	if err != nil || findings != nil {
		return nil
	}
	return file
}
