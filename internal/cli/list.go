package cli

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/text/escape"
)

func listCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "list", Usage: "list the filters and bundles, with the files that each is made of", ArgsUsage: "[PATH...]",
		Description: "Without a path it lists those in the current folder.",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "format", Value: "text", Usage: "write the list as `FORMAT`: text, json"},
		}, loadFlags()...),
		Action: func(c *cli.Context) error { return listAction(s, c) },
	}
}

// A listEntry is one filter. docs/bundles.md describes the fields.
type listEntry struct {
	Path   string   `json:"path"`
	Files  []string `json:"files"`
	Loads  bool     `json:"loads"`
	Digest string   `json:"digest"`
}

// listAction lists a filter with errors too, since it is for lint to report them.
func listAction(s *console.Console, c *cli.Context) error {
	if err := checkTextOrJSON(c); err != nil {
		return err
	}
	repository, err := newRepository(c)
	if err != nil {
		return err
	}
	found := batch.Select(s, repository.Settings, pathsOr(c, "."), batch.Scripts, batch.XMLSieves)
	var inputs []fileutil.Input
	for _, b := range found.Bundles {
		inputs = append(inputs, fileutil.Input{Path: b.Path})
	}
	entries := []listEntry{}
	for _, in := range append(inputs, found.Files...) {
		filter, err := batch.Load(s, repository, in, interp.Limits{})
		if err != nil {
			batch.PrintLoadError(s, err)
			continue
		}
		entries = append(entries, newListEntry(in.Name(), filter))
	}
	if c.String("format") == "json" {
		text, err := json.MarshalIndent(entries, "", "  ")
		s.Print(string(text) + "\n")
		return err
	}
	for _, e := range entries {
		s.Print(escape.Line(e.Path) + "\n")
		for _, file := range e.Files {
			if file != e.Path {
				s.Print("  " + escape.Line(file) + "\n")
			}
		}
	}
	return nil
}

func newListEntry(path string, filter *interp.Filter) listEntry {
	e, hash := listEntry{Path: filepath.Clean(path), Loads: len(filter.Findings) == 0}, sha256.New()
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
