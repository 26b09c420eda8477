//go:build conformance

package conformance

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
	"github.com/sievexml/sievexml/validate"
)

const sieveStart = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`

var (
	takeScripts   = []string{"to-xml", "lint", "fmt", "transform --stylesheet html"}
	takeDocuments = []string{"validate", "to-sieve", "to-sieve --pretty", "lint", "fmt", "transform --stylesheet html"}
	takeMail      = []string{"mail to-xml", "mail to-rdf"}
)

// capped runs a shell line with 2 GiB of memory and two minutes of processor time.
// It wants exit code 0 if refusal is empty, and otherwise 1 and that text.
func capped(t *testing.T, line, refusal string) {
	t.Helper()
	cappedWithExit(t, line, min(1, len(refusal)), refusal)
}

// cappedWithExit is [capped] for any exit code.
func cappedWithExit(t *testing.T, line string, exitCode int, text string) {
	t.Helper()
	command := exec.Command("sh", "-c", "ulimit -d 2097152; ulimit -t 120; "+line)
	out, _ := command.CombinedOutput()
	if code := command.ProcessState.ExitCode(); code != exitCode || !bytes.Contains(out, []byte(text)) {
		t.Errorf("%s: exit code %d, want %q in:\n%.600s", line, code, text, out)
	}
}

func TestLimitsUnderAMemoryCap(t *testing.T) {
	const million = 1_000_000
	repeat, noise := strings.Repeat, make([]byte, million)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for _, c := range []struct {
		name          string
		commands      []string
		text, refusal string
	}{
		{"braces", takeScripts, repeat("if true {", million), "nested more than 100 deep"},
		{"closing braces", takeScripts, repeat("}", million), "after 1000 errors"},
		{"parentheses", takeScripts, "if " + repeat("anyof (", million), "nested more than 100 deep"},
		{"elements", takeDocuments, sieveStart + repeat("<displayblock>", million), "nested more than 256 deep"},
		{"long string", takeScripts, `redirect "` + repeat("x", 30*million) + `@example.com";`, ""},
		{"long string in XML", takeDocuments,
			sieveStart + `<action name="redirect"><str>` + repeat("x", 30*million) + "@example.com</str></action></sieve>", ""},
		{"long number", takeScripts, "if size :over " + repeat("9", 1000) + " {}", "more than 24 digits"},
		{"long number in XML", takeDocuments,
			sieveStart + `<action name="a"><num>` + repeat("9", 1000) + "</num></action></sieve>", "more than 24 digits"},
		{"binary", append(takeDocuments, "to-xml"), string(noise), "binary"},
		{"MIME levels", takeMail, repeat("Content-Type: message/rfc822\n\n", million), "more than 100 deep"},
		{"tiny commands", []string{"to-xml"}, repeat("a;", 6*million), "more than 5000000"},
		{"tiny elements", []string{"validate"}, sieveStart + repeat("<a/>", 6*million), "more than 5000000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			path := scratch(t, "", []byte(c.text))
			defer func() { _ = os.Remove(path) }()
			for _, command := range c.commands {
				capped(t, fmt.Sprintf("%s %s %s", binary, command, path), c.refusal)
			}
		})
	}
}

func TestEndlessInputUnderAMemoryCap(t *testing.T) {
	for _, command := range append(append([]string{"to-xml", "import", "diff ../examples/home.sieve"}, takeDocuments...), takeMail...) {
		capped(t, fmt.Sprintf("yes 'Subject: a' | %s %s -", binary, command), "larger than 64 MiB")
	}
	capped(t, binary+" test --generate /dev/zero -o -", "larger than 64 MiB")
	cappedWithExit(t, "yes | "+binary+" list --format json -", 0, `"loads": false`)
}

func TestTheSolverUnderAMemoryCap(t *testing.T) {
	var text strings.Builder
	text.WriteString(`require "fileinto";`)
	for i := range 100_000 {
		fmt.Fprintf(&text, "if header :contains \"subject\" \"word%d.\" { fileinto \"F%d\"; stop; }\n", i, i)
	}
	rules, keep := scratch(t, ".sieve", []byte(text.String())), scratch(t, ".sieve", []byte("keep;"))
	longKey := scratch(t, ".sieve", []byte(`if header :contains "subject" "`+strings.Repeat("x", 30_000_000)+`" { discard; }`))
	manyStates := scratch(t, ".sieve", []byte(`require "regex"; if header :regex "subject" "a.{200}b.{200}c" { discard; }`))
	capped(t, binary+" diff "+rules+" "+keep, "and perhaps more")
	capped(t, binary+" diff "+longKey+" "+keep, "different: 1 kind")
	capped(t, binary+" diff --format json "+manyStates+" "+keep, `"verdict"`)
	cappedWithExit(t, binary+" list --format json "+rules, 0, `"loads": true`)
	cappedWithExit(t, binary+" test --generate -o - "+longKey, 0, "1 of 1 branches")
	cappedWithExit(t, binary+" test --generate -o - "+rules, 0, "of 100000 branches")
}

func TestImportUnderAMemoryCap(t *testing.T) {
	repeat := strings.Repeat
	gmail := func(search string, rules int) string {
		return "<feed xmlns='http://www.w3.org/2005/Atom' xmlns:apps='http://schemas.google.com/apps/2006'>" + repeat(
			"<entry><apps:property name='hasTheWord' value='"+
				search+"'/><apps:property name='shouldStar' value='true'/></entry>\n", rules) + "</feed>"
	}
	thunderbird := func(condition string, rules int) string {
		return "version=\"9\"\n" + repeat("name=\"a\"\nenabled=\"yes\"\naction=\"Mark read\"\ncondition=\""+condition+"\"\n", rules)
	}
	for _, c := range []struct{ export, refusal string }{
		{gmail("a b", 50_000), ""},
		{gmail(repeat("a ", 1_000_000), 1), "more than 100000 words"},
		{gmail(repeat("(", 1_000_000), 1), "nested more than 12 deep"},
		{thunderbird(repeat("OR (subject,contains,b) ", 340_000), 1), ""},
		{thunderbird("ALL", 100_000), "more than 50000 rules"},
		{thunderbird("ALL", 1_000_000), "larger than 8 MiB"},
	} {
		capped(t, binary+" import "+scratch(t, "", []byte(c.export))+" >/dev/null", c.refusal)
	}
}

// The language server reads on until its input ends, so it gets more than the cap, and then a request that it must still answer.
func TestTheLanguageServerUnderAMemoryCap(t *testing.T) {
	const request = `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}`
	for _, header := range []string{"", `Content-Length: 2500000000\r\n\r\n`} {
		input := fmt.Sprintf(`printf '%s'; head -c 2500000000 /dev/zero; printf 'Content-Length: %d\r\n\r\n%s'`,
			header, len(request), request)
		capped(t, "("+input+") | "+binary+" lsp", `"serverInfo"`)
	}
}

func TestServerUnderAMemoryCap(t *testing.T) {
	authority := scratch(t, ".pem", mockserver.CertificatePEM())
	for _, c := range []struct {
		input, command, reply string
		exitCode              int
		text                  string
	}{
		{"true", "list", "{4000000000}\r\n", 2, "16 MiB"},
		{"true", "list", strings.Repeat("x", 1<<20), 2, "64 KiB"},
		{"true", "list", strings.Repeat("\"a\"\r\n", 200_000), 2, "100000"},
		{"yes 'keep;'", "push --name a -", "", 1, "larger than 64 MiB"},
	} {
		server := mockserver.Start(mockserver.Options{Intercept: func(command []string) string {
			if command[0] == "LISTSCRIPTS" {
				return c.reply
			}
			return ""
		}})
		cappedWithExit(t, fmt.Sprintf("%s | SIEVEXML_PASSWORD='%s' XDG_STATE_HOME=%s %s server %s --url %s --ca-file %s",
			c.input, mockserver.Password, t.TempDir(), binary, c.command, server.URL(), authority), c.exitCode, c.text)
		server.Close()
	}
}

func residentSize(t *testing.T) int {
	debug.FreeOSMemory()
	var total, resident int
	text, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		t.Skip(err)
	}
	if _, err := fmt.Sscan(string(text), &total, &resident); err != nil {
		t.Fatal(err)
	}
	return resident * os.Getpagesize()
}

// libraryCalls returns calls that reach C, with whether each should fail.
func libraryCalls(t *testing.T) (succeeding, failing []func() bool) {
	stylesheet := func(body string) []byte {
		return []byte(`<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform" version="1.0"><template match="/">` +
			body + "</template></stylesheet>")
	}
	apply := func(body string) func() bool {
		return func() bool {
			compiled, findings := convert.CompileStylesheet("a.xsl", stylesheet(body))
			if compiled != nil {
				_, findings = compiled.Transform("", []byte("keep;"), convert.TransformOptions{})
			}
			return findings.HasErrors()
		}
	}
	onDocument := func(document string) []func() bool {
		calls := []func() bool{func() bool { return validate.Document("", []byte(document), validate.Both).HasErrors() }}
		for _, style := range []convert.Style{convert.Corrected, convert.Exact, convert.Pretty} {
			calls = append(calls, func() bool { _, findings := convert.ToSieve("", []byte(document), style); return findings.HasErrors() })
		}
		return calls
	}
	message, findings := email.ToXML("", []byte("From: a@example.com\nSubject: a\n\nb\n"))
	if findings.HasErrors() {
		t.Fatal(findings)
	}
	succeeding = append(onDocument(sieveStart+`<action name="keep"><str>a"</str></action></sieve>`),
		apply(`<value-of select="count(//*)"/>`),
		func() bool { _, findings := email.ToEML("", message); return findings.HasErrors() },
		func() bool {
			_, findings := convert.ToXML("", []byte("/* [| <a/> |] */ /* [| <a> |] */"))
			return findings.HasErrors()
		})
	failing = []func() bool{apply(`<value-of select="(("/>`),
		apply(`<message terminate="yes">no</message>`), apply(`<copy-of select="document('missing')"/>`)}
	for _, document := range []string{
		sieveStart + `<action><tag>:is</tag></action></sieve>`,
		sieveStart + `<action>&</sieve>`,
		`<?xml version="1.0" encoding="EUC-JP"?>` + sieveStart + "\xff\xff</sieve>",
		`<!DOCTYPE sieve [<!ENTITY a "&a;">]>` + sieveStart + "&a;</sieve>",
		sieveStart + strings.Repeat("<a>", 300),
	} {
		failing = append(failing, onDocument(document)...)
	}
	return succeeding, failing
}

func TestCMemoryDoesNotGrow(t *testing.T) {
	succeeding, failing := libraryCalls(t)
	calls := append(succeeding, failing...)
	after := func(count int) int {
		for i := range count {
			if n := i % len(calls); calls[n]() != (n >= len(succeeding)) {
				t.Fatalf("call %d has the wrong verdict", n)
			}
			if i%1000 == 0 { // compiled stylesheets are freed by the collector
				debug.FreeOSMemory()
			}
		}
		return residentSize(t)
	}
	if build, _ := debug.ReadBuildInfo(); slices.Contains(build.Settings, debug.BuildSetting{Key: "-asan", Value: "true"}) {
		after(1000) // the sanitizer holds on to freed memory, and reports leaks itself at the end
		return
	}
	warm, end := after(20_000), after(100_000)
	t.Logf("resident size went from %d KiB to %d KiB", warm>>10, end>>10)
	if end-warm > 3<<20 { // malloc's smallest block, lost by each call, would be more
		t.Fail()
	}
}
