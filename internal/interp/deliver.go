package interp

import (
	"slices"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// deliveries holds the actions of a run so far.
type deliveries struct {
	actions []*Action
	// byTarget holds the first action for each mailbox or address. Later ones are merged into it (RFC 5228 §2.10.3).
	byTarget                          map[string]*Action
	counted, redirects, notifications int
	cancelled                         bool // an action other than discard has cancelled the implicit keep
	// exclusive holds the first action of each kind that others conflict with.
	exclusive  []*Action
	discard    *Action
	keepTarget string
}

// action runs a command that is an action. Actions without a case here are handled by their traits alone.
func (m *Machine) action(n *sema.Node) {
	a := m.newAction(n)
	switch n.Name {
	case "keep", "fileinto":
		m.store(n, a)
	case "redirect":
		m.redirect(n, a)
	case "discard":
		if m.discard == nil {
			m.discard, m.actions = a, append(m.actions, a)
		}
	case "implicit_keep_target":
		m.keepTarget = m.target(a, m.text(n.Params[0]))
	case "vacation":
		m.vacationAction(a)
	case "notify":
		m.notify(n, a)
	case "addheader":
		m.addHeader(n, a)
	case "deleteheader":
		m.deleteHeader(n, a)
	default:
		if n.Does(spec.EditsMessage) {
			m.note("%s is only reported: later tests still see the message as it came", n.Name)
		}
		if n.Tag("output") != nil || n.Tag("outcome") != nil {
			m.askServer(n)
		}
		m.add(a, "")
	}
	if m.currentStep() != nil && m.script.Variables && m.currentStep().Detail == "" && a.String() != Describe(n) {
		m.traceDetail(a.String())
	}
}

func (m *Machine) newAction(n *sema.Node) *Action {
	a := &Action{Name: n.Name, Place: m.place(), Header: m.header}
	for i, value := range n.Params {
		if param := &n.Spec.Params[i]; value != nil {
			a.set(param.InResults(), m.argument(param, value))
		}
	}
	for _, tag := range n.Tags {
		a.set(tag.Name, m.argument(&tag.Tag.Value, tag.Value))
	}
	return a
}

func (m *Machine) argument(param *spec.Param, value sema.Value) any {
	switch {
	case param.Type == spec.None:
		return true
	case param.Type == spec.Number:
		return value.Number()
	case param.Literal:
		return value.Text()
	case param.Type == spec.String:
		return message.LF(m.text(value))
	case param.Holds == spec.Flags:
		return m.storedFlags(m.Strings(value)...)
	}
	return m.Strings(value)
}

// add records an action and returns it. If an earlier action has the same target, add returns the earlier action instead.
func (m *Machine) add(a *Action, target string) *Action {
	earlier := m.byTarget[target]
	if a.Does(spec.Delivers|spec.Refuses) && a.Get("copy") == nil {
		m.cancelled = m.cancelled || earlier == nil || !m.hasQuirk(spec.FirstCopyStands) || a.Mailbox() == inbox
	}
	if earlier != nil {
		m.traceDetail("merged with " + earlier.Name + m.onLine(earlier))
		return earlier
	} else if target != "" {
		put(&m.byTarget, target, a)
	}
	m.checkConflicts(a)
	m.actions = append(m.actions, a)
	m.count(&m.counted, m.limits().Actions, "actions")
	return a
}

// checkConflicts ends the run if an earlier action excludes this one.
func (m *Machine) checkConflicts(a *Action) {
	excluded := spec.Command(a.Name).Does.Excludes()
	if excluded == 0 {
		return
	}
	isFirst := true
	for _, other := range m.exclusive {
		if other.Does(excluded) {
			m.fail("%s cannot follow the %s%s; let only one of them run, with stop or elsif", a.Name, other.Name, m.onLine(other))
		}
		isFirst = isFirst && spec.Command(other.Name).Does.Excludes() != excluded
	}
	if isFirst {
		m.exclusive = append(m.exclusive, a)
	}
}

func (m *Machine) onLine(a *Action) string { return " on " + a.From(m.script) }

func (m *Machine) store(n *sema.Node, a *Action) {
	if n.Tag("flags") == nil && m.flags != "" {
		a.set("flags", m.storedFlags(m.flags))
	}
	if a.Name == "fileinto" {
		name := m.target(a, a.Text("mailbox"))
		a.set("mailbox", name)
		if name == "" || !utf8.ValidString(name) {
			m.fail("%q is no name for a mailbox", textpos.Truncate(name))
		} else if len(m.settings.Mailboxes) > 0 && a.Get("create") == nil && !m.mailboxExists(name) {
			m.note("the mailbox %q does not exist; servers differ in whether they create it, unless :create is given",
				textpos.Truncate(name))
		}
	}
	kept := m.add(a, "mailbox "+a.Mailbox())
	if kept != a {
		kept.set("flags", a.Flags()) // RFC 5232 §3: the last list wins
		if a.Get("create") != nil {
			kept.set("create", true)
		}
	}
}

// target returns the mailbox that has the action's id or special use, or else the one named.
func (m *Machine) target(a *Action, name string) string {
	if found, ok := m.settings.MailboxIDs[a.Text("mailboxid")]; ok {
		return found
	}
	if found, ok := m.settings.SpecialUses[strutil.LowerASCII(a.Text("specialuse"))]; ok {
		return found
	}
	return name
}

func (m *Machine) redirect(n *sema.Node, a *Action) {
	recipients := []string{a.Text("address")}
	if n.Tag("list") != nil { // RFC 6134 §2.3
		recipients = m.list(recipients[0])
	}
	for _, recipient := range recipients {
		mailbox, err := address.ParseOutbound(recipient)
		if err != nil {
			m.fail("cannot redirect to %q: %v", textpos.Truncate(recipient), err)
			return
		}
		one, to := *a, Recipient(mailbox)
		one.Args = slices.DeleteFunc(slices.Clone(a.Args), func(arg Arg) bool { return arg.Name == "list" })
		one.set("address", to)
		kept := m.add(&one, "address "+to)
		if kept == &one {
			m.count(&m.redirects, m.limits().Redirects, "redirects")
		}
	}
}

// Recipient returns the canonical form of a redirect's address, with the domain in lower case.
func Recipient(mailbox address.Mailbox) string {
	mailbox.Domain = strutil.LowerASCII(mailbox.Domain)
	return mailbox.String()
}

// finalActions adds the implicit keep (RFC 5228 §2.10.2), and leaves out a discard that changes nothing.
func (m *Machine) finalActions() []*Action {
	actions, flags := m.actions, m.storedFlags(m.flags)
	switch keep := (&Action{Name: "keep", Implicit: true, Header: m.header}); {
	case m.cancelled:
		actions = slices.DeleteFunc(actions, func(a *Action) bool { return a == m.discard })
	case m.discard == nil:
		if m.keepTarget != "" {
			keep.set("mailbox", m.keepTarget)
		}
		keep.set("flags", flags)
		if m.byTarget["mailbox "+keep.Mailbox()] == nil { // an explicit copy in that mailbox keeps its own flags
			actions = append(actions, keep)
		}
	}
	return actions
}
