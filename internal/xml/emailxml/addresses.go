package emailxml

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// addresses reads an address field, and returns a copy of f for each address or group.
func (r *xmlReader) addresses(n libxml.Node, outer attributes, f field) (elements []field) {
	var entries []addressEntry
	text := ""
	if hasElements(n) {
		entries = r.singleAddress(n, outer, true)
	} else {
		text = normalizeSpace(r.text(n))
	}
	if text != "" {
		if !r.isDraft00 {
			r.report(n, r.recoverableSeverity(), ruleAddress,
				"<%s> holds text; write <Address><adrs>mailto:name@example.com</adrs></Address>", n.QName())
		}
		entries = r.parseAddressText(n, text)
	}
	if len(entries) == 0 {
		if !mayBeEmpty(f.name) && !hasElements(n) {
			r.report(n, diag.Error, ruleAddress, "<%s> needs an <Address>", n.QName())
		}
		return []field{f}
	}
	for i := range entries {
		f.address = &entries[i]
		if f.address.group && !slices.Contains(addressListFields, f.name) {
			r.report(n, diag.Error, ruleAddress, "<%s> holds a single address, and cannot have a group", n.QName())
		}
		elements, f.form = append(elements, f), f.form&^separate
	}
	return elements
}

// singleAddress reads the one Address, or perhaps Group, in an element.
func (r *xmlReader) singleAddress(parent libxml.Node, outer attributes, groups bool) (entries []addressEntry) {
	r.elements(parent, func(n libxml.Node) {
		switch isGroup := groups && n.HasName("Group"); {
		case !isGroup && !n.HasName("Address") || !r.isDraftElement(n):
			r.structureError(n, "<%s> holds an <Address> of the namespace %s, not <%s>", parent.QName(), nsEmail, n.QName())
		case len(entries) > 0:
			r.report(n, diag.Error, ruleAddress, "<%s> holds only one address; repeat the element for each", parent.QName())
		default:
			entries = append(entries, r.addressEntry(n, outer, isGroup))
		}
	})
	return entries
}

func (r *xmlReader) addressEntry(parent libxml.Node, outer attributes, isGroup bool) addressEntry {
	outer = r.attributes(parent, outer)
	p, holds := addressEntry{group: isGroup}, "one <adrs> and at most one <name>"
	if isGroup {
		holds = "one <name> and then any <member> elements"
	}
	named, addressed := false, false
	r.elements(parent, func(n libxml.Node) {
		attrs := r.attributes(n, outer)
		switch {
		case n.HasName("name") && !named && len(p.members) == 0 && r.isDraftElement(n):
			named, p.name, p.lang = true, r.value(n, attrs), attrs.lang
		case n.HasName("adrs") && !isGroup && !addressed && r.isDraftElement(n):
			addressed, p.uri, p.at = true, r.uri(n, strings.Trim(r.text(n), xmldoc.Space)), r.at(n)
		case n.HasName("member") && isGroup && r.isDraftElement(n):
			p.members = append(p.members, r.singleAddress(n, attrs, false)...)
			if !hasElements(n) {
				r.report(n, diag.Error, ruleAddress, "<%s> needs an <Address>", n.QName())
			}
		default:
			r.structureError(n, "<%s> cannot stand here; <%s> holds %s", n.QName(), parent.QName(), holds)
		}
	})
	if isGroup && p.name == "" || !isGroup && !addressed {
		r.report(parent, diag.Error, ruleAddress, "<%s> needs %s", parent.QName(), holds)
	}
	return p
}

// uri checks an address. One that lacks its scheme is taken for mail.
func (r *xmlReader) uri(n libxml.Node, uri string) string {
	if scheme(uri) == "" {
		if _, err := addrSpec("mailto:" + uri); err != nil {
			r.report(n, diag.Error, ruleAddress, "%q is not a URI; write an address as mailto:name@example.com", textpos.Truncate(uri))
			return uri
		}
		r.report(n, r.recoverableSeverity(), ruleAddress, "an address is a URI; write %q", "mailto:"+textpos.Truncate(uri))
		uri = "mailto:" + uri
	}
	if _, err := addrSpec(uri); err != nil && scheme(uri) == "mailto" {
		r.report(n, diag.Error, ruleAddress, "%q is not a mail address: %v", textpos.Truncate(uri), err)
	} else if strings.ContainsAny(uri, xmldoc.Space) {
		r.report(n, diag.Error, ruleAddress, "%q has white space, which a URI cannot; write a space as %%20", textpos.Truncate(uri))
	}
	return uri
}

// parseAddressText reads the addresses of draft -00: RFC 822's syntax, with URIs for addr-specs.
// Since a URI has a colon too, only its semicolon shows a group.
func (r *xmlReader) parseAddressText(n libxml.Node, text string) (entries []addressEntry) {
	r.textAddressCount += strings.Count(text, ",") + strings.Count(text, ";")
	if r.textAddressCount > limits.HeaderItems {
		r.reportTooManyItems(n)
		return []addressEntry{{}}
	}
	var group *addressEntry
	for mayClose := true; text != ""; {
		at := mimecodec.IndexTopLevel(text, ",;")
		piece := text[:at]
		colon := mimecodec.IndexTopLevel(piece, ":")
		if group == nil && mayClose && colon < len(piece) && startsGroup(piece, colon) {
			mayClose = mimecodec.IndexTopLevel(text, ";") < len(text)
			if mayClose {
				group, piece = &addressEntry{group: true, name: unquoteName(piece[:colon])}, piece[colon+1:]
			}
		}
		piece = strings.TrimSpace(piece)
		if piece != "" && group != nil {
			group.members = append(group.members, r.parseOneAddress(n, piece))
		} else if piece != "" {
			entries = append(entries, r.parseOneAddress(n, piece))
		}
		text = text[at:]
		if group != nil && !strings.HasPrefix(text, ",") {
			if group.name == "" {
				r.report(n, diag.Error, ruleAddress, "a group needs a name before its colon")
			}
			entries, group = append(entries, *group), nil
		}
		text = text[min(1, len(text)):]
	}
	return entries
}

// startsGroup tells "Friends: im:a@b" and "Friends:" from "im:a@b".
func startsGroup(piece string, colon int) bool {
	rest := piece[colon+1:]
	return rest == "" || rest[0] == ' ' || scheme(rest) != "" || strings.Contains(rest, "<")
}

func (r *xmlReader) parseOneAddress(n libxml.Node, text string) addressEntry {
	p := addressEntry{at: r.at(n)}
	if open := mimecodec.IndexTopLevel(text, "<"); open < len(text) && strings.HasSuffix(text, ">") {
		p.name, text = unquoteName(text[:open]), strings.TrimSpace(text[open+1:len(text)-1])
	}
	p.uri = r.uri(n, text)
	return p
}

// unquoteName takes the quoting out of a name.
func unquoteName(text string) string {
	if entries, ok := address.ParseList(text + " <a@b>"); ok && len(entries) == 1 && !entries[0].IsGroup {
		return entries[0].Mailboxes[0].Name
	}
	return strings.TrimSpace(text)
}
