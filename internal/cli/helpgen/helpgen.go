// Package helpgen writes the man page and the shell completions from the tree of
// commands, so that they cannot fall behind it.
package helpgen

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"
)

// A Command is what the writers need to know of a command.
type Command struct {
	path                     []string // from the program's name on
	usage, args, description string
	flags                    []flag
	below                    []*Command
	// words, if there are any, are what its arguments may be. Otherwise they are files.
	words []string
}

type flag struct {
	names        []string // with their hyphens
	usage        string
	value, given string // the value's name, or "" for a switch, and its default
	choices      []string
	takesFile    bool
}

// Of describes a program. The words list, by a command's name, the arguments of
// one that takes no files.
func Of(app *cli.App, words map[string][]string) *Command {
	top := &cli.Command{Name: app.Name, Usage: app.Usage, Description: app.Description, Subcommands: app.Commands}
	program := describe(nil, top, words)
	program.flags = append(program.flags, flag{
		names: []string{"--version", "-v"}, usage: "print the versions of the program and its libraries",
	})
	return program
}

func describe(above []string, from *cli.Command, words map[string][]string) *Command {
	c := &Command{
		path:  append(above[:len(above):len(above)], from.Name),
		usage: from.Usage, args: from.ArgsUsage, description: from.Description, words: words[from.Name],
	}
	for _, f := range from.VisibleFlags() {
		if f != cli.HelpFlag {
			c.flags = append(c.flags, describeFlag(f.(cli.DocGenerationFlag)))
		}
	}
	c.flags = append(c.flags, flag{names: []string{"--help", "-h"}, usage: "show help"})
	for _, sub := range from.VisibleCommands() {
		if sub.Name != "help" {
			c.below = append(c.below, describe(c.path, sub, words))
		}
	}
	return c
}

func describeFlag(from cli.DocGenerationFlag) flag {
	f := flag{usage: strings.ReplaceAll(from.GetUsage(), "`", "")}
	for _, name := range from.Names() {
		f.names = append(f.names, "--"[:min(len(name), 2)]+name)
	}
	if !from.TakesValue() {
		return f
	}
	f.value = "VALUE"
	if parts := strings.Split(from.GetUsage(), "`"); len(parts) > 2 {
		f.value = parts[1]
	}
	if text, ok := from.(*cli.StringFlag); ok {
		f.given, f.takesFile = cmp.Or(text.DefaultText, text.Value), text.TakesFile
	}
	// A usage that ends as in "LEVEL: error, warning or note", or has a comma for that colon, lists the choices.
	if list := regexp.MustCompile(`(?::|[A-Z],) ([\w-]+(?:(?:, | or )[\w-]+)+)$`).FindStringSubmatch(f.usage); list != nil {
		f.choices = strings.Split(strings.ReplaceAll(list[1], " or ", ", "), ", ")
	}
	return f
}

func (c *Command) name() string { return c.path[len(c.path)-1] }

// all returns the command and those below it, at any depth.
func (c *Command) all() []*Command {
	all := []*Command{c}
	for _, sub := range c.below {
		all = append(all, sub.all()...)
	}
	return all
}

func (c *Command) subcommandNames() (names []string) {
	for _, sub := range c.below {
		names = append(names, sub.name())
	}
	return names
}

// quote makes text one word for sh, zsh and fish alike. They differ on a
// backslash in single quotes, but not in double ones.
func quote(text string) string {
	return "'" + strings.NewReplacer(`'`, `'\''`, `\`, `'"\\"'`).Replace(text) + "'"
}
