package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/managesieve"
)

// activate makes a script the active one, or with --none leaves none active.
func (s *remote) activate(c *cli.Context) error {
	name := c.Args().First()
	// An empty name, as from a variable that is not set, must not switch the filter off.
	if c.NArg() > 1 || c.Bool("none") != (name == "") {
		return usageError(c, "name one script, or give --none")
	}
	return s.session(func(conn *deploy.Connection) error {
		server, err := deploy.Fetch(conn.Client, name)
		if err != nil {
			return err
		}
		name = server.Spell(name)
		old, id := server.Active(), ""
		if stored := server.Scripts[name]; stored != nil {
			id = stored.ID
		} else if name != "" {
			return errNoScript(name, server.Listing)
		}
		switch missing := server.MissingIncludes(name); {
		case id == old.ID && id == "":
			s.printLine("no script was active")
			return nil
		case id == old.ID:
			s.printLine("%s: active already", name)
			return nil
		case missing != nil: // Cyrus would notice only when mail comes
			s.refuse("%q is not activated, since the server lacks what it includes: %s", name, strings.Join(missing, ", "))
			return nil
		}
		if err := conn.SetActive(id); err != nil {
			return s.explainFailure("set the active script", err)
		}
		s.remember(conn, server.Listing, func(m *deploy.Memory) { m.Active = name })
		if name == "" {
			s.printLine("%s: deactivated, so no mail is filtered", old.Name)
		} else {
			s.printActivated(name, "", old.Name)
		}
		return nil
	})
}

// delete saves copies of scripts, and removes them. It starts only if each of them may go.
// A script that the active one includes needs --force.
func (s *remote) delete(c *cli.Context) error {
	names := c.Args().Slice()
	if len(names) == 0 {
		return usageError(c, "name the scripts to delete")
	}
	return s.session(func(conn *deploy.Connection) error {
		server, err := deploy.Fetch(conn.Client, names...)
		if err != nil {
			return err
		}
		var scripts []*deploy.Stored
		for _, name := range names {
			name = server.Spell(name)
			switch stored := server.Scripts[name]; {
			case stored == nil:
				return fmt.Errorf("%w; %s", errNoScript(name, server.Listing), nothingChanged)
			case stored.Active:
				s.refuse(`%q is active; first activate another script, or run "sievexml server activate --none"; %s`, name, nothingChanged)
				return nil
			case !c.Bool("force") && slices.Contains(server.InUse(), name):
				s.refuse("the active script %q includes %q; --force deletes it all the same; %s",
					server.Active().Name, name, nothingChanged)
				return nil
			case !slices.ContainsFunc(scripts, func(other *deploy.Stored) bool { return other.ID == stored.ID }):
				scripts = append(scripts, stored)
			}
		}
		copies, err := deploy.SaveCopies(conn.Account, scripts...)
		if err != nil {
			return fmt.Errorf("%w; %s", err, nothingChanged)
		}
		for _, stored := range scripts {
			s.printLine("%s: the script is saved as %s", stored.Name, copies[stored.Name])
			s.console.Uninterrupted(func() {
				err = conn.Delete(stored.ID)
				if err == nil {
					s.remember(conn, server.Listing, func(m *deploy.Memory) { m.Deleted(stored.Name) })
					s.printLine("%s: deleted", stored.Name)
				}
			})
			if err != nil {
				return s.explainFailure(fmt.Sprintf("delete %q", stored.Name), err)
			}
		}
		return nil
	})
}

// explainFailure prints a refusal. Any other error it returns, with a word that the step may have been done.
func (s *remote) explainFailure(step string, err error) error {
	if managesieve.IsRefusal(err) {
		s.refuse("cannot %s: %v", step, err)
		return nil
	}
	return fmt.Errorf(`cannot %s: %w; the server may have done it, which "sievexml server list" shows`, step, err)
}
