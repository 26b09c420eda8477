package cli

// This file warns when a flag that takes one value is given twice.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/interp"
)

// droppedValues returns a warning for each flag that takes one value, and was given several. The
// arguments are as [flagsFirst] leaves them. A warning quotes no value, since a URL may hold a password.
func droppedValues(commands []*cli.Command, args []string) (warnings []string) {
	var command *cli.Command
	for args = args[1:]; len(args) > 0 && len(commands) > 0; args = args[1:] {
		at := slices.IndexFunc(commands, func(c *cli.Command) bool { return c.HasName(args[0]) })
		if at < 0 {
			return nil
		}
		command, commands = commands[at], commands[at].Subcommands
	}
	last := map[string]string{}
	for ; len(args) > 0 && args[0] != "--"; args = args[1:] {
		name, value, joined := strings.Cut(strings.TrimLeft(args[0], "-"), "=")
		flag := valueFlag(command, name)
		if flag == nil {
			continue
		} else if !joined && len(args) > 1 {
			value, args = args[1], args[1:]
		}
		slot := slotOf(flag, value)
		warning := fmt.Sprintf("%s takes one value and was given more than once; only the last counts", slot)
		if earlier, given := last[slot]; slot != "" && given && earlier != value && !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
		last[slot] = value
	}
	return warnings
}

// slotOf names what a flag's value sets, or returns "" if it adds to the earlier ones.
func slotOf(flag cli.Flag, value string) string {
	name := "--" + flag.Names()[0]
	generic, isGeneric := flag.(*cli.GenericFlag)
	if !isGeneric {
		return name
	}
	switch setting, isSetting := generic.Value.(*settingFlag); {
	case isSetting && setting.Shape == interp.One:
		return name
	case isSetting && setting.Shape == interp.Pairs:
		item, _, _ := setting.Split(value)
		return name + " " + item
	}
	return ""
}
