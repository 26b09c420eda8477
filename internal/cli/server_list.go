package cli

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// list prints the names of the scripts, and which is active.
func (s *remote) list(c *cli.Context) error {
	if err := checkTextOrJSON(c); err != nil {
		return err
	}
	return s.session(func(conn *deploy.Connection) error {
		listing, err := conn.List()
		switch {
		case err != nil:
			return fmt.Errorf("cannot list the scripts: %w", err)
		case c.String("format") == "json":
			s.console.Print(report.JSON(listing) + "\n")
			return nil
		case len(listing) == 0:
			s.console.PrintMessage("sievexml: the server has no scripts")
		}
		for _, entry := range listing {
			if entry.Active {
				entry.Name += " (active)"
			}
			s.printLine("%s", entry.Name)
		}
		return nil
	})
}

// capabilities prints what the server offers. As text, all of that is valid in a settings file.
func (s *remote) capabilities(c *cli.Context) error {
	if err := checkTextOrJSON(c); err != nil {
		return err
	}
	return s.session(func(conn *deploy.Connection) error {
		offered := conn.Capabilities
		if c.String("format") != "json" {
			s.printSettings(offered)
			return nil
		}
		s.console.Print(report.JSON(struct {
			Implementation string            `json:"implementation"`
			Profile        string            `json:"profile"`
			Capabilities   []string          `json:"capabilities"`
			SASL           []string          `json:"sasl"`
			Announced      map[string]string `json:"announced"`
		}{offered["IMPLEMENTATION"], offered.Profile().Name, deploy.Extensions(offered), offered.List("SASL"), offered}) + "\n")
		return nil
	})
}

var plainInYAML = strutil.LazyRegexp(`^[A-Za-z][\w.;-]*$`)

func (s *remote) printSettings(offered managesieve.Capabilities) {
	for _, name := range slices.Sorted(maps.Keys(offered)) {
		if name != "SIEVE" { // YAML also ends a comment at these two
			s.printLine("# %s", strings.NewReplacer("\u2028", " ", "\u2029", " ").Replace(strings.TrimSpace(name+" "+offered[name])))
		}
	}
	s.printLine("")
	s.printLine("# For %s:", config.FileName)
	if profile := offered.Profile().Name; profile != "" {
		s.printLine("profile: %s", profile)
	}
	const width = 100
	s.printLine("capabilities: [")
	line := " "
	for _, name := range deploy.Extensions(offered) {
		if !plainInYAML().MatchString(name) || strings.EqualFold(name, "null") {
			name = strconv.Quote(name)
		}
		if len(line)+len(name)+2 > width && line != " " {
			s.printLine("%s", line)
			line = " "
		}
		line += " " + name + ","
	}
	s.printLine("%s]", strings.TrimSuffix(line, ","))
}
