// Package batch takes a command through its inputs: it finds the files or messages,
// reads them, works on them in parallel, and writes the results in order.
package batch

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
)

// Find lists the inputs that paths stand for. Skip may be nil. If the types include [Scripts], it names the
// files that look like a script and were not taken. Finding nothing is an error only if there are such files,
// since a CI job calls test and validate in repositories that have nothing for them.
func Find(c *console.Console, paths []string, skip func(path string) bool, types ...FileType) []fileutil.Input {
	wantsScripts := slices.ContainsFunc(types, func(t FileType) bool { return t.Name == Scripts.Name })
	var passedOver []string
	matches := func(path string) bool {
		taken := slices.ContainsFunc(types, func(t FileType) bool { return t.Matches(path) })
		if !taken && wantsScripts && looksLikeScript(path) {
			passedOver = append(passedOver, path)
		}
		return taken
	}
	inputs := fileutil.Finder{Matches: matches, Skip: skip}.Find(paths)
	printPassedOver(c, passedOver, inputs)
	if len(inputs) == 0 && c.ExitCode() < console.ExitError { // otherwise wrong settings, already reported, hide them
		var names []string
		for _, t := range types {
			if t.Name != "" {
				names = append(names, t.Name)
			}
		}
		c.PrintMessage("sievexml: no files found in %s (looked for: %s; ignored paths are left out)",
			strings.Join(paths, ", "), strings.Join(names, "; "))
		if len(passedOver) > 0 {
			c.Fail(console.ExitError)
		}
	}
	return inputs
}

// FindSome is [Find] for a command to which finding nothing is an error, unless skip leaves
// out the very paths given, as when a hook passes on the ignored files of a commit.
func FindSome(c *console.Console, paths []string, skip func(path string) bool, types ...FileType) []fileutil.Input {
	inputs := Find(c, paths, skip, types...)
	if len(inputs) == 0 && (skip == nil || slices.ContainsFunc(paths, func(path string) bool { return !skip(path) })) {
		c.Fail(console.ExitError)
	}
	return inputs
}

// printPassedOver names some of the files that look like Sieve, but for those that are inputs under another name.
func printPassedOver(c *console.Console, paths []string, inputs []fileutil.Input) {
	if len(paths) == 0 {
		return
	}
	taken := map[string]bool{}
	for _, in := range inputs {
		taken[fileutil.Resolve(in.Path)] = true
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return taken[fileutil.Resolve(path)] })
	if len(paths) == 0 {
		return
	}
	const mostNamed = 10
	list := strings.Join(paths[:min(len(paths), mostNamed)], ", ")
	if len(paths) > mostNamed {
		list += fmt.Sprintf(" and %d more", len(paths)-mostNamed)
	}
	c.PrintMessage(`sievexml: skipped %s with what looks like Sieve: %s; list such files under "files" in %s, or under "ignore"`,
		report.Count(len(paths), "file"), list, config.FileName)
}

// SkipIgnored returns a skip function for [Find] that leaves out the paths which the
// settings ignore. It also leaves out those whose settings are wrong, and reports that once.
func SkipIgnored(c *console.Console, finder *config.Finder) func(path string) bool {
	printOnce := SettingsErrorPrinter(c)
	return func(path string) bool {
		settings, err := finder.For(path)
		printOnce(err)
		return err != nil || settings.Ignored
	}
}

// SettingsErrorPrinter returns a function that prints each error once, and says that files are left out for it.
func SettingsErrorPrinter(c *console.Console) func(error) {
	printed := map[error]bool{}
	return func(err error) {
		if err != nil && !printed[err] {
			printed[err] = true
			PrintLoadError(c, err)
			c.PrintMessage("sievexml: the files under these settings are left out until that is fixed")
		}
	}
}

// PrintLoadError prints an error, as findings if it is about what a settings file says.
func PrintLoadError(c *console.Console, err error) {
	if invalid, ok := errors.AsType[*parse.Error](err); ok {
		c.PrintFindings(report.Unit{Findings: invalid.Findings, Source: sourcesFromDisk()})
		c.Fail(console.ExitError)
	} else {
		c.PrintError(err)
	}
}
