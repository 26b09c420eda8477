//go:build conformance

package conformance

import (
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/lint"
)

// Each script that lint warns of does something else in Dovecot than the one that was meant.
func TestMistakesMisbehaveInDovecot(t *testing.T) {
	const prelude = `require ["fileinto", "variables", "relational", "comparator-i;ascii-numeric", "imap4flags", "envelope"];`
	mail := scratch(t, ".eml", []byte(strings.ReplaceAll(`From: Example Bank <info@mail.fakebank.example>
Reply-To: Ann <ann@example.com>
To: a@example.org, b@example.org
Subject: [ticket 12] Hello
List-Id: News <news.example.org>
X-Score: 2
X-Spam-Status: No, score=-1.9 tests=BAYES_00 autolearn=no

Hello.
`, "\n", "\r\n")))
	linter, _ := lint.New(lint.Options{Profile: "dovecot"})
	const hit, numeric = ` { fileinto "Hit"; }`, `:comparator "i;ascii-numeric" `
	const four = `redirect "a@x.example"; redirect "b@x.example"; redirect "c@x.example"; redirect "d@x.example";`
	for _, c := range []struct{ rule, wrong, does, meant string }{
		{"number-as-text", `if header :value "ge" "x-score" "15"` + hit,
			"Hit", `if allof (not header :matches "x-score" "-*", header :value "ge" ` + numeric + `"x-score" "15")` + hit},
		{"number-as-text", `if address :count "gt" "to" "10"` + hit, "Hit", `if address :count "gt" ` + numeric + `"to" "10"` + hit},
		{"mailbox-utf7", `fileinto "Entw&APw-rfe";`, "Entw&APw-rfe", `fileinto "Entwürfe";`},
		{"name-in-address", `if address :contains "from" "Example Bank"` + hit, "INBOX", `if header :contains "from" "Example Bank"` + hit},
		{
			"header-is-address", `if header :matches "reply-to" "*" { set "a" "${1}"; } if string "${a}" "ann@example.com"` + hit, "INBOX",
			`if address :matches "reply-to" "*" { set "a" "${1}"; } if string "${a}" "ann@example.com"` + hit,
		},
		{"wildcard-in-contains", `if header :contains "list-id" "*"` + hit, "INBOX", `if exists "list-id"` + hit},
		{"domain-dot", `if address :domain "from" ".fakebank.example"` + hit,
			"INBOX", `if address :domain :matches "from" "*.fakebank.example"` + hit},
		{"star-before-domain", `if address :domain :matches "from" "*bank.example"` + hit,
			"Hit", `if address :domain :matches "from" "*.bank.example"` + hit},
		{"list-id-brackets", `if header "list-id" "news.example.org"` + hit,
			"INBOX", `if header :contains "list-id" "<news.example.org>"` + hit},
		{"list-id-brackets", `if header :matches "list-id" "*.example.org"` + hit,
			"INBOX", `if header :matches "list-id" "*.example.org>"` + hit},
		{"yes-in-bayes", `if header :contains "x-spam-status" "YES"` + hit, "Hit", `if header :matches "x-spam-status" "YES*"` + hit},
		{"invisible-character", "if address \"reply-to\" \"ann@example.com\u200b\"" + hit,
			"INBOX", `if address "reply-to" "ann@example.com"` + hit},
		{"stray-space", `if address :contains "reply-to" " ann@example.com"` + hit,
			"INBOX", `if address :contains "reply-to" "ann@example.com"` + hit},
		{"stray-space", `if header :matches "subject" "*Hello "` + hit, "INBOX", `if header :matches "subject" "*Hello"` + hit},
		{"flag-space", `addflag "To Do"; if hasflag :count "eq" "2"` + hit, "Hit", `addflag "To_Do"; if hasflag :count "eq" "2"` + hit},
		{"foreign-variable", `set "box" "a"; fileinto "%{box}";`, "%{box}", `set "box" "a"; fileinto "${box}";`},
		{"match-variable-unset", `if header :matches "subject" "[ticket *] Hello" { fileinto "T${2}"; }`,
			"T", `if header :matches "subject" "[ticket *] Hello" { fileinto "T${1}"; }`},
		{"bcc-not-delivered", `if address "bcc" "` + envelope[1] + `"` + hit, "INBOX", `if envelope "to" "` + envelope[1] + `"` + hit},
		{"too-many-redirects", four + `redirect "e@x.example";`, "error", four},
		{"redirect-to-self", `if envelope "to" "` + envelope[1] + `" { redirect "` + envelope[1] + `"; }`, envelope[1], `keep;`},
	} {
		var deliveries [2][]string
		for i, script := range []string{prelude + c.wrong, prelude + c.meant} {
			path := scratch(t, ".sieve", []byte(script))
			findings, _ := linter.Check(path, []byte(script))
			if reported := slices.ContainsFunc(findings, func(f diag.Finding) bool { return f.Rule == c.rule }); reported != (i == 0) {
				t.Errorf("%s: %s gives %v", c.rule, script, findings)
			}
			deliveries[i] = dovecotDeliveries(t, path, mail)
		}
		if len(deliveries[0]) != 1 || !slices.Contains(strings.Fields(deliveries[0][0]), c.does) ||
			slices.Equal(deliveries[0], deliveries[1]) {
			t.Errorf("%s: Dovecot gives %q for the mistake (want %s), and %q for what was meant",
				c.rule, deliveries[0], c.does, deliveries[1])
		}
	}
}
