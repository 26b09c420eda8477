package condition

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// The variants of [MIME]: an option of RFC 5703 §4.1, or none. MIMEParam is followed by a name.
const (
	MIMEField       = ""
	MIMEType        = "type"
	MIMESubtype     = "subtype"
	MIMEContentType = "contenttype"
	MIMEParam       = "param "
)

// AnyPart is appended to the Version of a [MIME] subject to include the nested parts of the message (:anychild).
const AnyPart = " in any part"

// A bodyPart is a MIME part of an example.
type bodyPart struct {
	header message.Header
	text   string
}

func typedPart(mediaType, text string) bodyPart {
	return bodyPart{message.Header{newField("content-type", mediaType+"; charset=utf-8")}, text}
}

// buildBody gives an example a single text/plain body if that meets the demands, and otherwise one MIME part per value.
func (t *theory) buildBody(e *Example, demands, mime []*demand) {
	var wanted, unwanted []*atom
	var plain, others []bodyPart
	for _, d := range demands {
		isPlain := slices.Contains([]string{BodyText, BodyRaw, "", "text", "text/plain"}, d.subject.Variant)
		if isPlain {
			wanted, unwanted = append(wanted, d.wanted...), append(unwanted, d.unwanted...)
		}
		for _, v := range d.values {
			e.trait("Body", strings.TrimSpace(v[whole]))
			if isPlain {
				plain = append(plain, typedPart("text/plain", v[whole]))
			} else {
				others = append(others, typedPart(withSubtype(d.subject.Variant), v[whole]))
			}
		}
	}
	if len(wanted) > 0 || !fits(value{whole: e.Body}, nil, unwanted) {
		if v := t.findPleasant(demands[0].form, wanted, unwanted); v != nil {
			plain = []bodyPart{typedPart("text/plain", v[whole])}
		} else if len(wanted) == 0 {
			others = append(others, typedPart("application/octet-stream", ""))
		}
	}
	isBelow := func(d *demand) bool { return strings.HasSuffix(d.subject.Version, AnyPart) }
	addFields(e, mimeFields(e, slices.DeleteFunc(slices.Clone(mime), isBelow), 0))
	below := slices.DeleteFunc(slices.Clone(mime), func(d *demand) bool { return !isBelow(d) })
	for i := 0; slices.ContainsFunc(below, func(d *demand) bool { return i < len(d.values) }); i++ {
		others = append(others, bodyPart{mimeFields(e, below, i), "Hello."})
	}
	if len(plain) == 1 && len(others) == 0 && utf8.RuneCountInString(plain[0].text) == len(plain[0].text) {
		plain[0].header = nil
	}
	setParts(e, append(plain, others...))
}

// setParts makes the message a multipart if it has several parts, or if its own type asks for that.
func setParts(e *Example, parts []bodyPart) {
	own := e.Header.First("content-type")
	switch {
	case own != nil && strings.HasPrefix(strutil.LowerASCII(own.Text()), "multipart"):
		word, params, _ := strings.Cut(own.Text(), ";")
		if !strings.Contains(strings.TrimSuffix(word, "/"), "/") {
			word = strings.TrimSuffix(word, "/") + "/mixed"
		}
		e.Header[slices.Index(e.Header, own)] = newField("content-type", strings.TrimSuffix(word+"; boundary=part;"+params, ";"))
		if len(parts) == 0 {
			parts = []bodyPart{typedPart("text/plain", "Hello.")}
		}
	case len(parts) == 0:
		return
	case len(parts) == 1:
		e.Body = parts[0].text
		addFields(e, parts[0].header)
		return
	}
	addFields(e, message.Header{newField("content-type", "multipart/mixed; boundary=part")})
	e.Body = ""
	for _, part := range parts {
		e.Body += "--part\r\n" + part.header.String() + "\r\n" + part.text + "\r\n"
	}
	e.Body += "--part--\r\n"
}

func withSubtype(mediaType string) string {
	if strings.Contains(mediaType, "/") {
		return mediaType
	}
	return mediaType + "/" + usualSubtype(mediaType)
}

// addFields adds each of the MIME fields that the example does not have yet, and MIME-Version.
func addFields(e *Example, fields message.Header) {
	if len(fields) > 0 && e.Header.First("mime-version") == nil {
		e.Header = append(e.Header, &message.Field{Name: "MIME-Version", Raw: " 1.0"})
	}
	for _, field := range fields {
		if e.Header.First(field.Name) == nil {
			e.Header = append(e.Header, field)
		}
	}
}

// mimeFields builds the header of one MIME part from the value that each demand has at index at.
func mimeFields(e *Example, demands []*demand, at int) (fields message.Header) {
	var names []string
	for _, d := range demands {
		if len(d.values) > at && !slices.Contains(names, d.subject.Name) {
			names = append(names, d.subject.Name)
		}
	}
	for _, name := range names {
		found, params := map[string]string{}, ""
		for _, d := range demands {
			param, isParam := strings.CutPrefix(d.subject.Variant, MIMEParam)
			switch {
			case d.subject.Name != name || len(d.values) <= at:
			case isParam:
				params += "; " + param + "=" + address.Quote(d.values[at][whole])
			case len(d.wanted) > 0:
				found[d.subject.Variant] = d.values[at][whole]
			}
		}
		word := cmp.Or(found[MIMEType], "attachment")
		if name == "content-type" {
			kind := cmp.Or(found[MIMEType], "application")
			word = kind + "/" + cmp.Or(found[MIMESubtype], usualSubtype(kind))
		}
		text := cmp.Or(found[MIMEField], found[MIMEContentType], word) + params
		fields = append(fields, newField(name, text))
		e.trait(fieldName(name), text)
	}
	return fields
}

func usualSubtype(kind string) string {
	return cmp.Or(map[string]string{"multipart": "mixed", "text": "plain", "image": "png"}[strutil.LowerASCII(kind)], "octet-stream")
}
