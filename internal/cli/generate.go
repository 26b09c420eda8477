package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/helpgen"
	"github.com/sievexml/sievexml/internal/project/config"
)

// generateCommand is for "make install", and no part of the command line's contract.
func generateCommand(s *console.Console, release Release) *cli.Command {
	return &cli.Command{
		Name: "generate", Usage: "write the man page or a shell's completion", ArgsUsage: "man|bash|zsh|fish", Hidden: true,
		Action: func(c *cli.Context) error {
			program := helpgen.Of(c.App, map[string][]string{"explain": ruleNames()})
			switch c.Args().First() {
			case "man":
				s.Print(program.Man(release.Version, release.Date, manSections()...))
			case "bash":
				s.Print(program.Bash())
			case "zsh":
				s.Print(program.Zsh())
			case "fish":
				s.Print(program.Fish())
			default:
				return usageError(c, "name one of man, bash, zsh and fish")
			}
			return nil
		},
	}
}

func manSections() []helpgen.Section {
	return []helpgen.Section{
		{Title: "ENVIRONMENT", Entries: []string{
			"NO_COLOR", "If it is not empty, nothing is coloured, even on a terminal.",
			"SIEVEXML_URL", "The account that the server commands work on, unless --url is given.",
			"SIEVEXML_PASSWORD", "Its password. Without it, they ask at the terminal.",
			"XDG_STATE_HOME",
			"Holds copies of what was replaced or deleted, and what was last pulled or pushed. The default is ~/.local/state.",
		}},
		{Title: "FILES", Entries: []string{
			config.FileName, "The profile, ignored paths, rule levels and policies for the filters in its folder and below.",
			"PREFIX/share/sievexml", "The schemas and stylesheets, for use with other tools. The program has its own copies.",
			"PREFIX/share/doc/sievexml", "The full manual.",
		}},
		{Title: "EXAMPLES", Entries: []string{
			"sievexml lint --profile dovecot", "Check every filter in the current folder and below.",
			"sievexml fmt -w .", "Format them.",
			"sievexml run filter.sieve inbox.mbox", "Show what a filter would do with each message.",
			"sievexml diff old.sieve new.sieve", "Show which mail a change moves.",
			"sievexml import mailFilters.xml -o gmail.sieve", "Turn Gmail's filters into a script.",
			"sievexml server push --url sieve://ann@mail.example.com --activate filters",
			"Check the filters in a folder, and store them on a server.",
			"sievexml to-sieve --pretty filter.xml -o filter.sieve", "Turn an XML sieve into a script.",
		}},
	}
}
