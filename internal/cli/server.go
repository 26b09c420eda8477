package cli

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
)

func serverCommand(s *console.Console) *cli.Command {
	command := &cli.Command{
		Name: "server", Usage: "check, fetch and deploy filters on a ManageSieve server", Description: passwordHelp,
		Action: func(c *cli.Context) error {
			if isURL(c.Args().First()) {
				return usageError(c, urlWithoutFlag)
			}
			return requireSubcommand(c)
		},
	}
	add := func(sub *cli.Command, action func(*remote, *cli.Context) error) {
		sub.Flags = append(sub.Flags, connectionFlags()...)
		sub.Action = func(c *cli.Context) error {
			if slices.ContainsFunc(c.Args().Slice(), isURL) {
				return usageError(c, urlWithoutFlag)
			}
			if c.Args().Present() && sub.ArgsUsage == "" {
				return usageError(c, "%s takes no arguments; name the server with --url", sub.Name)
			}
			server, err := newServer(s, c)
			if err != nil {
				return err
			}
			return action(server, c)
		}
		command.Subcommands = append(command.Subcommands, sub)
	}
	add(&cli.Command{
		Name: "capabilities", Usage: "show what the server offers, in the form of .sievexml.yaml", Flags: []cli.Flag{textOrJSONFlag()},
	}, (*remote).capabilities)
	add(&cli.Command{
		Name: "list", Usage: "list the scripts, and show which is active", Flags: []cli.Flag{textOrJSONFlag()},
	}, (*remote).list)
	add(&cli.Command{
		Name: "check", Usage: "lint filters for this server, and get its own verdict; nothing is stored", ArgsUsage: "[PATH...]",
		Description: "Without a path it checks the current folder.",
		Flags:       append(checkFlags("warning", "error, warning, note or never"), formatFlag(), scriptNameFlag(), encodingFlag()),
	}, (*remote).check)
	add(&cli.Command{
		Name: "pull", Usage: "fetch scripts, byte for byte", ArgsUsage: "[NAME...]",
		Description: "Without a name it fetches all. Without -o it writes one script to standard output.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true, Usage: "write NAME.sieve into the folder `DIR`"},
			&cli.StringFlag{Name: "to", Value: "sieve", Usage: "write them as `FORMAT`: sieve or xml"},
			&cli.BoolFlag{Name: "force", Usage: "replace a file that differs"},
		},
	}, (*remote).pull)
	add(&cli.Command{
		Name: "push", Usage: "check filters, then store all of them or none", ArgsUsage: "PATH...",
		Description: "A script's name is its file's without the suffix. XML is converted, and bundles are joined.\n" +
			"A script that is replaced is first saved under $XDG_STATE_HOME. If one was changed on the server\n" +
			"since the last pull or push, nothing is stored.",
		Flags: append([]cli.Flag{
			&cli.BoolFlag{Name: "activate", Usage: "make active the one script that none of the others includes"},
			&cli.StringFlag{Name: "active", Usage: "make the script `NAME` active"},
			&cli.BoolFlag{Name: "dry-run", Usage: "show the text and behaviour that would change, and change nothing"},
			&cli.BoolFlag{Name: "force", Usage: "let a script without rules replace one that has some"},
			&cli.BoolFlag{Name: "overwrite", Usage: "go on even if that undoes a change made on the server"},
			&cli.StringFlag{Name: "base", TakesFile: true, Usage: "expect the server to have the filters of the earlier checkout `DIR`"},
			scriptNameFlag(), encodingFlag(),
		}, checkFlags("error", "error, warning or note")...),
	}, (*remote).push)
	add(&cli.Command{
		Name: "diff", Usage: "show how the server differs from the files, and whether any mail moves", ArgsUsage: "[PATH...]",
		Description: "Without a path it takes the current folder. It exits with 1 for a difference.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "active", Usage: "count it as a difference unless the script `NAME` is active"},
			scriptNameFlag(), encodingFlag(),
		},
	}, (*remote).diff)
	add(&cli.Command{
		Name: "activate", Usage: "choose the script that filters mail", ArgsUsage: "NAME",
		Flags: []cli.Flag{&cli.BoolFlag{Name: "none", Usage: "leave no script active"}},
	}, (*remote).activate)
	add(&cli.Command{
		Name: "delete", Usage: "save a copy of scripts, and remove them", ArgsUsage: "NAME...",
		Flags: []cli.Flag{&cli.BoolFlag{Name: "force", Usage: "delete a script even if the active one includes it"}},
	}, (*remote).delete)
	return command
}
