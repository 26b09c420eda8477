package interp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

func (m *Machine) test(n *sema.Node) bool {
	step := m.traceStart(n)
	result := m.spend(0) && m.evaluateTest(n)
	m.traceResult(step, result)
	m.nesting--
	return result
}

func (m *Machine) evaluateTest(n *sema.Node) bool {
	if m.options.Host != nil {
		if result, handled := m.options.Host.Test(m, n); handled {
			return result
		}
	}
	if !n.IsKnown() {
		return m.askServer(n)
	}
	if len(n.Tests) == 0 && m.isRuledOut(n) {
		return false
	}
	switch n.Name {
	case "true", "false", "ihave":
		return n.Truth == sema.Always
	case "not":
		return !m.test(n.Tests[0])
	case "anyof":
		return slices.ContainsFunc(n.Tests, m.test)
	case "allof":
		return all(n.Tests, m.test)
	case "header":
		return m.Match(n, m.headerValues(n)...)
	case "address":
		return m.address(n)
	case "envelope":
		return m.envelope(n)
	case "exists":
		return m.exists(n)
	case "size":
		return m.size(n)
	case "body":
		return m.message.HasBody && m.Match(n, m.bodyValues(n)...)
	case "string": // RFC 5229 §5: an empty one does not count
		values := m.Strings(n.Params[0])
		filled := slices.DeleteFunc(slices.Clone(values), func(value string) bool { return value == "" })
		return m.compare(n, values, len(filled))
	case "hasflag":
		return m.hasFlag(n)
	case "date", "currentdate":
		return m.date(n)
	case "duplicate":
		return m.duplicate(n)
	}
	return m.serverTest(n)
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// headers returns the headers that a test reads: the message's, or with :mime those of MIME parts (RFC 5703 §4.1).
func (m *Machine) headers(n *sema.Node) (headers []message.Header) {
	if n.Tag("mime") == nil {
		return []message.Header{m.header}
	}
	m.currentPart().Walk(func(part *message.Part) bool {
		headers = append(headers, part.Header)
		if part == &m.message.Part {
			headers[0] = m.header
		}
		return n.Tag("anychild") != nil && m.spend(0)
	})
	return headers
}

// fields returns the fields that a test's first argument names, or only the field at its :index (RFC 5260 §6).
func (m *Machine) fields(n *sema.Node) (fields message.Header) {
	names := m.Strings(n.Params[0])
	for _, header := range m.headers(n) {
		m.spend(len(header) * len(names))
		for _, name := range names {
			fields = header.Append(fields, name)
		}
	}
	return indexed(n, fields)
}

func indexed(n *sema.Node, fields message.Header) message.Header {
	index := n.TagValue("index").Number()
	switch {
	case index == 0:
		return fields
	case index > uint64(len(fields)):
		return nil
	case n.Tag("last") != nil:
		return fields[len(fields)-int(index):][:1]
	}
	return fields[index-1:][:1]
}

func (m *Machine) headerValues(n *sema.Node) (values []string) {
	option := n.TagInGroup("MIME option", "")
	for _, f := range m.fields(n) {
		if option == "" {
			values = append(values, f.Text())
			continue
		}
		m.spend(len(f.Raw))
		typed := message.ParseTyped(f.Unfolded())
		if slashes := strings.Count(typed.Word, "/"); (!f.Is("content-type") || slashes != 1) &&
			(!f.Is("content-disposition") || slashes != 0) {
			typed.Word = "" // no other field has a type, nor has one that is malformed
		}
		switch kind, subtype, _ := strings.Cut(typed.Word, "/"); option {
		case "type":
			values = append(values, kind)
		case "subtype":
			values = append(values, subtype)
		case "contenttype":
			values = append(values, typed.Word)
		default:
			values = append(values, m.params(typed, m.Strings(n.TagValue("param")))...)
		}
	}
	return values
}

func (m *Machine) params(typed message.Typed, names []string) (values []string) {
	for _, name := range names {
		if value, found := typed.ParamText(name); found {
			values = append(values, value)
		}
	}
	if values == nil && m.hasQuirk(spec.AbsentParamIsEmpty) {
		return []string{""}
	}
	return values
}

// address runs the address test. A field without any address is compared as plain text, and only for :all (RFC 5228 §2.7.4).
func (m *Machine) address(n *sema.Node) bool {
	var values []string
	count, part := 0, n.TagInGroup(spec.AddressPart, "all")
	for _, f := range m.fields(n) {
		m.spend(len(f.Raw))
		mailboxes := f.Addresses()
		if len(mailboxes) == 0 && (m.hasQuirk(spec.EmptyGroupIsText) || !isEmptyGroup(f)) {
			count++
			if part == "all" || f.Unfolded() == "" {
				values = append(values, f.Unfolded())
			}
			continue
		}
		for _, mailbox := range mailboxes {
			values, count = m.appendPart(values, mailbox, part), count+1
		}
	}
	return m.compare(n, values, count)
}

// isEmptyGroup reports whether a field without addresses is valid nonetheless.
func isEmptyGroup(f *message.Field) bool {
	entries, ok := address.ParseList(f.Unfolded())
	return ok && len(entries) > 0 && entries[0].IsGroup
}

func (m *Machine) appendPart(values []string, mailbox address.Mailbox, part string) []string {
	if value, ok := AddressPart(mailbox, part, m.settings.separators()); ok {
		return append(values, value)
	}
	return values
}

// AddressPart returns the part of an address that a tag such as "domain" names, if it has that.
func AddressPart(mailbox address.Mailbox, part, separators string) (value string, ok bool) {
	switch {
	case part == "all" || mailbox.Local+mailbox.Domain == "":
		return mailbox.String(), true
	case part == "localpart":
		return mailbox.Local, true
	case part == "domain":
		return mailbox.Domain, true
	}
	switch at := strings.IndexAny(mailbox.Local, separators); { // RFC 5233 §4
	case at < 0:
		return mailbox.Local, part == "user"
	case part == "user":
		return mailbox.Local[:at], true
	default:
		return mailbox.Local[at+1:], true
	}
}

func (m *Machine) exists(n *sema.Node) bool {
	headers := m.headers(n)
	return all(m.Strings(n.Params[0]), func(name string) bool {
		return slices.ContainsFunc(headers, func(header message.Header) bool { return m.spend(len(header)) && header.First(name) != nil })
	})
}

func (m *Machine) size(n *sema.Node) bool {
	size, limit := m.message.Size(), n.Params[0].Number()
	for _, f := range m.message.Header { // edits count (RFC 5293 §7)
		size -= f.Size()
	}
	for _, f := range m.header {
		size += f.Size()
	}
	m.spend(len(m.header) * bytesPerStep)
	m.traceDetail(fmt.Sprintf("the message has %d bytes", size))
	if n.Tag("over") != nil {
		return uint64(size) > limit
	}
	return uint64(size) < limit
}

// bodyValues returns the texts that a body test compares (RFC 5173 §5).
func (m *Machine) bodyValues(n *sema.Node) (values []string) {
	transform := n.TagInGroup(spec.Transform, "text")
	if transform == "raw" {
		return []string{m.message.Body()}
	}
	types := m.Strings(n.TagValue("content"))
	m.message.Walk(func(part *message.Part) bool {
		var value string
		var found bool
		if transform == "text" {
			value, found = part.Text()
		} else if slices.ContainsFunc(types, func(wanted string) bool { return isType(part.Type(), strutil.LowerASCII(wanted)) }) {
			value, found = part.Content()
		}
		if found {
			values = append(values, value)
		}
		return m.spend(0)
	})
	return values
}

func isType(mediaType, wanted string) bool {
	kind, _, _ := strings.Cut(mediaType, "/")
	return wanted == "" || mediaType != "/" && (wanted == mediaType || wanted == kind)
}
