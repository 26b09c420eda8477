package interp

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// serverTest decides the tests that query the server, using the settings in its place.
func (m *Machine) serverTest(n *sema.Node) bool {
	switch n.Name {
	case "environment":
		value, ok := m.environmentItem(strutil.LowerASCII(m.text(n.Params[0])))
		return ok && m.compare(n, []string{value}, min(1, len(value)))
	case "mailboxexists":
		return all(m.Strings(n.Params[0]), m.mailboxExists)
	case "mailboxidexists":
		return m.hasSettings(m.settings.MailboxIDs, "mailbox-id", "ID=MAILBOX", m.Strings(n.Params[0]))
	case "specialuse_exists":
		return m.specialUseExists(n)
	case "metadata", "servermetadata":
		name := m.annotations(n)[0]
		return m.hasSettings(m.settings.Metadata, "metadata", name+"=VALUE", []string{name}) && m.Match(n, m.settings.Metadata[name])
	case "metadataexists", "servermetadataexists":
		names := m.annotations(n)
		return m.hasSettings(m.settings.Metadata, "metadata", names[0]+"=VALUE", names)
	case "valid_ext_list":
		return all(m.Strings(n.Params[0]), func(name string) bool {
			return listName(name) == defaultList || m.hasSettings(m.settings.Lists, "list", name+"=MEMBER,MEMBER", []string{listName(name)})
		})
	case "valid_notify_method":
		return all(m.Strings(n.Params[0]), isMailto)
	case "notify_method_capability": // RFC 5436 §2.2
		return isMailto(m.text(n.Params[0])) && strutil.LowerASCII(m.text(n.Params[1])) == "online" && m.Match(n, "maybe")
	case "spamtest":
		return m.ratingTest(n, m.settings.Spam, 10)
	case "virustest":
		return m.ratingTest(n, m.settings.Virus, 5)
	}
	return m.askServer(n)
}

// hasSettings reports whether a setting has all the names. If it is not set at all, a note says so.
func (m *Machine) hasSettings(given map[string]string, setting, example string, names []string) bool {
	if len(given) == 0 {
		m.note("%s finds nothing, since there is no %s; %s", m.node.Name, setting, howToSet(setting, example))
	}
	return all(names, func(name string) bool {
		_, ok := given[name]
		return ok
	})
}

var defaultItems = map[string]string{
	"name": "sievexml", "version": "", "location": "MDA", "phase": "during", "vnd.dovecot.default-mailbox": inbox,
}

func (m *Machine) environmentItem(name string) (value string, ok bool) {
	value, ok = m.settings.Environment[name]
	if ok {
		return value, true
	}
	value, ok = defaultItems[name]
	if ok {
		m.note("the item %q is taken to be %q; if it is not, %s", name, value, howToSet("environment", name+"=VALUE"))
	} else {
		m.note("the server is taken to have no item %q; if it has, %s",
			textpos.Truncate(name), howToSet("environment", textpos.Truncate(name)+"=VALUE"))
	}
	return value, ok
}

const inbox = "INBOX"

// MailboxName returns "INBOX" for that name in any letter case (RFC 3501 §5.1), and any other name unchanged.
func MailboxName(name string) string {
	if strings.EqualFold(name, inbox) {
		return inbox
	}
	return name
}

func (m *Machine) mailboxExists(name string) bool {
	name = MailboxName(name)
	if name != inbox && len(m.settings.Mailboxes) == 0 {
		m.note("only INBOX is taken to exist; if %q does, %s", textpos.Truncate(name), howToSet("mailbox", textpos.Truncate(name)))
	}
	return name == inbox || m.settings.Mailboxes[name]
}

func (m *Machine) specialUseExists(n *sema.Node) bool {
	uses := m.Strings(n.Params[1])
	for i := range uses {
		uses[i] = strutil.LowerASCII(uses[i])
	}
	return m.hasSettings(m.settings.SpecialUses, "special-use", `\Junk=MAILBOX`, uses) && all(uses, func(use string) bool {
		return n.Params[0] == nil || m.settings.SpecialUses[use] == MailboxName(m.text(n.Params[0]))
	})
}

// annotations returns the names that a metadata test asks for, as Settings.Metadata has them.
func (m *Machine) annotations(n *sema.Node) []string {
	mailbox, at := "", 0
	if !strings.HasPrefix(n.Name, "server") {
		mailbox, at = MailboxName(m.text(n.Params[0])), 1
	}
	names := m.Strings(n.Params[at])
	for i := range names {
		names[i] = mailbox + strutil.LowerASCII(names[i])
	}
	return names
}

const defaultList = ":addrbook:default"

// listName returns the short form of a list's name (RFC 6134 §2.5).
func listName(name string) string {
	return strings.TrimPrefix(strutil.LowerASCII(name), "urn:ietf:params:sieve")
}

func (m *Machine) list(name string) []string {
	members, ok := m.settings.Lists[listName(name)]
	if !ok {
		m.undecided("cannot tell who is on the list %q; %s", textpos.Truncate(name),
			howToSet("list", textpos.Truncate(name)+"=MEMBER,MEMBER"))
	}
	m.spend(len(members))
	var all []string
	for line := range strings.Lines(members) {
		if member := strings.TrimSpace(line); member != "" {
			all = append(all, member)
		}
	}
	return all
}

func isMailto(uri string) bool {
	rest, ok := address.CutMailto(uri)
	_, err := address.MailtoRecipients(rest)
	return ok && err == nil
}

// ratingTest is spamtest and virustest, whose value is 0 for a message that was not tested (RFC 5235 §3).
func (m *Machine) ratingTest(n *sema.Node, rating Rating, most int) bool {
	share, tested := 0.0, false
	if rating != nil {
		share, tested = rating(m.header)
	} else {
		m.note("the message is taken as not tested, which is 0; for another value, %s", howToSet(n.Name, "NUMBER"))
	}
	const rounding = 1e-9
	value, count := 0, 0
	share = min(max(share, 0), 1) + rounding
	if tested {
		value, count = 1+int(share*float64(most-1)), 1
		if n.Tag("percent") != nil {
			value = int(share * 100)
		}
	}
	return m.compare(n, []string{strconv.Itoa(value)}, count)
}

// askServer decides a test that only the server can, by the user's answers in the settings. If several answers fit, the one with the
// longest key wins.
func (m *Machine) askServer(n *sema.Node) bool {
	var written strings.Builder
	for _, arg := range n.Args {
		for _, text := range m.Strings(append(sema.Value{arg}, arg.Items...)) {
			written.WriteString(text + "\n")
		}
	}
	best := ""
	for _, key := range slices.Sorted(maps.Keys(m.settings.Answers)) {
		name, part, _ := strings.Cut(key, " ")
		if strutil.LowerASCII(name) == n.Name && strings.Contains(written.String(), part) && len(key) > len(best) {
			best = key
		}
	}
	answer, variable := m.settings.Answers[best], n.TagValue("output")
	if variable == nil {
		variable = n.TagValue("outcome")
	}
	output, hasOutput := strings.CutPrefix(answer, outputPrefix)
	switch {
	case variable != nil && !hasOutput && answer != "false":
		m.undecided("only the server can tell what %s puts in ${%s}; %s", n.Name,
			variable.Text(), howToSet("answer", n.Name+"="+outputPrefix+"TEXT"))
	case best == "":
		m.undecided("only the server can decide %s; %s", n.Name, howToSet("answer", n.Name+"=true"))
	case variable != nil && hasOutput:
		m.assign(variable.Text(), output)
	default:
		m.traceDetail("by the answer for " + Quote(best))
	}
	return answer != "false"
}
