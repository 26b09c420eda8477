package linter

import (
	"encoding/base64"
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var mailboxUTF7 = &rule{
	Rule: Rule{
		Name: "mailbox-utf7", Severity: diag.Warning, Fixable: true, Profile: "dovecot",
		Summary: "A folder's name is written in IMAP's UTF-7.",
		Details: "IMAP and the folders on disk spell `ü` as `&APw-`, but Sieve takes UTF-8 (RFC 5228 §4.1), so the name is that of " +
			"another folder. Cyrus does want UTF-7 unless `sieve_utf8fileinto` is on: the rule is quiet under that profile, and " +
			"`--fix` needs one of the others.",
		Bad:  "require \"fileinto\";\nfileinto \"Entw&APw-rfe\";\n",
		Good: "require \"fileinto\";\nfileinto \"Entwürfe\";\n",
	},
	fixRisk: func(risks *scriptRisks, found problem) string {
		if found.Subject == "fileinto" {
			return ""
		}
		return risks.effect // a test may come out differently
	},
	visitMailbox: func(p *pass, n *sema.Node, name sieve.Arg) {
		if p.Server.MailboxesInUTF7 || !strings.Contains(name.Value, "&") {
			return
		}
		if meant := decodeUTF7(name.Value); meant != name.Value {
			found := p.report(name.Span, "%q is IMAP's UTF-7, which Sieve does not decode; write %q",
				textpos.Truncate(name.Value), textpos.Truncate(meant))
			if p.Server.Name != "" && !strings.Contains(meant, "${") {
				found.Subject, found.Fix = n.Name, p.replaceString(name, meant)
			}
		}
	},
}

// decodeUTF7 decodes a name (RFC 3501 §5.1.3), or returns it as it is if any "&" in it is a plain one.
func decodeUTF7(name string) string {
	pieces := strings.Split(name, "&")
	for i, piece := range pieces[1:] {
		run, rest, closed := strings.Cut(piece, "-")
		text, ok := decodeUTF7Run(run)
		if !closed || !ok {
			return name
		}
		pieces[i+1] = text + rest
	}
	return strings.Join(pieces, "")
}

func decodeUTF7Run(run string) (text string, ok bool) {
	if run == "" {
		return "&", true
	}
	data, err := base64.RawStdEncoding.Strict().DecodeString(strings.ReplaceAll(run, ",", "/"))
	if err != nil || len(data)%2 != 0 || strings.Contains(run, "/") {
		return "", false
	}
	// Words such as those in "Bed&Bus-2031" and "UK&USA-2031" happen to decode. Latin, Greek and Cyrillic start with A or B.
	const lower, upper = "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	if strings.Trim(run[1:], lower) == "" || run[0] > 'B' && strings.Trim(run, upper) == "" {
		return "", false
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = binary.BigEndian.Uint16(data[2*i:])
	}
	text = string(utf16.Decode(units))
	return text, !strings.ContainsFunc(text, func(r rune) bool { return r < utf8.RuneSelf || r == utf8.RuneError || !unicode.IsGraphic(r) })
}
