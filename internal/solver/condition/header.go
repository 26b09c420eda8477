package condition

import (
	"cmp"
	"encoding/base64"
	"net/textproto"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
)

// usualFields are the default header fields, which an example has unless a demand rules them out.
var usualFields = map[string]string{
	"from": "ann@example.com", "to": "me@example.org", "subject": "Hello", "date": "Mon, 02 Mar 2026 12:00:00 +0000",
}

// maxFields bounds the fields of one name, and the addresses in a field, that an example has.
const maxFields = 1000

func fieldName(name string) string { return textproto.CanonicalMIMEHeaderKey(name) }

func (t *theory) buildHeader(e *Example, demands []*demand, now time.Time) {
	names := []string{"from", "to", "subject", "date"}
	byName := map[string][]*demand{}
	for _, d := range demands {
		name := d.subject.Name
		if byName[name] == nil && usualFields[name] == "" {
			names = append(names, name)
		}
		byName[name] = append(byName[name], d)
	}
	for _, name := range names {
		f := &fieldBuilder{theory: t, name: name, demands: byName[name], local: now.Location()}
		fields := f.build()
		e.Header = append(e.Header, fields...)
		f.describe(e, fields)
	}
}

// A fieldBuilder builds the header fields of one name. Their text, addresses and date were solved separately, so it tries several ways to
// combine them.
type fieldBuilder struct {
	*theory
	name    string
	demands []*demand
	local   *time.Location
}

// main returns the demand of the given kind that has no :index, or an empty demand if there is none.
func (f *fieldBuilder) main(kind Kind) *demand {
	for _, d := range f.demands {
		if d.subject.Kind == kind && d.subject.Index == 0 {
			return d
		}
	}
	return f.newDemand(&subject{Subject: Subject{Kind: kind, Name: f.name}})
}

func (f *fieldBuilder) build() message.Header {
	if text := f.main(Header); text.most == 0 || text.least == 0 && usualFields[f.name] == "" {
		return nil
	}
	var first message.Header
	for texts := range f.attempts {
		fields := f.arrange(texts)
		if f.meets(fields) {
			return fields
		} else if first == nil {
			first = fields
		}
	}
	return first
}

// attempts yields lists of the fields' raw texts, the most natural first.
func (f *fieldBuilder) attempts(yield func([]string) bool) {
	text, addresses := f.main(Header), f.main(Addresses)
	var texts []string
	for _, v := range text.values {
		texts = append(texts, encodeField(v[whole]))
	}
	if usual := usualFields[f.name]; usual != "" && len(text.wanted)+len(addresses.wanted) == 0 && !yield([]string{usual}) {
		return
	}
	for _, d := range f.demands { // copy the date to the other fields where possible, since Dovecot can overlook an :index
		if date, ok := f.date(d.subject.Index); ok && d.subject.Kind == Date &&
			(!yield([]string{date}) || !yield(append([]string{date}, texts...))) {
			return
		}
	}
	if slices.Contains(address.Fields, f.name) || len(addresses.wanted)+len(addresses.unwanted) > 0 || addresses.least > 0 {
		for _, texts := range f.withAddresses(text, addresses) {
			if !yield(texts) {
				return
			}
		}
	}
	_ = yield(texts) && yield([]string{"undisclosed-recipients:;"}) && yield([]string{"other"})
}

func (f *fieldBuilder) withAddresses(text, addresses *demand) (attempts [][]string) {
	unwanted := slices.Concat(addresses.unwanted, text.unwanted)
	if v := f.findPleasant(addresses.form, slices.Concat(addresses.wanted, text.wanted), unwanted); v != nil {
		attempts = append(attempts, []string{v[whole]})
	}
	var list []string
	for _, v := range addresses.values {
		list = append(list, v[whole])
	}
	if other := f.findPleasant(addresses.form, nil, unwanted); other != nil {
		for len(list) < int(min(max(1, addresses.least), maxFields)) {
			list = append(list, other[whole])
		}
	}
	if len(list) == 0 {
		return attempts
	}
	joined, rest := strings.Join(list, ", "), strings.Join(append([]string{""}, list[1:]...), ", ")
	attempts = append(attempts, []string{joined})
	var named, apart []string
	for _, v := range text.values {
		named, apart = append(named, address.Quote(v[whole])+" <"+list[0]+">"+rest), append(apart, encodeField(v[whole]))
	}
	if len(apart) == 1 {
		attempts = append(attempts, []string{apart[0] + " <" + list[0] + ">" + rest}, []string{apart[0] + list[0] + ">" + rest})
	}
	return append(attempts, named, []string{"Someone <" + list[0] + ">" + rest},
		apart, append(apart, joined), []string{"=?utf-8?q?x?= <" + list[0] + ">"})
}

// date returns the text of the field at an index, if there are demands on its date.
func (f *fieldBuilder) date(index int) (text string, ok bool) {
	demands := slices.DeleteFunc(slices.Clone(f.demands), func(d *demand) bool {
		return d.subject.Kind != Date || d.subject.Index != index
	})
	if len(demands) == 0 {
		return "", false
	}
	date, ok := f.findTime(demands, f.local, thorough)
	if f.name == "received" {
		return "by mx.example.org; " + date.Format(time.RFC1123Z), ok
	}
	return date.Format(time.RFC1123Z), ok
}

// arrange turns texts into fields, adds fields up to the required count, and puts the values of :index demands in their places.
func (f *fieldBuilder) arrange(texts []string) (fields message.Header) {
	text := f.main(Header)
	filler := "other"
	if len(texts) > 0 {
		filler = texts[0]
	}
	texts = slices.Clone(texts)
	for len(texts) < int(min(max(1, text.least), maxFields)) {
		texts = append(texts, filler)
	}
	for _, d := range f.demands {
		at, ok := position(d.subject.Index, len(texts))
		date, isDate := f.date(d.subject.Index)
		switch {
		case !ok || d.subject.Kind == Date && d.subject.Index == 1:
		case isDate:
			texts[at] = date
		case len(d.values) > 0:
			texts[at] = encodeField(d.values[0][whole])
		case !d.metBy(f.valuesIn(d, message.Header{newField(f.name, texts[at])})):
			if v := f.findPleasant(d.form, nil, d.unwanted); v != nil {
				texts = append(texts, texts[at])
				texts[at] = v[whole]
			}
		}
	}
	for _, text := range texts {
		fields = append(fields, newField(f.name, text))
	}
	return fields
}

func position(index, count int) (at int, ok bool) {
	if index < 0 {
		return count + index, count+index >= 0
	}
	return index - 1, 0 < index && index <= count
}

func newField(name, text string) *message.Field {
	return &message.Field{Name: fieldName(name), Raw: strings.TrimRight(" "+text, " ")}
}

// encodeField wraps text in an encoded word (RFC 2047) if a header field cannot hold it literally.
func encodeField(text string) string {
	if strings.HasPrefix(text, " ") || strings.Contains(text, "=?") || strings.ContainsFunc(text, unicode.IsControl) {
		return "=?utf-8?b?" + base64.StdEncoding.EncodeToString([]byte(text)) + "?="
	}
	return text
}

func (f *fieldBuilder) meets(fields message.Header) bool {
	return !slices.ContainsFunc(f.demands, func(d *demand) bool {
		looked := fields
		if at, ok := position(d.subject.Index, len(fields)); ok {
			looked = fields[at : at+1]
		} else if d.subject.Index != 0 {
			looked = nil
		}
		return d.subject.Version == "" && !d.metBy(f.valuesIn(d, looked))
	})
}

func (f *fieldBuilder) valuesIn(d *demand, fields message.Header) (values []value) {
	for _, field := range fields {
		switch mailboxes := field.Addresses(); {
		case d.subject.Kind == Header:
			values = append(values, value{whole: field.Text()})
		case d.subject.Kind == Date:
			if date, ok := field.Date(); ok {
				values = append(values, dateValue(inZone(date, d.subject.Variant, f.local)))
			}
		case field.Unfolded() == "":
			values = append(values, addressValue(address.Mailbox{}))
		case len(mailboxes) == 0:
			values = append(values, value{whole: field.Unfolded()})
		default:
			for _, mailbox := range mailboxes {
				values = append(values, addressValue(mailbox))
			}
		}
	}
	return values
}

func (d *demand) metBy(values []value) bool {
	isTaken := func(a *atom) bool { return slices.ContainsFunc(values, a.takes) }
	return d.least <= uint64(len(values)) && uint64(len(values)) <= d.most && !slices.ContainsFunc(d.unwanted, isTaken) &&
		!slices.ContainsFunc(d.wanted, func(a *atom) bool { return !isTaken(a) })
}

func (f *fieldBuilder) describe(e *Example, fields message.Header) {
	usual := usualFields[f.name]
	switch {
	case len(fields) == 0 && usual != "":
		e.Traits = append(e.Traits, "No "+fieldName(f.name))
	case len(fields) == 1 && usual != "" &&
		!slices.ContainsFunc(f.demands, func(d *demand) bool { return len(d.wanted) > 0 || d.least > 1 }):
	default:
		for _, field := range fields[:min(len(fields), 3)] {
			if mailboxes := field.Addresses(); len(mailboxes) == 1 && mailboxes[0].String() == field.Text() {
				e.Traits = append(e.Traits, field.Name+" "+field.Text())
			} else {
				e.trait(field.Name, cmp.Or(field.Text(), field.Unfolded()))
			}
		}
	}
}
