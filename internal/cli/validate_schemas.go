package cli

import (
	"slices"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/xml/userschema"
)

// userSchemas finds the user's schemas for each file: those given for all, and those of its settings.
type userSchemas struct {
	given      []string
	settings   *config.Finder
	cache      userschema.Cache
	printError func(error)
	byPath     map[string][]*userschema.Schema
	all        []*userschema.Schema
}

// newUserSchemas returns nil, having said why, if one of the schemas given cannot be used.
func newUserSchemas(s *console.Console, settings *config.Finder, given []string) *userSchemas {
	o := &userSchemas{
		given: given, settings: settings, printError: batch.SettingsErrorPrinter(s), byPath: map[string][]*userschema.Schema{},
	}
	if _, err := o.cache.Load(given); err != nil {
		batch.PrintLoadError(s, err)
		return nil
	}
	return o
}

// applyTo reports whether a schema applies to a file, or may apply because its settings cannot be read.
func (o *userSchemas) applyTo(path string) bool {
	settings, err := o.settings.For(path)
	return err != nil || len(o.given) > 0 || len(settings.Schemas) > 0 && !settings.Ignored
}

// load puts a file's schemas in byPath, and reports whether that worked.
func (o *userSchemas) load(path string) bool {
	settings, err := o.settings.For(path)
	if settings.Ignored {
		settings.Schemas = nil
	}
	if err == nil && len(o.given)+len(settings.Schemas) > 0 {
		o.byPath[path], err = o.cache.Load(slices.Concat(o.given, settings.Schemas))
	}
	o.printError(err)
	for _, schema := range o.byPath[path] {
		if !slices.Contains(o.all, schema) {
			o.all = append(o.all, schema)
		}
	}
	return err == nil
}

func (o *userSchemas) warnOfUnused(s *console.Console) {
	for _, schema := range o.all {
		if !schema.Matched() {
			s.PrintMessage("sievexml: warning: %s checked nothing: no file has %s", schema.Name, schema.AppliesTo)
		}
	}
}
