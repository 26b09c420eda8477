package linter

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
)

var includeCycle = &rule{
	Rule: Rule{
		Name: "include-cycle", Severity: diag.Warning,
		Summary: "A script includes itself, directly or through others.",
		Details: "The server fails when it comes to the second inclusion, unless that says `:once` (RFC 6609 §3.2). " +
			"The examples are a file called main.sieve.",
		Bad:  "require \"include\";\ninclude \"main\";\n",
		Good: "require \"include\";\ninclude :once \"main\";\n",
	},
	run: func(p *pass) {
		var search *cycleSearch
		p.eachInclude(func(n *sema.Node, resolver *include.Resolver, name string, global bool) {
			path, ok := resolver.Find(p.target.name, name, global)
			if !ok || n.Tag("once") != nil {
				return
			}
			if search == nil {
				search = &cycleSearch{target: p.target, start: fileutil.Resolve(p.target.name), paths: map[string][]string{}}
			}
			if names := search.pathToStart(fileutil.Resolve(path)); names != nil {
				p.report(n.Params[0][0].Span, "this leads back here (%s → %s); remove one include, or give it :once",
					filepath.Base(search.start), strings.Join(names, " → "))
			}
		})
	},
}

// A cycleSearch looks for paths from other scripts back to one.
type cycleSearch struct {
	target *target
	start  string
	paths  map[string][]string // nil for a script that has no path, or is being searched
}

// pathToStart returns the names along a path, shortened if it is long, or nil.
func (s *cycleSearch) pathToStart(from string) []string {
	if from == s.start {
		return []string{filepath.Base(from)}
	}
	if names, seen := s.paths[from]; seen {
		return names
	}
	s.paths[from] = nil
	for _, next := range s.target.linter.includesOf(from) {
		if names := s.pathToStart(next); names != nil {
			if len(names) > 5 {
				names = slices.Concat(names[:3], []string{"…"}, names[len(names)-1:])
			}
			s.paths[from] = append([]string{filepath.Base(from)}, names...)
			break
		}
	}
	return s.paths[from]
}

// includesOf returns the real paths of the scripts that a file includes without :once. Read errors are ignored here, since they are
// reported when that file is checked.
func (l *Linter) includesOf(path string) (paths []string) {
	if known, ok := l.includes.Load(path); ok {
		return known.([]string)
	}
	defer func() { l.includes.Store(path, paths) }()
	t, err := l.newTarget(path)
	if err != nil {
		return nil
	}
	file := t.readIncluded()
	if file == nil {
		return nil
	}
	if parsed := t.linter.parseFilter(file); parsed.script != nil {
		t.newPass(parsed).eachInclude(func(n *sema.Node, resolver *include.Resolver, name string, global bool) {
			if found, ok := resolver.Find(path, name, global); ok && n.Tag("once") == nil {
				paths = append(paths, fileutil.Resolve(found))
			}
		})
	}
	return paths
}
