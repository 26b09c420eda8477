package condition

import (
	"cmp"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/solver/automata"
)

var addressParts = []string{"all", "localpart", "domain", "user", "detail"}

const (
	localPart automata.Part = iota + 1
	domainPart
	userPart
	detailPart
)

// The bytes of an address (RFC 5322 §3.2.3), without the "+" that starts its detail.
const (
	unquotedBytes = "!!#'**--.9==??AZ^~\u0080\u00ff"
	quotedBytes   = "\x00 (),,:<>>@@[[]]\x7f\x7f" // these are allowed only inside quotes
	escapedBytes  = `""\\`
	atomPattern   = `[^\x00- \x7f()<>\[\]:;@\\,."]+`
	domainPattern = atomPattern + `(\.` + atomPattern + `)*`
	plainAddress  = `\A` + domainPattern + `@` + domainPattern + `\z`
	// asciiAtom is an atom of a local part that all servers parse alike. Dovecot treats an address with UTF-8 there as plain text.
	asciiAtom    = `[^\x00- \x7f-\xff()<>\[\]:;@\\,."]+`
	asciiLocal   = asciiAtom + `(\.` + asciiAtom + `)*`
	asciiAddress = `\A` + asciiLocal + `@` + domainPattern + `\z`
)

// addressShape returns the shape of addresses as [address.Mailbox.String] writes them and [interp.AddressPart] splits them. Unquoted and
// domain are the symbols of an unquoted local part and of a domain; quotes allows a quoted local part too.
func addressShape(unquoted, domain string, quotes bool) automata.Shape {
	const (
		start = iota
		plain
		needsNoQuotes
		needsQuotes
		escape
		closed
		inDomain
		nodes // the shape has two sets of these nodes: before and after the "+"
	)
	shape := make(automata.Shape, 2*nodes)
	for _, offset := range []int{0, nodes} {
		local, final := automata.Of(whole, localPart, userPart), automata.Of(whole, localPart, domainPart, userPart)
		separator := automata.Of(whole, localPart)
		if offset > 0 {
			local, final = automata.Of(whole, localPart, detailPart), final|automata.Of(detailPart)
			separator = local
		}
		add := func(from int, symbols string, parts automata.Parts, to int) {
			shape[offset+from].Edges = append(shape[offset+from].Edges, automata.Edge{Symbols: symbols, Parts: parts, To: to})
		}
		for from, to := range []int{start: plain, plain: plain, needsNoQuotes: needsNoQuotes, needsQuotes: needsQuotes} {
			add(from, unquoted, local, offset+to)
			add(from, "++", separator, nodes+to)
		}
		add(plain, "@@", automata.Of(whole), offset+inDomain)
		add(inDomain, domain, automata.Of(whole, domainPart), offset+inDomain)
		shape[offset+inDomain].Final = final
		if !quotes {
			add(start, "@@", automata.Of(whole), offset+inDomain)
			continue
		}
		add(start, `""`, automata.Of(whole), offset+needsNoQuotes)
		for _, from := range []int{needsNoQuotes, needsQuotes} {
			add(from, quotedBytes, local, offset+needsQuotes)
			add(from, `\\`, automata.Of(whole), offset+escape)
			add(from, `""`, automata.Of(whole), offset+closed) // needsNoQuotes may close too, for the empty local part
		}
		add(escape, escapedBytes, local, offset+needsQuotes)
		add(closed, "@@", automata.Of(whole), offset+inDomain)
	}
	return shape
}

func addressForm(key formKey) *form {
	not := func(pattern string) automata.Constraint {
		return automata.Constraint{Part: whole, Automaton: automata.MustRegexp(pattern)}
	}
	hasDomain := must(domainPart, `(?s)\A(`+domainPattern+`|\[.*\])\z`)
	f := &form{
		exact: []language{{addressShape(unquotedBytes, automata.Any, true), []automata.Constraint{
			hasDomain, not(`\A"` + asciiLocal + `"`), // no needless quotes, but Dovecot quotes a local part with a stray dot
		}}},
		pleasant: language{
			addressShape(unquotedBytes+"\u0100\ud7ff", printable, false), []automata.Constraint{must(whole, plainAddress)},
		},
		candidates: addressCandidates, single: key.kind == Envelope, always: key.kind == Envelope,
	}
	empty := language{shape: automata.Shape{{Final: automata.Of(whole, localPart, domainPart, userPart, detailPart)}}}
	noAddress := language{textShape(automata.Any), []automata.Constraint{not(asciiAddress), not(`\A([ \t]|\z)|[ \t]\z`)}}
	// Cyrus gives the name of a group as a local part, and nothing else.
	groupName := language{shape: automata.Shape{{
		Edges: []automata.Edge{{Symbols: automata.Any, Parts: automata.Of(localPart, userPart)}},
		Final: automata.Of(whole, localPart, domainPart, userPart),
	}}}
	if key.assumption == AnyMessage { // Cyrus may leave the quotes out, and takes a second "@" into the domain
		unquoted := addressShape(unquotedBytes+quotedBytes+escapedBytes, automata.Any, false)
		f.exact = append(f.exact, language{unquoted, []automata.Constraint{must(domainPart, `(?s)\A(`+domainPattern+`|\[.*\]|.*@.*)\z`)}})
	}
	switch {
	case key.kind == Envelope: // an envelope address may lack a domain, as "postmaster" does (RFC 5321 §4.1.1.3)
		nameAlone := addressShape(automata.Any, "", false)
		for i := range nameAlone {
			if node := &nameAlone[i]; node.Final != 0 {
				nameAlone[i-5].Final, *node = node.Final, automata.Node{}
			}
		}
		f.exact = append(f.exact, empty, language{nameAlone, []automata.Constraint{not(`@`)}})
	case key.assumption == AnyMessage:
		f.exact = append(f.exact, empty, noAddress, groupName)
	case key.name == "return-path":
		f.exact = append(f.exact, empty)
	default: // a group without members, such as "undisclosed-recipients:;", which From may be too (RFC 6854)
		asText := language{textShape(automata.Any), []automata.Constraint{must(whole, `\A[^@ \t][^@]*:[ \t]*;([ \t]*\([^@]*\))?\z`)}}
		groupName.constraints = []automata.Constraint{must(localPart, `(?i)\A[a-z -]*recipients?[a-z -]*\z`)}
		f.exact = append(f.exact, empty, asText, groupName)
	}
	return f
}

func addressValue(mailbox address.Mailbox) value {
	v := value{}
	for part, name := range addressParts {
		if text, ok := interp.AddressPart(mailbox, name, "+"); ok {
			v[automata.Part(part)] = text
		}
	}
	return v
}

func addressCandidates(samples map[automata.Part]string) (candidates []value) {
	local := cmp.Or(samples[userPart], "someone")
	if detail, wanted := samples[detailPart]; wanted {
		local += "+" + detail
	}
	local, domain := cmp.Or(samples[localPart], local), cmp.Or(samples[domainPart], "example.com")
	texts := []string{local + "@" + domain, local + "@mail" + domain, local + "@" + domain + "example", "someone" + local + "@" + domain}
	if text := samples[whole]; text != "" {
		texts = []string{text, local + text, text + domain, local + text + "example", text + "@" + domain, local + "@mail" + text}
		if strings.Contains(text, ".") {
			texts = append([]string{local + "@" + text}, texts...)
		}
	}
	for _, text := range texts {
		local, domain, _ := strings.Cut(text, "@")
		candidates = append(candidates, addressValue(address.Mailbox{Local: local, Domain: domain}))
	}
	return candidates
}
