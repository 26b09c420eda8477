//go:build conformance

package conformance

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/importer/importtest"
)

// asDeliveries spells a probe's result as [dovecotDeliveries] does.
func asDeliveries(want string) (deliveries []string) {
	for delivery := range strings.SplitSeq(want, ", ") {
		words := strings.Split(delivery, " ")
		flags := slices.IndexFunc(words[1:], func(word string) bool { return word == "Junk" || strings.ContainsAny(word[:1], `\$`) }) + 1
		switch {
		case words[0] == "redirect":
			deliveries = append(deliveries, delivery)
		case flags == 0:
			deliveries = append(deliveries, stored(delivery, nil))
		default:
			deliveries = append(deliveries, stored(strings.Join(words[:flags], " "), words[flags:]))
		}
	}
	return slices.Sorted(slices.Values(deliveries))
}

func TestImportedRulesRunInDovecot(t *testing.T) {
	t.Setenv("TZ", "UTC")
	for _, c := range importtest.Cases() {
		t.Run(c.Name, func(t *testing.T) {
			filter, complaint, ok := run(t, binary, "import", "--profile", "dovecot", scratch(t, ".txt", []byte(c.Export)))
			if ok != (c.SwitchedOff == 0) || len(filter) == 0 {
				t.Fatal(complaint)
			}
			script := scratch(t, ".sieve", filter)
			for _, probe := range c.Probes {
				got := dovecotDeliveries(t, script, scratch(t, ".eml", []byte(probe.Message)))
				if want := asDeliveries(probe.Want); !slices.EqualFunc(got, want, strings.EqualFold) {
					t.Errorf("%.300q: Dovecot does %q, want %q\n%s", probe.Message, got, want, filter)
				}
			}
		})
	}
}

func TestNoRuleTakesMoreInDovecotThanInThunderbird(t *testing.T) {
	t.Setenv("TZ", "UTC")
	recorded := importtest.Recorded()
	terms := recorded.Terms()
	filter, complaint, _ := run(t, binary, "import", "--profile", "dovecot", scratch(t, ".txt", []byte(recorded.Export(terms))))
	if len(filter) == 0 {
		t.Fatal(complaint)
	}
	script := scratch(t, ".sieve", filter)
	for name, message := range recorded.Messages {
		tags := regexp.MustCompile(`\$t(\d+)`).FindAllStringSubmatch(dovecotDeliveries(t, script, scratch(t, ".eml", []byte(message)))[0],
			-1)
		if tags == nil {
			t.Fatalf("no rule takes %s", name)
		}
		for _, tag := range tags {
			if at, _ := strconv.Atoi(tag[1]); !recorded.MayTake(terms[at], name) {
				t.Errorf("(%s) takes %s", terms[at], name)
			}
		}
	}
	filter, _, _ = run(t, binary, "import", "--profile", "cyrus", scratch(t, ".txt", []byte(recorded.Export(terms))))
	agreeWithCyrus(t)(t, string(filter))
}

func TestCyrusLoadsImportedRules(t *testing.T) {
	agree := agreeWithCyrus(t) // with lint, which import has found no error with
	for _, c := range importtest.Cases() {
		filter, complaint, _ := run(t, binary, "import", "--profile", "cyrus", scratch(t, ".txt", []byte(c.Export)))
		if len(filter) == 0 {
			t.Fatal(complaint)
		}
		agree(t, string(filter))
	}
}

// The stylesheet alone has no parser for searches, and must switch off all that it cannot read.
func TestGmailStylesheetRunsInXsltproc(t *testing.T) {
	export := importtest.Gmail(
		[]string{"from=ann@example.com", "label=Ann", "shouldStar=true"},
		[]string{"to=me@example.org", "size=1", "sizeOperator=s_ss", "sizeUnit=s_smb", "shouldArchive=true"},
		[]string{"from=ann@example.com", "subject=sale", "shouldTrash=true"})
	document := scratch(t, ".xml", must(t, "xsltproc", "../stylesheets/gmail.xsl", scratch(t, ".xml", []byte(export))))
	must(t, binary, "validate", document)
	must(t, binary, "lint", document)
	script := scratch(t, ".sieve", must(t, binary, "to-sieve", document))
	got := dovecotDeliveries(t, script,
		scratch(t, ".eml", []byte("From: ann@example.com\r\nTo: me@example.org\r\nSubject: sale\r\n\r\nHello.\r\n")))
	if want := asDeliveries(`Ann \Flagged`); !slices.EqualFunc(got, want, strings.EqualFold) {
		t.Errorf("Dovecot does %q, want %q", got, want)
	}
}
