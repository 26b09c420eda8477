package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/helpgen"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/lint"
)

func explainCommand(s *console.Console) *cli.Command {
	return &cli.Command{
		Name: "explain", Usage: "describe the rule of a finding, or list lint's", ArgsUsage: "[RULE...]",
		Action: func(c *cli.Context) error {
			if !c.Args().Present() {
				s.Print(helpgen.List(lint.Rules()))
			}
			for i, name := range c.Args().Slice() {
				rule := ruleNamed(strings.ToLower(strings.Trim(name, "[]")))
				if rule.Name == "" {
					return fmt.Errorf(`there is no rule %q ("sievexml explain" lists those of lint)%s`,
						name, strutil.DidYouMean(name, ruleNames()))
				} else if i > 0 {
					s.Print("\n")
				}
				s.Print(helpgen.Text(rule))
			}
			return nil
		},
	}
}

// ruleNamed returns the zero Rule if there is none of that name.
func ruleNamed(name string) lint.Rule {
	for _, rule := range helpgen.AllRules() {
		if rule.Name == name {
			return rule
		}
	}
	return lint.Rule{}
}

func ruleNames() (names []string) {
	for _, rule := range helpgen.AllRules() {
		names = append(names, rule.Name)
	}
	return names
}
