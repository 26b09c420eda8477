package deploy

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/solver"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

// A Comparer finds out how a plan changes the treatment of mail. Before the plan, an include resolves to the server's script. After it, an
// include resolves to the plan's script if there is one, and otherwise to the server's.
type Comparer struct {
	Plan   *Plan
	Server managesieve.Capabilities
	// Root and Global are those of an [include.Resolver]. ManageSieve cannot
	// fetch a global script, so the repository's stands in for it on both sides.
	Root, Global string
	// Guessed, unless nil, is called for each global script whose file was guessed.
	Guessed func(include.Guess)
}

// Compare compares the script named before, as it is now, with the script named after, as the plan leaves it. The name "" means no script,
// which keeps all mail.
func (c Comparer) Compare(before, after string) (*solver.Comparison, error) {
	oldFilter, err := c.load(before, nil)
	if err != nil {
		return nil, err
	}
	newFilter, err := c.load(after, c.Plan.Changes)
	if err != nil {
		return nil, err
	}
	return solver.Diff(oldFilter, newFilter, 0), nil
}

// load reads a filter from the server's scripts, with some changes made to them.
func (c Comparer) load(name string, changes []*Script) (*interp.Filter, error) {
	// The loader identifies scripts by path, so each script's label serves as its path.
	paths, files, contents := map[string]string{}, map[string]*source.File{}, map[string][]byte{}
	add := func(name string, file *source.File) {
		paths[name], files[Label(name)], contents[fileutil.Resolve(Label(name))] = Label(name), file, file.Saved
	}
	add("", source.FromText("no script", ""))
	for name, stored := range c.Plan.Before.Scripts {
		add(name, source.FromText(Label(name), Normalize(stored.Text)))
	}
	for _, s := range changes {
		add(s.Name, s.Source)
	}
	for name := range maps.Clone(paths) {
		for _, in := range slices.Concat(c.Plan.includesOf(name), c.Plan.Before.includesOf(name)) {
			if path, ok := paths[in.name]; ok {
				paths[in.written] = path
			}
		}
	}
	if files[Label(name)] == nil {
		return nil, fmt.Errorf("there is no script %q", name)
	}
	server, err := spec.NewServer(c.Server.Profile().Name, Extensions(c.Server))
	if err != nil {
		return nil, err
	}
	includes := &include.Resolver{Stored: paths, Root: c.Root, Global: c.Global}
	filter, err := interp.Loader{
		Server: server, Includes: includes, Contents: contents,
		Join: func(path string) (*source.File, diag.List, error) {
			if file := files[path]; file != nil && file.Parts != nil {
				return file, nil, nil
			}
			return nil, nil, nil
		},
		Parse: func(path string, data []byte) (file *source.File, tree *sieve.Script, findings diag.List) {
			file = files[path]
			if file == nil { // a global script
				file, findings = xmldoc.Decode(path, data, nil)
			}
			if findings == nil {
				tree, findings = parse.Filter(xmlsupport.Libxml, file)
			}
			return file, tree, findings
		},
	}.Load(fileutil.Input{Path: Label(name)})
	for _, guess := range includes.Guesses() {
		if c.Guessed != nil {
			c.Guessed(guess)
		}
	}
	if err == nil && len(filter.Findings) > 0 {
		err = errors.New(filter.Findings[0].String())
	}
	return filter, err
}
