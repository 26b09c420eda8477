package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/deploy"
)

const nothingChanged = "nothing was changed on the server"

// push checks filters, and then stores all of them or none.
func (s *remote) push(c *cli.Context) error {
	files, err := s.filesFrom(c)
	switch {
	case err != nil:
		return err
	case !c.Args().Present():
		return usageError(c, "name the files or folders to push")
	case len(failingSeverities[c.String("fail-on")]) == 0:
		return usageError(c, "--fail-on takes error, warning or note")
	}
	scripts, err := s.readNamedScripts(files)
	if err != nil {
		return err
	} else if scripts == nil {
		s.refuse(nothingChanged)
		return nil
	}
	active := c.String("active")
	if c.Bool("activate") && active == "" {
		roots := deploy.Roots(scripts)
		if len(roots) != 1 {
			return fmt.Errorf("only one script can be active, and --activate cannot tell which (%s); name it with --active NAME",
				cmp.Or(strings.Join(roots, ", "), "each is included by another"))
		}
		active = roots[0]
	}
	base, err := readCheckout(c.String("base"), files)
	if err != nil {
		return err
	}
	return s.session(func(conn *deploy.Connection) error {
		plan, ok, err := s.prepare(c, conn, files, scripts, active)
		reverts := false
		if ok && err == nil && !c.Bool("overwrite") {
			reverts, err = s.checkEdits(conn, plan, base)
		}
		switch {
		case err != nil:
			return fmt.Errorf("%w; %s", err, nothingChanged)
		case !ok, reverts && !c.Bool("dry-run"):
			s.refuse(nothingChanged)
		case c.Bool("dry-run"):
			s.printDryRun(conn, plan, files)
		default:
			return s.apply(conn, plan)
		}
		return nil
	})
}

// prepare makes a plan, and reports whether it passes all checks.
func (s *remote) prepare(
	c *cli.Context, conn *deploy.Connection, files serverFiles, scripts []*deploy.Script, active string,
) (plan *deploy.Plan, ok bool, err error) {
	plan, err = deploy.NewPlan(conn.Client, scripts, active)
	if err != nil {
		return nil, false, err
	}
	if active != "" && !plan.Has(plan.Before.Spell(active)) {
		return nil, false, fmt.Errorf("--active names %q, which is neither among the files nor on the server", active)
	}
	if !conn.CanCheck() && len(plan.Changes) > 0 {
		s.console.PrintMessage(
			"sievexml: this server is too old to check a script without storing it; if it refuses one, the others are put back")
	}
	reporter := s.console.NewStderrReporter()
	refused, err := checker{
		failOn: failingSeverities[c.String("fail-on")], noLint: c.Bool("no-lint"), files: files, conn: conn, plan: plan, forPush: true,
	}.run(reporter)
	ok = reporter.Failed == 0
	if !ok && !refused && err == nil && conn.CanCheck() {
		s.console.PrintMessage("sievexml: it is lint that stops this push, and not the server; if lint is wrong, add --no-lint")
	}
	guard := output.Writer{Force: c.Bool("force")}
	for _, script := range plan.Changes {
		if old := plan.Before.Scripts[script.Name]; old != nil && guard.CheckRewrite([]byte(old.Text), []byte(script.Text)) != nil {
			s.refuse("%s has no rules, and would empty %q on the server; --force allows that", script.Source.Name, script.Name)
			ok = false
		}
	}
	return plan, ok, err
}

func (s *remote) printDryRun(conn *deploy.Connection, plan *deploy.Plan, files serverFiles) {
	s.printSteps(plan, "would be ")
	s.printChanges(conn, plan, files)
	s.console.PrintMessage("sievexml: this was a dry run; %s", nothingChanged)
}

func (s *remote) apply(conn *deploy.Connection, plan *deploy.Plan) error {
	copies, err := plan.SaveReplaced(conn.Account)
	if err != nil {
		return fmt.Errorf("%w; %s", err, nothingChanged)
	}
	for _, script := range plan.Changes {
		if old := plan.Before.Scripts[script.Name]; old != nil {
			s.printLine("%s: the old script is saved as %s", script.Name, copies[old.Name])
		}
	}
	// A failure here recurs after the push, and is reported then.
	_ = deploy.Remember(conn.Account, plan.Before.Listing, func(m *deploy.Memory) { m.Sending(plan) })
	// Nothing is printed while the server is changed, since a closed pipe would end the process halfway.
	s.console.Uninterrupted(func() {
		if failure := plan.Apply(conn); failure != nil {
			s.printFailure(plan, failure, copies)
			return
		}
		s.remember(conn, plan.Before.Listing, func(m *deploy.Memory) { m.Pushed(plan) })
		s.printSteps(plan, "")
		if plan.Active == "" {
			s.console.PrintMessage(
				`sievexml: no script is active, so no mail is filtered; add --activate, or run "sievexml server activate NAME"`)
		}
	})
	return nil
}

func (s *remote) printSteps(plan *deploy.Plan, tense string) {
	for _, script := range plan.Scripts {
		switch {
		case !plan.IsChanged(script):
			s.printLine("%s: unchanged", script.Name)
		case plan.Before.Scripts[script.Name] == nil:
			s.printLine("%s: %screated", script.Name, tense)
		default:
			s.printLine("%s: %sreplaced", script.Name, tense)
		}
	}
	if plan.Activates() {
		s.printActivated(plan.Active, tense, plan.Before.Active().Name)
	}
}

func (s *remote) printActivated(name, tense, old string) {
	if old != "" {
		old = " in place of " + old
	}
	s.printLine("%s: %sactivated%s", name, tense, old)
}

// printFailure says why a push has stopped, and what the server now holds.
func (s *remote) printFailure(plan *deploy.Plan, f *deploy.Failure, copies map[string]string) {
	c := s.console
	s.refuse("%v", f.Cause)
	if !f.IsRefused() || !f.IsUndone() {
		c.Fail(console.ExitError)
	}
	for _, script := range plan.Changes {
		if path, ok := f.Strays[script.Name]; ok {
			c.PrintMessage("sievexml: %q held neither the old script nor the new; that text is saved as %s", script.Name, path)
		}
	}
	if f.IsUndone() {
		c.PrintMessage("sievexml: the server has all its old scripts, as before the push")
		return
	}
	if f.UndoError != nil {
		c.PrintMessage("sievexml: not all could be put back: %v", f.UndoError)
	}
	c.PrintMessage("sievexml: the server now has:")
	for _, script := range plan.Changes {
		version := f.Versions[script.Name]
		if old := plan.Before.Scripts[script.Name]; old != nil {
			c.PrintMessage("  %s: %s; the old one is saved as %s",
				script.Name, describeVersion(version, "the old script", "the new script"), copies[old.Name])
		} else {
			c.PrintMessage("  %s: %s", script.Name, describeVersion(version, "no script", "the new script"))
		}
	}
	c.PrintMessage("  as the active script: %s", describeVersion(f.Activation, cmp.Or(plan.Before.Active().Name, "none"), plan.Active))
	c.PrintMessage(`sievexml: push again to finish, or push the saved copies to go back; "sievexml server diff" shows what is there`)
}

func describeVersion(version deploy.Version, before, after string) string {
	switch version {
	case deploy.Old:
		return before
	case deploy.New:
		return after
	}
	return fmt.Sprintf("%s or %s, as the server did not answer", before, after)
}
