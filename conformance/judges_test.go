//go:build conformance

package conformance

// This file has Dovecot and Cyrus really deliver a message, and reads what they did with it.

import (
	"errors"
	"fmt"
	"net/textproto"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A mail is a message with its envelope.
type mail struct{ text, from, to string }

// A judge delivers a message with a script. It returns a line for each thing that came of it,
// in no order of the script's. It is not ok if the server does not load the script, or crashes.
type judge func(t *testing.T, script string, m mail) (outcome []string, ok bool)

var (
	ourFields   = regexp.MustCompile(`(?mi)^x-e.*?\r?$`)
	recipient   = regexp.MustCompile(`(?m)^RECIPIENT: (.*)`)
	ourReason   = regexp.MustCompile(`reason-[0-9a-z]*`)
	keywordLine = regexp.MustCompile(`(?m)^(\d+) (.*)$`)
)

// describeCopy names a copy by where it went, its flags, and those fields that the drawn scripts edit.
func describeCopy(where string, flags []string, text string) string {
	return fmt.Sprintf("%s %q %q", where, slices.Sorted(slices.Values(strings.Fields(strings.ToLower(strings.Join(flags, " "))))),
		ourFields.FindAllString(strings.ReplaceAll(text, "\r", ""), -1))
}

func describeSent(to, text string) string {
	return describeCopy("to "+to+" "+ourReason.FindString(text), nil, text)
}

func dovecotJudge(t *testing.T, script string, m mail) (outcome []string, ok bool) {
	scriptPath, mailPath := scratch(t, ".sieve", []byte(script)), scratch(t, ".eml", []byte(m.text))
	maildir := scriptPath + ".mail"
	defer func() {
		_ = errors.Join(os.RemoveAll(maildir), os.Remove(scriptPath), os.Remove(mailPath),
			os.Remove(strings.TrimSuffix(scriptPath, "sieve")+"svbin"))
	}()
	from := m.from
	if from == "" {
		from = "<>"
	}
	for _, folder := range []string{"", "/.A", "/.B", "/.C"} { // sieve-test makes one only for :create
		if err := errors.Join(os.Mkdir(maildir+folder, 0o777), os.Chmod(maildir+folder, 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	out, complaint, _ := run(t, "sieve-test", "-c", dovecotConfig, "-e", "-l",
		"maildir:"+maildir, "-f", from, "-r", m.to, scriptPath, mailPath)
	if strings.Contains(complaint, "failed to compile") || strings.Contains(complaint, "Panic") || strings.Contains(complaint, "Fatal") {
		return []string{complaint}, false
	}
	sent := strings.Split(string(out), "X-Sieve: Pigeonhole") // all messages are printed before the first recipient
	for i, to := range recipient.FindAllStringSubmatch(string(out), -1) {
		outcome = append(outcome, describeSent(to[1], sent[i+1]))
	}
	inInbox, _ := filepath.Glob(maildir + "/[cn][ue][rw]/*")
	inFolders, _ := filepath.Glob(maildir + "/.*/[cn][ue][rw]/*")
	for _, path := range slices.Concat(inInbox, inFolders) {
		folder := filepath.Dir(filepath.Dir(path))
		_, letters, _ := strings.Cut(filepath.Base(path), ":2,")
		flags := strings.Split(letters, "")
		keywords, _ := os.ReadFile(folder + "/dovecot-keywords")
		for _, keyword := range keywordLine.FindAllStringSubmatch(string(keywords), -1) {
			number, _ := strconv.Atoi(keyword[1])
			if at := slices.Index(flags, string(rune('a'+number))); at >= 0 {
				flags[at] = "$" + keyword[2]
			}
		}
		outcome = append(outcome, describeCopy("INBOX"+strings.TrimPrefix(folder, maildir), flags, textOf(t, path)))
	}
	return slices.Sorted(slices.Values(outcome)), true
}

var (
	cyrusMailbox  = regexp.MustCompile(`(?s)^(.*?)\.\.\. .*?Path to mailbox: (\S+).*?User Flags: ([^\n]*)`)
	smtpRecipient = regexp.MustCompile(`RCPT TO:<.*>`)
	cyrusRecord   = regexp.MustCompile(`(?s)UID:0*(\d+) .*?SYSTEMFLAGS:([^\n]*)\n +> USERFLAGS: \S+ \S+ \S+ (\S+)`)
)

// cyrusJudge starts a server, which runs until the test ends.
func cyrusJudge(t *testing.T) judge {
	d := startServers(t)[1].deployment(t)
	client, known := d.dial(), map[string]bool{}
	t.Cleanup(client.Close)
	_, err := client.Put("drawn", "keep;")
	d.check(errors.Join(err, client.SetActive("drawn")))
	newCopies := func() (copies []string) {
		listing := must(t, "/usr/lib/cyrus/bin/mbexamine", "-C", d.env["CYRUS_DIR"]+"/imapd.conf", "user/"+d.env["SIEVE_USER"]+"*")
		for _, section := range strings.Split(string(listing), "Examining user/")[1:] {
			mailbox := cyrusMailbox.FindStringSubmatch(section)
			if strings.HasSuffix(mailbox[1], "#sieve") {
				continue
			}
			for _, record := range cyrusRecord.FindAllStringSubmatch(section, -1) {
				path, flags := mailbox[2]+"/"+record[1]+".", []string{record[2]}
				bits, _ := strconv.ParseUint(record[3], 16, 32)
				for i, keyword := range strings.Fields(mailbox[3]) {
					if bits>>i&1 == 1 {
						flags = append(flags, keyword)
					}
				}
				if !known[path] {
					known[path], copies = true, append(copies, describeCopy(mailbox[1], flags, textOf(t, path)))
				}
			}
		}
		sent, _ := filepath.Glob(d.env["CYRUS_DIR"] + "/sent/*")
		for _, path := range sent {
			text := textOf(t, path)
			copies = append(copies, describeSent(smtpRecipient.FindString(text), text))
			d.check(os.Remove(path))
		}
		return slices.Sorted(slices.Values(copies))
	}
	newCopies()
	return func(_ *testing.T, script string, m mail) ([]string, bool) {
		if _, err := client.Put("drawn", script); err != nil {
			if client.IsBroken() {
				client = d.dial()
			}
			return []string{err.Error()}, false
		}
		err := deliverByLMTP(d.env["CYRUS_DIR"]+"/config/socket/lmtp", d.env["SIEVE_USER"], m)
		if reason := ourReason.FindString(fmt.Sprint(err)); reason != "" {
			return []string{reason}, true
		}
		return newCopies(), err == nil
	}
}

// deliverByLMTP hands a message over for a user, with the detail of the mail's own recipient (RFC 2033).
func deliverByLMTP(socket, user string, m mail) error {
	conn, err := textproto.Dial("unix", socket)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	local, _, _ := strings.Cut(m.to, "@")
	if _, detail, found := strings.Cut(local, "+"); found {
		user += "+" + detail
	}
	_, _, err = conn.ReadResponse(220)
	for _, line := range []string{"LHLO localhost", "MAIL FROM:<" + m.from + ">", "RCPT TO:<" + user + ">", "DATA"} {
		if err == nil {
			_ = conn.PrintfLine("%s", line)
			_, _, err = conn.ReadResponse(map[bool]int{false: 2, true: 3}[line == "DATA"])
		}
	}
	if err != nil {
		return err
	}
	data := conn.DotWriter()
	_, _ = data.Write([]byte(m.text))
	_ = data.Close()
	_, _, err = conn.ReadResponse(250)
	return err
}
