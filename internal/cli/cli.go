// Package cli is the command line. Each command has a file with its flags and its work, and
// further files with the same prefix if it is large.
package cli

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// A Release is the program's version, and its date for the man page.
type Release struct{ Version, Date string }

// Run runs a command line, whose first word is the program's name, and returns the exit code.
func Run(release Release, args []string, stdout, stderr io.Writer) int {
	s := console.New(stdout, stderr)
	app := newApp(s, release)
	args = flagsFirst(app.Commands, args)
	for _, warning := range droppedValues(app.Commands, args) {
		s.PrintMessage("sievexml: warning: %s", warning)
	}
	if err := app.Run(args); err != nil {
		s.PrintError(err)
	}
	return s.Finish()
}

func newApp(s *console.Console, release Release) *cli.App {
	app := &cli.App{
		Name:  "sievexml",
		Usage: "lint, format, test, compare, convert, import and deploy Sieve mail filters",
		Description: "A PATH is a file, a folder or - for standard input. The exit code is 0 when all is well,\n" +
			"1 for findings, a difference or an input that is not valid, and 2 for a wrong call or something\n" +
			"that cannot be read, written or reached.",
		Version: release.Version,
		Commands: []*cli.Command{
			validateCommand(s), toSieveCommand(s), toXMLCommand(s), lintCommand(s), explainCommand(s), fmtCommand(s),
			transformCommand(s), runCommand(s), testCommand(s), diffCommand(s), listCommand(s), mailCommand(s), importCommand(s),
			serverCommand(s), lspCommand(s), generateCommand(s, release),
		},
		Writer:                    s.Stdout(), // so that a failed write of the help is noticed
		Action:                    requireSubcommand,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {},
		DisableSliceFlagSeparator: true,
	}
	cli.VersionPrinter = func(*cli.Context) {
		xml, xslt := libxml.Versions()
		s.Print(fmt.Sprintf("sievexml %s (libxml2 %s, libxslt %s)\n", release.Version, xml, xslt))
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
