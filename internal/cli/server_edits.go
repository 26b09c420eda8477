package cli

// This file keeps a push from reverting what was changed on the server.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/managesieve"
)

// checkEdits shows the edits that a plan would revert, and reports whether there are any. The base may be nil.
func (s *remote) checkEdits(conn *deploy.Connection, plan *deploy.Plan, base *checkout) (reverts bool, err error) {
	var edits []deploy.Edit
	since, switched := "the last pull or push", false
	if base != nil {
		since = "the checkout " + base.folder
		edits = plan.EditsSinceBase(func(script *deploy.Script) *deploy.Script { return base.find(plan, script) })
		switched = plan.RevertsActivationSinceBase(func(name string) bool {
			return slices.ContainsFunc(base.scripts, func(old batch.Script) bool { return plan.Before.Spell(old.Name) == name })
		})
	} else if memory, err := deploy.Recall(conn.Account); err != nil {
		return false, fmt.Errorf("cannot tell whether the server has changed: %w, or add --overwrite", err)
	} else if memory != nil {
		edits, switched = plan.EditsSince(memory), plan.RevertsActivation(memory)
	}
	for _, edit := range edits {
		s.printEdit(edit, since)
	}
	if switched {
		s.printLine("%s: switched off on the server since %s; the active script is %s",
			plan.Active, since, cmp.Or(plan.Before.Active().Name, "none"))
	}
	switch {
	case len(edits) == 0 && !switched:
		return false, nil
	case len(edits) == 0:
		s.refuse("this push would undo that; leave out --active and --activate, or add --overwrite")
	case base != nil:
		if base.unread != "" {
			s.console.PrintMessage("sievexml: not all of %s can be read: %s", base.folder, base.unread)
		}
		s.refuse("this push would undo that; add --overwrite once your files have all that you want of it")
	case !slices.ContainsFunc(edits, func(edit deploy.Edit) bool { return edit.Now != nil }):
		s.refuse("this push would undo that; remove the file too, or add --overwrite")
	default:
		s.refuse(`this push would undo that; fetch the change with "sievexml server pull --force", ` +
			"or add --overwrite once your files have all that you want of it")
	}
	return true, nil
}

func (s *remote) printEdit(edit deploy.Edit, since string) {
	name := edit.Script.Name
	switch {
	case edit.Now == nil:
		s.printLine("%s: deleted on the server since %s", name, since)
		return
	case edit.Earlier == nil:
		s.printLine("%s: created on the server since %s", name, since)
	default:
		s.printLine("%s: changed on the server since %s", name, since)
	}
	s.printPatch("earlier:"+deploy.FileStem(name), deploy.Label(name), string(edit.Earlier), edit.Now.Text)
	s.printLine("")
}

// remember changes what is remembered of the account. The command's work is done even if that fails.
func (s *remote) remember(conn *deploy.Connection, listing managesieve.Listing, change func(*deploy.Memory)) {
	if err := deploy.Remember(conn.Account, listing, change); err != nil {
		s.console.PrintMessage("sievexml: warning: this is not remembered, so the next push may miss an edit made on the server: %v", err)
	}
}
