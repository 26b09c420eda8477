package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// requireSubcommand is the action of a command that only holds others.
func requireSubcommand(c *cli.Context) error {
	var names []string
	for _, command := range c.Command.VisibleCommands() {
		names = append(names, command.Name)
	}
	if !c.Args().Present() {
		return usageError(c, "name a command: %s", strings.Join(names, ", "))
	}
	return usageError(c, "unknown command %q%s", c.Args().First(), strutil.DidYouMean(c.Args().First(), names))
}

func onUsageError(c *cli.Context, err error, _ bool) error {
	flag, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if !unknown {
		return usageError(c, "%v", err)
	}
	var names []string
	for _, known := range c.Command.Flags {
		names = append(names, "--"+known.Names()[0])
	}
	if len(flag) > 1 {
		flag = "-" + flag
	}
	return usageError(c, "unknown flag -%s%s", flag, strutil.DidYouMean("-"+flag, names))
}

func usageError(c *cli.Context, format string, args ...any) error {
	return fmt.Errorf("%s (see \"%s --help\")", fmt.Sprintf(format, args...), c.Command.HelpName)
}

// flagsFirst moves a command's flags in front of its paths, where urfave/cli wants them.
func flagsFirst(commands []*cli.Command, args []string) []string {
	if len(args) < 2 {
		return args
	}
	at := slices.IndexFunc(commands, func(c *cli.Command) bool { return c.HasName(args[1]) })
	if at < 0 {
		return args
	}
	command := commands[at]
	if len(command.Subcommands) > 0 {
		return append(args[:1:1], flagsFirst(command.Subcommands, args[1:])...)
	}
	flags, paths := slices.Clone(args[:2]), []string{"--"}
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, paths, rest[1:])
		case len(arg) < 2 || arg[0] != '-':
			paths = append(paths, arg)
		case arg == "-h" || arg == "--help":
			return []string{args[0], args[1], arg}
		case valueFlag(command, strings.TrimLeft(arg, "-")) == nil:
			flags = append(flags, arg)
		case len(rest) == 1:
			return append(flags, arg) // urfave/cli reports the missing value
		default:
			flags, rest = append(flags, arg, rest[1]), rest[1:]
		}
	}
	return append(flags, paths...)
}

// valueFlag returns the command's flag of a name if that takes a value, or else nil.
func valueFlag(command *cli.Command, name string) cli.Flag {
	for _, flag := range command.Flags {
		if _, boolean := flag.(*cli.BoolFlag); !boolean && slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}
