package email_test

import (
	"bytes"
	"encoding/xml"
	"io"
	"mime"
	"net/mail"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/validate"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// checkRoundTrip takes a message to XML and back, and returns it. The XML must be valid,
// and further trips must settle: the second may still read an address that the first had to encode.
func checkRoundTrip(t failer, message []byte) []byte {
	t.Helper()
	trip := func(message []byte) []byte {
		document, _ := email.ToXML("m", message)
		if document == nil {
			return nil
		}
		checkUpgrade(t, document)
		back, findings := email.ToEML("d", document)
		if back == nil {
			t.Fatalf("%v in\n%s", findings, document)
		}
		return back
	}
	once := trip(message)
	twice := trip(once)
	if thrice := trip(twice); !bytes.Equal(twice, thrice) {
		t.Fatalf("two trips give\n%q\nand three give\n%q", twice, thrice)
	}
	return once
}

// checkUpgrade holds that whatever ToXML writes is valid, and is written again as it is.
func checkUpgrade(t failer, input []byte) {
	t.Helper()
	document, _ := email.ToXML("d", input)
	if document == nil {
		return
	}
	for _, f := range validate.Document("d", document, validate.Both) {
		if f.Severity != diag.Warning || !strings.Contains(f.Message, "Sender") { // a list of senders stays one, with its warning
			t.Fatalf("%v in\n%s", f, document)
		}
	}
	if again, _ := email.ToXML("d", document); !bytes.Equal(document, again) {
		t.Fatalf("%q\nis written again as\n%q", document, again)
	}
}

func textOf(pieces ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 12), func(all []string) string { return strings.Join(all, "") })
}

var awkward = []string{
	"a", "word", " ", "  ", "\t", ",", ";", ":", "<", ">", "(", ")", `"`, `\`, "@", ".", "%", "&", "é", "日本語", "😀", "=?", "?=", "_",
	"=?utf-8?Q?x?=", strings.Repeat("long", 20), strings.Repeat("x", 1000),
}

func TestAnyMessageSurvives(t *testing.T) {
	names := rapid.SampledFrom([]string{
		"To", "From", "Bcc", "Return-Path", "Resent-To", "Subject", "Received", "X-A", "1/2",
		"Content-ID", "Content-Type", "Content-Disposition", "List-Id",
	})
	values := textOf(append(awkward, "a@b", "N <c@d>", "G:", "\xe9", "\x00", "\r", "\n ", "=?latin1?B?6Q==?=",
		"=?utf-8?Q?=0A?=", "text/plain", "; charset=koi8-r", "; name=", "=?x?q?a,(b?=")...)
	testgen.Check(t, func(t *rapid.T) {
		var message string
		for range rapid.IntRange(1, 4).Draw(t, "fields") {
			message += names.Draw(t, "name") + ": " + values.Draw(t, "value") + "\n"
		}
		checkRoundTrip(t, []byte(message+"\n"+textOf("a", " ", "\n", "\r\n", "\r", "é", "\xe9", "--", "]]>").Draw(t, "body")))
	})
}

// Go's own net/mail is the judge: it must find just these fields, with just these texts.
func TestAnyTextStaysInItsField(t *testing.T) {
	texts := textOf(append(awkward, "\r\n", "\n", "\r", "\nBcc: x@y")...)
	kept := func(element, text string) string {
		var out bytes.Buffer
		_ = xml.EscapeText(&out, []byte(text))
		return "<" + element + ` xml:space="preserve">` + out.String() + "</" + element + ">"
	}
	testgen.Check(t, func(t *rapid.T) {
		subject, name, received := texts.Draw(t, "subject"), texts.Draw(t, "name"), texts.Draw(t, "received")
		out, findings := email.ToEML("d", []byte(document(kept("h:subject", subject)+kept("h:received", received)+
			"<h:to><Address><adrs>mailto:a@b</adrs>"+kept("name", name)+"</Address></h:to>"+plain)))
		message, err := mail.ReadMessage(bytes.NewReader(out))
		if err != nil || len(message.Header) != 3 {
			t.Fatalf("%v %v\n%s", findings, err, out)
		}
		body, _ := io.ReadAll(message.Body)
		gotSubject, _ := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
		got, err := message.Header.AddressList("To")
		// net/mail unfolds any white space to one space, and cannot tell where an encoded word needs one.
		squeeze := func(text string) string { return strings.Join(strings.Fields(text), "") }
		if err != nil || len(got) != 1 || got[0].Address != "a@b" || string(body) != "Hi" ||
			squeeze(got[0].Name) != squeeze(name) || squeeze(gotSubject) != squeeze(subject) {
			t.Fatalf("read as %q, %v (%v)\n%s", gotSubject, got, err, out)
		}
	})
}

// Package mime is the judge: a file name comes out as it went in, and its neighbours too.
func TestAnyFileNameStaysInItsParameter(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		name := "é" + strings.ReplaceAll(textOf(awkward...).Draw(t, "name"), "=?", "")
		quoted := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name)
		back := checkRoundTrip(t, []byte("Content-Disposition: inline; a=1; filename=\""+quoted+"\"; z=\"2;\"\n\n"))
		message, err := mail.ReadMessage(bytes.NewReader(back))
		if err != nil {
			t.Fatal(err)
		}
		_, got, err := mime.ParseMediaType(message.Header.Get("Content-Disposition"))
		if err != nil || got["filename"] != name || got["a"] != "1" || got["z"] != "2;" {
			t.Fatalf("read as %q (%v)\n%s", got, err, back)
		}
	})
}

func FuzzMessage(f *testing.F) {
	for _, message := range samples(f) {
		f.Add(message)
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		if document, _ := email.ToXML("m", message); document != nil {
			checkUpgrade(t, document)
			email.ToEML("d", document)
		}
	})
}

func FuzzDocument(f *testing.F) {
	for _, c := range documents {
		if len(c.xml) < 2000 {
			f.Add([]byte(c.xml))
		}
	}
	f.Fuzz(func(t *testing.T, document []byte) {
		email.ToEML("d", document)
		email.ToRDF("d", document)
		if findings := validate.Document("d", document, validate.Both); findings == nil {
			checkUpgrade(t, document)
		}
	})
}

func BenchmarkTrip(b *testing.B) {
	message := samples(b)["testdata/list.eml"]
	for b.Loop() {
		document, _ := email.ToXML("m", message)
		email.ToEML("d", document)
	}
}
