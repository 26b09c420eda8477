package deploy

// This file finds what was changed on the server by other means, and what a push would therefore revert.

import "slices"

// An Edit is a script that someone has changed, created or deleted on the server.
type Edit struct {
	// Script is the script that would overwrite the edit.
	Script *Script
	// Earlier is the text that the server was expected to have, or nil for no script.
	Earlier []byte
	// Now is nil if the script was deleted.
	Now *Stored
}

// EditsSince returns the edits that the plan would revert, and that were made since the last pull or push.
func (p *Plan) EditsSince(m *Memory) (edits []Edit) {
	for _, s := range p.Changes {
		now, text := p.Before.Scripts[s.Name], ""
		if now != nil {
			text = now.Text
		}
		switch earlier := m.earlier(s, text); {
		case earlier == nil && (now == nil || slices.Contains(m.Listed, s.Name)): // the script is new, or its history is unknown
		case now != nil && (m.wasSent(now) || earlier != nil && SameText(string(earlier), now.Text)):
		default:
			edits = append(edits, Edit{s, earlier, now})
		}
	}
	return edits
}

// RevertsActivation reports whether the plan brings back an active script that someone has switched off since.
func (p *Plan) RevertsActivation(m *Memory) bool { return p.Activates() && p.Active == m.Active }

// EditsSinceBase is like [Plan.EditsSince], but compares with an earlier checkout. base returns a script as it was there, or nil.
func (p *Plan) EditsSinceBase(base func(*Script) *Script) (edits []Edit) {
	for _, s := range p.Changes {
		switch earlier, now := base(s), p.Before.Scripts[s.Name]; {
		case earlier == nil && now != nil:
			edits = append(edits, Edit{s, nil, now})
		case earlier != nil && (now == nil || !earlier.Matches(now.Text)):
			edits = append(edits, Edit{s, []byte(earlier.Text), now})
		}
	}
	return edits
}

// RevertsActivationSinceBase is like [Plan.RevertsActivation] for an earlier checkout, which does not record the active script. Switching
// between two scripts of the checkout counts as intended. inBase reports whether the checkout has a script.
func (p *Plan) RevertsActivationSinceBase(inBase func(name string) bool) bool {
	return p.Activates() && p.Before.Scripts[p.Active] != nil && inBase(p.Active) && !inBase(p.Before.Active().Name)
}
