// Package listrun lists the filters of a repository with their parts and includes, for "sievexml list".
package listrun

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/text/termutil"
)

// An entry is one filter. docs/bundles.md describes the fields.
type entry struct {
	Path   string   `json:"path"`
	Files  []string `json:"files"`
	Loads  bool     `json:"loads"`
	Digest string   `json:"digest"`
}

// Run prints the list. A filter with errors is listed too, since it is for lint to report them.
func Run(c *console.Console, repository load.Repository, paths []string, asJSON bool) error {
	found := batch.Select(c, repository.Settings, paths, batch.Scripts, batch.XMLSieves)
	var inputs []fileutil.Input
	for _, b := range found.Bundles {
		inputs = append(inputs, fileutil.Input{Path: b.Path})
	}
	entries := []entry{}
	for _, in := range append(inputs, found.Files...) {
		filter, err := batch.Load(c, repository, in, interp.Limits{})
		if err != nil {
			batch.PrintLoadError(c, err)
			continue
		}
		entries = append(entries, describe(in.Name(), filter))
	}
	if asJSON {
		text, err := json.MarshalIndent(entries, "", "  ")
		c.Print(string(text) + "\n")
		return err
	}
	for _, e := range entries {
		c.Print(termutil.EscapeLine(e.Path) + "\n")
		for _, file := range e.Files {
			if file != e.Path {
				c.Print("  " + termutil.EscapeLine(file) + "\n")
			}
		}
	}
	return nil
}

func describe(path string, filter *interp.Filter) entry {
	e, hash := entry{Path: filepath.Clean(path), Loads: len(filter.Findings) == 0}, sha256.New()
	for _, script := range filter.Scripts {
		server := ""
		if script.Program != nil {
			server = script.Server.Name
		}
		_, _ = fmt.Fprintf(hash, "%s %t %d\n%s", server, e.Loads, len(script.File.Text), script.File.Text) // a hash takes all
		for _, part := range script.File.Files() {
			if name := filepath.Clean(part.Name); !slices.Contains(e.Files, name) {
				e.Files = append(e.Files, name)
			}
		}
	}
	e.Digest = hex.EncodeToString(hash.Sum(nil))
	return e
}
