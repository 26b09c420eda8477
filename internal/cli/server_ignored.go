package cli

// This file reports the filters that a push leaves out because the settings or .gitignore ignore them.

import (
	"path/filepath"
	"slices"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
)

// withSavedCopies replaces each folder of saved copies by the files in it, so that no .gitignore above hides one.
func withSavedCopies(paths []string) (all []string) {
	for _, path := range paths {
		var found []fileutil.Input
		if fileutil.IsFolder(path) && deploy.IsAmongCopies(path) {
			found = fileutil.Finder{Matches: parse.HasScriptExtension, NoGitignore: true}.Find([]string{path})
		}
		for _, in := range found {
			all = append(all, in.Path)
		}
		if found == nil {
			all = append(all, path)
		}
	}
	return all
}

// printIgnored names the filters that the given folders hold and that were left out: each
// that one of the scripts includes, and each that lies beside one and is only ignored by git.
func (s *remote) printIgnored(files serverFiles, scripts []*deploy.Script) {
	folders := slices.DeleteFunc(slices.Clone(files.paths), func(path string) bool { return !fileutil.IsFolder(path) })
	types := []batch.FileType{batch.Scripts, batch.XMLSieves, batch.Listed(files.settings), batch.Parts(files.settings)}
	isFilter := func(path string) bool {
		return slices.ContainsFunc(types, func(t batch.FileType) bool { return t.Matches(path) })
	}
	known := map[string]bool{} // by name and by real path
	for _, script := range scripts {
		known[script.Name], known[fileutil.Resolve(script.Path)] = true, true
	}
	for _, in := range (fileutil.Finder{Matches: isFilter, NoGitignore: true}).Find(folders) {
		settings, err := files.settings.For(in.Path)
		path, name := in.Path, batch.WithExtension(filepath.Base(in.Path), "")
		if bundles := bundle.Holding(settings, in.Path); bundles != nil {
			path, name = bundles[0].Path, bundles[0].Name
		}
		if err != nil || in.Err != nil || known[name] || known[fileutil.Resolve(path)] || isGlobal(files, path) {
			continue
		}
		known[fileutil.Resolve(path)] = true
		includer := slices.IndexFunc(scripts, func(script *deploy.Script) bool { return script.Includes(name) })
		isBeside := func(script *deploy.Script) bool { return filepath.Dir(script.Path) == filepath.Dir(path) }
		switch {
		case includer >= 0 && settings.Ignored:
			s.console.PrintMessage("sievexml: warning: %s includes %q, but %s is left out, since %s ignores it",
				scripts[includer].Source.Name, name, path, config.FileName)
		case includer >= 0:
			s.console.PrintMessage(
				"sievexml: warning: %s includes %q, but %s is left out, since .gitignore names it; to take it, give its path too",
				scripts[includer].Source.Name, name, path)
		case !settings.Ignored && slices.ContainsFunc(scripts, isBeside):
			s.console.PrintMessage("sievexml: %s is left out, since .gitignore names it; to take it, give its path too", path)
		}
	}
}
