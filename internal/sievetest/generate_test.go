package sievetest

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// YAML forbids some characters, ends a line at others, and gives a meaning to yet more.
func TestGeneratedFileLoadsWhateverTheFilterHolds(t *testing.T) {
	for _, text := range []string{
		"\ufffe", "\uffff", "\ufdd0", "\U0001fffe", "\U0010ffff", "\ufeff", "\ufffd", "\ue000", "\u2028", "\u2029", "\u0085", "\u009f",
		"\u00a0", "\x7f", "\x01", "\x1b", "\t", "\xe9", "😀", ": #", "'",
	} {
		script := strings.ReplaceAll(`require ["fileinto", "body", "mailbox"];
			# a@b
			if header :contains "subject" "a@b" { fileinto "MAILBOX"; }
			# @
			if body :raw :contains "a@b" { stop; }
			if mailboxexists "MAILBOX" { stop; }
			if allof (false, header :is "x" "a@b") { stop; }`, "@", text)
		filter := loadFilter(t, strings.ReplaceAll(script, "MAILBOX", strings.ToValidUTF8("a"+text, "")))
		generated := Generate(filter, "a.sieve")
		_, verdicts := runAll(t, filter, generated.Text)
		if len(verdicts) != generated.Cases || generated.Cases == 0 {
			t.Errorf("%q: %d cases of %d are read", text, len(verdicts), generated.Cases)
		}
		for _, v := range verdicts {
			if v.Findings != nil {
				t.Errorf("%q: %v", text, v.Findings)
			}
		}
	}
}

func TestAScriptForIMAPGetsNoCaseOfAFailedDelivery(t *testing.T) {
	server, _ := spec.NewServer("dovecot", nil)
	file := source.FromText("a.sieve", `require ["imapsieve", "fileinto"]; fileinto "Learnt";`)
	tree, _ := sieve.Parse(file.Name, file.Text)
	filter, _ := interp.Loader{Server: server}.Compile(file.Name, file, tree)
	if text := Generate(filter, file.Name).Text; !strings.Contains(text, "imap.cause") || !strings.Contains(text, "Learnt") {
		t.Errorf("got\n%s", text)
	}
}
