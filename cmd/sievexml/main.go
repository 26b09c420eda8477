// Command sievexml lints, formats, tests, compares, converts, imports and deploys
// Sieve mail filters. Run "sievexml help" for its commands.
package main

import (
	"os"

	"github.com/sievexml/sievexml/internal/cli"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// Our version, and its date for the man page.
const (
	version     = "0.1.0"
	versionDate = "2026-12-21"
)

func main() {
	console.HandleSignals()
	libxml.UsePool()
	os.Exit(cli.Run(cli.Release{Version: version, Date: versionDate}, os.Args, os.Stdout, os.Stderr))
}
