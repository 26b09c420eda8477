package message

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
)

// A Header is the fields of a message or part, in order.
type Header []*Field

// A Field is one header field.
type Field struct {
	Name string
	// Raw is all that follows the colon, less the last line ending.
	Raw string

	text      *string
	addresses *[]address.Mailbox
}

// readHeader reads the fields at the start of text, up to the message's limit on fields. Size and blank are as in [mimecodec.ScanHeader].
func (m *Message) readHeader(text string) (header Header, size int, blank string) {
	fields := make([]Field, 0, 16)
	size, blank = mimecodec.ScanHeader(text, mimecodec.Lenient, func(name, raw string, _ int) {
		fields = m.appendField(fields, name, raw)
	})
	return headerOf(fields), size, blank
}

func (m *Message) appendField(fields []Field, name, raw string) []Field {
	if m.fieldCount == maxFields {
		return fields
	}
	m.fieldCount++
	return append(fields, Field{Name: name, Raw: mimecodec.RawValue(name, raw)})
}

func headerOf(fields []Field) Header {
	header := make(Header, len(fields))
	for i := range fields {
		header[i] = &fields[i]
	}
	return header
}

// Is reports whether the field has a name, in any letter case.
func (f *Field) Is(name string) bool {
	return len(f.Name) == len(name) && strings.EqualFold(f.Name, name)
}

// Append adds the fields of a name to a list.
func (h Header) Append(list Header, name string) Header {
	for _, f := range h {
		if f.Is(name) {
			list = append(list, f)
		}
	}
	return list
}

// First returns the first field of a name, or nil.
func (h Header) First(name string) *Field {
	for _, f := range h {
		if f.Is(name) {
			return f
		}
	}
	return nil
}

// Value returns the unfolded value of the first field of a name, or "".
func (h Header) Value(name string) string {
	if f := h.First(name); f != nil {
		return f.Unfolded()
	}
	return ""
}

// Unfolded returns the value on one line, without white space around it.
func (f *Field) Unfolded() string { return strings.Trim(unfold(f.Raw), " \t") }

// unfold joins lines. A fold that starts with a tab gives a space too, as in Dovecot.
func unfold(value string) string {
	if !strings.Contains(value, "\n") {
		return value
	}
	return strings.ReplaceAll(strings.ReplaceAll(LF(value), "\n\t", " "), "\n", "")
}

// Text returns the unfolded value with its encoded words decoded (RFC 5228 §2.7.2).
// Dovecot drops leading white space on the first line only, so a value that is
// folded right after the colon starts with a space, unless an encoded word comes first.
func (f *Field) Text() string {
	if f.text == nil {
		text := unfold(strings.TrimLeft(f.Raw, " \t"))
		text = strings.TrimRight(mimecodec.ValidUTF8(mimecodec.DecodeWordsLeniently(text)), " \t")
		f.text = &text
	}
	return *f.text
}

// Addresses returns the addresses that can be made out in the field, those in
// groups too. Only Return-Path can hold the null address (RFC 5322 §3.6.7).
func (f *Field) Addresses() []address.Mailbox {
	if f.addresses == nil {
		f.addresses = new(slices.DeleteFunc(address.Salvage(f.Unfolded()), func(m address.Mailbox) bool {
			return m.Domain == "" && !f.Is("return-path")
		}))
	}
	return *f.addresses
}

// NewField returns a field for a text, which it folds where the text has line breaks.
func NewField(name, text string) *Field {
	lines := strings.Split(strings.TrimRight(LF(text), " \t\n"), "\n")
	for i, line := range lines {
		if i == 0 || !strings.HasPrefix(line, " ") && !strings.HasPrefix(line, "\t") {
			lines[i] = " " + line
		}
	}
	return &Field{Name: name, Raw: strings.Join(lines, "\r\n")}
}

// Size returns the number of bytes that the field takes, with CR LF line endings.
func (f *Field) Size() int { return len(f.Name) + len(":\r\n") + mimecodec.SizeWithCRLF(f.Raw) }

// String writes the header as in a message, without the empty line that ends it.
func (h Header) String() string {
	var out strings.Builder
	for _, f := range h {
		out.WriteString(f.Name + ":" + CRLF(f.Raw) + "\r\n")
	}
	return out.String()
}
