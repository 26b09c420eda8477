//go:build conformance

package conformance

import (
	"strings"

	"pgregory.net/rapid"
)

// pick draws one of some choices, which "|" separates.
func pick(t *rapid.T, choices string) string {
	all := strings.Split(choices, "|")
	return all[rapid.Uint64().Draw(t, "")*0x9e3779b97f4a7c15>>33%uint64(len(all))] // evenly, where rapid favours the ends
}

func drawMessage(t *rapid.T) string {
	const addresses = `ann@example.com|Ann <ANN+x@Example.COM>|"a b"@example.com, bob@example.org|team: a@example.com, b+@example.org;|` +
		`undisclosed-recipients:;|=?utf-8?q?J=C3=B6rg?= <jorg@example.com> (work)|not an address|"Lee, Ann" <a.b@sub.example.com>||` +
		`Lee, Ann <ann@example.com>|ann@example.com <ann@example.com>|a@example.com; b@example.org|a@example.com, bad, b@example.org|Daemon <>|` +
		"a@example.com,\n\tb@example.org"
	const texts = `Hello|invoice 42|  Re: INVOICE  |=?iso-8859-1?q?caf=E9?= =?utf-8?b?w6k=?= a|007|12 apples||a*b?c|café|` + "a\n b\n\tc"
	const dates = `Mon, 2 Mar 2026 09:30:00 +0100|2 Mar 26 23:59 EST|Sun, 31 Dec 2000 23:30:00 -0230 (NST)|yesterday|1 Jan 1999 00:00:00 GMT`
	const bodies = "\nSee you.\n|Content-Transfer-Encoding: base64\n\naW52b2ljZSA0Mg==\n|" +
		"Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable\n\ncaf=E9 invo=\nice\n|" +
		"Content-Type: text/html\n\n<p>Hello <b>inv</b>oice &amp; caf&eacute;</p><!-- a --><style>b {}</style>\n|" +
		"Content-Type: multipart/mixed; boundary=\"x y\"\n\nHello\n--x y\nContent-Type: text/plain\n\n42\n--x y\nContent-Type: " +
		"application/pdf; name=\"invoice.pdf\"\n" +
		"Content-Disposition: attachment; filename*=utf-8''caf%C3%A9.pdf\n\ninvoice\n--x y--\n"
	return "From: " + pick(t, addresses) + "\nTo: " + pick(t, addresses) + "\nCc: " + pick(t, addresses) + "\nSubject: " + pick(t, texts) +
		"\nX-A: " + pick(t, texts) + "\nx-a: " + pick(t, texts) + "\nDate: " +
		pick(t, dates) + "\nReceived: by mx.example.org; " + pick(t, dates) +
		"\nMIME-Version: 1.0\n" + pick(t, bodies)
}

// drawComparison always names the comparator, since Dovecot 2.3 takes i;octet for the string test.
func drawComparison(t *rapid.T) (tags, keys string) {
	tags = pick(t, `:comparator "i;ascii-casemap" |:comparator "i;octet" `)
	switch kind := pick(t, ":is|:contains|:matches|:matches|:regex|:value|:count"); kind {
	case ":matches":
		return tags + kind, pick(t, `"*"|"*@*"|"?*"|"*a*"|"*?"|"*e?*"|"a\\*b\\?*"|"*.*"|["x*", "*o*e*"]|"??*"|""|"* *"`)
	case ":regex":
		return tags + kind, pick(t, `"^(.)(.*)$"|"([0-9]+)"|"^a"|"(inv)o?ice"|"([a-z]+)[.]([a-z]+)$"|"^$"`)
	case ":value", ":count":
		tags = pick(t, `:comparator "i;ascii-casemap" |:comparator "i;octet" |:comparator "i;ascii-numeric" `)
		return tags + kind + pick(t, ` "gt"| "ge"| "lt"| "le"| "eq"| "ne"`), pick(t, `"0"|"1"|"2"|"7"|"b"|["12", "3"]`)
	default:
		return tags + kind, pick(t, `""|"invoice"|"hello"|"café"|"example.com"|["ann", "x"]|"42"|"a b c"|"ann@example.com"|"a"`)
	}
}

func drawTest(t *rapid.T) string {
	tags, keys := drawComparison(t)
	part, index := pick(t, "|:all |:localpart |:domain |:user |:detail "), pick(t, "|||:index 1 |:index 2 |:index 1 :last ")
	if strings.Contains(tags, ":count") {
		index = "" // Dovecot miscounts with one
	}
	switch pick(t, "header|header|address|address|envelope|date|body|mime|string|exists") {
	case "header":
		return "header " + index + tags + pick(t, ` "subject" | "X-a" | ["subject", "x-a"] | "from" | "absent" `) + keys
	case "address":
		return "address " + index + part + tags + pick(t, ` "from" | "to" | ["to", "cc"] | "bcc" `) + keys
	case "envelope":
		return "envelope " + part + tags + pick(t, ` "from" | "to" | ["from", "to"] `) + keys
	case "date":
		return "date " + pick(t, `|:originalzone |:zone "-0830" `) + tags + pick(t, ` "date" | "received" `) +
			pick(t, `"year" |"date" |"julian" |"time" |"iso8601" |"std11" |"zone" |"weekday" `) + keys
	case "body":
		return "body " + pick(t, `|:raw |:content "text" |:content "application/pdf" `) + tags + " " + keys
	case "mime":
		return "header :mime " + pick(t, "|:anychild ") + pick(t, `|:type |:subtype |:contenttype |:param ["name", "filename"] `) + tags +
			pick(t, ` "content-type" | "content-disposition" `) + keys
	case "string":
		return "string " + tags + pick(t, ` "" | "a*b?c" | ["007", "", "Hello"] `) + keys
	}
	return pick(t, `exists ["x-a", "to"]|exists ["to", "absent"]|size :over 400|size :under 400`)
}

func drawCommand(t *rapid.T) string {
	flags := pick(t, `"\\seen"|["a", "B"]|"b \\Flagged"|""`)
	mailbox, copied, flagged := pick(t, `"A"|"A"|"B"|"inbox"`), pick(t, "||:copy "), pick(t, "||:flags "+flags+" ")
	if mailbox == `"inbox"` {
		copied = "" // sieve-test lists it beside the implicit keep, and only merges the two when it stores them: see TestRunStoresAsDovecot
	}
	return pick(t, "keep "+flagged+"|fileinto "+copied+flagged+mailbox+"|fileinto "+copied+flagged+mailbox+"|discard|"+
		"redirect "+copied+pick(t, `"a@example.com"|"A <a@EXAMPLE.com>"|"b@example.com"`)+
		"|addflag "+flags+"|setflag "+flags+"|removeflag "+flags+"|"+pick(t, `reject "no"|vacation "away"|stop|addheader "X" "y"`)) + ";"
}
