package managesieve

import (
	"bufio"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/limits"
)

func readLines(text string) (lines []line, err error) {
	reader := replyReader{from: bufio.NewReader(strings.NewReader(text))}
	for reader.bytes < len(text) {
		l, err := reader.readLine()
		if err != nil {
			return lines, err
		}
		lines = append(lines, l)
	}
	return lines, nil
}

func TestStatus(t *testing.T) {
	for text, want := range map[string]status{
		"OK\r\n":                                   {word: "OK"},
		"ok \"Done.\"\n":                           {word: "OK", text: "Done."},
		"No (quota/MaxSize) \"a \\\"b\\\\\"\r\n":   {word: "NO", code: "QUOTA/MAXSIZE", text: `a "b\`},
		"OK (WARNINGS) {7}\r\na\r\nOK\r\n\r\n":     {word: "OK", code: "WARNINGS", text: "a\r\nOK"},
		"OK (TAG {2}\r\nt)) \"Done\"\r\n":          {word: "OK", code: "TAG", codeData: "t)", text: "Done"},
		"OK (SASL \"dj0=\")\r\n":                   {word: "OK", code: "SASL", codeData: "dj0="},
		"NO (X-NEW (a (b)) 1) \"later\"\r\n":       {word: "NO", code: "X-NEW", codeData: "a", text: "later"},
		"NO \"no script \"a\" here\"\r\n":          {word: "NO", text: `no script "a" here`},
		"BYE (REFERRAL \"sieve://b\") {1+}\r\nx\n": {word: "BYE", code: "REFERRAL", codeData: "sieve://b", text: "x"},
	} {
		lines, err := readLines(text)
		if err != nil || len(lines) != 1 {
			t.Fatalf("%q: %v, %v", text, lines, err)
		}
		if got, _ := lines[0].status(); got != want {
			t.Errorf("%q: got %+v, want %+v", text, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	half := fmt.Sprintf("{%d}\r\n%s\r\n", limits.ReplySize/2, strings.Repeat("x", limits.ReplySize/2))
	for want, texts := range map[string][]string{
		"16 MiB":          {"{16777217}\r\n", "{99999999999999999999999}\r\n", half + half},
		"64 KiB":          {strings.Repeat("x", limits.ReplyLine+1)},
		"lines and words": {strings.Repeat("\"a\"\r\n", limits.ReplyItems), strings.Repeat("{0}\r\n", limits.ReplyItems+1)},
		"EOF":             {"{5}\r\nabc", "OK"},
	} {
		for _, text := range texts {
			if _, err := readLines(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%.30q: got %v, want %s", text, err, want)
			}
		}
	}
}

func TestListing(t *testing.T) {
	plain := func(name string) Entry { return Entry{Name: name, ID: name} }
	const encoded = "=?UTF-8?Q?b=C3=BCro?="
	for _, c := range []struct {
		server, reply string
		want          Listing
	}{
		{"Dovecot", `"b" active|"a\"\\"|{2}|OK|"` + encoded + `"`, Listing{plain(encoded), plain("OK"), plain(`a"\`), {"b", "b", true}}},
		{"Cyrus", `"a" ACTIVE"|"b\"c"|"d\" ACTIVE`, Listing{plain(`a" ACTIVE`), plain(`b\"c`), {`d\`, `d\`, true}}},
		{"Cyrus", `"` + encoded + `"|"` + encoded + `" ACTIVE`, Listing{{"büro", encoded, true}}},
		{"Cyrus", `"` + encoded + `"|"büro"`, Listing{plain(encoded), plain("büro")}},
		{"Cyrus", `"=?UTF-8?Q?a_b?= =?UTF-8?Q?c?="|"=?UTF-8?Q?=1B?="`,
			Listing{plain("=?UTF-8?Q?=1B?="), {"a bc", "=?UTF-8?Q?a_b?= =?UTF-8?Q?c?=", false}}},
		{"ManageSieve", `"a"b"|"` + encoded + `"`, Listing{plain(`a"b`), {"büro", encoded, false}}},
		{"Dovecot", `"a" PASSIVE`, nil},
		{"Dovecot", `""`, nil},
	} {
		lines, err := readLines(strings.ReplaceAll(c.reply+"|", "|", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		got, _ := parseListing(lines, Capabilities{"IMPLEMENTATION": c.server}.Profile())
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s: %s\n%s", c.server, c.reply, diff)
		}
	}
}

// No text can end its argument early, and so become a command.
func TestAnyTextStaysOneString(t *testing.T) {
	pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", " ", `"`, `\`, "\r", "\n", "{1}", "{1+}", "OK", "é", "\xff", "\x00", ")"}))
	for seed := range 500 {
		text := strings.Join(pieces.Example(seed), "")
		lines, err := readLines(stringArgument(text).sent + "\r\n")
		if err != nil || len(lines) != 1 {
			t.Fatalf("%q: %v, %v", text, lines, err)
		}
		if got, ok := lines[0].single(); !ok || got != text {
			t.Fatalf("%q came back as %q", text, got)
		}
	}
}

func FuzzReply(f *testing.F) {
	f.Add("\"SIEVE\" \"a b\"\r\n\"STARTTLS\"\r\nOK \"ready\"\r\n")
	f.Add("{4}\r\nkeep\r\nOK (WARNINGS) {2}\r\nab\r\n")
	f.Add("\"=?UTF-8?Q?b=C3=BCro?=\" ACTIVE\r\n\"a\"b\"\r\n")
	f.Add("BYE (REFERRAL \"sieve://b\") \"a\\\"\"\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		lines, _ := readLines(text)
		size := 0
		for _, l := range lines {
			for _, token := range l.tokens {
				size += len(token.text)
			}
			if s, ok := l.status(); ok && (s.err() == nil) != strings.EqualFold(l.tokens[0].text, "OK") {
				t.Errorf("%q is taken for %+v", l.raw, s)
			}
		}
		if size > len(text) {
			t.Errorf("%d bytes came of %d", size, len(text))
		}
		for _, server := range []string{"Dovecot", "Cyrus", ""} {
			listing, _ := parseListing(lines, Capabilities{"IMPLEMENTATION": server}.Profile())
			for _, e := range listing {
				if found, _ := listing.Find(e.Name); e.Name == "" || found != e {
					t.Errorf("%s: the name of %+v finds %+v", server, e, found)
				}
			}
		}
	})
}
