package interp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// vacationAction decides whether a vacation replies, and records the action.
func (m *Machine) vacationAction(a *Action) {
	m.checkSender(a)
	sender, _ := m.envelopeAddress("from")
	var recipient address.Mailbox
	if hasRecipient(m.header, func(address.Mailbox) bool { return true }) { // otherwise the envelope's recipient is irrelevant
		recipient, _ = m.envelopeAddress("to")
	}
	own := []string{strutil.LowerASCII(recipient.String())}
	aliases, _ := a.Get("addresses").([]string)
	for _, alias := range slices.Concat(aliases, m.settings.Aliases) {
		if mailbox, err := address.ParseOutbound(alias); err == nil {
			own = append(own, strutil.LowerASCII(mailbox.String()))
		}
	}
	why := whyNoReply(m.header, sender, own)
	handle := cmp.Or(a.Text("handle"), a.Text("subject")+"\n"+a.Text("from")+"\n"+a.Text("reason")) // RFC 5230 §4.2
	if seconds := replyPeriod(a); why == "" && seconds > 0 &&
		m.seenBefore(seconds, false, "vacation", strutil.LowerASCII(sender.String()), own[0], handle) {
		why = "an earlier message from this sender was answered"
	}
	a.set("reply", why == "")
	if why == "" {
		a.set("to", sender.String())
	} else {
		a.set("why", why)
	}
	m.add(a, "")
}

func (m *Machine) checkSender(a *Action) {
	if from := a.Text("from"); from != "" {
		if _, err := address.ParseOutbound(from); err != nil {
			m.fail("%q is no valid sender: %v", textpos.Truncate(from), err)
		}
	}
}

// whyNoReply applies RFC 5230 §4.5 and §4.6, and returns "" if a reply is due.
func whyNoReply(header message.Header, sender address.Mailbox, own []string) string {
	isOwn := func(mailbox address.Mailbox) bool { return slices.Contains(own, strutil.LowerASCII(mailbox.String())) }
	local := strutil.LowerASCII(sender.Local)
	switch {
	case local == "":
		return "the message has no sender"
	case isOwn(sender):
		return "the message is from the user's own address"
	case hasField(header, "list-id list-help list-subscribe list-unsubscribe list-post list-owner list-archive",
		func(*message.Field) bool { return true }):
		return "the message came by a mailing list"
	case isAutomatic(header):
		return automatic
	case hasField(header, "precedence", hasWord("junk", "bulk", "list")):
		return "the message is bulk mail, by its Precedence"
	case hasField(header, "x-auto-response-suppress", hasWord("all", "oof")):
		return "the message asks for none, by X-Auto-Response-Suppress"
	case slices.Contains([]string{"mailer-daemon", "listserv", "majordomo"}, local),
		strings.Contains(local, "-request"), strings.HasPrefix(local, "owner-"):
		return "the sender is a program"
	case !hasRecipient(header, isOwn):
		return "none of the user's addresses is among the recipients in the header"
	}
	return ""
}

func hasRecipient(header message.Header, fits func(address.Mailbox) bool) bool {
	return hasField(header, "to cc bcc resent-to resent-cc resent-bcc", func(f *message.Field) bool {
		return slices.ContainsFunc(f.Addresses(), fits)
	})
}

func hasField(header message.Header, names string, fits func(*message.Field) bool) bool {
	var fields message.Header
	for name := range strings.FieldsSeq(names) {
		fields = header.Append(fields, name)
	}
	return slices.ContainsFunc(fields, fits)
}

// hasWord returns a test for a field that has one of the words.
func hasWord(words ...string) func(*message.Field) bool {
	return func(f *message.Field) bool {
		found := strings.FieldsFunc(strutil.LowerASCII(f.Unfolded()), func(r rune) bool { return strings.ContainsRune(" \t,;(", r) })
		return slices.ContainsFunc(found, func(word string) bool { return slices.Contains(words, word) })
	}
}

const automatic = "the message was sent automatically, by its Auto-Submitted"

func isAutomatic(header message.Header) bool {
	return hasField(header, "auto-submitted", func(f *message.Field) bool {
		return strutil.LowerASCII(message.ParseTyped(f.Unfolded()).Word) != "no"
	})
}

// replyPeriod returns for how many seconds a vacation answers a sender only once (RFC 5230 §4.1, RFC 6131 §2).
func replyPeriod(a *Action) uint64 {
	const day = 24 * 60 * 60
	if seconds, given := a.Get("seconds").(uint64); given {
		return seconds
	}
	if days, given := a.Get("days").(uint64); given {
		return min(max(days, 1), forever/day) * day
	}
	return spec.VacationDays * day
}
