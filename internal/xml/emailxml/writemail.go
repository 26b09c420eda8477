package emailxml

import (
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A headerLine is a header field on its way out: its encoded values, to be joined by commas.
type headerLine struct {
	name   string
	values []string
	at     diag.Finding
}

// A mailWriter turns a Message into RFC 5322.
type mailWriter struct {
	findings
	*Message
	lines []headerLine
}

// Mail returns the message as RFC 5322 has it, or errors for what mail cannot carry.
func (m *Message) Mail() ([]byte, diag.List) {
	composed, findings := m.Compose()
	if composed == nil {
		return nil, findings
	}
	return composed.Bytes(), findings
}

// Compose is [Message.Mail] without the last step: the fields are not yet joined, nor is the body encoded.
func (m *Message) Compose() (*mimecodec.Composed, diag.List) {
	w := &mailWriter{Message: m}
	w.add(m.mustUnderstandErrors()...)
	w.header()
	if m.inline == nil && m.entity == nil {
		w.add(findingAt(m.at, diag.Error, ruleContent, fmt.Sprintf(
			"the content is at %q, and is never fetched; put it in a <content> element, or in a MIME part named by cid:",
			textpos.Truncate(m.ref))))
	}
	if w.failed {
		return nil, w.sorted()
	}
	if m.inline != nil && len(m.relatedParts) == 0 {
		body := w.inlineBody()
		fields := w.foldFields(w.lines, "\r\n")
		return &mimecodec.Composed{Fields: fields, Blank: "\r\n", Body: body}, w.sorted()
	}
	return w.composeWithParts(), w.sorted()
}

// mustUnderstandErrors returns an error for each element that §3.10.1 forbids us to pass over.
func (m *Message) mustUnderstandErrors() diag.List {
	var refused findings
	for _, f := range m.fields {
		if f.mustUnderstand && f.foreign != "" {
			refused.add(findingAt(f.at, diag.Error, ruleMustUnderstand,
				fmt.Sprintf("<%s> must be understood, but is unknown here; remove it, or the attribute that demands this", f.text)))
		}
	}
	return refused.list
}

func (w *mailWriter) header() {
	open := map[string]int{} // the line that an address of each name joins
	for _, f := range w.fields {
		if f.foreign != "" {
			if !f.mustUnderstand {
				w.warn(f.at, ruleIgnored, "<%s> is unknown here and was left out; for a header field, use the namespace %s",
					f.text, nsExtension)
			}
			continue
		}
		at, joins := open[f.name]
		if !joins || !w.continuesLine(f, at) {
			at, open[f.name] = len(w.lines), len(w.lines)
			w.lines = append(w.lines, headerLine{name: f.name, at: f.at})
		}
		value := w.value(f)
		if value != "" {
			w.lines[at].values = append(w.lines[at].values, value)
		}
	}
}

// continuesLine reports whether an element continues an earlier line of its name.
func (w *mailWriter) continuesLine(f field, at int) bool {
	// Each Return-Path stands alone, and each block of Resent fields is another sending.
	if f.form&separate != 0 || !isAddressField(f.name) || f.name == "return-path" ||
		strings.HasPrefix(f.name, "resent-") && at != len(w.lines)-1 {
		return false
	}
	if values := w.lines[at].values; len(values) > 0 && isUnclosed(values[len(values)-1]) {
		w.warn(f.at, ruleAddress, "the <%s> before this one leaves a quote, bracket or group open, so this starts a second field", f.name)
		return false
	}
	return true
}

// isUnclosed reports text that would swallow the next entry of an address list.
func isUnclosed(text string) bool {
	pieces := splitList(text + ", next")
	return pieces[len(pieces)-1] != "next"
}

func (w *mailWriter) warn(at diag.Finding, rule, format string, args ...any) {
	w.add(findingAt(at, diag.Warning, rule, fmt.Sprintf(format, args...)))
}

func (w *mailWriter) value(f field) string {
	switch {
	case f.name == "return-path" && !f.isExtension && f.address == nil:
		return "<>"
	case f.name == "return-path" && !f.isExtension && f.form&noBrackets == 0:
		if f.address.name != "" {
			w.warn(f.at, ruleIgnored, "the name %q was left out, because Return-Path holds only an address",
				textpos.Truncate(f.address.name))
		}
		return "<" + w.addrSpec(f.name, *f.address) + ">"
	case f.address != nil:
		return w.addressEntry(f.name, *f.address)
	}
	return mimecodec.EncodeWords(f.text, syntaxOf(f.name))
}

func (w *mailWriter) addressEntry(fieldName string, p addressEntry) string {
	name := mimecodec.EncodeWords(p.name, mimecodec.Phrase)
	switch {
	case !p.group && p.name == "":
		return w.addrSpec(fieldName, p)
	case !p.group:
		return name + " <" + w.addrSpec(fieldName, p) + ">"
	case strings.HasSuffix(name, "?="):
		name += " " // RFC 2047 §5 separates an encoded word from a special
	}
	var members []string
	for _, member := range p.members {
		members = append(members, " "+w.addressEntry(fieldName, member))
	}
	return name + ":" + strings.Join(members, ",") + ";"
}

func (w *mailWriter) addrSpec(fieldName string, p addressEntry) string {
	if scheme(p.uri) != "mailto" {
		w.add(findingAt(p.at, diag.Error, ruleAddress,
			fmt.Sprintf("<%s> has the address %q, which mail cannot carry; only a mailto: URI will do",
				fieldName, textpos.Truncate(p.uri))))
		return ""
	}
	spec, _ := addrSpec(p.uri) // the reader has refused a broken one
	return spec
}

// get returns the value of the first field of a name.
func (w *mailWriter) get(name string) (value string, ok bool) {
	for _, l := range w.lines {
		if l.name == name {
			return strings.Join(l.values, ", "), true
		}
	}
	return "", false
}

// set replaces the value of the first field of a name, or adds the field.
func (w *mailWriter) set(name, value string) {
	for i, l := range w.lines {
		if l.name == name {
			w.lines[i].values = []string{value}
			return
		}
	}
	w.lines = append(w.lines, headerLine{name: name, values: []string{value}, at: w.at})
}

func (w *mailWriter) declareMIME() {
	if _, ok := w.get("mime-version"); !ok && w.form&noMIMEVersion == 0 {
		w.set("mime-version", "1.0")
	}
}

func (w *mailWriter) declareLanguage(tag string) {
	if _, ok := w.get("content-language"); !ok && tag != "" {
		w.set("content-language", tag)
	}
}

// foldFields returns lines as a header has them.
func (w *mailWriter) foldFields(lines []headerLine, newline string) []mimecodec.ComposedField {
	fields := make([]mimecodec.ComposedField, len(lines))
	var buffer []byte
	for i, l := range lines {
		name := capitalizeFieldName(l.name)
		buffer = mimecodec.AppendField(buffer[:0], name, strings.Join(l.values, ", "), newline)
		fields[i] = mimecodec.ComposedField{Name: name, Raw: string(buffer)}
		if mimecodec.HasLongLine(fields[i].Raw) {
			w.warn(l.at, ruleSyntax, "<%s> has a word too long for a line of mail, which cannot be folded; a server may refuse it", l.name)
		}
	}
	return fields
}
