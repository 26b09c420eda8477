package email_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/email"
)

// places gives findings in short, as "line:severity:rule".
func places(findings diag.List) string {
	var all []string
	for _, f := range findings {
		all = append(all, fmt.Sprintf("%d:%s:%s", f.Line, f.Severity, f.Rule))
	}
	return strings.Join(all, " ")
}

// TestSamples holds each message in testdata against the file beside it. UPDATE=1 rewrites those.
func TestSamples(t *testing.T) {
	for path, message := range samples(t) {
		xml, _ := email.ToXML(path, message)
		golden := strings.TrimSuffix(path, ".eml") + ".golden"
		if os.Getenv("UPDATE") != "" {
			if err := os.WriteFile(golden, xml, 0o666); err != nil {
				t.Fatal(err)
			}
		}
		want, _ := os.ReadFile(golden)
		if diff := cmp.Diff(string(want), string(xml)); diff != "" {
			t.Errorf("%s: %s", path, diff)
		}
		checkRoundTrip(t, message)
	}
}

func samples(t testing.TB) map[string][]byte {
	paths, _ := filepath.Glob("testdata/*.eml")
	all := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all[path] = data
	}
	if len(all) == 0 {
		t.Fatal("no samples")
	}
	return all
}

func TestDirtyMail(t *testing.T) {
	for _, c := range []struct{ name, message, inXML, findings, back string }{
		{"raw Latin-1", "Subject: caf\xe9\n\n", ">café<", "1:warning:mail-guess", "Subject: =?utf-8?B?Y2Fmw6k=?=\r\n"},
		{
			"raw bytes in the body's charset", "Subject: \xe4\xc1\nContent-Type: text/plain; charset=koi8-r\n\n",
			">Да<", "1:warning:mail-guess", "",
		},
		{"a character split between words", "Subject: =?utf-8?Q?=C3?=\n =?UTF-8?Q?=A9?=\n\n", ">é<", "", ""},
		{"a raw byte in a word", "Subject: =?iso-8859-1?Q?caf\xe9?=\n\n", ">café<", "", ""},
		{"one in a name", "To: =?koi8-r?q?\xe4=C1?= <a@b>\n\n", ">Да<", "", ""},
		{"raw bytes in a word and beside it", "Subject: \xe9 =?utf-8?Q?é?= =?koi8-r?Q?\xe4?=\n\n", ">é éД<", "1:warning:mail-guess", ""},
		{"words in UTF-7", "Subject: =?utf-7?Q?caf+AOk?= =?utf-7?Q?s?=\n\n", ">cafés<", "", ""},
		{"a body in UTF-7", "Content-Type: text/plain; charset=unicode-1-1-utf-7\n\n+AOk- 1+-1", ">é 1+1<", "", "charset=utf-8"},
		{"broken UTF-7", "Content-Type: text/plain; charset=utf-7\n\n1+1", ">1+1<", "1:warning:mail-guess", "1+1"},
		{"a code page", "Content-Type: text/plain; charset=cp932\n\n\x93\xfa", ">日<", "", "=93=FA"},
		{"a word with a language", "Subject: =?utf-8*fr?b?w6k?=\n\n", ">é<", "", ""},
		{"a word in an unknown charset", "Subject: =?x?Q?=E9=81?=\n\n", ">é\u0081<", "1:warning:mail-guess", ""},
		{"a word that is none", "Subject: =?a?z?b?= c\n\n", ">=?a?z?b?= c<", "", ""},
		{"a word in a comment", "In-Reply-To: <a@b> (=?utf-8?Q?=C3=A9?=)\n\n", "(é)<", "", "<a@b> (=?utf-8?B?w6k=?=)\r\n"},
		{"a word that would end a comment", "Received: (=?utf-8?Q?=29?=)\n\n", "(=?utf-8?Q?=29?=)", "", "(=?utf-8?Q?=29?=)\r\n"},
		{"a word with padding inside", "Subject: =?utf-8?B?w6k=w6k=?=\n\n", ">éé<", "", ""},
		{"a broken word", "Subject: =?utf-8?B?w6k!?=\n\n", ">=?utf-8?B?w6k!?=<", "1:warning:mail-syntax", ""},
		{
			"a raw comma in a word", "To: =?utf-8?Q?Doe,_J?= <a@b>, c@d\n\n", ">Doe, J<",
			"1:warning:mail-guess", "To: \"Doe, J\" <a@b>, c@d\r\n",
		},
		{"raw brackets in a word", "To: =?utf-8?Q?A_(B)?= <a@b>\n\n", ">A (B)<", "1:warning:mail-guess", ""},
		{"a raw comma in a quoted word", "To: \"=?utf-8?Q?Doe,_J?=\" <a@b>\n\n", ">Doe, J<", "", ""},
		{"a word around an address", "To: =?x?Q?<a@b>,?= <c@d>\n\n", "mailto:a@b", "1:warning:mail-syntax", ""},
		{"a word within a tag", "DKIM-Signature: z=S:=?utf-8?Q?=C3=A9?=|T:a\n\n", "=C3=A9", "", ": z=S:=?utf-8?Q?=C3=A9?=|T:a\r\n"},
		{"a word as a domain", "Delivered-To: a@=?utf-8?Q?b?=\n\n", "a@=?utf-8?Q?b?=", "", ""},
		{"a quoted local part in a field of ours", "Delivered-To: \"é\"@b\n\n", "é", "", "\"é\"@b\r\n"},
		{"a list's name", "List-Id: Büro<l.example>\n\n", "Büro", "", "?=<l.example>\r\n"},
		{"a list's name with brackets", "List-Id: =?utf-8?Q?=3Cb=3E?= <l>\n\n", "=3Cb=3E", "", "=3Cb=3E?= <l>\r\n"},
		{"a word that stays, beside raw UTF-8", "Keywords: =?utf-8?Q?=2C?= é\n\n", "é", "", "=?utf-8?Q?=2C?= é\r\n"},
		{"keywords", "Keywords: é, a\n\n", ">é, a<", "", "?=, a\r\n"},
		{
			"a long URI", "List-Unsubscribe: <" + strings.Repeat("u", 1200) + ">\n\n", "uuu",
			"", "\r\n <" + strings.Repeat("u", 1200) + ">\r\n",
		},
		{
			"a word that just fits a line", "X-A: " + strings.Repeat("u", 997) + "\n\n", "uuu",
			"", "X-A:\r\n " + strings.Repeat("u", 997) + "\r\n",
		},
		{
			"an unquoted file name", "Content-Type: text/plain; name=é.txt; b=c\n\n", "name=é",
			"", "text/plain; name*=utf-8''%C3%A9.txt; b=c\r\n",
		},
		{"an unquoted word as one", "Content-Type: text/plain; name==?utf-8?Q?a_b?=\n\n", "name==?", "", "name==?utf-8?Q?a_b?=\r\n"},
		{"a long file name", "Content-Disposition: a; n=\"" + strings.Repeat("é", 9) + "\"\n\n", "éé", "", "%A9; n*1*=%C3%A9%C3%A9\r\n"},
		{
			"a file name in two forms", "Content-Disposition: a; n=\"é\"; n*=utf-8''%C3%A9\n\n",
			"é", "", `n="=?utf-8?B?w6k=?="; n*=utf-8''%C3%A9`,
		},
		{
			"a parameter in Latin-1", "Content-Disposition: a; n*=latin1''%E9; x=\"é\"\n\n",
			"%E9", "", "a; n*=latin1''%E9; x*=utf-8''%C3%A9\r\n",
		},
		{
			"one beside a missing charset", "Content-Type: text/plain; n*=latin1''%E9 (c)\n\né", ">é<",
			"1:warning:mail-guess", "charset=utf-8; n*=latin1''%E9 (c)\r\n",
		},
		{"UTF-8 under another label", "Content-Type: text/plain; charset=latin1\n\né", ">Ã©<", "1:warning:mail-guess", "=C3=A9"},
		{"a stray CR", "A: 1\n\na\r\r\nb\rc", "cid:", "", "A: 1\n\na\r\r\nb\rc"},
		{"one in base64", "Content-Transfer-Encoding: base64\n\nYQ0NCg==", `hdr:form="lf"`, "", "\nYQ0NCg==\r\n"},
		{"NUL", "X-A: 100% \x00\n\n", `hdr:form="escaped">100%25 %00<`, "", "X-A: 100% =?utf-8?B?AA==?=\r\n"},
		{"space at the ends", "Subject: =?utf-8?Q?_a?= \n\n", `xml:space="preserve"> a <`, "", "=?utf-8?Q?_a_?="},
		{"a name that looks escaped", "a_x0041_: 1\n\n", "<hdr:a_x005f_x0041_>", "", "A_x0041_: 1"},
		{"a name beyond ASCII", "X-\u00d6: 1\nSubject: a\n\n", "<rfc822:subject>", "1:warning:mail-syntax", "X-\u00d6: 1"},
		{"space before the colon", "From : a@b\n\n", "mailto:a@b", "", "From: a@b\r\n"},
		{"a group in From", "From: Robots: a@b;\n\n", "<hdr:from>Robots: a@b;<", "1:warning:mail-address", "From: Robots: a@b;\r\n"},
		{"an unclosed quote", "To: a@b, \"x, c@d\n\n", `<hdr:to>"x, c@d<`, "1:warning:mail-address", "To: a@b, \"x, c@d\r\n"},
		{"a route", "To: <@a,@b:c@d>\n\n", "mailto:c@d<", "", ""},
		{"an international address", "To: é@bücher.example\n\n", "mailto:%C3%A9@b%C3%BCcher.example", "", "To: é@bücher.example\r\n"},
		{"one in a field of ours", "Delivered-To: é@b\n\n", ">é@b<", "", "Delivered-To: é@b\r\n"},
		{"references without spaces", "References: " + strings.Repeat("<a@b>", 300), "<rfc822:references>", "", "<a@b>\r\n <a@b>"},
		{
			"two return paths", "Return-Path: <>\nReturn-Path: a@b\n\n", "<rfc822:return-path/>",
			"", "Return-Path: <>\r\nReturn-Path: a@b\r\n",
		},
		{"no empty line", "A: 1\nsome text\n", ">some text\n<", "2:warning:mail-guess", ""},
		{"empty lines first", "\n\nSubject: a\n\nb", "<rfc822:subject>", "1:warning:mail-guess", ""},
		{"no fields", "\ntext", ">text<", "", ""},
		{"CR alone", "Subject: a\r\rb\r", ">b\n<", "1:warning:mail-guess", ""},
		{"a byte-order mark", "\ufeffSubject: a\n\n", "<rfc822:subject>a<", "", ""},
		{"a body that starts with an empty line", "A: 1\n\n\n  b\n", "xml:space=\"preserve\">\n  b\n<", "", "\r\n\r\n\r\n  b\r\n"},
		{"unlabelled UTF-8", "A: 1\n\né", ">é<", "3:warning:mail-guess", "charset=utf-8"},
		{"unlabelled Latin-1", "A: 1\n\n\xe9", "\n\n\xe9\n--", "3:warning:mail-syntax", "A: 1\n\n\xe9"},
		{"an unknown charset", "Content-Type: text/plain; charset=x\n\na", ">a<", "1:warning:mail-guess", "charset=x\r\n"},
		{"a comment in the type", "Content-Type: text/plain; charset=latin1 (old)\n\n\xe9", ">é<", "", "=E9"},
		{"a form feed", "A: 1\n\n\f", "cid:", "", "A: 1\n\n\f"},
		{
			"a long quoted-printable line", "Content-Transfer-Encoding: quoted-printable\n\n" + strings.Repeat("=61", 9000),
			"aaa</emx:content>", "", "aaa=\r\n",
		},
		{"broken base64", "Content-Transfer-Encoding: base64\n\n!", "cid:", "1:warning:mail-syntax", "\n\n!"},
		{
			"no last boundary", "A: 1\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nx\r",
			"cid:", "2:warning:mail-syntax", "--b\n\nx\r",
		},
		{"mail that carries Email+XML", "Subject: a\nContent-Type: message/Email+XML\n\n<x/>", "<rfc822:subject>", "", ""},
		{"nothing", "\n", "", "1:error:mail-syntax", ""},
		{"a Sieve script", "keep;\n", "", "1:error:mail-syntax", ""},
		{"deep messages", "A: 1\n" + strings.Repeat("Content-Type: message/rfc822\n\n", 5000), "", "204:error:limit", ""},
		{"deep parts", nested(5000), "", "304:error:limit", ""},
		{"many addresses", "To: " + strings.Repeat("a@b,", 20_001), "", "1:error:limit", ""},
		{"a long header", strings.Repeat("A: 1\n", 500_000), "", "1:error:limit", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			xml, findings := email.ToXML("m", []byte(c.message))
			if !bytes.Contains(xml, []byte(c.inXML)) || places(findings) != c.findings {
				t.Fatalf("got %v\n%s", findings, xml)
			}
			if back := checkRoundTrip(t, []byte(c.message)); !bytes.Contains(back, []byte(c.back)) {
				t.Errorf("came back as %q", back)
			}
		})
	}
}

func nested(depth int) string {
	var parts strings.Builder
	for i := range depth {
		fmt.Fprintf(&parts, "Content-Type: multipart/mixed; boundary=%d\n\n--%[1]d\n", i)
	}
	return parts.String()
}
