package interp

import (
	"fmt"
	"slices"
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// A Loader reads filters.
type Loader struct {
	Server *spec.Server
	// Includes finds included scripts. If it is nil, there are none.
	Includes *include.Resolver
	// Parse decodes and parses a file. If it is nil, files are Sieve text.
	Parse func(name string, data []byte) (*source.File, *sieve.Script, diag.List)
	// Join, if set, is called first for each path. If the path stands for a joined script, it returns the text, with findings for any parts
	// that are not Sieve text. Otherwise it returns a nil file.
	Join   func(path string) (*source.File, diag.List, error)
	Limits Limits
	// Contents overrides the contents of files, by resolved path.
	Contents map[string][]byte
	// StdinPath, if set, is the path from which the includes of a script on standard input are resolved.
	StdinPath string
}

// Load reads and checks a filter in Sieve or XML. It returns an error only if a file cannot be read; other problems are in Findings.
func (l Loader) Load(in fileutil.Input) (*Filter, error) {
	loading := l.start()
	_, err := loading.read(in)
	return loading.Filter, err
}

// Compile is [Loader.Load] for a file that has been parsed without errors, and lies at path.
func (l Loader) Compile(path string, file *source.File, tree *sieve.Script) (*Filter, error) {
	loading := l.start()
	_, err := loading.add(path, file, tree, nil)
	return loading.Filter, err
}

func (l Loader) start() *loading {
	if l.Parse == nil {
		l.Parse = parseScript
	}
	l.Limits = l.Limits.or(limitsOf(l.Server))
	return &loading{Loader: l, Filter: &Filter{server: l.Server, included: map[*sema.Node]*Script{}}}
}

func parseScript(name string, data []byte) (*source.File, *sieve.Script, diag.List) {
	file, findings := source.Decode(name, data, nil, nil)
	if findings != nil {
		return file, nil, findings
	}
	tree, findings := sieve.Parse(name, file.Text)
	return file, tree, findings
}

type loading struct {
	Loader
	*Filter
	open    []*Script       // the chain of includes at hand
	skimmed map[string]bool // the paths already read, if this loading serves skim
}

func (l *loading) read(in fileutil.Input) (*Script, error) {
	if l.Join != nil {
		switch file, findings, err := l.Join(in.Path); {
		case err != nil:
			return nil, err
		case findings != nil:
			return l.add(in.Path, file, nil, findings)
		case file != nil:
			tree, findings := sieve.Parse(file.Name, file.Text)
			return l.add(in.Path, file, tree, relocate(file, findings))
		}
	}
	data, isGiven := l.Contents[fileutil.Resolve(in.Path)]
	var err error
	if !isGiven {
		data, err = in.Read()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", in.Name(), fileutil.Cause(err))
	}
	file, tree, findings := l.Parse(in.Name(), data)
	return l.add(in.Path, file, tree, findings)
}

// add checks a script, unless parsing it gave findings, and reads those that it includes.
func (l *loading) add(path string, file *source.File, tree *sieve.Script, findings diag.List) (s *Script, err error) {
	s = &Script{File: file, Path: fileutil.Resolve(path)}
	l.Scripts, l.Findings = append(l.Scripts, s), append(l.Findings, findings...)
	if findings != nil {
		return s, nil
	}
	s.Program = l.check(s.File, tree)
	l.open = append(l.open, s)
	from := path
	if from == fileutil.Stdin && l.StdinPath != "" {
		from = l.StdinPath
	}
	sema.Walk(s.Commands, func(n *sema.Node) {
		switch {
		case n.Spec == nil || n.Broken || err != nil:
		case n.Dead && n.Name == "include" && s.Used["ihave"]:
			put(&l.skipped, n, l.skim(from, n))
		case n.Dead:
		case n.Name == "include":
			err = l.include(from, Place{s, n})
		case l.Limits.loadError(n) != "":
			l.Findings = append(l.Findings, Place{s, n}.Finding(diag.Error, "server-limit", l.Limits.loadError(n)))
		}
	})
	l.open = l.open[:len(l.open)-1]
	return s, err
}

// check binds a script. If no server is named, a script with errors is still accepted if the fallback server would load it.
func (l *loading) check(file *source.File, tree *sieve.Script) *sema.Program {
	program := sema.Check(file, tree, l.server)
	if !slices.ContainsFunc(program.Problems, isError) {
		return program
	}
	if l.server.Name == "" && !l.server.HasCapabilityList() {
		if lax := sema.Check(file, tree, fallbackServer()); !slices.ContainsFunc(lax.Problems, isError) {
			return lax
		}
	}
	l.Findings = append(l.Findings,
		slices.DeleteFunc(relocate(file, program.Findings()), func(f diag.Finding) bool { return f.Severity != diag.Error })...)
	return program
}

var fallbackServer = sync.OnceValue(func() *spec.Server {
	server, _ := spec.NewServer(spec.FallbackProfile, nil)
	return server
})

// relocate moves the findings in a joined script into its parts.
func relocate(file *source.File, findings diag.List) diag.List {
	for i, f := range findings {
		findings[i] = file.RelocateWithLines(f)
	}
	return findings
}

func isError(p sema.Problem) bool { return p.Severity == diag.Error }

func (l *loading) include(from string, at Place) (err error) {
	refuse := func(format string, args ...any) {
		l.Findings = append(l.Findings, at.Finding(diag.Error, "include", fmt.Sprintf(format, args...)))
	}
	n := at.Node
	name := n.Params[0].Text()
	const advice = `name its folder under "include" in .sievexml.yaml`
	paths := l.candidates(from, n)
	if len(paths) > 1 {
		refuse("%q may be %s or %s; %s", textpos.Truncate(name), paths[0], paths[1], advice)
	} else if len(paths) == 0 && n.Tag("optional") == nil {
		refuse("there is no script %q; put it beside this one, or %s", textpos.Truncate(name), advice)
	}
	if len(paths) != 1 {
		return nil
	}
	l.GuessesGlobal = l.GuessesGlobal || n.Tag("global") != nil && l.Includes.Global == ""
	path := paths[0]
	real := fileutil.Resolve(path)
	switch known := slices.IndexFunc(l.Scripts, func(s *Script) bool { return s.Path == real }); {
	case known >= 0 && slices.Contains(l.open, l.Scripts[known]) && n.Tag("once") == nil:
		refuse("%q ends up including itself; add :once, or break the circle", textpos.Truncate(name))
	case known >= 0:
		l.included[n] = l.Scripts[known]
	case len(l.open) > l.Limits.IncludeDepth:
		refuse("includes are nested more than %d deep", l.Limits.IncludeDepth)
	case len(l.Scripts) > l.Limits.Includes:
		refuse("the filter includes more than %d scripts", l.Limits.Includes)
	default:
		l.included[n], err = l.read(fileutil.Input{Path: path})
	}
	return err
}

func (l *loading) candidates(from string, include *sema.Node) []string {
	if l.Includes == nil {
		return nil
	}
	return l.Includes.Candidates(from, include.Params[0].Text(), include.Tag("global") != nil)
}

// skim returns the texts of all scripts that an include reaches. It ignores their findings, since they may be written for another server.
func (l *loading) skim(from string, include *sema.Node) (texts []string) {
	skimmed := l.skimmed
	for _, path := range l.candidates(from, include) {
		if skimmed[path] {
			continue
		}
		put(&skimmed, path, true)
		other := l.start()
		other.skimmed = skimmed
		if _, err := other.read(fileutil.Input{Path: path}); err != nil {
			texts = append(texts, err.Error())
		}
		for _, script := range other.Scripts {
			texts = append(texts, script.File.Text)
			if script.Program != nil {
				sema.Walk(script.Commands, func(n *sema.Node) { texts = append(texts, other.skipped[n]...) })
			}
		}
	}
	return texts
}
