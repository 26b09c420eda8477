//go:build conformance

package conformance

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/sieve"
)

func TestOutboundAddressesAgainstDovecot(t *testing.T) {
	forms := []string{"L@D", "L@D", "L@D", "<L@D>", "N <L@D>", "N<L@D> (N)", " L (N) @ D", "N L@D", "L", "L@D, L@D", "N: L@D;", "N <L@D"}
	parts := map[rune][]string{
		'L': {"a", "a", "a.b", "a+b", `"a b"`, `"a".b`, `a."b"`, ".a", "a.", "a..b", "a b", "é", `""`, "", "a\\b", "{a}", "a . b"},
		'D': {"example.com", "example.com", "example.com", "b", "[192.0.2.1]",
			"[a", "é.example", "a..b", "a.", ".a", "a_b", "a . b", "", "a!b"},
		'N': {"Ann", "Ann B.", ".", `"a, b"`, "é", "", "(c)"},
	}
	generated(t, 150, func(t *rapid.T) string {
		var text strings.Builder
		for _, r := range forms[rapid.IntRange(0, 9999).Draw(t, "")%len(forms)] {
			if options := parts[r]; options != nil {
				text.WriteString(options[rapid.IntRange(0, 9999).Draw(t, "")%len(options)])
			} else {
				text.WriteRune(r)
			}
		}
		return text.String()
	}, func(t *testing.T, text []byte) {
		_, complaint := bytecode(t, []byte("redirect "+sieve.Quote(string(text))+";"))
		if _, err := address.ParseOutbound(string(text)); (err == nil) != (complaint == "") {
			t.Errorf("%s: we say %v, Dovecot %.150q", text, err, complaint)
		}
	})
}
