package address

import (
	"errors"
	"strings"
	"unicode/utf8"
)

// A Mailbox is one address. The null address "<>" has neither part.
type Mailbox struct {
	// Name is the display name, or a comment that stands for one. Encoded words are left in.
	Name          string
	Local, Domain string
}

// String returns the address alone, with its local part quoted if need be.
func (m Mailbox) String() string {
	if m.Domain == "" {
		return m.Local
	}
	if m.Local == "" || strings.ContainsFunc(m.Local, func(r rune) bool { return r < utf8.RuneSelf && r != '.' && !isAtomByte(byte(r)) }) {
		return Quote(m.Local) + "@" + m.Domain
	}
	return m.Local + "@" + m.Domain
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// Quote returns text as a quoted string.
func Quote(text string) string { return `"` + quoter.Replace(text) + `"` }

// An Entry is a member of an address list: a group, or else a single mailbox.
type Entry struct {
	IsGroup   bool
	GroupName string
	Mailboxes []Mailbox
}

// ParseList reads the value of an address field. If part of it does not parse,
// ok is false and the entries are those that do.
func ParseList(value string) (entries []Entry, ok bool) { return parseList(value, false) }

// Salvage returns the addresses that Dovecot finds in a field, which need not be
// valid. It passes over what is no address, as in "Doe, Jo <jo@example.com>", and
// stops at the first address that no comma follows, as in "a@example.com; b@example.com".
func Salvage(value string) (mailboxes []Mailbox) {
	entries, _ := parseList(value, true)
	for _, entry := range entries {
		mailboxes = append(mailboxes, entry.Mailboxes...)
	}
	return mailboxes
}

func parseList(value string, salvage bool) (entries []Entry, ok bool) {
	s, ok, inGroup := &scanner{text: value}, true, false
	for s.peek() != 0 {
		if s.accept(',') {
			continue
		}
		if inGroup && s.accept(';') {
			inGroup = false
			continue
		}
		start := s.at
		name := s.phrase()
		if !inGroup && name != "" && s.accept(':') {
			entries, inGroup = append(entries, Entry{IsGroup: true, GroupName: name}), true
			continue
		}
		s.at = start
		mailbox, err := s.mailbox()
		ends := s.atEntryEnd(inGroup)
		switch {
		case err != nil || salvage && s.broken || !salvage && !ends:
			ok = false
			s.skipEntry(inGroup)
		case inGroup:
			group := &entries[len(entries)-1]
			group.Mailboxes = append(group.Mailboxes, mailbox)
		default:
			entries = append(entries, Entry{Mailboxes: []Mailbox{mailbox}})
		}
		if salvage && err == nil && !ends {
			return entries, false
		}
	}
	return entries, ok && !s.broken
}

func (s *scanner) atEntryEnd(inGroup bool) bool {
	c := s.peek()
	return c == 0 || c == ',' || c == ';' && inGroup
}

func (s *scanner) skipEntry(inGroup bool) {
	for !s.atEntryEnd(inGroup) {
		if s.peek() == '"' {
			s.delimited('"', '"')
		} else {
			s.at++
		}
	}
}

// mailbox reads an address with or without a name. Only a header field may have a route, or "<>".
func (s *scanner) mailbox() (m Mailbox, err error) {
	start := s.at
	name := s.phrase()
	if s.accept('<') {
		if !s.outbound && s.accept('>') {
			return Mailbox{Name: name}, nil
		}
		if !s.outbound && !s.skipRoute() {
			return m, errors.New("its route is broken")
		}
		m, err = s.addrSpec()
		if err == nil && !s.accept('>') {
			err = errors.New(`its "<" is never closed`)
		}
		m.Name = name
	} else {
		s.at, s.broken = start, false
		m, err = s.addrSpec()
	}
	s.comment = "" // only a comment after the address can be a name (RFC 5322 §3.4)
	s.peek()
	if m.Name == "" {
		m.Name = strings.TrimSpace(s.comment)
	}
	return m, err
}

// skipRoute passes over a route, if there is one, and reports whether it is valid (RFC 5322 §4.4).
func (s *scanner) skipRoute() bool {
	if s.peek() != '@' {
		return true
	}
	for more := true; more; more = s.accept(',') {
		if !s.accept('@') {
			continue
		}
		_, ok := s.domain()
		if !ok {
			return false
		}
	}
	return s.accept(':')
}

var errNoAt = errors.New(`it has no "@"`)

func (s *scanner) addrSpec() (m Mailbox, err error) {
	var ok bool
	m.Local, ok = s.localPart()
	if !ok {
		return m, errors.New(`it needs a name, without spaces, before the "@"`)
	}
	if !s.accept('@') {
		return m, errNoAt
	}
	m.Domain, ok = s.domain()
	if !ok {
		return m, errors.New("its domain is missing or has an empty part")
	}
	return m, nil
}

// ParseOutbound reads the one address that a script may send to.
func ParseOutbound(text string) (Mailbox, error) {
	s := &scanner{text: text, outbound: true}
	if s.peek() == 0 {
		if s.broken && strings.HasPrefix(strings.TrimSpace(text), "(") {
			return Mailbox{}, errors.New(`its "(" is never closed`)
		}
		return Mailbox{}, errors.New("it is empty")
	}
	m, err := s.mailbox()
	switch next := s.peek(); {
	case errors.Is(err, errNoAt) && strings.Contains(text[s.at:], "@"):
		return m, errors.New(`write it as name@domain, or as Full Name <name@domain>`)
	case err != nil:
		return m, err
	case next == ',' || next == ';':
		return m, errors.New("only one address is allowed")
	case next != 0 || s.broken:
		return m, errors.New("something follows the address")
	case m.Local == "":
		return m, errors.New(`it needs a name before the "@"`)
	case strings.ContainsFunc(m.Local, func(r rune) bool { return r < ' ' || r > '~' }):
		return m, errors.New(`the part before the "@" must be plain ASCII`)
	}
	return m, nil
}

// Fields lists the header fields that hold addresses by RFC 5322, and others
// that servers' address test takes.
var Fields = strings.Fields(`from to cc bcc sender reply-to resent-from resent-to resent-cc resent-bcc resent-sender
	resent-reply-to abuse-reports-to apparently-to delivered-to errors-to for-approval for-comment for-handling
	mail-followup-to mail-reply-to read-receipt-to return-receipt-requested return-receipt-to x-admin x-beenthere
	x-complaints-to x-confirm-reading-to x-original-to x-report-abuse-to`)
