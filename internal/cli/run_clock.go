package cli

// This file decides when a stored message is taken to arrive.

import (
	"slices"
	"time"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/mail/message"
)

// A clock says where the time of delivery comes from.
type clock int

const (
	clockNow      clock = iota // the present, since --time is not set
	clockGiven                 // the time that --time names
	clockReceived              // each message's own
)

// receivedAt returns when a message was delivered, or the zero time if nothing tells. The topmost Received is the last
// server's (RFC 5321 §4.4), and has that server's zone. A store's own time comes last, since an export may set it anew.
func receivedAt(header message.Header, stored mailstore.Message) time.Time {
	for _, field := range header {
		if !field.Is("received") {
			continue
		} else if date, ok := field.Date(); ok {
			return date
		}
	}
	if field := header.First("date"); field != nil {
		if date, ok := field.Date(); ok {
			return date.Local() // its zone is the sender's
		}
	}
	return stored.StoredAt().Local()
}

// settingsFor returns the settings to run a message with.
func (r *dryRun) settingsFor(m *runResult) *interp.Settings {
	if r.clock != clockReceived {
		return r.settings
	}
	own := *r.settings // a run only reads them
	own.Time = receivedAt(m.Value.outcome.Message.Header, m.Message)
	return &own
}

// suggestReceived suggests --time received if a filter tests the time, and stored mail was run at the present time.
func (r *dryRun) suggestReceived() {
	if r.clock == clockNow && (r.sawMailbox || r.summary.Messages > 1) &&
		slices.ContainsFunc([]*interp.Filter{r.filter, r.old}, asksForTime) {
		r.console.PrintMessage("sievexml: currentdate has treated all this mail as arriving now; " +
			"add --time received to run each message at the time when it came")
	}
}

func asksForTime(filter *interp.Filter) bool {
	return filter != nil && slices.ContainsFunc(filter.Scripts, func(script *interp.Script) bool {
		return sema.Contains(script.Commands, func(n *sema.Node) bool { return n.Name == "currentdate" && !n.Dead })
	})
}
