package emailxml

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

type attributes struct {
	lang     language
	preserve bool
	form     form
	values   map[string]string // the draft's own, by name
}

// withoutLanguage returns what an element passes to its children if its language is written on itself.
func (a attributes) withoutLanguage() attributes { return attributes{preserve: a.preserve} }

// isDraftAttr reports an attribute of the draft, which writes them with a prefix and without (Appendix G).
func isDraftAttr(attr libxml.Attr) bool {
	return slices.Contains([]string{"", nsEmail, nsRFC822, nsDraft00}, canonicalNamespace(attr.URI))
}

// attributes reads those of an element, which inherits xml:lang and xml:space from outer
// (XML 1.0 §2.10, §2.12). Any from another namespace are valid, but no conversion keeps them.
func (r *xmlReader) attributes(n libxml.Node, outer attributes, allowed ...string) attributes {
	attrs := attributes{lang: outer.lang, preserve: outer.preserve}
	for _, attr := range n.Attrs() {
		switch value := normalizeSpace(attr.Value); {
		case attr.URI == nsXML && attr.Name == "lang":
			attrs.lang = language{tag: value, given: true}
			if value != "" && !isLanguage(value) {
				r.structureError(n, `%q is not a language tag; write one like "en" or "pt-BR"`, textpos.Truncate(value))
			}
		case attr.URI == nsXML && attr.Name == "space":
			attrs.preserve = value == "preserve"
		case attr.URI == nsExtension && attr.Name == "form":
			attrs.form = r.form(n, value)
		case attr.Name == "parseType" && attr.URI == nsRDF && slices.Contains(allowed, attr.Name):
		case r.inRDF && attr.URI == nsRDF && attr.Name == "datatype" && value == escapedDatatype:
			attrs.form |= escaped
		case r.inRDF && attr.URI == nsRDF && attr.Name == "resource" && r.isContent(n):
		case !isDraftAttr(attr):
			if !r.validating {
				r.report(n, diag.Warning, ruleIgnored, "the attribute %s is unknown here and was left out", attr.Qualify(attr.Name))
			}
		case !slices.Contains(allowed, attr.Name):
			r.structureError(n, "<%s> has no attribute %q%s", n.QName(), attr.Name, strutil.DidYouMean(attr.Name, allowed))
		default:
			if _, twice := attrs.values[attr.Name]; twice {
				r.structureError(n, "<%s> has the attribute %q twice, with different prefixes", n.QName(), attr.Name)
			} else if attrs.values == nil {
				attrs.values = map[string]string{}
			}
			attrs.values[attr.Name] = attr.Value
			inSchemas := attr.URI == "" && attr.Name != "seeNoEvil" && attr.Name != "parseType" ||
				attr.URI == nsEmail && attr.Name == "content"
			r.needsUpgrade = r.needsUpgrade || !inSchemas
		}
	}
	return attrs
}

func (r *xmlReader) form(n libxml.Node, words string) (f form) {
	for word := range strings.FieldsSeq(words) {
		if bit := slices.Index(formWords[:], word); bit >= 0 {
			f |= 1 << bit
		} else {
			r.structureError(n, "the attribute form has no word %q; it takes %s", textpos.Truncate(word), strings.Join(formWords[:], ", "))
		}
	}
	return f
}

func isMustUnderstandAttr(attr libxml.Attr) bool {
	return isDraftAttr(attr) && (attr.Name == "mustUnderstand" || attr.Name == "seeNoEvil")
}

// mustUnderstand reads §3.10.1's attribute, and the older seeNoEvil, which says the opposite.
func (r *xmlReader) mustUnderstand(n libxml.Node) (mustUnderstand bool) {
	for _, attr := range n.Attrs() {
		if !isMustUnderstandAttr(attr) {
			continue
		}
		switch value := normalizeSpace(attr.Value); value {
		case "true", "1":
			mustUnderstand = mustUnderstand || attr.Name == "mustUnderstand"
		case "false", "0":
			mustUnderstand = mustUnderstand || attr.Name == "seeNoEvil"
		default:
			r.structureError(n, `%s takes "true" or "false", not %q`, attr.Name, textpos.Truncate(value))
		}
	}
	return mustUnderstand
}
