package interp

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// edit installs a new header; earlier actions keep the old one (RFC 5293 §7). It costs a step per field, even outside loops.
func (m *Machine) edit(a *Action, header message.Header) {
	m.steps += len(header)
	if m.steps > maxSteps {
		m.undecided("editing the header takes more than %d million steps on this message", maxSteps/1_000_000)
	}
	m.header, a.Header, m.actions = header, nil, append(m.actions, a)
	m.edition++
}

// checkEdit reports whether the server lets an edit, "add" or "delete", be made to a field (RFC 5293 §6).
func (m *Machine) checkEdit(name, edit string) bool {
	if !address.IsFieldName(name) {
		m.fail("%q is no name for a header field", textpos.Truncate(name))
	}
	refused := m.settings.Protected[strutil.LowerASCII(name)]
	switch strutil.LowerASCII(name) {
	case "received", "auto-submitted":
		refused = "delete"
	case "subject":
		refused = ""
	}
	if refused == edit || refused == "both" {
		m.note("the server does not let a filter %s %s, so this does nothing", edit, name)
		return false
	}
	return true
}

func (m *Machine) addHeader(n *sema.Node, a *Action) {
	name, value := a.Text("name"), a.Text("value")
	if !m.checkEdit(name, "add") {
		return
	} else if problem := m.limits().headerSizeError(name, value); problem != "" {
		m.fail("%s", problem)
	}
	if !utf8.ValidString(value) || strings.Contains(value, "\x00") {
		m.fail("the value %q is not text", textpos.Truncate(value))
	}
	added := message.Header{message.NewField(name, value)}
	if n.Tag("last") != nil {
		m.edit(a, slices.Concat(m.header, added))
	} else {
		m.edit(a, slices.Concat(added, m.header))
	}
}

// deleteHeader runs deleteheader. The action appears in the result only if it deletes a field.
func (m *Machine) deleteHeader(n *sema.Node, a *Action) {
	name := a.Text("name")
	if !m.checkEdit(name, "delete") {
		return
	}
	m.spend(len(m.header))
	deleted := map[*message.Field]bool{}
	for _, f := range indexed(n, m.header.Append(nil, name)) {
		if n.Params[1] == nil || m.Match(n, f.Text()) {
			deleted[f] = true
		}
	}
	if len(deleted) > 0 {
		m.edit(a, slices.DeleteFunc(slices.Clone(m.header), func(f *message.Field) bool { return deleted[f] }))
	}
}
