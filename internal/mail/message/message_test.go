package message

import (
	"fmt"
	"mime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
)

func TestFieldText(t *testing.T) {
	for raw, want := range map[string]string{
		" a\r\n b\r\n\tc  ":                          "a b c",
		"=?ISO-8859-1?Q?caf=E9_au?= lait":            "café au lait",
		"=?utf-8?q?caf=C3?= =?UTF-8?b?qQ==?= !":      "café !",
		"=?koi8-r*ru?b?xME=?=x=?cp1252?q?=80?=":      "даx€",
		"caf\xe9\xe9 =?utf-8?q?=E9?=":                "caf\uFFFD \uFFFD",
		"=?cp932?b?k/qWew==?= =?iso-2022-kr?q?abc?=": "日本abc",
		"=?nonsense?q?a?= =? =?a?x?b?= c":            "a =? =?a?x?b?= c",
		"=?latin1?q?caf\xe9?=":                       "café",
		"=?UTF-7?q?caf+AOk?= =?utf-7?q?s?=":          "cafés",
		"\r\n a":                                     " a",
		" \t\r\n\ta \r\n ":                           " a",
		"\r\n \r\n\t\ta":                             "  \ta",
		"\r\n ":                                      "",
		"\r\n  =?utf-8?q?a?=":                        "a",
		"\r\n =?a":                                   "=?a",
	} {
		if got := Parse("Subject:" + raw + "\r\n").Header.First("SUBJECT").Text(); got != want {
			t.Errorf("%q gives %q, want %q", raw, got, want)
		}
	}
}

func TestEncodedWordsComeBack(t *testing.T) {
	for seed := range 500 {
		text := "é" + rapid.String().Example(seed) + "é"
		for _, encoder := range []mime.WordEncoder{mime.BEncoding, mime.QEncoding} {
			if got := (&Field{Raw: encoder.Encode("utf-8", text)}).Text(); got != text {
				t.Fatalf("%q comes back as %q", text, got)
			}
		}
	}
}

func TestBodyInUTF7(t *testing.T) {
	if text, _ := Parse("Content-Type: text/plain; charset=UTF-7\n\n1+-1 caf+AOk-").Text(); text != "1+1 café" {
		t.Errorf("the text is %q", text)
	}
}

func TestBrokenLineDoesNotEndTheHeader(t *testing.T) {
	m := Parse("A: 1\nno field here\nB : 2\n\nC: 3\n")
	if got := m.Header.String(); got != "A: 1\r\nB: 2\r\n" || m.Body() != "C: 3\r\n" || m.Size() != 36 {
		t.Errorf("header %q, body %q, size %d", got, m.Body(), m.Size())
	}
}

func TestBoundaryAndAttributeWithSpaces(t *testing.T) {
	parts := Parse("Content-Type: multipart/mixed; boundary=b\n\n--b junk\nContent-Type: " +
		"text/html\n\n<a title = 'x>y'>link</a>\n--b1\n--b--\n").Children()
	if len(parts) != 1 {
		t.Fatalf("%d parts", len(parts))
	}
	if text, _ := parts[0].Text(); text != "link \r\n--b1" {
		t.Errorf("the text is %q", text)
	}
}

func TestDate(t *testing.T) {
	for raw, want := range map[string]string{
		"Mon, 2 Mar 2026 09:30:00 +0100 (CET; winter)": "2026-03-02T09:30:00+01:00",
		"by a (b); 2 mar 99 09:30 EST":                 "1999-03-02T09:30:00-05:00",
		"by a (b; 2 Mar 2026 09:30 +0100":              "2026-03-02T09:30:00+01:00",
		"2 March 26 09:30:00 -0230":                    "2026-03-02T09:30:00-02:30",
		"30 Feb 2026 09:30:00 +0000":                   "",
		"2 Mar 2026 24:00:00 +0000":                    "",
		"":                                             "",
	} {
		if date, ok := (&Field{Raw: raw}).Date(); ok != (want != "") || ok && date.Format(time.RFC3339) != want {
			t.Errorf("%q gives %v, %t; want %q", raw, date, ok, want)
		}
	}
}

func TestParams(t *testing.T) {
	typed := ParseTyped(`a / b (c; d=e); n="x;\"y\""; t*1=" ok"; t*0*=iso-8859-1''caf%E9; w="=?utf-8?q?=C3=A9?="; u=a b.pdf`)
	for name, want := range map[string]string{"N": `x;"y"`, "t": "café ok", "w": "é", "u": "a b.pdf", "d": ""} {
		if got, _ := typed.ParamText(name); got != want || typed.Word != "a/b" {
			t.Errorf("%s of %s is %q, want %q", name, typed.Word, got, want)
		}
	}
}

const nested = `Content-Type: multipart/mixed; boundary=b

before
--b
Content-Type: text/html; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

<p title=3D"a>b">caf=E9=
s &amp;<script>1<2</script></p>
--b-is-no-boundary
--b
Content-Type: message/rfc822

Content-Transfer-Encoding: base64

aGk=
IQ==
--b--
after
`

func TestParts(t *testing.T) {
	var got []string
	Parse(nested).Walk(func(p *Part) bool {
		text, isText := p.Text()
		if !isText {
			text, _ = p.Content()
		}
		got = append(got, p.Type()+": "+LF(text))
		return true
	})
	want := []string{
		"multipart/mixed: beforeafter\n", "text/html: cafés & \n--b-is-no-boundary",
		"message/rfc822: Content-Transfer-Encoding: base64\n", "text/plain: hi!",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestTextBeyondTheLimitsIsStillFound(t *testing.T) {
	var deep strings.Builder
	for i := range 2 * limits.Nesting {
		fmt.Fprintf(&deep, "Content-Type: multipart/mixed; boundary=%d\n\n--%[1]d\n", i)
	}
	wide := "Content-Type: multipart/mixed; boundary=b\n\n" + strings.Repeat("--b\n\nx\n", 2*maxParts)
	for text, most := range map[string]int{deep.String(): limits.Nesting + 1, wide: maxParts + 2} {
		parts, found := 0, false
		Parse(text + "\nneedle").Walk(func(p *Part) bool {
			content, _ := p.Content()
			parts, found = parts+1, found || strings.Contains(content, "needle")
			return true
		})
		if parts > most || !found {
			t.Errorf("%d parts of at most %d; found: %t", parts, most, found)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(nested)
	f.Add("From: =?utf-8?q?a?= <a@b>\nDate: 2 Mar 26 09:30 EST\nX: a; t*0*=utf-8''%41\n\n")
	f.Fuzz(func(t *testing.T, text string) {
		summary := func(text string) (all []string) {
			Parse(text).Walk(func(p *Part) bool {
				for _, field := range p.Header {
					mailboxes := field.Addresses()
					date, _ := field.Date()
					value, _ := ParseTyped(field.Unfolded()).ParamText("t")
					all = append(all, fmt.Sprint(field.Text(), mailboxes, date, value))
				}
				content, _ := p.Content()
				plain, _ := p.Text()
				all = append(all, content, plain)
				return true
			})
			return all
		}
		if lf := summary(text); !strings.Contains(text, "\r") {
			if diff := cmp.Diff(lf, summary(CRLF(text))); diff != "" {
				t.Errorf("CR LF makes a difference:\n%s", diff)
			}
		}
	})
}

func TestComposedBodyIsEncodedOnceAndOnlyWhenNeeded(t *testing.T) {
	calls := 0
	m := New(&mimecodec.Composed{
		Fields: []mimecodec.ComposedField{{Name: "A", Raw: "A: 1\n 2\n"}}, Blank: "\n",
		Body: func() string { calls++; return "b\n" },
	})
	if value := m.Header.Value("a"); value != "1 2" || m.Type() != "text/plain" || calls != 0 {
		t.Errorf("the value is %q after %d calls", value, calls)
	}
	if m.Size() != len("A: 1\r\n 2\r\n\r\nb\r\n") || m.Body() != "b\r\n" || calls != 1 {
		t.Errorf("size %d, body %q after %d calls", m.Size(), m.Body(), calls)
	}
}
