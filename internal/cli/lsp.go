package cli

import (
	"os"
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/lsp"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

func lspCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "lsp", Usage: "serve an editor with findings, fixes, completion and formatting",
		Description: "An editor starts this command, and speaks the Language Server Protocol with it on standard\n" +
			"input and output. Settings come from the nearest .sievexml.yaml. No file is written.",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "stdio", Usage: "has no effect; some editors pass it"},
		},
		Action: func(c *cli.Context) error {
			if c.NArg() > 0 {
				return usageError(c, "lsp takes no paths; the editor sends the files")
			}
			if console.IsTerminal(os.Stdin) {
				s.PrintMessage("sievexml: waiting for an editor's messages; " +
					"the manual's page on editors has the set-up, and Ctrl-D ends this")
			}
			libxml.AvoidPool()
			runtime.LockOSThread() // malloc keeps an arena for each thread that has parsed
			if err := lsp.Serve(os.Stdin, os.Stdout, os.Stderr, c.App.Version); err != nil {
				s.PrintMessage("sievexml: %v", err)
				s.Fail(console.ExitFindings) // the protocol asks for 1
			}
			return nil
		},
	}
}
