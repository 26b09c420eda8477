package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// serverFiles says which filters a command takes.
type serverFiles struct {
	paths    []string
	settings *config.Finder
	encoding encoding.Encoding
	// name, if set, is the only filter's name on the server.
	name string
}

func (s *remote) filesFrom(c *cli.Context) (serverFiles, error) {
	fallback, err := fallbackEncoding(c)
	return serverFiles{paths: pathsOr(c, "."), settings: s.settings, encoding: fallback, name: c.String("name")}, err
}

// readScripts returns the filters as a server is to get them. It hands the reporter
// the findings of any that cannot be converted; complete says that none is left out.
func (s *remote) readScripts(files serverFiles, reporter *console.Reporter) (scripts []*deploy.Script, complete bool, err error) {
	files.paths = withSavedCopies(files.paths)
	found, complete := batch.ReadScripts(s.console, files.settings, files.paths, files.encoding)
	for _, path := range files.paths {
		if settings, _ := files.settings.For(path); settings.Ignored && len(found) > 0 {
			s.console.PrintMessage("sievexml: %s is left out, since %s ignores it", path, config.FileName)
		}
	}
	found = slices.DeleteFunc(found, func(f batch.Script) bool {
		global := isGlobal(files, f.Path)
		if global {
			s.console.PrintMessage("sievexml: %s is left out, since it is a global script and not the user's", f.Path)
		}
		return global
	})
	switch {
	case len(found) == 0 && s.console.ExitCode() == console.ExitOK:
		return nil, false, errors.New("there is no filter to work on")
	case files.name != "" && len(found) > 1:
		return nil, false, fmt.Errorf("--name is for one filter, and there are %d", len(found))
	}
	for _, f := range found {
		if files.name != "" {
			f.Name = files.name
		}
		script, findings := deploy.NewScript(f.Name, f.Path, f.File)
		unit := report.Unit{File: f.File.Name, Findings: findings, Failed: script == nil, Source: sourceOf(f.File)}
		if script == nil {
			reporter.Add(unit)
			complete = false
			continue
		}
		s.console.PrintFindings(unit)
		scripts = append(scripts, script)
	}
	if complete {
		s.printIgnored(files, scripts)
	}
	return scripts, complete, nil
}

// isGlobal reports a file that was only found in a folder, and lies in the one for "include :global".
func isGlobal(files serverFiles, path string) bool {
	settings, _ := files.settings.For(path) // reading the file has reported the error
	folder := fileutil.Resolve(filepath.Dir(path))
	if settings.Global == "" || settings.Global == settings.Personal || folder != fileutil.Resolve(settings.Global) {
		return false
	}
	return !slices.ContainsFunc(files.paths, func(named string) bool { return fileutil.Within(folder, fileutil.Resolve(named)) })
}

// readNamedScripts is readScripts for a command that needs all of them, each under a name of its own. It returns all or none.
func (s *remote) readNamedScripts(files serverFiles) ([]*deploy.Script, error) {
	if files.name == "" && slices.Contains(files.paths, fileutil.Stdin) {
		return nil, errors.New("standard input has no name; give the script's with --name")
	}
	scripts, complete, err := s.readScripts(files, s.console.NewStderrReporter())
	if !complete {
		return nil, err
	}
	paths := map[string]string{}
	for _, script := range scripts {
		if err := managesieve.CheckName(script.Name); err != nil {
			return nil, fmt.Errorf("%s: %q cannot be a script's name, since %w; rename the file, or give --name",
				script.Source.Name, script.Name, err)
		}
		if other, taken := paths[script.Name]; taken {
			return nil, fmt.Errorf("both %s and %s would be %q on the server; name only one, or rename one",
				other, script.Source.Name, script.Name)
		}
		paths[script.Name] = script.Source.Name
	}
	return scripts, nil
}

// sourceOf returns a [report.Unit.Source] for a file and its parts.
func sourceOf(file *source.File) func(string) *textpos.File {
	return func(name string) *textpos.File {
		for _, part := range file.Files() {
			if part.Name == name {
				return part.File
			}
		}
		return nil
	}
}
