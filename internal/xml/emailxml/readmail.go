package emailxml

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A mailReader turns an RFC 5322 message into a Message.
type mailReader struct {
	findings
	file    *textpos.File
	charset string // the body's, which is also the likeliest for raw bytes in the header
}

func (r *mailReader) warn(f mimecodec.Field, rule, format string, args ...any) {
	if len(r.list) < maxFindings {
		r.add(r.file.Warningf(f.Start, f.End, rule, format, args...))
	}
}

func readMail(name, text string) (*Message, diag.List) {
	r := &mailReader{file: textpos.NewFile(name, text)}
	if !strings.Contains(text, "\n") && strings.Contains(text, "\r") {
		r.file = textpos.NewFile(name, strings.ReplaceAll(text, "\r", "\r\n"))
		r.warn(mimecodec.Field{}, ruleGuess, "the lines end in CR alone; read as CRLF")
	}
	e := r.split()
	if e == nil {
		return nil, r.sorted()
	}
	m := &Message{at: r.file.Finding(e.Start, e.Start, "", "", "")}
	r.charset = charsetOf(e.Get("content-type").Value)
	first, _, _ := strings.Cut(e.Get("content-language").Value, ",")
	if tag := mimecodec.FirstToken(first); isLanguage(tag) {
		m.lang = tag
	}
	m.inline = r.plainText(e)
	if m.inline == nil {
		m.entity, m.ref = extractContent(e)
	}
	seen := map[string]bool{}
	for _, f := range e.Fields {
		if m.inline != nil || !isContentField(f.Name) {
			elements := r.field(f)
			if first := &elements[0]; isAddressField(first.name) && first.name != "return-path" {
				if seen[first.name] {
					first.form |= separate
				}
				seen[first.name] = true
			}
			m.fields = append(m.fields, elements...)
		}
	}
	for _, f := range m.duplicateFields() {
		f.form |= separate
	}
	if !m.has("mime-version") && (m.entity != nil || m.has("content-type") || m.has("content-transfer-encoding")) {
		m.form |= noMIMEVersion
	}
	return m, r.sorted()
}

// split finds the header and the body, or reports why this is no message for us.
func (r *mailReader) split() *mimecodec.Entity {
	text, start := r.file.Text, 0
	if mailstore.IsFromLine([]byte(text[:min(len(text), 80)])) {
		line, _, _ := strings.Cut(text, "\n")
		start = min(len(line)+1, len(text))
	}
	if rest := strings.TrimLeft(text[start:], "\r\n"); len(rest) < len(text)-start && looksLikeHeader(rest) {
		r.warn(mimecodec.Field{Start: start, End: start}, ruleGuess, "empty lines come before the header; they were left out")
		start = len(text) - len(rest)
	}
	structure := mimecodec.CheckStructure(text[start:])
	if structure.OverLimit != nil {
		r.add(limitError(r.file, structure, start))
		return nil
	}
	e := mimecodec.ParseEntity(text, start)
	stray := mimecodec.Field{Start: e.BodyStart(), End: e.BodyStart() + 1}
	switch {
	case xmldoc.IsBlank(e.Raw):
		r.add(r.file.Errorf(0, 0, ruleSyntax, "the file is empty; expected a message"))
		return nil
	case len(e.Fields) == 0 && e.Blank == "":
		r.add(r.file.Errorf(start, start+1, ruleSyntax,
			`this is not a message: one starts with a header field, such as "From: name@example.com"`))
		return nil
	case countItems(e) > limits.HeaderItems:
		r.add(r.file.Errorf(start, e.Fields[0].End, "limit", tooManyItems, limits.HeaderItems))
		return nil
	case e.Blank == "" && e.Body != "":
		r.warn(stray, ruleGuess, "this line is no header field, and no empty line comes before it; read as the start of the body")
	}
	for _, f := range structure.Unclosed {
		f.Start, f.End = f.Start+start, f.End+start
		r.warn(f, ruleSyntax, "the last boundary of these parts is missing, so the message may be cut short; kept as it is")
	}
	return e
}

func countItems(e *mimecodec.Entity) int {
	count := len(e.Fields)
	for _, f := range e.Fields {
		if isAddressField(strutil.LowerASCII(f.Name)) {
			count += strings.Count(f.Value, ",")
		}
	}
	return count
}

// looksLikeHeader tells a header after stray empty lines from the body of a message without fields.
func looksLikeHeader(text string) bool {
	return slices.ContainsFunc(mimecodec.ParseEntity(text[:min(len(text), 4<<10)], 0).Fields, func(f mimecodec.Field) bool {
		return isStandardField(strutil.LowerASCII(f.Name))
	})
}

func limitError(file *textpos.File, structure mimecodec.Structure, offset int) diag.Finding {
	message := fmt.Sprintf("MIME parts are nested more than %d deep", limits.Nesting)
	if structure.TooLong {
		message = fmt.Sprintf("this header is larger than %d MiB", limits.HeaderSize>>20)
	}
	return file.Finding(offset+structure.OverLimit.Start, offset+structure.OverLimit.End, diag.Error, "limit", message)
}

// field returns the one or more elements that stand for a field.
func (r *mailReader) field(f mimecodec.Field) []field {
	raw := f.Value
	if !utf8.ValidString(raw) {
		raw = mimecodec.EscapeRawBytes(raw)
	}
	name, value := strutil.LowerASCII(r.asUTF8(f, f.Name)), r.asUTF8(f, raw)
	if !strutil.IsASCII(name) {
		r.warn(f, ruleSyntax, "the name of a field should be ASCII; mail programs may take the header to end here")
	}
	if syntaxOf(name) != mimecodec.Unstructured {
		value = strings.TrimRight(value, " \t")
	}
	if isAddressField(name) {
		return r.addresses(f, name, value)
	}
	return []field{{name: name, isExtension: !isStandardField(name), text: r.decode(f, value, syntaxOf(name))}}
}

func (r *mailReader) asUTF8(f mimecodec.Field, raw string) string {
	if utf8.ValidString(raw) { // as RFC 6532 allows
		return raw
	}
	text, label := mimecodec.GuessCharset(raw, r.charset)
	r.warn(f, ruleGuess, "this field has raw bytes that are not UTF-8; read as %s", label)
	return text
}

func (r *mailReader) decode(f mimecodec.Field, text string, syntax mimecodec.Syntax) string {
	if mimecodec.HasBrokenWord(text) {
		r.warn(f, ruleSyntax, "an encoded word in this field is broken; kept as plain text")
	}
	return mimecodec.DecodeWords(text, syntax, func(declared, taken string) {
		r.warn(f, ruleGuess, "%s; read as %s", charsetProblem("an encoded word", declared), taken)
	})
}

func charsetProblem(what, label string) string {
	switch {
	case label == "":
		return what + " is not ASCII and names no charset"
	case mimecodec.IsKnownCharset(label):
		return fmt.Sprintf("%s is not valid in its charset %q", what, textpos.Truncate(label))
	}
	return fmt.Sprintf("%s has the unknown charset %q", what, textpos.Truncate(label))
}

// addresses gives an element to each address. What is none stays text, in our namespace.
func (r *mailReader) addresses(f mimecodec.Field, name, value string) (elements []field) {
	if value == "" && name != "return-path" || value == "<>" && name == "return-path" {
		return []field{{name: name, isExtension: !mayBeEmpty(name)}}
	}
	if shielded := mimecodec.EscapeSpecialsInNames(value); shielded != value {
		r.warn(f, ruleGuess, "an encoded word has punctuation that should be encoded too; read as part of a name")
		value = shielded
	}
	pieces := splitList(value)
	if isSender(name) && len(pieces) > 1 {
		r.warn(f, ruleAddress, "%s holds only one address; kept as text, in <hdr:%s>", capitalizeFieldName(name), name)
		return []field{{name: name, isExtension: true, text: r.decode(f, value, mimecodec.Structured)}}
	}
	if name == "return-path" || len(pieces) == 0 {
		pieces = []string{value}
	}
	for _, piece := range pieces {
		element := field{name: name}
		entries, ok := address.ParseList(piece)
		if ok && len(entries) == 1 && !strings.ContainsFunc(piece, mimecodec.IsControl) {
			element.address = r.addressEntry(f, entries[0])
		}
		switch p := element.address; {
		case p == nil:
			r.warn(f, ruleAddress, "%q is not an address; kept as text, in <hdr:%s>", textpos.Truncate(piece), name)
			element.isExtension = true
		case p.group && !slices.Contains(addressListFields, name):
			r.warn(f, ruleAddress, "Email+XML allows no group in %s; kept as text, in <hdr:%s>", capitalizeFieldName(name), name)
			element.isExtension = true
		case name == "return-path":
			element.isExtension = p.name != ""
			if !element.isExtension && !strings.HasPrefix(piece, "<") {
				element.form |= noBrackets
			}
		}
		if element.isExtension {
			element.address, element.text = nil, r.decode(f, piece, mimecodec.Structured)
		}
		elements = append(elements, element)
	}
	return elements
}

// addressEntry returns nil for an entry that has no mailto: URI, or none that reads back.
func (r *mailReader) addressEntry(f mimecodec.Field, entry address.Entry) *addressEntry {
	p := &addressEntry{group: true, name: r.decode(f, entry.GroupName, mimecodec.Phrase)}
	for _, box := range entry.Mailboxes {
		uri := box.URI()
		if _, err := addrSpec(uri); err != nil {
			return nil
		}
		p.members = append(p.members, addressEntry{uri: uri, name: r.decode(f, box.Name, mimecodec.Phrase)})
	}
	switch {
	case !entry.IsGroup:
		return &p.members[0]
	case p.name == "":
		return nil
	}
	return p
}

// splitList cuts an address list at the commas between its entries.
func splitList(value string) (pieces []string) {
	for value != "" {
		at := mimecodec.IndexTopLevel(value, ",:")
		if at < len(value) && value[at] == ':' { // a group has commas of its own
			at += mimecodec.IndexTopLevel(value[at:], ";")
			at += mimecodec.IndexTopLevel(value[at:], ",")
		}
		if piece := strings.Trim(value[:at], " \t"); piece != "" {
			pieces = append(pieces, piece)
		}
		value = value[min(at+1, len(value)):]
	}
	return pieces
}
