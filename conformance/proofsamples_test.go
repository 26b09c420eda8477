//go:build conformance

package conformance

// This file draws odd messages with tests that nearly match them, and short scripts, for the search for wrong proofs.

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/mail/message"
)

type drawer struct{ *rand.Rand }

// one draws one of some choices, which "|" separates.
func (d drawer) one(choices string) string { return d.among(strings.Split(choices, "|")) }

func (d drawer) among(choices []string) string { return choices[d.IntN(len(choices))] }

// word joins up to some choices.
func (d drawer) word(most int, choices string) (word string) {
	for range d.IntN(most + 1) {
		word += d.one(choices)
	}
	return word
}

// shuffled joins tags in any order.
func (d drawer) shuffled(tags ...string) string {
	d.Shuffle(len(tags), func(i, j int) { tags[i], tags[j] = tags[j], tags[i] })
	return strings.Join(tags, "")
}

// A topic is a message, and a way to draw tests that all look at one thing in it.
type topic struct {
	mail
	// before is commands that run first.
	before string
	test   func() string
	// isOrdinary says that lint's rules must be right about the message too.
	isOrdinary bool
}

const plainMessage = "From: ann@example.com\nTo: me@example.org\nSubject: Account closed\nMIME-Version: 1.0\n"

func (d drawer) topic() topic {
	t := topic{mail: mail{from: "ann@example.com", to: "me@example.org"}}
	kinds := []func(*topic){d.header, d.header, d.address, d.address, d.envelope, d.date, d.body, d.mime, d.constant, d.flags, d.facts}
	t.text = plainMessage + "\nSee you.\n"
	kinds[d.IntN(len(kinds))](&t)
	if d.IntN(8) > 0 {
		t.text = message.CRLF(t.text)
	}
	return t
}

func (d drawer) text() string {
	if d.IntN(3) == 0 {
		return d.one("|007|12 apples|-1|+5|4294967296|18446744073709551617|Account " +
			"closed|café|CAFÉ|a\nunsub|unsub\n|a\r\nb|a\x00b|a |\ta|_|[x]")
	}
	return d.word(5, `a|a|b|A|_| |?|*|\|.|é|0|1|-`)
}

func (d drawer) index() string {
	return d.one("|||||:index 1 |:index 2 |:index 1 :last |:last :index 2 ")
}

func (d drawer) header(t *topic) {
	name, texts := d.one("X-A|X-A|X-A|X-A|Subject|X Spam|X-É|Received|Content-Type|Message-ID|Return-Path"), []string{""}
	for range d.IntN(3) + d.IntN(2) {
		text := d.text()
		raw := " " + text
		if strings.ContainsAny(text, "\r\n\x00") || d.IntN(5) == 0 {
			raw = " =?utf-8?b?" + base64.StdEncoding.EncodeToString([]byte(text)) + "?="
		}
		t.text, texts = name+d.one(":|:|:|:|:| :")+d.one("|||||\n")+raw+d.one("||||| |\n b|\xe9")+"\n"+t.text, append(texts, text)
	}
	t.isOrdinary = name == "X-A" && !strings.ContainsAny(strings.Join(texts, ""), "\r\n\x00")
	t.test = func() string {
		names := fmt.Sprintf(d.one(`"%s"|"%s"|"%s"|["%s", "absent"]|["to", "%s"]|["%s", "%[1]s"]`),
			d.among([]string{name, strings.ToLower(name)}))
		if d.IntN(12) == 0 {
			return "exists " + d.one("||:mime ") + names
		}
		tags, keys := d.comparison(texts)
		return "header " + d.shuffled(tags, d.index(), d.one("|||||||:mime ")) + names + " " + keys
	}
}

const (
	ordinaryAddresses = `ann@example.com|Ann <ANN+x@Example.COM>|a+@example.com|a+b+c@example.com|undisclosed-recipients:;|Undisclosed recipients: ;|` +
		`team: a@example.com, b+@example.org;|ann@example.com (Ann)|"Lee, Ann" <a.b@example.com>|a/b=c@example.com`
	oddAddresses = `taro.@example.com|.a@example.com|a..b@example.com|"a b"@example.com|"ann"@example.com|"a\"b"@example.com|"a@b"@example.com|` +
		`""@example.com|jörg@example.com|ann@exämple.com|+a@example.com|not an address|ann|ann@|@example.com|<ann>|<>|Daemon <>||ann@example.com.|` +
		`ann@[10.0.0.1]|ann@example..com|a@b@example.com|<@relay.example:ann@example.com>|ann(work)@example.com|ann @ example.com|<ann@example.com|` +
		`Lee, Ann <ann@example.com>|a@example.com; b@example.org|=?utf-8?q?ann=40example.com?=|=?utf-8?q?ann?=@example.com|a@-|` +
		`Jörg <ann@example.com>|a[1]@example.com|"a\\b"@example.com|"a+b c"@example.com|a."b"@example.com|ann@example.com <b@example.org>`
)

// addressTests draws tests whose keys are pieces of some addresses as they are written.
func (d drawer) addressTests(name string, fields []string, addresses []string) func() string {
	texts := []string{""}
	for _, text := range addresses {
		bare := strings.NewReplacer(`"`, "", "<", "", ">", "").Replace(text)
		local, domain, _ := strings.Cut(bare, "@")
		user, detail, _ := strings.Cut(local, "+")
		texts = append(texts, text, bare, local, domain, user, detail, local+"@", "@"+domain, `"`+local+`"@`+domain)
	}
	return func() string {
		tags, keys := d.comparison(texts)
		index := ""
		if name == "address" {
			index = d.index()
			if d.IntN(20) == 0 {
				return "exists " + d.among(fields)
			}
		}
		return name + " " + d.shuffled(tags, index, d.one("|:all |:all |:localpart |:domain |:user |:detail ")) +
			d.among(fields) + " " + keys
	}
}

func (d drawer) address(t *topic) {
	name, addresses := d.one("Cc|Cc|Sender|Reply-To|Return-Path"), []string{d.one(oddAddresses)}
	switch d.IntN(4) {
	case 0:
		addresses = append(addresses, d.one(oddAddresses+"|"+ordinaryAddresses))
	case 1:
		name, addresses, t.isOrdinary = "Cc", []string{d.one(ordinaryAddresses)}, true
	}
	t.text = name + ": " + strings.Join(addresses, d.among([]string{", ", "\n" + name + ": "})) + "\n" + t.text
	t.test = d.addressTests("address", []string{`"` + name + `"`, `"` + name + `"`, `["bcc", "` + strings.ToLower(name) + `"]`}, addresses)
}

func (d drawer) envelope(t *topic) {
	t.from = d.one(`ann@example.com|ANN+x@Example.COM|"taro."@example.com|"a b"@example.com|"ann"@example.com|"a@b"@example.com|a+@example.com|` +
		`+a@example.com|a+b+c@example.com|ann@[10.0.0.1]|ann|a..b@example.com|"a\"b"@example.com|""@example.com`)
	t.isOrdinary = !strings.ContainsAny(t.from, `"[`) && !strings.Contains(t.from, "..")
	t.to = d.one("alice@example.org|alice+@example.org|alice+x@example.org|alice+x+y@example.org")
	t.test = d.addressTests("envelope", []string{`"from"`, `"FROM"`, `"to"`, `["to", "from"]`, `"auth"`}, []string{t.from, t.to})
}

func (d drawer) date(t *topic) {
	const dates = `Mon, 2 Mar 2026 09:30:00 +0100|2 Mar 26 23:59 EST|Sun, 31 Dec 2000 23:30:00 -0230 (NST)|yesterday|1 Jan 1969 00:00:00 GMT|` +
		`30 Feb 2025 10:00:00 +0000|31 Dec 2016 23:59:60 +0000|1 Jan 2025 24:00:00 -0000|1 Jan 2025 00:00:00 +9999|1 Jan 999 00:00:00 +0000|1 Jan 2025`
	name := d.one("Date|X-Date|Received")
	for range 1 + d.IntN(2) {
		t.text = name + ": " + map[string]string{"Received": "by mx.example.org; "}[name] + d.one(dates) + "\n" + t.text
	}
	parts := []string{d.one("year|month|day|date|julian|hour|minute|second|time|iso8601|std11|zone|weekday"),
		d.one("year|date|hour|YEAR|Date|century")}
	zone := d.one(`|:originalzone |:zone "+0000" |:zone "-0830" |:zone "+9900" `)
	texts := strings.Fields("2025 2026 2000 1969 12 01 02 03 30 31 60 59 23 24 00 0 6 7 2025-02-30 " +
		"2025-03-02 2026-03-02 23:59:60 +0000 -0000 Z T :")
	t.test = func() string {
		tags, keys := d.comparison(texts)
		if d.IntN(20) == 0 {
			return `exists "` + name + `"`
		} else if d.IntN(8) == 0 {
			return fmt.Sprintf(`currentdate %s"%s" %s`, tags, d.one("year|month|zone|Year|century"), keys)
		}
		return fmt.Sprintf(`date %s"%s" "%s" %s`, d.shuffled(tags, zone, d.index()), name, d.among(parts), keys)
	}
}

func (d drawer) part(text string) string {
	kind := d.one("text/plain|text/plain|text/html|application/pdf|text/plain; charset=iso-8859-1|message/rfc822|TEXT/PLAIN|text")
	if strings.ContainsAny(text, "\r\x00") || d.IntN(3) == 0 {
		return "Content-Type: " + kind + "\nContent-Transfer-Encoding: base64\n\n" + base64.StdEncoding.EncodeToString([]byte(text)) + "\n"
	}
	return "Content-Type: " + kind + "\n\n" + text + d.one("\n|\n|")
}

func (d drawer) body(t *topic) {
	texts := []string{d.text() + d.one("|\nunsub|\x00invoice|<b>a</b>"), d.text(), "unsub", "invoice", ""}
	t.text = plainMessage + d.among([]string{
		d.part(texts[0]), d.part(texts[0]), d.one("|\n"),
		"Content-Type: multipart/mixed; boundary=b\n\n" + d.one("|a\n") + "--b\n" +
			d.part(texts[0]) + "\n--b\n" + d.part(texts[1]) + "\n--b--\n",
	})
	t.isOrdinary = !strings.Contains(texts[0]+texts[1], "\x00")
	transforms := []string{d.one(`|:text |:raw |:content "text" |:content "" |:content "application/pdf" `),
		d.one(`|:text |:raw |:content "TEXT" |` +
			`:content ["text", "application"] |:content ["application", "text"] |:content "application" |:content ["text", ""] |:content "multipart" `)}
	t.test = func() string {
		tags, keys := d.comparison(texts)
		return "body " + d.shuffled(tags, d.among(transforms)) + keys
	}
}

func (d drawer) mime(t *topic) {
	const fields = "Content-Type: text/plain\n|Content-Type: image/png; name=a.png\n|Content-Type: a/b; name=\"\"; " +
		"filename=b\n|Content-Type: text\n||" +
		"Content-Disposition: attachment; filename=a.png\n|X-A: a; name=b\n|Content-Type: a/b; name=a; NAME=b\n|Content-Type:\n"
	t.text = plainMessage + d.one(fields) + "\na\n"
	if d.IntN(2) == 0 {
		t.text = plainMessage + "Content-Type: multipart/mixed; boundary=b\n\n--b\n" +
			d.one(fields) + d.one(fields) + "\na\n--b\n" + d.one(fields) + "\nb\n--b--\n"
	}
	options := []string{d.one(`|:type |:subtype |:contenttype `), `:param "name" `,
		`:param "filename" `, d.one(`:param ["name", "filename"] |:param "NAME" `)}
	t.test = func() string {
		tags, keys := d.comparison([]string{"", "a", "b", "a.png", "text", "plain", "multipart", "attachment", "image/png"})
		names := d.one(`"content-type"|"content-type"|"content-disposition"|"x-a"|["content-type", "content-disposition"]|["x-a", "content-type"]`)
		if d.IntN(6) == 0 {
			return "exists " + d.one("|:mime |:mime :anychild |:mime :anychild ") + names
		}
		return "header :mime " +
			d.shuffled(d.one("|:anychild |:anychild "), d.among(options), tags, d.one("||||:index 1 ")) + names + " " + keys
	}
}

func (d drawer) constant(t *topic) {
	texts := []string{d.text(), d.text()}
	t.before = "set \"v\" " + quoted(texts[0]) + "; "
	t.test = func() string {
		tags, keys := d.comparison(texts)
		return "string " + tags + d.among([]string{`"${v}"`, `"${v}"`, `["${v}", ` + quoted(texts[1]) + "]", `""`}) + " " + keys
	}
}

func (d drawer) flags(t *topic) {
	const flags = `a|A|b|a b|\Seen|\seen|a(|\Odd|\Recent||é| a  b |12|$x`
	texts, name := []string{d.one(flags), d.one(flags), "x a", "a", ""}, d.one(`||"v" `)
	t.before = fmt.Sprintf("%s %s%s; %s %[2]s%[5]s; ", d.one("addflag|setflag"),
		name, quoted(texts[0]), d.one("addflag|addflag|removeflag"), quoted(texts[1]))
	if name != "" && d.IntN(2) == 0 {
		t.before = "set " + name + quoted(texts[0]+" "+texts[1]) + "; "
	}
	t.test = func() string {
		tags, keys := d.comparison(texts)
		return "hasflag " + tags + name + keys
	}
}

// facts is about the server, and the size.
func (d drawer) facts(t *topic) {
	kind, size := d.IntN(4), len(message.CRLF(t.text))
	t.test = func() string {
		tags, keys := d.comparison([]string{"", "0", "MDA", "during", "Pigeonhole Sieve", "Cyrus Sieve"})
		return []string{
			"environment " + tags + d.one(`"name" |"NAME" |"phase" |"Phase" |"none" `) + keys,
			d.one("spamtest |spamtest :percent |virustest ") + tags + strings.Trim(strings.Split(keys, `", "`)[0], "[]"),
			fmt.Sprint(d.one("size :over |size :under "), size-6+d.IntN(9)),
			d.one(`mailboxexists "INBOX"|mailboxexists "inbox"|mailboxexists ""|mailboxexists ["A", "Inbox"]|mailboxexists "A"|valid_notify_method "mailto:a@b.example"|` +
				`valid_notify_method "mailto:"|valid_notify_method "xmpp:a@b.example"|ihave "fileinto"|ihave "vnd.other"|ihave "variables"|ihave "convert"|` +
				`notify_method_capability "mailto:a@b.example" "Online" "maybe"`),
		}[kind]
	}
}

func quoted(text string) string {
	if !utf8.ValidString(text) || strings.ContainsAny(text, "\x00\r\n") {
		return fmt.Sprintf(`"${hex:% x}"`, text)
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}

// comparison draws tags, and keys that are made of some texts.
func (d drawer) comparison(texts []string) (tags, keys string) {
	kind, comparator := d.one(":is|:is|:contains|:matches|:matches|:matches|:regex|:regex|:value|:value|:count"),
		d.one("||i;octet|i;ascii-casemap")
	if (kind == ":is" || kind == ":value" || kind == ":count") && d.IntN(3) == 0 {
		comparator = "i;ascii-numeric"
	}
	keys = quoted(d.key(kind, d.among(texts)))
	if d.IntN(8) == 0 {
		keys = "[" + keys + ", " + quoted(d.key(kind, d.among(texts))) + "]"
	}
	if kind == ":value" || kind == ":count" {
		kind += d.one(` "gt"| "ge"| "lt"| "le"| "eq"| "ne"`)
	}
	if comparator != "" {
		comparator = `:comparator "` + comparator + `" `
	}
	return d.shuffled(kind+" ", comparator), keys
}

func (d drawer) key(kind, text string) string {
	text = d.among([]string{text, text, text, strings.ToUpper(text), strings.ToLower(text)})
	characters := strings.Split(text, "")
	from := d.IntN(len(characters) + 1)
	piece := strings.Join(characters[from:from+d.IntN(len(characters)-from+1)], "")
	switch kind {
	case ":is":
		return d.among([]string{text, text, text, piece, "", "none"})
	case ":contains":
		return d.among([]string{text, piece, piece})
	case ":value":
		return d.among([]string{text, text, piece, d.text(), d.one("_|a|Z|[|{|é|~|5|none|")})
	case ":count":
		return d.one("0|1|1|2|3|01|none|")
	case ":matches":
		return d.among([]string{d.wildcards(characters),
			"*" + d.wildcards(strings.Split(piece, "")) + d.one("*|*|"), d.word(4, `*|*|?|a|\`), text})
	}
	pattern := d.one("||^|^|.*|.*^|^.*|\\b|(^| )|\\<")
	for c := range strings.SplitSeq(d.among([]string{text, piece}), "") {
		if c = regexp.QuoteMeta(c); d.IntN(5) == 0 {
			c = d.among([]string{".", ".", ".*", c + "?", c + "+", "(" + c + "|z)",
				"[^z]", `\w`, `\W`, `\s`, `\S`, `\d`, "[[:alpha:]]", "[A-z]", "[[:upper:]]", "[^a-z]", "[é]"})
		}
		pattern += c
	}
	return cmp.Or(pattern+d.one("||$|$|.*$|$.*|\\b|.|\\>"), "^")
}

func (d drawer) wildcards(characters []string) (pattern string) {
	for i := 0; i < len(characters); i++ {
		switch c := characters[i]; d.IntN(12) {
		case 0:
			pattern += "?"
		case 1, 2:
			pattern, i = pattern+d.one("*|*|*|**"), i+d.IntN(4)-1
		default:
			pattern += strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`).Replace(c)
		}
	}
	return pattern
}

// commandFamilies are commands that bear on each other, with " | " or a line break between them.
var commandFamilies = []string{
	// Copies, and the edits that each has.
	`keep; | keep; | fileinto "INBOX"; | fileinto "inbox"; | fileinto :copy "INBOX"; | fileinto "A";
fileinto :copy "A"; | fileinto :create "A"; | fileinto "B"; | discard; | stop; | addheader "X-E" "1";
addheader :last "X-E" "2"; | deleteheader "x-e"; | addflag "a"; | keep :flags "b"; | fileinto :flags "b" "INBOX";`,
	// Flags.
	`addflag "a"; | addflag "A"; | addflag ["b", "a"]; | addflag "a b("; | setflag "b"; | setflag ""; | removeflag "a";
removeflag "A b"; | addflag "\\seen"; | addflag "\\Odd"; | keep; | keep :flags "a"; | keep :flags "";
keep :flags ["a", "b("]; | keep :flags ["a", "\\Odd"]; | fileinto "A"; | fileinto :flags "a" "A";
fileinto :flags "b" :copy "A"; | addflag ["a", "${1}"]; | keep :flags ["a", "${1}"]; | addflag "v" "a";
keep :flags "${v}"; | if hasflag "a" { discard; }`,
	// Mail that is sent or refused.
	`redirect "a@example.com"; | redirect :copy "a@example.com"; | redirect "A <a@EXAMPLE.com>";
redirect "A@example.com"; | redirect "\"a\"@example.com"; | redirect "me@example.org"; | reject "reason-a";
reject "reason-b"; | vacation "reason-c"; | keep; | discard; | fileinto :copy "A";
addheader "X-E" "1"; | notify :message "reason-d" "mailto:a@example.com";
notify :message "reason-e" "mailto:a@EXAMPLE.com"; | error "x";`,
	// Captures.
	`addheader "X-E" "L${1}"; | addheader "X-E" "L${1}"; | addheader "X-E" "M${2}"; | addheader "X-E" "N${0}"; | set "v" "${1}"; | addheader "X-E" "L${v}";
if header :matches "x-e" "*" {} | if header :matches "x-e" "*z" {} | if anyof (header :matches "x-e" "*", true) {}
if allof (header :matches "x-e" "*", false) {} | if allof (header :matches "x-e" "*", exists "absent") {}
if not header :matches "x-e" "*" {} | if header :regex "x-e" "(z)?(o)" {} | if string :matches "ab" "a*" {}
if string :matches "" "*" {} | if string :matches "ab" "?*?" {} | if string :matches "ab" "ab**" {} | set "v" "b";
if string :regex "ab" "(a)(b)" {} | if string :regex "ab" "(a|ab)(b*)" {} | if string :regex "b" "b" {}
if body :matches "*you*" {} | if body :regex "(y)ou" {} | if header :contains "x-e" "o" {}
deleteheader :matches "x-a" "*"; | if hasflag :matches "*" {} | addheader "X-E" "L"; | addheader "X-E" "Lb"; | addheader "X-E" "La";
addheader "X-E" "Mb";`,
	// What may fail, for a value that is known only when the script runs.
	`if header :regex "x-e" "${1}" {} | if header "${1} :" "a" {} | if exists "${1} :" {} | if address "${1}" "a" {}
if envelope "${1}" "a" {} | if date :zone "${1}" "date" "year" "1" {} | if date "date" "${1}" "1" {} | if mailboxexists "${1}" {}
if environment "${1}" "a" {} | if string :regex "a" "${1}" {} | if body :content "${1}" "a" {} | if body :regex "${1}" {}
if valid_notify_method "${1}" {} | if hasflag :regex "${1}" {} | if duplicate :header "${1} :" {} | set "v" "(";
if header :regex "x-e" "${v}" {} | if currentdate "${v}" "1" {} | addflag "${1}"; | deleteheader "${1} :"; | discard;
discard; | discard; | fileinto "A"; | fileinto "A"; | stop; | if anyof (true, header :regex "x-e" "${1}") {}`,
	// Modifiers.
	`set "v" "aB"; | set "v" "é"; | set "v" "a*."; | set :lower "v" "${v}"; | set :upper "v" "${v}";
set :upperfirst :lower "v" "${v}"; | set :length "v" "${v}"; | set :quotewildcard "v" "${v}";
set :encodeurl "v" "${v}"; | set :lowerfirst "v" "${v}"; | set "V" "${v}${v}"; | set "v" "1"; | set "v" "2";
set "v" "É"; | addheader "X-E" "${v}"; | addheader "X-E" "${v}"; | addheader "X-E" "${v}"; | addflag "v" "b";
setflag "v" "b  a b"; | set "v" "b a";`,
	// Tests of what has been edited.
	`addheader "X-E" "1"; | addheader "X-E2" "1"; | deleteheader "X-E"; | if exists "x-e2" { fileinto "A"; }
if header :mime :anychild "x-e2" "1" { fileinto "A"; } | if header :mime :anychild "x" "z" {}
if exists :mime :anychild "x" {} | if body :contains "z" {} | foreverypart {}
if body :raw :contains "you" { fileinto "B"; } | foreverypart { if exists :mime "x-e2" { fileinto "A"; } }
if size :over 150 { fileinto "C"; } | if size :over 1M {} | if exists "x-e2" {} | fileinto "A";
if header :mime :anychild "x-e" "old" { fileinto "A"; } | if address :mime :anychild "from" "z" {}
if duplicate {}`,
}

// scriptMail is what the drawn scripts are run on. Each starts with capture, which puts a bad keyword into ${1}.
var scriptMail = mail{message.CRLF(plainMessage + "X-E: old\nX-A: a(b\n\nSee you.\n"), "ann@example.com", "me@example.org"}

const capture = `if header :matches "x-a" "*" {}` + "\n"

// scripts draws one from a family, and some that are an edit away from it.
func (d drawer) scripts(family string) []string {
	choices := strings.Split(strings.ReplaceAll(family, " | ", "\n"), "\n")
	commands := make([]string, 2+d.IntN(3))
	for i := range commands {
		commands[i] = d.among(choices) + " "
	}
	at := d.IntN(len(commands) - 1)
	before, here, next, after := strings.Join(commands[:at], ""), commands[at], commands[at+1], strings.Join(commands[at+2:], "")
	return []string{before + here + next + after, before + next + after,
		before + next + here + after, before + d.among(choices) + " " + next + after}
}
