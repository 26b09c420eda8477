package outcome

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/solver"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// ComparisonLines returns the verdict on two filters for a reviewer, and then a line for each kind of mail that moves,
// or for each assumption of a proof.
func ComparisonLines(c *solver.Comparison) []string {
	switch c.Verdict {
	case solver.Same:
		all := []string{"same: every message is treated alike"}
		for _, a := range c.Assumptions {
			all = append(all, escape.Line("assuming that "+a.Text+" ("+a.From(nil)+")"))
		}
		return all
	case solver.Unknown:
		return []string{escape.Line("unknown: " + c.Doubt.From(nil) + ": " + c.Doubt.Message)}
	}
	heading := fmt.Sprintf("different: %s of mail", report.Count(len(c.Changes), "kind"))
	if c.Cut {
		heading += ", and perhaps more"
	}
	all := []string{heading}
	for _, change := range c.Changes {
		all = append(all, escape.Invisible(describeChange(c, change)))
	}
	return all
}

// ComparisonText is [ComparisonLines] as one text.
func ComparisonText(c *solver.Comparison) string {
	return strings.Join(ComparisonLines(c), "\n  ") + "\n"
}

// ComparisonJSON returns the verdict as one object.
func ComparisonJSON(c *solver.Comparison) string {
	var all object
	all.add("verdict", c.Verdict)
	all.raw("examples", array(c.Changes, func(change solver.Change) (o object) {
		o.add("message", change.Message)
		o.add("from", change.From)
		o.add("to", change.To)
		if flags := change.Flags(); flags != nil {
			o.add("flags", flags)
		}
		o.add("text", describeChange(c, change))
		o.add("lost", change.Loss() != solver.NoLoss)
		o.raw("old", Run{c.Old, change.Old}.members().String())
		o.raw("new", Run{c.New, change.New}.members().String())
		return o
	}))
	if c.Cut && c.Verdict == solver.Different {
		all.add("more", true)
	}
	if len(c.Assumptions) > 0 {
		all.raw("assumptions", array(c.Assumptions, func(a solver.Assumption) (o object) {
			o.add("name", a.Name)
			o.add("text", a.Text)
			o.add("file", a.File().Name)
			o.add("line", a.Line())
			return o
		}))
	}
	if c.Doubt != nil {
		all.add("reason", c.Doubt.Message)
		all.add("file", c.Doubt.File().Name)
		all.add("line", c.Doubt.Line())
	}
	return all.String() + "\n"
}

func describeChange(c *solver.Comparison, change solver.Change) string {
	mail := cmp.Or(strings.Join(change.Traits, ", "), "Any ordinary mail")
	if flags := change.Flags(); flags != nil {
		mail += " (with " + strings.Join(flags, " ") + ")"
	}
	old, current := side{"old", Run{c.Old, change.Old}}, side{"new", Run{c.New, change.New}}
	was, wasBare := old.describe(current.Result)
	is, isBare := current.describe(old.Result)
	if wasBare == isBare {
		is += ", with other details"
	}
	return mail + ": was " + was + ", is now " + is
}

// A side is the old run or the new.
type side struct {
	name string
	Run
}

// describe says where a message goes, and what else happens to it that does not in another result. Bare is that without the places.
func (s side) describe(other *interp.Result) (text, bare string) {
	if s.Error != nil {
		return "kept after an error (" + s.where(s.Error.Place) + ": " + s.Error.Message + ")", s.Error.Message
	}
	var phrases []string
	for _, a := range s.Actions {
		isShared := slices.ContainsFunc(other.Actions, func(b *interp.Action) bool {
			return a.String() == b.String() && a.Effect() == b.Effect()
		})
		if isShared && !a.Does(spec.Settles) {
			continue
		}
		where := "by default"
		if !a.Implicit {
			where = s.where(a.Place)
		}
		phrases, bare = append(phrases, phrase(a)+" ("+where+")"), bare+phrase(a)
	}
	return cmp.Or(strings.Join(phrases, " and "), "discarded"), bare
}

func (s side) where(p interp.Place) string { return s.name + " " + p.From(s.Filter.Scripts[0]) }

func phrase(a *interp.Action) string {
	switch name := a.Mailbox(); {
	case name != "":
		if strings.TrimSpace(name) != name || strings.ContainsAny(name, `,()"`) {
			name = interp.Quote(name)
		}
		text := "filed in " + name
		if name == "INBOX" {
			text = "kept in the inbox"
		}
		if a.Get("create") != nil {
			text += ", created if need be,"
		}
		if flags := a.Flags(); flags != nil {
			text += " with " + strings.Join(flags, " ")
		}
		return strings.TrimSuffix(text, ",")
	case a.Does(spec.Discards):
		return "discarded"
	case a.Name == "redirect":
		return "redirected to " + a.Text("address")
	case a.Does(spec.Refuses):
		return "rejected with " + interp.Quote(textpos.Truncate(a.Text("reason")))
	case a.Name == "addheader":
		return "given the field " + interp.Quote(textpos.Truncate(a.Text("name")+": "+a.Text("value")))
	case a.Name == "deleteheader":
		return "stripped of " + a.Text("name")
	case a.Get("reply") == true:
		return "answered with " + strings.TrimSuffix(a.String(), " → a reply to "+a.Text("to"))
	}
	return "handled by " + a.String()
}
