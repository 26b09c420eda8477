package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var headerIsAddress = &rule{
	Rule: Rule{
		Name: "header-is-address", Severity: diag.Warning,
		Summary: "A whole address header is compared with a bare address.",
		Details: "`header` sees all of `Ann <ann@example.com>`, so `:is` misses it, and so does a `:matches` pattern that " +
			"ends in the domain. `address` sees each address alone. The same holds for a variable that has captured the whole header, " +
			"or all behind its `@`.",
		Bad:  "if header :is \"from\" \"ann@example.com\" {\n    discard;\n}\n",
		Good: "if address :is \"from\" \"ann@example.com\" {\n    discard;\n}\n",
	},
	visitKeys: func(p *pass, t *keyTest) {
		switch {
		case len(t.keys) == 0:
		case t.Name == "header":
			findBareAddress(p, t)
		case t.Name == "string" && (t.match == "is" || t.match == "matches" || t.match == "regex"):
			if k := bareAddressKey(t); k != nil {
				findWholeFields(p, t, t.Params[0], k.Span)
			} else if t.match == "is" && strings.Contains(t.Params[0].Text(), "@") && !strings.Contains(t.Params[0].Text(), "<") {
				findWholeFields(p, t, t.Param(spec.Key), t.keys[0].Span)
			} else {
				findDomainWithBracket(p, t)
			}
		case t.part == "all" && p.Variables:
			findWholeFields(p, t, t.Param(spec.Key), t.keys[0].Span)
		}
	},
}

const namedAddress = "an address with a name, as in Ann <ann@example.com>"

func findBareAddress(p *pass, t *keyTest) {
	if t.match != "is" && t.match != "matches" && t.match != "regex" {
		return
	}
	missed := namedAddress
	if !hasAddressesWithNames(t.headers) {
		if !t.onlyHeaders("return-path") {
			return
		}
		missed = "the angle brackets that a Return-Path has" // RFC 5322 §3.6.7
	}
	if k := bareAddressKey(t); k != nil {
		p.report(k.Span, "header compares the whole field, so %q misses %s; use the address test", textpos.Truncate(k.Value), missed)
	}
}

// findDomainWithBracket reports a domain that is compared with what follows the "@" of a whole field.
func findDomainWithBracket(p *pass, t *keyTest) {
	source := t.Params[0].Text()
	if p.isConstant(source) || knowsBrackets(t) {
		return
	}
	v := p.known().valueOf(t.Node, source)
	if !v.isAfterAt || v.capturedBy.Name != "header" || !hasAddressesWithNames(headerNames(v.capturedBy)) {
		return
	}
	if at := slices.IndexFunc(t.keys, func(k key) bool { return !k.openEnd && strings.Contains(k.text, ".") }); at >= 0 {
		p.reportRelated(t.keys[at].Span, v.capturedBy, `%s ends in ">" for %s; capture it with the address test on line %d`,
			textpos.Truncate(source), namedAddress, p.line(v.capturedBy))
	}
}

func knowsBrackets(t *keyTest) bool {
	return slices.ContainsFunc(t.keys, func(k key) bool { return strings.ContainsAny(k.Value, "<>") })
}

// bareAddressKey returns the first key that misses an address with a name, or nil.
func bareAddressKey(t *keyTest) *key {
	at := slices.IndexFunc(t.keys, func(k key) bool { return missesNamedAddress(t, k) })
	if at < 0 || knowsBrackets(t) {
		return nil
	}
	return &t.keys[at]
}

// findWholeFields reports the first of some strings that is a capture of a whole header of addresses.
func findWholeFields(p *pass, t *keyTest, value sema.Value, at sieve.Span) {
	for _, arg := range value {
		if p.isConstant(arg.Value) {
			continue
		}
		if v := p.known().valueOf(t.Node, arg.Value); v.holdsAddressField() {
			p.reportRelated(at, v.capturedBy, "%s holds the whole field, so this misses %s; capture it with the address test on line %d",
				textpos.Truncate(arg.Value), namedAddress, p.line(v.capturedBy))
			return
		}
	}
}

func hasAddressesWithNames(headers sema.Value) bool {
	return containsName(headers, "from", "to", "cc", "reply-to")
}

// missesNamedAddress reports whether a key is a bare address that cannot match the form "Name <address>".
func missesNamedAddress(t *keyTest, k key) bool {
	local, domain, _ := strings.Cut(k.Value, "@")
	if t.match == "regex" {
		return domain != "" && regexEndsInLetter(k.Value) && !strings.ContainsAny(k.Value, " ,")
	}
	open := t.match == "matches" && k.openStart && strings.TrimRight(domain, "*?") != domain
	return local != "" && domain != "" && !open && !strings.ContainsAny(k.Value, " ,")
}
