package condition

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/solver/automata"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

var asciiAddressPattern = strutil.LazyRegexp(asciiAddress)

// findImplied detects the most common conflict without an automaton: an unwanted key that matches everything that a wanted key matches. It
// returns the two literals, or nil.
func (t *theory) findImplied(wanted, unwanted []*atom) []sat.Formula {
	for _, a := range wanted {
		m := a.matcher
		if m.Type != "is" && m.Type != "contains" || m.reading != readsBytes || m.Before+m.After != "" {
			continue
		}
		t.steps.Spend(len(unwanted) / 4)
		known := value{a.part: m.key}
		isAddress := a.subject.Kind == Addresses || a.subject.Kind == Envelope
		if m.Type == "is" && isAddress && a.part == whole && asciiAddressPattern().MatchString(string(automata.Bytes(m.key))) {
			local, domain, _ := strings.Cut(m.key, "@")
			known = addressValue(address.Mailbox{Local: local, Domain: domain})
		}
		for _, b := range unwanted {
			other := b.matcher
			ignoresAsMuch := other.Comparator == match.ASCIICasemap && other.Type != "regex" ||
				other.Comparator == m.Comparator && m.Comparator == match.Octet
			if ignoresAsMuch && (m.Type == "is" || other.Type == "contains" && other.Before+other.After == "") && b.takes(known) {
				return []sat.Formula{a.formula, b.formula.Not()}
			}
		}
	}
	return nil
}
