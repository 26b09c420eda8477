package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/serverrun"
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
	add := func(sub *cli.Command, action func(*cli.Context, *serverrun.Server) error) {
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
			return action(c, server)
		}
		command.Subcommands = append(command.Subcommands, sub)
	}
	add(&cli.Command{
		Name: "capabilities", Usage: "show what the server offers, in the form of .sievexml.yaml", Flags: []cli.Flag{textOrJSONFlag()},
	}, func(c *cli.Context, server *serverrun.Server) error { return withFormat(c, server.Capabilities) })
	add(&cli.Command{
		Name: "list", Usage: "list the scripts, and show which is active", Flags: []cli.Flag{textOrJSONFlag()},
	}, func(c *cli.Context, server *serverrun.Server) error { return withFormat(c, server.List) })
	add(&cli.Command{
		Name: "check", Usage: "lint filters for this server, and get its own verdict; nothing is stored", ArgsUsage: "[PATH...]",
		Description: "Without a path it checks the current folder.",
		Flags:       append(checkFlags("warning", "error, warning, note or never"), formatFlag(), scriptNameFlag(), encodingFlag()),
	}, func(c *cli.Context, server *serverrun.Server) error { return serverCheckAction(s, c, server) })
	add(&cli.Command{
		Name: "pull", Usage: "fetch scripts, byte for byte", ArgsUsage: "[NAME...]",
		Description: "Without a name it fetches all. Without -o it writes one script to standard output.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true, Usage: "write NAME.sieve into the folder `DIR`"},
			&cli.StringFlag{Name: "to", Value: "sieve", Usage: "write them as `FORMAT`: sieve or xml"},
			&cli.BoolFlag{Name: "force", Usage: "replace a file that differs"},
		},
	}, serverPullAction)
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
	}, serverPushAction)
	add(&cli.Command{
		Name: "diff", Usage: "show how the server differs from the files, and whether any mail moves", ArgsUsage: "[PATH...]",
		Description: "Without a path it takes the current folder. It exits with 1 for a difference.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "active", Usage: "count it as a difference unless the script `NAME` is active"}, scriptNameFlag(), encodingFlag(),
		},
	}, serverDiffAction)
	add(&cli.Command{
		Name: "activate", Usage: "choose the script that filters mail", ArgsUsage: "NAME",
		Flags: []cli.Flag{&cli.BoolFlag{Name: "none", Usage: "leave no script active"}},
	}, serverActivateAction)
	add(&cli.Command{
		Name: "delete", Usage: "save a copy of scripts, and remove them", ArgsUsage: "NAME...",
		Flags: []cli.Flag{&cli.BoolFlag{Name: "force", Usage: "delete a script even if the active one includes it"}},
	}, serverDeleteAction)
	return command
}

func withFormat(c *cli.Context, print func(asJSON bool) error) error {
	if err := checkTextOrJSON(c); err != nil {
		return err
	}
	return print(c.String("format") == "json")
}

func serverCheckAction(s *console.Console, c *cli.Context, server *serverrun.Server) error {
	files, err := serverFiles(c)
	if err != nil {
		return err
	}
	failOn, known := failingSeverities[c.String("fail-on")]
	if !known {
		return usageError(c, "--fail-on takes error, warning, note or never")
	}
	reporter, err := newReporter(s, c, func(name string) string { return ruleNamed(name).Summary })
	if err != nil {
		return err
	}
	server.Check(files, serverrun.Checks{FailOn: failOn, NoLint: c.Bool("no-lint")}, reporter)
	if reporter.Units > 0 {
		printSummary(s, c, reporter.Summary("script"))
	}
	return nil
}

func serverPullAction(c *cli.Context, server *serverrun.Server) error {
	options := serverrun.PullOptions{Names: c.Args().Slice(), Folder: c.String("output"), XML: c.String("to") == "xml", Force: c.Bool("force")}
	if options.Folder == "-" {
		options.Folder = ""
	}
	switch {
	case !options.XML && c.String("to") != "sieve":
		return usageError(c, "--to takes sieve or xml")
	case options.Folder == "" && c.NArg() != 1:
		return usageError(c, "name a folder with -o, or one script to write to standard output")
	}
	return server.Pull(options)
}

func serverPushAction(c *cli.Context, server *serverrun.Server) error {
	files, err := serverFiles(c)
	failOn := failingSeverities[c.String("fail-on")]
	switch {
	case err != nil:
		return err
	case !c.Args().Present():
		return usageError(c, "name the files or folders to push")
	case len(failOn) == 0:
		return usageError(c, "--fail-on takes error, warning or note")
	}
	return server.Push(serverrun.PushOptions{
		Files: files, Checks: serverrun.Checks{FailOn: failOn, NoLint: c.Bool("no-lint")},
		Active: c.String("active"), Activate: c.Bool("activate"), DryRun: c.Bool("dry-run"), Force: c.Bool("force"),
		Overwrite: c.Bool("overwrite"), Base: c.String("base"),
	})
}

func serverDiffAction(c *cli.Context, server *serverrun.Server) error {
	files, err := serverFiles(c)
	if err != nil {
		return err
	}
	return server.Diff(files, c.String("active"))
}

func serverActivateAction(c *cli.Context, server *serverrun.Server) error {
	// An empty name, as from a variable that is not set, must not switch the filter off.
	if name := c.Args().First(); c.NArg() > 1 || c.Bool("none") != (name == "") {
		return usageError(c, "name one script, or give --none")
	}
	return server.Activate(c.Args().First())
}

func serverDeleteAction(c *cli.Context, server *serverrun.Server) error {
	if !c.Args().Present() {
		return usageError(c, "name the scripts to delete")
	}
	return server.Delete(c.Args().Slice(), c.Bool("force"))
}
