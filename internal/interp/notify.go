package interp

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// notify runs the notify action (RFC 5435 §3), with the mailto method of RFC 5436.
func (m *Machine) notify(n *sema.Node, a *Action) {
	why := ""
	if rest, isMail := address.CutMailto(a.Text("method")); isMail && n.Spec.Capability == "enotify" {
		m.checkSender(a)
		switch recipients, err := address.MailtoRecipients(rest); {
		case err != nil:
			m.fail("%q is no valid mailto: URI: %v", textpos.Truncate(a.Text("method")), err)
		case len(recipients) == 0:
			why = "the URI names nobody"
		case isAutomatic(m.header): // RFC 5436 §2.7
			why = automatic
		}
	} else if n.Spec.Capability == "enotify" && (m.hasQuirk(spec.RefusesUnknownMethod) || !strings.Contains(a.Text("method"), ":")) {
		m.fail("the server cannot notify by %q", textpos.Truncate(a.Text("method")))
	}
	a.set("send", why == "")
	if why != "" {
		a.set("why", why)
	}
	m.count(&m.notifications, m.limits().Notifications, "notifications")
	m.add(a, "")
}
