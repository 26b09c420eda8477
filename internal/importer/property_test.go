package importer_test

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/importer"
	"github.com/sievexml/sievexml/internal/importer/importtest"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/sieve"
)

func drawText(t *rapid.T, label string, more ...string) string {
	pieces := append([]string{
		"a", "Z", "ä", "я", "語", "1", " ", `"`, `\`, "'", "*", "?", "$", "${x}",
		"${labels}", "${hex:41}", "#", "/*", "*/", ";", "{", "}", "(", ")",
		"[", "]", "<", ">", "&", "]]>", ".", "@", ",", "-", "|", "+", "^", ":", "%", "; discard; ", "text:", " sievexml: x", "\u2028",
	}, more...)
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 8).Draw(t, label), "")
}

// expectOnly checks that a filter has no command but these, and those that any may have.
func expectOnly(t fatal, filter string, names ...string) {
	script, findings := sieve.Parse("", filter)
	if findings != nil {
		t.Fatalf("%v\n%s", findings, filter)
	}
	names = append(names, "require", "set", "if", "elsif", "else", "keep", "stop")
	script.Walk(func(command *sieve.Command) {
		if !slices.Contains(names, command.Name) {
			t.Fatalf("the filter has %s:\n%s", command.Name, filter)
		}
	})
}

func TestGmailTextStaysText(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		field := rapid.SampledFrom([]string{"from", "to", "subject", "hasTheWord",
			"doesNotHaveTheWord", "forwardTo", "size", "other"}).Draw(t, "field")
		label, phrase := "L"+drawText(t, "label")+"L",
			"p"+strings.Join(strings.Fields(strings.ReplaceAll(drawText(t, "phrase"), `"`, "")), " ")+"p"
		if strings.Contains(label, "\u2028") {
			label = "L"
		}
		filters := [][]string{
			{`subject="` + phrase + `"`, "label=" + label, "shouldArchive=true"},
			{"from=nobody@example.com", field + "=" +
				drawText(t, "value", "\n", "\r", "\t", " OR ", "from:", "list:", "filename:", "header:"), "label=X"},
			{"from=nobody@example.com", "shouldArchive=true"},
		}
		options := optionsFor(t, "")
		if rapid.Bool().Draw(t, "xml") {
			options.ToXML = transform.ToXML
		}
		filter, _, _ := mustImport(t, importtest.Gmail(filters[:rapid.IntRange(2, 3).Draw(t, "filters")]...), options)
		expectTidy(t, filter, "")
		if options.ToXML == nil {
			expectOnly(t, filter, "fileinto", "redirect")
		}
		expectDelivery(t, filter, phrase, label)
	})
}

func TestThunderbirdTextStaysText(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		// Thunderbird itself cannot read back every backslash that it writes.
		plain := strings.NewReplacer(`\`, `\x`, "\u2028", "")
		folder, subject := "F"+strings.NewReplacer("/", "", "&", "").Replace(plain.Replace(drawText(t, "folder")))+"F",
			"s"+plain.Replace(drawText(t, "subject"))+"s"
		field := rapid.SampledFrom([]string{"from", "to or cc", "subject", "body", `"X-A"`, "date", "size"}).Draw(t, "field")
		operator := rapid.SampledFrom([]string{"contains", "doesn't contain",
			"is", "isn't", "begins with", "ends with"}).Draw(t, "operator")
		anything := plain.Replace(drawText(t, "anything", "\x00", "\x1b", "\t"))
		export := importtest.Thunderbird(
			[]string{`condition=AND (subject,is,"` + strings.ReplaceAll(subject, `"`, `\"`) + `")`, "description=" + anything,
				"action=Move to folder", "actionValue=imap://me@example.org/" + url.PathEscape(folder)},
			[]string{"name=" + anything, "enabled=" + rapid.SampledFrom([]string{"yes", "no"}).Draw(t, "enabled"),
				"condition=AND (from,is,nobody@example.com) AND (" + field + "," + operator + "," + anything + ")",
				"action=AddTag", "actionValue=" + anything, "action=Copy to folder", "actionValue=imap://me@example.org/" + anything})
		options := optionsFor(t, "")
		if rapid.Bool().Draw(t, "xml") {
			options.ToXML = transform.ToXML
		}
		filter, _, _ := mustImport(t, export, options)
		expectTidy(t, filter, "")
		if options.ToXML == nil {
			expectOnly(t, filter, "fileinto", "addflag")
		}
		expectDelivery(t, filter, subject, folder)
	})
}

func expectDelivery(t fatal, filter, subject, folder string) {
	if got := deliveries(t, filter, "Subject: "+subject+"\r\n\r\n"); got != folder {
		t.Fatalf("%q goes to %q, want %q\n%s", subject, got, folder, filter)
	}
	if got := deliveries(t, filter, "Subject: "+subject[:1]+"other"+subject[:1]+"\r\n\r\n"); got != "INBOX" {
		t.Fatalf("other mail goes to %q\n%s", got, filter)
	}
}

// Whatever the filters, the result is Gmail's: all that match apply, to one message.
func TestGmailFiltersCombine(t *testing.T) {
	actions := []string{"label=A", "label=B", "shouldArchive=true", "shouldTrash=true", "shouldStar=true", "forwardTo=ann@example.com"}
	testgen.Check(t, func(t *rapid.T) {
		var filters [][]string
		var subject string
		applies := map[string]bool{}
		for _, word := range []string{"a", "b", "c", "d"}[:rapid.IntRange(1, 4).Draw(t, "filters")] {
			own := rapid.SliceOfNDistinct(rapid.SampledFrom(actions), 1, 3, rapid.ID).Draw(t, "actions")
			filters = append(filters, append([]string{"subject=" + word}, own...))
			if rapid.Bool().Draw(t, "matches") {
				subject += " " + word
				for _, action := range own {
					applies[action] = true
				}
			}
		}
		profile := rapid.SampledFrom([]string{"", "proton"}).Draw(t, "profile")
		filter, _, _ := mustImport(t, importtest.Gmail(filters...), optionsFor(t, profile))
		if got, want := deliveries(t, filter, "Subject:"+subject+"\r\n\r\n"), asInGmail(applies); got != want ||
			strings.Contains(filter, "sievexml: disable") {
			t.Fatalf("%q goes to %s, want %s\n%s", subject, got, want, filter)
		}
	})
}

func asInGmail(applies map[string]bool) string {
	var places []string
	for _, label := range []string{"A", "B"} {
		if applies["label="+label] {
			places = append(places, label)
		}
	}
	switch {
	case applies["shouldTrash=true"]:
		places = []string{"Trash"}
	case !applies["shouldArchive=true"]:
		places = append(places, "INBOX")
	case places == nil:
		places = []string{"Archive"}
	}
	for i := range places {
		if applies["shouldStar=true"] {
			places[i] += ` \Flagged`
		}
	}
	if applies["forwardTo=ann@example.com"] {
		places = append(places, "redirect ann@example.com")
	}
	return strings.Join(places, ", ")
}

// expectFilterOrMistake checks that an input gives a tidy filter, or an error that is the input's own.
func expectFilterOrMistake(t *testing.T, export string) {
	file, findings := xmldoc.Decode("export", []byte(export), nil)
	if findings != nil {
		return
	}
	filter, _, findings := importer.Import(file, optionsFor(t, "dovecot"))
	if !findings.HasErrors() {
		expectTidy(t, string(filter), "dovecot")
		expectOnly(t, string(filter), "fileinto", "redirect", "addflag", "removeflag")
	} else if strings.HasPrefix(findings[0].Message, "cannot ") {
		t.Fatal(findings)
	}
}

func FuzzExport(f *testing.F) {
	for _, c := range importtest.Cases() {
		f.Add(c.Export)
	}
	f.Fuzz(expectFilterOrMistake)
}

func FuzzGmailSearch(f *testing.F) {
	f.Add(`from:(a@example.com OR *@b.example) -{"c d" é} list:<e.example> larger:1M filename:pdf, +f|g AND header:X:y`)
	f.Fuzz(func(t *testing.T, search string) {
		expectFilterOrMistake(t,
			importtest.Gmail([]string{"hasTheWord=" + search}, []string{"from=" + search}, []string{"doesNotHaveTheWord=" + search}))
	})
}

func FuzzThunderbirdCondition(f *testing.F) {
	f.Add(`OR (from,isn't,a@example.com) AND ("X-A",ends with,"é)") OR (size,is,3) OR (to,begins with,A B) AND (date,is,01-Jan-2026)`,
		"imap://a@b/c%20&AOk-")
	f.Fuzz(func(t *testing.T, condition, value string) {
		expectFilterOrMistake(t, importtest.Thunderbird([]string{"condition=" + condition, "action=Move to folder", "actionValue=" + value,
			"action=Forward", "actionValue=" + value, "action=AddTag", "actionValue=" + value}, []string{"condition=" + condition}))
	})
}
