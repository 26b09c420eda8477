package interp

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// envelopeFallbacks lists, best first, the header fields that stand in for an envelope address that the settings do not give.
var envelopeFallbacks = map[string][]string{
	"from": {"return-path", "sender", "from"},
	"to":   {"envelope-to", "delivered-to", "x-original-to", "to"},
}

// StandsForEnvelope reports whether a part of the envelope may be taken from a field, if the settings do not give it.
func StandsForEnvelope(f *message.Field) bool {
	return slices.ContainsFunc(envelopeFallbacks["from"], f.Is) || slices.ContainsFunc(envelopeFallbacks["to"], f.Is)
}

// envelopeAddress returns the envelope's "from" or "to" address. The null sender is the zero Mailbox.
func (m *Machine) envelopeAddress(part string) (mailbox address.Mailbox, ok bool) {
	if given, ok := m.settings.Envelope[part]; ok {
		return parsePath(given)
	}
	if sender := m.options.Sender; part == "from" && strings.Contains(sender, "@") && m.message.Header.First("return-path") == nil {
		return parsePath(sender)
	}
	for _, name := range envelopeFallbacks[part] {
		if f := m.message.Header.First(name); f != nil {
			if mailboxes := f.Addresses(); len(mailboxes) > 0 {
				m.note("the envelope's %q is taken from the header; to be sure, %s", part, howToSet(part, "ADDRESS"))
				return mailboxes[0], true
			}
		}
	}
	m.undecided("the envelope's %q is not known; %s", part, howToSet(part, "ADDRESS"))
	return mailbox, false
}

// parsePath reads an address as SMTP gives it (RFC 5321 §4.1.2), with or without its brackets.
func parsePath(path string) (mailbox address.Mailbox, ok bool) {
	path = strings.TrimSpace(path)
	if strings.HasPrefix(path, "<") && strings.HasSuffix(path, ">") {
		path = path[1 : len(path)-1]
	}
	if path == "" || sema.IsAtom(path) && !strings.ContainsAny(path, "@<>") {
		return address.Mailbox{Local: path}, true
	}
	entries, ok := address.ParseList("<" + path + ">")
	if !ok || len(entries) != 1 {
		return mailbox, false
	}
	return entries[0].Mailboxes[0], true
}

func (m *Machine) envelope(n *sema.Node) bool {
	var values []string
	count := 0
	for _, part := range m.Strings(n.Params[0]) {
		part = strutil.LowerASCII(part)
		switch given, isGiven := m.settings.Envelope[part]; {
		case envelopeFallbacks[part] != nil:
			if mailbox, ok := m.envelopeAddress(part); ok {
				values = m.appendPart(values, mailbox, n.TagInGroup(spec.AddressPart, "all"))
				count += min(1, len(mailbox.Local)+len(mailbox.Domain)) // the null sender does not count (RFC 5231 §4.2)
			}
		case !isGiven:
			m.note("the envelope is taken to have no %q; if it has, %s", part, howToSet("envelope", part+"=VALUE"))
		case part == "notify": // RFC 6009 §4
			values, count = append(values, strings.Split(given, ",")...), count+1+strings.Count(given, ",")
		default:
			values, count = append(values, given), count+1
		}
	}
	return m.compare(n, values, count)
}
