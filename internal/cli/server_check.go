package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// check lints filters for the server, adds its own verdict, and stores nothing.
func (s *remote) check(c *cli.Context) error {
	files, err := s.filesFrom(c)
	if err != nil {
		return err
	}
	failOn, known := failingSeverities[c.String("fail-on")]
	if !known {
		return usageError(c, "--fail-on takes error, warning, note or never")
	}
	reporter, err := newReporter(s.console, c, func(name string) string { return ruleNamed(name).Summary })
	if err != nil {
		return err
	}
	scripts, _, err := s.readScripts(files, reporter)
	if len(scripts) > 0 {
		err = s.session(func(conn *deploy.Connection) error {
			plan, err := deploy.NewPlan(conn.Client, scripts, "")
			if err == nil {
				_, err = checker{failOn: failOn, noLint: c.Bool("no-lint"), files: files, conn: conn, plan: plan}.run(reporter)
			}
			if err == nil && !conn.CanCheck() {
				err = errors.New("this server is too old to check a script without storing it, so only lint has judged the files")
			}
			return err
		})
	}
	if err != nil { // before the report ends, which then says that it is not complete
		s.console.PrintError(err)
	}
	reporter.Close()
	if reporter.Units > 0 {
		printSummary(s.console, c, reporter.Summary("script"))
	}
	return nil
}

// A checker judges the scripts of a plan.
type checker struct {
	failOn []diag.Severity
	noLint bool // leaves only the server's own verdict
	files  serverFiles
	conn   *deploy.Connection
	plan   *deploy.Plan
	// forPush keeps unchanged scripts from being sent, leaves out notes, and makes a full account an error.
	forPush bool
}

// run hands the reporter each script's findings, and reports whether the server has refused one.
func (c checker) run(reporter *console.Reporter) (refused bool, err error) {
	engine, err := linter.New(linter.Options{
		XML: xmlsupport.Libxml, Profile: c.conn.Capabilities.Profile().Name, Capabilities: deploy.Extensions(c.conn.Capabilities),
		Settings: c.files.settings,
		// No mark is sent, and the plan knows the server's scripts, which lint does not.
		Overrides: config.Settings{Levels: map[string]string{"byte-order-mark": config.Off, deploy.RuleIncludeMissing: config.Off}},
	})
	if err != nil {
		return false, err
	}
	reported := map[diag.Finding]bool{} // bundles may share a part
	for _, script := range c.plan.Scripts {
		findings, verdict, err := c.check(engine, script)
		if err != nil {
			return false, fmt.Errorf("cannot check %s: %w", script.Source.Name, err)
		}
		findings, refused = append(findings, verdict...), refused || slices.ContainsFunc(verdict, c.fails)
		failed := slices.ContainsFunc(findings, c.fails)
		findings = slices.DeleteFunc(findings, func(f diag.Finding) bool {
			return reported[f] || c.forPush && f.Severity == diag.Note && !slices.Contains(c.failOn, diag.Note)
		})
		for _, f := range findings {
			reported[f] = true
		}
		reporter.Add(report.Unit{File: script.Source.Name, Findings: findings, Failed: failed, Source: sourceOf(script.Source)})
	}
	return refused, nil
}

func (c checker) fails(f diag.Finding) bool { return slices.Contains(c.failOn, f.Severity) }

// check returns our own findings and the server's.
func (c checker) check(engine *linter.Linter, script *deploy.Script) (findings, verdict diag.List, err error) {
	if !c.noLint {
		findings, err = c.lint(engine, script)
		findings = append(findings, c.plan.CheckIncludes(script)...)
	}
	if err != nil || c.forPush && !c.plan.IsChanged(script) {
		return findings, nil, err
	}
	whenFull := diag.Note
	if c.forPush {
		whenFull = diag.Error
	}
	if c.conn.IsBroken() { // by the last script, which the server has refused as it crashed
		if err := c.conn.Reconnect(); err != nil {
			return nil, nil, err
		}
	}
	verdict, err = c.plan.Check(c.conn.Client, script, whenFull)
	return findings, verdict, err
}

func (c checker) lint(engine *linter.Linter, script *deploy.Script) (findings diag.List, err error) {
	if script.Source.Parts == nil {
		result, err := engine.Check(script.Source)
		return result.Findings, err
	}
	settings, err := c.files.settings.For(script.Path)
	if err != nil {
		return nil, err
	}
	b, _ := bundle.Named(settings, script.Path)
	parts, err := engine.CheckBundles([]bundle.Bundle{b}, linter.BundleOptions{Read: bundle.Disk(xmlsupport.Libxml, c.files.encoding)})
	for _, part := range parts {
		findings = append(findings, part.Findings...)
	}
	return findings, err
}
