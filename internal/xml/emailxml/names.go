package emailxml

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// The namespaces that we write.
const (
	nsEmail     = "urn:ietf:params:email-xml:"
	nsRFC822    = "urn:ietf:params:rfc822:"
	nsExtension = "urn:x-sievexml:header:"
	nsRDF       = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	nsXML       = "http://www.w3.org/XML/1998/namespace"
	// escapedDatatype says in RDF what the form "escaped" does.
	escapedDatatype = nsExtension + "Escaped"
	// nsDraft00 held all the elements of draft -00.
	nsDraft00 = "urn:iana:message:rfc822:"
)

// canonicalNamespace returns our spelling of a namespace that the drafts spell in several ways.
func canonicalNamespace(namespace string) string {
	switch lower := strings.ToLower(namespace); lower {
	case nsEmail, nsRFC822, nsDraft00:
		return lower
	case "urn:iana:namespace:rfc822:":
		return nsRFC822
	}
	return namespace
}

// The header elements of RFC 822's namespace, by §4 and §3.9.
var (
	singleAddressFields = []string{"return-path", "from", "sender", "resent-from", "resent-sender"}
	addressListFields   = []string{"to", "cc", "bcc", "reply-to", "resent-to", "resent-cc", "resent-bcc", "resent-reply-to"}
	textFields          = []string{"keywords", "subject", "comments", "content-description"}
	otherFields         = []string{
		"received", "date", "resent-date", "message-id", "resent-message-id", "in-reply-to", "references", "encrypted",
		"mime-version", "content-type", "content-transfer-encoding", "content-id", "content-disposition", "content-language",
		"content-features", "content-alternative", "content-location", "content-base", "content-md5", "content-duration",
	}
)

func isAddressField(name string) bool {
	return slices.Contains(singleAddressFields, name) || slices.Contains(addressListFields, name)
}

func mayBeEmpty(name string) bool {
	return name == "bcc" || name == "resent-bcc" || name == "return-path"
}

func isStandardField(name string) bool {
	return isAddressField(name) || slices.Contains(textFields, name) || slices.Contains(otherFields, name)
}

// Further fields that programs take apart, and in which an encoded word must not swallow an address, URI or tag.
var structuredFields = []string{
	"keywords", "disposition-notification-to", "dkim-signature", "authentication-results", "received-spf", "autocrypt",
	"arc-seal", "arc-message-signature", "arc-authentication-results", "archived-at",
	"list-id", "list-help", "list-subscribe", "list-unsubscribe", "list-post", "list-owner", "list-archive",
}

func syntaxOf(name string) mimecodec.Syntax {
	switch {
	case name == "content-type" || name == "content-disposition":
		return mimecodec.Parameters
	case isAddressField(name), slices.Contains(otherFields, name), slices.Contains(structuredFields, name),
		slices.Contains(address.Fields, name):
		return mimecodec.Structured
	}
	return mimecodec.Unstructured
}

// isContentField reports a field that belongs to the MIME entity (RFC 2045 §9).
func isContentField(name string) bool { return strings.HasPrefix(strings.ToLower(name), "content-") }

// elementName writes what an XML name cannot hold as _xHHHH_, the way of SQL/XML.
func elementName(name string) string {
	var out []byte
	for at, r := range name {
		inner := '0' <= r && r <= '9' || r == '-' || r == '.'
		if 'a' <= r && r <= 'z' || inner && at > 0 || r == '_' && !startsEscape(name[at:]) {
			out = append(out, byte(r))
		} else {
			out = fmt.Appendf(out, "_x%04x_", r)
		}
	}
	return string(out)
}

func startsEscape(text string) bool {
	return len(text) >= 6 && text[1] == 'x' && strings.Trim(text[2:6], "0123456789abcdef") == ""
}

// fieldName is the inverse of elementName.
func fieldName(element string) string {
	var name []byte
	for rest := strutil.LowerASCII(element); rest != ""; {
		if rest[0] == '_' && startsEscape(rest) {
			digits, after, closed := strings.Cut(rest[2:], "_")
			if r, err := strconv.ParseInt(digits, 16, 32); err == nil && closed {
				name, rest = utf8.AppendRune(name, rune(r)), after
				continue
			}
		}
		name, rest = append(name, rest[0]), rest[1:]
	}
	return strutil.LowerASCII(string(name))
}

// capitalizeFieldName returns a field's name as mail programs usually write it.
func capitalizeFieldName(name string) string {
	words := strings.Split(name, "-")
	for i, word := range words {
		switch {
		case name == "list-id":
			return "List-Id"
		case slices.Contains([]string{"id", "mime", "md5", "dkim", "arc", "spf", "ip", "ms"}, word):
			words[i] = strings.ToUpper(word)
		case word != "" && 'a' <= word[0] && word[0] <= 'z':
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, "-")
}

// isLanguage reports whether xml:lang can hold a tag, by the pattern of xsd:language.
func isLanguage(tag string) bool {
	for i, part := range strings.Split(strutil.LowerASCII(tag), "-") {
		if part == "" || len(part) > 8 || strings.ContainsFunc(part, func(r rune) bool {
			return (r < 'a' || r > 'z') && (i == 0 || r < '0' || r > '9')
		}) {
			return false
		}
	}
	return true
}
