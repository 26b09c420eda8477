// Command sievexml lints, formats, tests, compares, converts, imports and deploys
// Sieve mail filters. Run "sievexml help" for its commands.
package main

import (
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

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
	s := console.New(os.Stdout, os.Stderr)
	app := newApp(s)
	args := flagsFirst(app.Commands, os.Args)
	for _, warning := range droppedValues(app.Commands, args) {
		s.PrintMessage("sievexml: warning: %s", warning)
	}
	if err := app.Run(args); err != nil {
		s.PrintError(err)
	}
	os.Exit(s.Finish())
}

func newApp(s *console.Console) *cli.App {
	app := &cli.App{
		Name:  "sievexml",
		Usage: "lint, format, test, compare, convert, import and deploy Sieve mail filters",
		Description: "A PATH is a file, a folder or - for standard input. The exit code is 0 when all is well,\n" +
			"1 for findings, a difference or an input that is not valid, and 2 for a wrong call or something\n" +
			"that cannot be read, written or reached.",
		Version: version,
		Commands: []*cli.Command{
			validateCommand(s), toSieveCommand(s), toXMLCommand(s), lintCommand(s), explainCommand(s), fmtCommand(s),
			transformCommand(s), runCommand(s), testCommand(s), diffCommand(s), listCommand(s), mailCommand(s), importCommand(s), serverCommand(s),
			lspCommand(s), generateCommand(s),
		},
		Writer:                    s.Stdout(), // so that a failed write of the help is noticed
		Action:                    requireSubcommand,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {},
		DisableSliceFlagSeparator: true,
	}
	cli.VersionPrinter = func(*cli.Context) {
		xml, xslt := libxml.Versions()
		s.Print(fmt.Sprintf("sievexml %s (libxml2 %s, libxslt %s)\n", version, xml, xslt))
	}
	setDefaults(app.Commands)
	return app
}

func setDefaults(commands []*cli.Command) {
	for _, command := range commands {
		command.OnUsageError = onUsageError
		command.HideHelpCommand = true // a file may be called "help"
		for _, flag := range command.Flags {
			if boolean, ok := flag.(*cli.BoolFlag); ok {
				boolean.DisableDefaultText = true
			}
		}
		setDefaults(command.Subcommands)
	}
}
