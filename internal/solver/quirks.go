package solver

// This file checks examples against server quirks that the interpreter does not follow.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// withQuirks is an interpreter host in which string defaults to i;octet, and :param works only on Content-Type and Content-Disposition.
type withQuirks struct{}

func (withQuirks) Command(*interp.Machine, *sema.Node) bool { return false }

func (withQuirks) Test(m *interp.Machine, n *sema.Node) (result, handled bool) {
	hasParams := func(name string) bool {
		return strings.EqualFold(name, "content-type") || strings.EqualFold(name, "content-disposition")
	}
	switch {
	case !n.IsKnown() || n.MatchType() == "count":
	case n.Name == "string" && n.Tag("comparator") == nil:
		return m.Match(symbolic.WithOctet(n), m.Strings(n.Params[0])...), true
	case n.Name == "header" && n.Tag("param") != nil && !slices.ContainsFunc(m.Strings(n.Params[0]), hasParams):
		return false, true
	}
	return false, false
}

// surestFirst moves to the end the changes that disappear under [withQuirks].
func (c *Comparison) surestFirst() {
	mayDepart := func(s *interp.Script) bool { return s.Variables || s.Used["mime"] }
	if !c.New.Server().MayHaveQuirk(spec.OctetStrings) || !slices.ContainsFunc(slices.Concat(c.Old.Scripts, c.New.Scripts), mayDepart) {
		return
	}
	var sure, others []Change
	for _, change := range c.Changes {
		options := interp.Options{Host: withQuirks{}}
		old, now := change.runWith(c.Old, options), change.runWith(c.New, options)
		if old != nil && now != nil && slices.Equal(old.Effects(), now.Effects()) {
			others = append(others, change)
		} else {
			sure = append(sure, change)
		}
	}
	c.Changes = append(sure, others...)
}

// notifyingOnce returns a result as on a server that sends an address only the first notification.
func notifyingOnce(r *interp.Result) *interp.Result {
	once, notified := &interp.Result{Error: r.Error}, map[string]bool{}
	for _, a := range r.Actions {
		if a.Name == "notify" && a.Get("send") == true {
			to, _, _ := strings.Cut(a.Text("method"), "?")
			if notified[to] {
				continue
			}
			notified[to] = strings.HasPrefix(to, "mailto:")
		}
		once.Actions = append(once.Actions, a)
	}
	return once
}
