package solver

// This file withdraws a verdict of Same where a server may not load the new filter as it did the old.

import (
	"cmp"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

func (d *differ) checkLoading() {
	if doubt := cmp.Or(d.otherActionLimit(), d.newRefusal(), d.movedInclude()); doubt != nil {
		d.Verdict, d.Doubt = Unknown, doubt
	}
}

// find returns the first command or test of a filter for which a condition holds, with a message, or else nil.
func find(filter *interp.Filter, message string, holds func(*sema.Node) bool) (note *interp.Note) {
	for _, script := range filter.Scripts {
		sema.Walk(script.Commands, func(n *sema.Node) {
			if note == nil && holds(n) {
				note = &interp.Note{Place: interp.Place{Script: script, Node: n}, Message: message}
			}
		})
	}
	return note
}

// otherActionLimit returns a doubt if the filters are for servers with different action limits, and the new filter may reach the lower.
func (d *differ) otherActionLimit() *interp.Note {
	before, now, actions := d.Old.ServerLimits().Actions, d.New.ServerLimits().Actions, 0
	if before == now {
		return nil
	}
	return find(d.New, "the two servers allow different numbers of actions", func(n *sema.Node) bool {
		if n.Does(spec.Acts) {
			actions++
		}
		return actions == min(before, now)
	})
}

// newRefusal returns a doubt if no server is named, and some measured server loads the old filter but not the new. Extensions that the
// server may lack are left to [differ.newRequires].
func (d *differ) newRefusal() *interp.Note {
	if d.New.Server().Name != "" {
		return nil
	}
	for _, profile := range spec.ProfilesWith(func(p *spec.Profile) bool { return p.Measured }) {
		asItIs, _ := spec.NewServer(profile.Name, nil)
		withAll, _ := spec.NewServer(profile.Name, spec.Known().Capabilities())
		if note := firstError(d.New, withAll); note != nil && firstError(d.Old, asItIs) == nil {
			note.Message = profile.Title + " loads the old filter, but not the new one: " + note.Message +
				" (if your server is another, name it with --profile)"
			return note
		}
	}
	return nil
}

func firstError(filter *interp.Filter, server *spec.Server) (note *interp.Note) {
	for _, script := range filter.Scripts {
		problems := sema.Check(script.File, script.Script, server).Problems
		at := slices.IndexFunc(problems, func(p sema.Problem) bool { return p.Severity == diag.Error && p.Rule != "unknown-capability" })
		if at < 0 {
			continue
		}
		sema.Walk(script.Commands, func(n *sema.Node) {
			if note == nil || n.Pos <= problems[at].Pos {
				note = &interp.Note{Place: interp.Place{Script: script, Node: n}, Message: problems[at].Message}
			}
		})
		break
	}
	return note
}

// movedInclude finds a script that one filter includes as personal and the other as global. Unless the settings name a folder of global
// scripts, both resolved to the same file here, but they are two scripts on a server.
func (d *differ) movedInclude() *interp.Note {
	type script struct {
		name   string
		global bool
	}
	if !d.New.GuessesGlobal && !d.Old.GuessesGlobal {
		return nil
	}
	before := map[script]bool{}
	for _, s := range d.Old.Scripts {
		sema.Walk(s.Commands, func(n *sema.Node) {
			if d.Old.Included(n) != nil {
				before[script{n.Params[0].Text(), n.Tag("global") != nil}] = true
			}
		})
	}
	const message = `a personal and a global script of one name are two scripts; name their folders under "include" in .sievexml.yaml`
	return find(d.New, message, func(n *sema.Node) bool {
		if d.New.Included(n) == nil {
			return false
		}
		name, global := n.Params[0].Text(), n.Tag("global") != nil
		return before[script{name, !global}] && !before[script{name, global}]
	})
}
