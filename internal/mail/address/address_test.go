package address

import (
	"fmt"
	"net/mail"
	"strings"
	"testing"
)

func show(entries []Entry) string {
	var shown []string
	for _, entry := range entries {
		var members []string
		for _, m := range entry.Mailboxes {
			members = append(members, fmt.Sprintf("%s<%s>", m.Name, m))
		}
		if entry.IsGroup {
			members = []string{entry.GroupName + ":" + strings.Join(members, ",") + ";"}
		}
		shown = append(shown, members...)
	}
	return strings.Join(shown, " ")
}

var lists = []struct {
	value, want string
	broken      bool
}{
	{value: ""},
	{value: "a@example.com", want: "<a@example.com>"},
	{value: ` , Ann  B. Example <a@example.com>,,"Doe, \"J\"" <j@example.org>,`,
		want: `Ann B. Example<a@example.com> Doe, "J"<j@example.org>`},
	{value: "a@example.com (Ann (the first))", want: "Ann (the first)<a@example.com>"},
	{value: "Ann <a(x) . b@(y)example\r\n .com> (z)", want: "Ann<a.b@example.com>"},
	{value: `"a b@\"c"@example.com, "plain"@example.com`, want: `<"a b@\"c"@example.com> <plain@example.com>`},
	{value: "a..b.@example.jp", want: "<a..b.@example.jp>"},
	{value: `a@[192.0.2.1], b@[x\]y]`, want: `<a@[192.0.2.1]> <b@[x\]y]>`},
	{value: "Zoë <zoë@bücher.example>", want: "Zoë<zoë@bücher.example>"},
	{value: "=?UTF-8?Q?Zo=C3=AB?= <z@example.com>", want: "=?UTF-8?Q?Zo=C3=AB?=<z@example.com>"},
	{value: "<@one.example,@two.example:a@example.com>", want: "<a@example.com>"},
	{value: "<@one.example,,@two.example,:a@example.com>", want: "<a@example.com>"},
	{value: "<@one.example,@two.example,a@example.com>", broken: true},
	{value: "<@one.example:@two.example:a@example.com>", broken: true},
	{value: "<@:a@example.com>", broken: true},
	{value: "a(x)@example.com, <b@example.com(y)>, c@(x)example.com (C)", want: "<a@example.com> <b@example.com> C<c@example.com>"},
	{value: "Daemon <>", want: "Daemon<>"},
	{value: "Nobody:;", want: "Nobody:;"},
	{value: "Team: a@example.com, B <b@example.com>;, c@example.com", want: "Team:<a@example.com>,B<b@example.com>; <c@example.com>"},
	{value: "Team: bad;, c@example.com", want: "Team:; <c@example.com>", broken: true},
	{value: `bad "x,y", a@example.com`, want: "<a@example.com>", broken: true},
	{value: "a@example.com b@example.com", broken: true},
	{value: "a@example..com", broken: true},
	{value: "a@[192.0.2.1", broken: true},
	{value: "Ann <a@example.com", broken: true},
	{value: `a@example.com, "Ann <b@example.com>`, want: "<a@example.com>", broken: true},
	{value: "a@example.com\x00, b@example.com", want: "<a@example.com>", broken: true},
}

func TestParseList(t *testing.T) {
	for _, c := range lists {
		if entries, ok := ParseList(c.value); show(entries) != c.want || ok == c.broken {
			t.Errorf("%q: got %s, ok=%t", c.value, show(entries), ok)
		}
	}
}

func TestSalvage(t *testing.T) {
	for value, want := range map[string]string{
		"van Doe, Jo <jo@example.com>":      "[jo@example.com]",
		"a@example.com <a@example.com>":     "[a@example.com]",
		"a@example.com; b@example.com":      "[a@example.com]",
		"a@example.com, bad, b@example.com": "[a@example.com b@example.com]",
		"Jo jo@example.com":                 "[]",
		"jo@example.com (Jo":                "[]",
	} {
		if got := fmt.Sprint(Salvage(value)); got != want {
			t.Errorf("%q: got %s, want %s", value, got, want)
		}
	}
}

func TestParseOutbound(t *testing.T) {
	for text, want := range map[string]string{
		" Ann <a@example.com> ":        "a@example.com",
		"a@localhost":                  "a@localhost",
		" (only a comment)":            "it is empty",
		"(Ann a@example.com":           `its "(" is never closed`,
		"ann":                          `it has no "@"`,
		"Ann a@example.com":            "write it as name@domain",
		"a. b@example.com":             "it needs a name",
		". <a@example.com>":            "it needs a name",
		"@example.com":                 "it needs a name",
		`""@example.com`:               "it needs a name",
		"<>":                           "it needs a name",
		"a@":                           "its domain is missing",
		"a@example.com.":               "its domain is missing",
		"<a@example.com":               `its "<" is never closed`,
		"a@example.com, b@example.com": "only one address",
		"a@example.com (Ann":           "something follows",
		"zoë@example.com":              "the part before",
		"\"a\r\nb\"@example.com":       "the part before",
	} {
		m, err := ParseOutbound(text)
		got := m.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestMailto(t *testing.T) {
	for uri, want := range map[string]string{
		"mailto:":                                         "[]",
		"MAILTO:a@example.com,b%2Bc@example.com":          "[a@example.com b+c@example.com]",
		"mailto:?subject=Hi%20there&CC=a@example.com":     "[a@example.com]",
		"mailto:a@example.com?body=x&&to=b@example.com":   "[a@example.com b@example.com]",
		"mailto:a@example.com?subject=Hi there":           `write ' ' as %20`,
		"mailto:a@example.com?subject=é":                  `write 'é' as %C3%A9`,
		"mailto:a@example.com?a%3Ab=c":                    `"a:b" is not the name of a header field`,
		"mailto:a%4@example.com":                          `invalid URL escape "%4@"`,
		"mailto:ann?to=a@example.com":                     `"ann" is not an address: it has no "@"`,
		Mailbox{Local: `a@?"`, Domain: "é.example"}.URI(): `["a@?\""@é.example]`,
	} {
		rest, ok := CutMailto(uri)
		recipients, err := MailtoRecipients(rest)
		got := fmt.Sprint(recipients)
		if err != nil {
			got = err.Error()
		}
		if !ok || got != want {
			t.Errorf("%s: got %s, want %s", uri, got, want)
		}
	}
	if _, ok := CutMailto("xmpp:a@example.com"); ok {
		t.Error("xmpp: passed for mailto:")
	}
}

func sameAddress(a, b Mailbox) bool { return a.Local == b.Local && a.Domain == b.Domain }

func FuzzParseList(f *testing.F) {
	for _, c := range lists {
		f.Add(c.value)
	}
	f.Fuzz(func(t *testing.T, value string) {
		entries, ok := ParseList(value)
		for _, entry := range entries {
			for _, m := range entry.Mailboxes {
				if again, ok := ParseList("<" + m.String() + ">"); !ok || len(again) != 1 || !sameAddress(again[0].Mailboxes[0], m) {
					t.Fatalf("%#v reads back as %s", m, show(again))
				}
			}
		}
		if m, err := ParseOutbound(value); err == nil && (!ok || len(entries) != 1 || entries[0].Mailboxes[0] != m) {
			t.Fatalf("to send to it is %#v, but in a field %s", m, show(entries))
		}
		// What net/mail writes is beyond doubt an address.
		if theirs, err := mail.ParseAddress(value); err == nil && !strings.ContainsAny(value, "[\x00") {
			theirs.Name = strings.ReplaceAll(theirs.Name, `\`, "") // it leaves one bare in an encoded word
			if ours, ok := ParseList(theirs.String()); !ok || ours[0].Mailboxes[0].Local+"@"+ours[0].Mailboxes[0].Domain != theirs.Address {
				t.Fatalf("%s is read as %s", theirs, show(ours))
			}
		}
	})
}

func FuzzMailto(f *testing.F) {
	f.Add("a@example.com,%22b%20c%22@example.org?subject=Hi&cc=d@%5B192.0.2.1%5D")
	f.Fuzz(func(t *testing.T, rest string) {
		recipients, _ := MailtoRecipients(rest)
		for _, m := range recipients {
			again, err := MailtoRecipients(strings.TrimPrefix(m.URI(), "mailto:"))
			if err != nil || len(again) != 1 || !sameAddress(again[0], m) {
				t.Fatalf("%s reads back as %v, %v", m.URI(), again, err)
			}
		}
	})
}
