//go:build conformance

package conformance

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/message"
)

var envelope = []string{"ann+tag@example.com", "me+lists@example.org"}

var (
	storeLine    = regexp.MustCompile(`^store message in folder: (.*)`)
	flagsLine    = regexp.MustCompile(`add IMAP flags:(.*)`)
	redirectLine = regexp.MustCompile(`^redirect message to: <(.*)>`)
)

func stored(mailbox string, flags []string) string {
	if mailbox == "" || strings.EqualFold(mailbox, "INBOX") {
		mailbox = "INBOX"
	}
	return "store " + mailbox + " with " + interp.FlagSet(flags)
}

// dovecotDeliveries returns what sieve-test does with a message, or just "error".
func dovecotDeliveries(t *testing.T, script, mail string) (deliveries []string) {
	out, complaint, ok := run(t, "sieve-test", "-c", dovecotConfig, "-f", envelope[0], "-r", envelope[1], script, mail)
	if strings.Contains(complaint, "failed to compile") {
		t.Fatal(complaint)
	} else if strings.Contains(complaint, "Panic") {
		t.Skip("Dovecot crashes: ", complaint)
	} else if !ok {
		return []string{"error"}
	}
	for _, action := range strings.Split(string(out), "\n * ")[1:] {
		if mailbox := storeLine.FindStringSubmatch(action); mailbox != nil {
			flags := flagsLine.FindStringSubmatch(action)
			deliveries = append(deliveries, stored(mailbox[1], flags[min(1, len(flags)):]))
		} else if address := redirectLine.FindStringSubmatch(action); address != nil {
			deliveries = append(deliveries, "redirect "+address[1])
		} else if strings.HasPrefix(action, "reject") {
			deliveries = append(deliveries, "reject")
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(deliveries)))
}

func ourDeliveries(t *testing.T, script, mail string) (deliveries []string) {
	out, complaint, _ := run(t, binary, "run", "--profile", "dovecot", "--format", "json", "--time", "2026-03-02",
		"--from", envelope[0], "--to", envelope[1], script, mail)
	var result struct {
		Actions []struct {
			Action, Mailbox, Address string
			Flags                    []string
		}
		Error *struct{ Undecided bool }
	}
	if err := json.Unmarshal(out, &result); err != nil {
		t.Fatal(err, complaint)
	} else if result.Error != nil && !result.Error.Undecided {
		return []string{"error"}
	}
	for _, a := range result.Actions {
		switch a.Action {
		case "keep", "fileinto":
			deliveries = append(deliveries, stored(a.Mailbox, a.Flags))
		case "redirect", "reject":
			deliveries = append(deliveries, strings.TrimSpace(a.Action+" "+a.Address))
		}
	}
	return slices.Sorted(slices.Values(deliveries))
}

const requireAll = `require ["body", "comparator-i;ascii-numeric", "copy", "date", "editheader", "envelope", "extracttext", "fileinto",
"foreverypart", "imap4flags", "index", "mime", "regex", "reject", "relational", "subaddress", "vacation", "variables"];` + "\n"

func sameDeliveries(t *testing.T, script, mail string) {
	t.Setenv("TZ", "UTC")
	scriptPath, mailPath := scratch(t, ".sieve", []byte(requireAll+script)), scratch(t, ".eml", []byte(message.CRLF(mail)))
	if diff := cmp.Diff(dovecotDeliveries(t, scriptPath, mailPath), ourDeliveries(t, scriptPath, mailPath)); diff != "" {
		t.Errorf("-Dovecot +ours:\n%s\n%s\n%.1500s", diff, script, mail)
	}
}

// probes makes a script that files the message into a mailbox named after each test that is true.
func probes(tests []string) string {
	var script strings.Builder
	for i, test := range tests {
		fmt.Fprintf(&script, "if string :matches \"\" \"*\" {}\nif %s { fileinto \"%d:${1}:${2}\"; }\n", test, i)
	}
	return script.String()
}

func TestRunDecidesAsDovecot(t *testing.T) {
	for seed := range 150 {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			tests := rapid.SliceOfN(rapid.Custom(drawTest), 30, 30).Example(seed)
			sameDeliveries(t, probes(tests), rapid.Custom(drawMessage).Example(seed))
		})
	}
}

func TestRunDeliversAsDovecot(t *testing.T) {
	for seed := range 300 {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			commands := rapid.SliceOfN(rapid.Custom(drawCommand), 2, 7).Example(seed)
			sameDeliveries(t, strings.Join(commands, "\n"), "From: ann@example.com\nTo: me@example.org\nSubject: Hello\n\nSee you.\n")
		})
	}
}

// TestRunReadsMailAsDovecot holds the reading of real messages, those below $MAIL_CORPUS, against Dovecot's.
func TestRunReadsMailAsDovecot(t *testing.T) {
	script := probes([]string{
		`header :matches "subject" "*"`, `address :matches "from" "*@*"`, `address :count "eq" ["to", "cc"] "1"`,
		`date :matches "date" "iso8601" "*"`,
		`header :mime :anychild :param ["name", "filename"] :matches ["content-type", "content-disposition"] "*"`,
		`body :contains "the"`, `body :contains "é"`, `body :content "image" :contains ""`, `body :raw :contains "--"`, `size :over 2K`,
	}) + `foreverypart { set "n" "${n}."; if header :mime :subtype :matches "content-type" "*" { set "n" "${n}${1}"; } } fileinto "parts${n}";`
	paths, _ := filepath.Glob("../examples/repository/tests/mail/*.eml")
	if root := os.Getenv("MAIL_CORPUS"); root != "" {
		more, _ := filepath.Glob(root + "/*/*.eml")
		paths = append(paths, more...)
	}
	for _, path := range paths {
		t.Run(path, func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			sameDeliveries(t, script, string(data))
		})
	}
}

// TestRunStoresAsDovecot lets sieve-test really store the message, since its dry run
// lists a copy in the inbox beside the implicit keep, of which only one is made.
func TestRunStoresAsDovecot(t *testing.T) {
	mail := scratch(t, ".eml", []byte("From: ann@example.com\r\nSubject: Hello\r\n\r\nSee you.\r\n"))
	flagByLetter := strings.NewReplacer("F", ` \Flagged`, "S", ` \Seen`)
	for _, commands := range []string{
		`fileinto :copy :flags "\\Flagged" "INBOX"; addflag "\\Seen";`,
		`fileinto :copy "inbox"; addflag "\\Seen";`,
		`addflag "\\Seen"; fileinto :copy :flags "\\Flagged" "INBOX";`,
		`addflag "\\Flagged"; fileinto :copy "INBOX"; removeflag "\\Flagged";`,
		`fileinto :copy :flags "\\Flagged" "INBOX"; addflag "\\Seen"; keep;`,
	} {
		script := scratch(t, ".sieve", []byte(requireAll+commands))
		maildir := script + ".mail"
		must(t, "sieve-test", "-c", dovecotConfig, "-e", "-l", "maildir:"+maildir, script, mail)
		paths, _ := filepath.Glob(maildir + "/[cn][ue][rw]/*")
		var want []string
		for _, path := range paths {
			_, letters, _ := strings.Cut(filepath.Base(path), ":2,")
			want = append(want, stored("INBOX", strings.Fields(flagByLetter.Replace(letters))))
		}
		if diff := cmp.Diff(want, ourDeliveries(t, script, mail)); diff != "" {
			t.Errorf("-Dovecot +ours:\n%s\n%s", diff, commands)
		}
	}
}
