package importer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/formatter"
	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/importer/gmail"
	"github.com/sievexml/sievexml/internal/importer/importtest"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/run"
)

// fatal is what testing.T and rapid.T share.
type fatal interface {
	Helper()
	Fatalf(format string, args ...any)
}

func optionsFor(t fatal, profile string) importer.Options {
	server, err := spec.NewServer(profile, nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return importer.Options{
		Options: rule.Options{Server: server, Separator: "/", Trash: "Trash", Archive: "Archive"},
		Gmail:   gmail.Translate,
	}
}

func mustImport(t fatal, export string, options importer.Options) (string, importer.Counts, diag.List) {
	t.Helper()
	file, findings := xmldoc.Decode("export", []byte(export), nil)
	filter, counts, more := importer.Import(file, options)
	if findings = append(findings, more...); findings.HasErrors() {
		t.Fatalf("%v\n%s", findings, export)
	}
	return string(filter), counts, findings
}

func deliveries(t fatal, filter, message string) string { return deliveriesOn(t, "", filter, message) }

func deliveriesOn(t fatal, profile, filter, message string) string {
	t.Helper()
	compiled, findings, err := run.Compile("filter", []byte(filter), run.Options{Profile: profile})
	if compiled == nil {
		t.Fatalf("%v %v\n%s", err, findings, filter)
	}
	var settings run.Settings
	if err := settings.Set("to", "me+lists@example.org"); err != nil {
		t.Fatalf("%v", err)
	}
	result, err := compiled.Run([]byte(message), &settings)
	if err != nil || result.Error != nil {
		t.Fatalf("%v %v\n%s", err, result, filter)
	}
	var all []string
	for _, action := range result.Actions {
		flags, _ := action.Args["flags"].([]string)
		switch action.Name {
		case "keep":
			all = append(all, strings.Join(append([]string{"INBOX"}, slices.Sorted(slices.Values(flags))...), " "))
		case "fileinto":
			all = append(all, strings.Join(append([]string{action.Args["mailbox"].(string)}, slices.Sorted(slices.Values(flags))...), " "))
		default:
			all = append(all, fmt.Sprint(action.Name, " ", action.Args["address"]))
		}
	}
	return strings.Join(slices.Sorted(slices.Values(all)), ", ")
}

// expectTidy checks that neither lint nor fmt has anything to say about a filter.
func expectTidy(t fatal, filter, profile string) {
	t.Helper()
	lint, err := linter.New(linter.Options{XML: xmlsupport.Libxml, Profile: profile})
	if err != nil {
		t.Fatalf("%v", err)
	}
	file := source.FromText("filter", filter)
	if result, err := lint.Check(file); err != nil || len(result.Findings) > 0 {
		t.Fatalf("lint --profile %q: %v %v\n%s", profile, err, result.Findings, filter)
	}
	if formatted, _ := formatter.File(xmlsupport.Libxml, file); string(formatted) != filter {
		t.Fatalf("fmt turns\n%s\ninto\n%s", filter, formatted)
	}
}

func TestCases(t *testing.T) {
	for _, c := range importtest.Cases() {
		t.Run(c.Name, func(t *testing.T) {
			for _, asXML := range []bool{false, true} {
				options := optionsFor(t, "")
				if asXML {
					options.ToXML = transform.ToXML
				}
				filter, counts, findings := mustImport(t, c.Export, options)
				if counts.SwitchedOff != c.SwitchedOff {
					t.Errorf("%d rules are switched off, want %d: %v", counts.SwitchedOff, c.SwitchedOff, findings)
				}
				for _, text := range c.Says {
					if !strings.Contains(fmt.Sprint(findings), text) {
						t.Errorf("no finding says %q: %v", text, findings)
					}
				}
				for _, probe := range c.Probes {
					if got := deliveries(t, filter, probe.Message); got != probe.Want {
						t.Fatalf("%.300q goes to %s, want %s\n%s", probe.Message, got, probe.Want, filter)
					}
				}
			}
		})
	}
}

// A server that lacks an extension may cost a rule, but never adds a match.
func TestEveryProfileGetsATidyFilterThatTakesNoMore(t *testing.T) {
	for _, profile := range append(spec.Profiles(), "") {
		for _, c := range importtest.Cases() {
			t.Run(profile+"/"+c.Name, func(t *testing.T) {
				options := optionsFor(t, profile)
				filter, counts, _ := mustImport(t, c.Export, options)
				expectTidy(t, filter, profile)
				if strings.Contains(filter, "sievexml: disable") && !strings.Contains(fmt.Sprint(c.Says), "lint finds") {
					t.Errorf("lint is only quiet for a comment:\n%s", filter)
				}
				exact := counts.SwitchedOff == c.SwitchedOff && (options.Server.Has("copy") || strings.HasPrefix(c.Name, "gmail"))
				for _, probe := range c.Probes {
					if got := deliveriesOn(t, profile, filter, probe.Message); got != probe.Want && (exact || probe.Want == "INBOX") {
						t.Errorf("%.300q goes to %s, want %s\n%s", probe.Message, got, probe.Want, filter)
					}
				}
				options.ToXML = transform.ToXML
				document, _, _ := mustImport(t, c.Export, options)
				expectTidy(t, document, profile)
			})
		}
	}
}

func TestAMistakeOfTheOriginalIsReportedAtItsRule(t *testing.T) {
	export := importtest.Thunderbird([]string{"condition=ALL", "action=Mark read"},
		[]string{"condition=AND (from,is,ann@example.com)", "action=AddTag", "actionValue=Seen"})
	filter, _, findings := mustImport(t, export, optionsFor(t, ""))
	expectTidy(t, filter, "")
	if len(findings) != 1 || findings[0].Rule != "original-mistake" || findings[0].Line != 8 {
		t.Errorf("findings: %v\n%s", findings, filter)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, export := range []string{
		importtest.Gmail([]string{"subject=Grüße", "label=Büro"}, []string{"hasTheWord=is:starred"}),
		importtest.Thunderbird([]string{"condition=AND (subject,is,Grüße)", "action=Delete"}, []string{"condition=AND (tag,is,x)"}),
	} {
		want, _, wantFindings := mustImport(t, export, optionsFor(t, ""))
		crlf := strings.ReplaceAll(export, "\n", "\r\n")
		little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
		big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(export)
		for _, variant := range []string{crlf, "\ufeff" + export, little, big} {
			if got, _, findings := mustImport(t, variant, optionsFor(t, "")); got != want || !slices.Equal(findings, wantFindings) {
				t.Errorf("%.40q gives\n%s%v\nwant\n%s%v", variant, got, findings, want, wantFindings)
			}
		}
	}
}

func TestOptions(t *testing.T) {
	options := optionsFor(t, "")
	options.Separator, options.Trash, options.Me = ".", "Bin", []string{"a@example.org", "b@example.org"}
	gmail, _, _ := mustImport(t, importtest.Gmail(
		[]string{"to=-me", "label=Lists/v1.2", "shouldArchive=true"}, []string{"subject=x", "shouldTrash=true"}), options)
	thunderbird, _, _ := mustImport(t, importtest.Thunderbird(
		[]string{"condition=ALL", "action=Move to folder", "actionValue=imap://me@example.org/Lists/v1.2"}), options)
	for _, c := range []struct{ filter, header, want string }{
		{gmail, "To: b@example.org", "INBOX"}, {gmail, "To: c@example.org", "Lists.v1_2"}, {gmail, "Subject: x", "Bin"},
		{thunderbird, "Subject: x", "Lists.v1_2"},
	} {
		if got := deliveries(t, c.filter, c.header+"\r\n\r\n"); got != c.want {
			t.Errorf("%s goes to %s, want %s\n%s", c.header, got, c.want, c.filter)
		}
	}
}

func TestGmailCommentsAreKeptAndTemplatesAreNoRules(t *testing.T) {
	export := strings.NewReplacer("<entry>", "<!-- above --><entry><!-- sievexml: in\n*/ side -->",
		"</feed>", "<entry><category term='cannedResponse'/><content>Hello</content></entry><!-- last --></feed>").
		Replace(importtest.Gmail([]string{"from=ann@example.com", "shouldStar=true"}))
	filter, counts, _ := mustImport(t, export, optionsFor(t, ""))
	expectTidy(t, filter, "")
	if counts != (importer.Counts{Translated: 1}) || !strings.HasSuffix(filter, "}\n# Comment: last\n") ||
		!strings.Contains(filter, "]\n# Comment: above\n# Comment: sievexml: in */ side\nif ") {
		t.Errorf("%+v\n%s", counts, filter)
	}
}

func TestStalwartIsToldToIgnoreCase(t *testing.T) {
	filter, _, _ := mustImport(t, importtest.Gmail([]string{`subject=-"a b"`, "shouldStar=true"}), optionsFor(t, "stalwart"))
	if !strings.Contains(filter, `not header :regex "subject" "(?i)(^|`) {
		t.Error(filter)
	}
}

func TestAFileNameAsAWordFindsTheAttachment(t *testing.T) {
	const message = "Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nContent-Type: application/ics; " +
		"name=invite.ics\r\n\r\nx\r\n--b--\r\n"
	for field, want := range map[string]string{"hasTheWord": "Trash", "doesNotHaveTheWord": "INBOX"} {
		filter, _, _ := mustImport(t, importtest.Gmail([]string{field + "=invite.ics", "shouldTrash=true"}), optionsFor(t, "dovecot"))
		if got := deliveries(t, filter, message); got != want {
			t.Errorf("the message goes to %s, want %s\n%s", got, want, filter)
		}
	}
}
