package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/report/outcome"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textedit"
)

// diff prints how the server differs from some filters. If --active is set, that script must be the active one.
func (s *remote) diff(c *cli.Context) error {
	active := c.String("active")
	files, err := s.filesFrom(c)
	if err != nil {
		return err
	}
	scripts, err := s.readNamedScripts(files)
	if scripts == nil {
		return err
	}
	return s.session(func(conn *deploy.Connection) error {
		plan, err := deploy.NewPlan(conn.Client, scripts, active)
		if err != nil {
			return err
		}
		differs := len(plan.Changes) > 0 || plan.Activates()
		for _, script := range plan.Changes {
			if plan.Before.Scripts[script.Name] == nil {
				s.printLine("%s: not on the server", script.Name)
			} else {
				s.printLine("%s: differs", script.Name)
			}
		}
		if plan.Activates() {
			s.printLine("%s: not active; the active script is %s", active, cmp.Or(plan.Before.Active().Name, "none"))
		}
		if slices.ContainsFunc(files.paths, fileutil.IsFolder) {
			othersInUse := s.printOthers(plan)
			differs = differs || othersInUse
		}
		s.printChanges(conn, plan, files)
		if differs {
			s.console.Fail(console.ExitFindings)
		} else {
			s.console.PrintMessage("%s: the same on the server", report.Count(len(scripts), "script"))
		}
		if !plan.Activates() && !slices.ContainsFunc(plan.InUse(), func(name string) bool { return plan.Script(name) != nil }) {
			s.console.PrintMessage("sievexml: no mail goes through these scripts, since the active one is %s", cmp.Or(plan.Active, "none"))
		}
		return nil
	})
}

// printOthers names the scripts that only the server has, and reports whether mail goes through one of them.
// The rest are no difference, since they do nothing and no push would remove them.
func (s *remote) printOthers(plan *deploy.Plan) (inUse bool) {
	used := plan.Before.InUse()
	for _, entry := range plan.Before.Listing {
		switch {
		case plan.Script(entry.Name) != nil || plan.Script(entry.ID) != nil:
		case slices.Contains(used, entry.Name):
			s.printLine("%s: only on the server, and mail goes through it", entry.Name)
			inUse = true
		default:
			s.console.PrintMessage("sievexml: the server also has %q, which is not in use", entry.Name)
		}
	}
	return inUse
}

// printChanges shows the text and the behaviour that a plan changes.
func (s *remote) printChanges(conn *deploy.Connection, plan *deploy.Plan, files serverFiles) {
	for _, script := range plan.Changes {
		before := ""
		if old := plan.Before.Scripts[script.Name]; old != nil {
			before = old.Text
		}
		s.printPatch(deploy.Label(script.Name), script.Source.Name, before, script.Text)
	}
	if len(plan.Changes) > 0 || plan.Activates() {
		s.printLine("")
		s.printBehaviour(conn, plan, files)
	}
}

func (s *remote) printPatch(oldName, newName, before, after string) {
	patch := textedit.UnifiedDiff("", []byte(deploy.Normalize(before)), []byte(deploy.Normalize(after)))
	if _, hunks, ok := strings.Cut(string(patch), "\n@@"); ok {
		s.printLine("")
		s.printLine("--- %s", oldName)
		s.printLine("+++ %s", newName)
		s.console.Print(escape.Text("@@" + hunks)) // also into a pipe, which may be a log that someone reads
	}
}

// printBehaviour says which mail a plan moves: through the active script, and through each changed one that is not in use.
func (s *remote) printBehaviour(conn *deploy.Connection, plan *deploy.Plan, files serverFiles) {
	path := plan.Scripts[0].Path
	settings, _ := files.settings.For(path) // reading the script has reported the error
	comparer := deploy.Comparer{Plan: plan, Server: conn.Capabilities, Root: include.RootOf(path, settings.Root), Global: settings.Global}
	comparer.Guessed = func(guess include.Guess) { s.console.WarnOnce(guess.String()) }
	compare := func(heading, before, after string) {
		if comparison, err := comparer.Compare(before, after); err != nil {
			s.printLine("%s: unknown: %v", heading, err)
		} else {
			s.console.Print(escape.Text(escape.Line(heading) + ": " + outcome.ComparisonText(comparison)))
		}
	}
	inUse := plan.InUse()
	isInUse := func(script *deploy.Script) bool { return slices.Contains(inUse, script.Name) }
	if plan.Activates() || slices.ContainsFunc(plan.Changes, isInUse) {
		compare("Incoming mail", plan.Before.Active().Name, plan.Active)
	} else {
		s.printLine("Incoming mail: none moves, since it goes through no script that changes")
	}
	for _, script := range plan.Changes {
		if !isInUse(script) && plan.Before.Scripts[script.Name] != nil {
			compare("If "+script.Name+" were active", script.Name, script.Name)
		}
	}
}
