package mailstore

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/internal/limits"
)

// bzipped is an mbox with the message "A: bzip2\n". Go has no writer for the format.
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x14\x88\xb3\xde\x00\x00\x0e\x5f\x80\x00\x10\x40\x01\x71\x10\x61\x10\x04\x00\x3a\x67\xd2\x50\x20\x00\x54\x51\xa1\xa0\x00\x00\x06\xa8\xfd\x49\xe8\x81\xa0\xf5\x34\x3d\x1a\x46\x3e\xc9\x25\x5f\x86\xbe\x64\x42\x67\x00\x5b\x13\x0e\x08\x59\x84\xc2\xca\x7a\x65\xa3\xce\xc3\x60\xce\xf4\xab\xe7\xdf\x17\x72\x45\x38\x50\x90\x14\x88\xb3\xde"

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

func emlx(message string, flags int64) string {
	return fmt.Sprintf("%-10d\n%s<?xml version=\"1.0\"?>\n<plist "+
		"version=\"1.0\">\n<dict>\n\t<key>flags</key>\n\t<integer>%d</integer>\n</dict>\n</plist>\n",
		len(message), message, flags)
}

func TestStores(t *testing.T) {
	const one = separator + "A: 1\n"
	for name, c := range map[string]struct {
		tree map[string]string
		want []string
	}{
		"Thunderbird": {map[string]string{
			"Inbox": "From - Thu Jan 01 00:00:00 2026\nX-Mozilla-Status: 0009\n\n" +
				"From \r\nX-Mozilla-Status2: 00200000\r\n" +
				"From \r\nX-Mozilla-Status: 8001\r\n\r\nX-Status: D\r\n",
			"Inbox.msf":                "// <!-- <mdb:mork:z v=\"1.4\"/> -->",
			"Inbox.mozmsgs/1.wdseml":   one,
			"Inbox.sbd/example.com":    "\n" + one,
			"Inbox.sbd/saved.eml":      one + "\n" + one,
			"Inbox.sbd/saved.eml.msf":  "",
			"Trash":                    "",
			"empty.mbox":               "\n",
			"export.mbox":              one + "\n" + separator + ">From - Thu Jan 01 00:00:00 2026\nA: 2\n",
			"0001-not-a-mailbox.patch": one,
		}, []string{
			`Inbox#1 Inbox:2 "X-Mozilla-Status: 0009\n" deleted`,
			`Inbox#2 Inbox:5 "X-Mozilla-Status2: 00200000\r\n" deleted`,
			`Inbox#3 Inbox:7 "X-Mozilla-Status: 8001\r\n\r\nX-Status: D\r\n"`,
			`Inbox.sbd/example.com Inbox.sbd/example.com:3 "A: 1\n"`,
			`Inbox.sbd/saved.eml#1 Inbox.sbd/saved:2 "A: 1\n"`,
			`Inbox.sbd/saved.eml#2 Inbox.sbd/saved:5 "A: 1\n"`,
			`export.mbox#1 export:2 "A: 1\n"`,
			`export.mbox#2 export:6 "A: 2\n"`,
		}},
		"Unix": {map[string]string{
			"M/cur/1.h:2,ST": "A: 1\n",
			"M/cur/2.T:2,St": gzipped("A: 2\n"),
			"M/tmp/3.h":      one,
			"box": separator + "Subject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA\nX-IMAP: 1 2\n\n" +
				separator + "X-Status: AD\n\n" + separator + "X-Status: Delivered\n",
			"mac": strings.ReplaceAll(one, "\n", "\r"),
		}, []string{
			`M/cur/1.h:2,ST M/cur/1.h:2,ST:1 "A: 1\n" deleted`,
			`M/cur/2.T:2,St M/cur/2.T:2,St:1 "A: 2\n"`,
			`box#2 box:6 "X-Status: AD\n" deleted`,
			`box#3 box:9 "X-Status: Delivered\n"`,
			`mac mac:2 "A: 1\n"`,
		}},
		"Apple": {map[string]string{
			"A.mbox/Attachments/2/2/sent.eml": "A: attached\n",
			"A.mbox/Messages/._1.emlx":        "\x00\x05\x16\x07",
			"A.mbox/Messages/1.emlx":          emlx("A: 1\n\n<?xml", 8590195713),
			"A.mbox/Messages/2.partial.emlx":  emlx("A: 2\n", 1),
			"A.mbox/Messages/3.emlx":          emlx("A: 3\n", 8590195715),
			"A.mbox/Messages/4.emlx":          strings.ReplaceAll(emlx("A: 4\nB: 4\n", 0), "\n", "\r\n"),
			"A.mbox/Messages/5.emlx":          "99\nA: 5\n",
			"B.mbox/mbox":                     one,
			"B.mbox/table_of_contents":        "\x00\x0d\xba\xb0",
		}, []string{
			`A.mbox/Messages/1.emlx A.mbox/Messages/1:2 "A: 1\n\n<?xml"`,
			`A.mbox/Messages/2.partial.emlx A.mbox/Messages/2.partial:2 "A: 2\n" partial`,
			`A.mbox/Messages/3.emlx A.mbox/Messages/3:2 "A: 3\n" deleted`,
			`A.mbox/Messages/4.emlx A.mbox/Messages/4:2 "A: 4\r\nB: 4\r\n"`,
			`cannot read A.mbox/Messages/5.emlx: the .emlx is cut off or was edited: its first line promises 99 bytes, and 5 follow`,
			`B.mbox/mbox B.mbox/mbox:2 "A: 1\n"`,
		}},
		"other Maildirs": {map[string]string{
			"M/cur/a;2,ST": "A: 1\n", "M/cur/b!2,T": "A: 2\n", "M/cur/c!2,S": "X-Mozilla-Status: 0009\n",
			"T/cur/1.eml": "X-Mozilla-Status: 0009\n", "T/cur/2.eml": "X-Mozilla-Status: 0001\n", "saved.eml": "X-Mozilla-Status: 0009\n",
		}, []string{
			`M/cur/a;2,ST M/cur/a;2,ST:1 "A: 1\n" deleted`,
			`M/cur/b!2,T M/cur/b!2,T:1 "A: 2\n" deleted`,
			`M/cur/c!2,S M/cur/c!2,S:1 "X-Mozilla-Status: 0009\n"`,
			`T/cur/1.eml T/cur/1:1 "X-Mozilla-Status: 0009\n" deleted`,
			`T/cur/2.eml T/cur/2:1 "X-Mozilla-Status: 0001\n"`,
			`saved.eml saved:1 "X-Mozilla-Status: 0009\n"`,
		}},
		"dates": {map[string]string{
			"box": "From - Mon Mar  2 09:30:00 26\nA: 1\n\nFrom - 2026-03-02T09:30:00Z\nA: 2\n\nFrom - 2026-03-02 09:30\nA: 3\n\n" +
				"From 2026-03-02 on, at 9:30 in Mar\nNote: text\n",
		}, []string{
			`box#1 box:2 "A: 1\n"`, `box#2 box:5 "A: 2\n"`,
			`box#3 box:8 "A: 3\n\nFrom 2026-03-02 on, at 9:30 in Mar\nNote: text\n"`,
		}},
		"archives": {map[string]string{
			"a.xz": "\xfd7zXZ\x00", "b.tgz": gzipped(strings.Repeat("\x00", 257) + "ustar\x00" + strings.Repeat("\x00", 300)),
			"c.zip": "PK\x03\x04", "d.gz": gzipped(one)[:12],
			"e": mmdfDelimiter + "\nA: 1\n" + mmdfDelimiter + "\n", "letter.docx": "PK\x03\x04",
		}, []string{
			`cannot read a.xz: it is compressed with xz; unpack it with "xz -dc" (skipped)`,
			`cannot read b.tgz: it is a tar archive; unpack it first (skipped)`,
			`cannot read c.zip: it is a zip archive; unpack it first (skipped)`,
			`cannot read d.gz: its gzip data is cut off (skipped)`,
			`cannot read e: it is an MMDF mailbox; convert it to mbox first (skipped)`,
		}},
		"compressed": {map[string]string{
			"a.txt.gz":   gzipped(one+"\n") + gzipped(one),
			"b.eml.GZ":   gzipped(one + "\n" + one),
			"c.bz2":      bzipped,
			"d.mbox.gz":  gzipped(one)[:len(gzipped(one))-4],
			"e.mbox.zst": "\x28\xb5\x2f\xfd",
			"f.mbox.gz":  gzipped(""),
			"notes.gz":   gzipped("From the start\n"),
		}, []string{
			`a.txt.gz#1 a:2 "A: 1\n"`,
			`a.txt.gz#2 a:5 "A: 1\n"`,
			fmt.Sprintf(`b.eml.GZ b:2 %q`, "A: 1\n\n"+one),
			`c.bz2 c:2 "A: bzip2\n"`,
			`cannot read d.mbox.gz: its gzip data is cut off`,
			`cannot read e.mbox.zst: it is compressed with Zstandard; unpack it with "zstd -dc"`,
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			write(t, c.tree)
			var got []string
			for m, err := range messages([]string{"."}) {
				text := fmt.Sprintf("%s %s:%d %q", m.Name, m.Stem(), m.Line, m.Data)
				switch {
				case errors.As(err, &SkippedError{}):
					text = err.Error() + " (skipped)"
				case err != nil:
					text = err.Error()
				case m.Deleted:
					text += " deleted"
				case m.Partial:
					text += " partial"
				}
				got = append(got, text)
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestSender(t *testing.T) {
	for word, want := range map[string]string{
		"ann@example.com": "ann@example.com", "123@example.com": "123@example.com", "root@localhost": "root@localhost",
		"1790000000000000001@xxx": "", "-": "", "": "", "???@???": "", "mboxrd@z": "",
		"MAILER-DAEMON": "", "MAILER-DAEMON@host": "", "ann at example.com": "",
	} {
		if got := fromLineSender([]byte("From " + word + " Thu Jan 01 00:00:00 +0000 2026\n")); got != want {
			t.Errorf("%q gives %q, want %q", word, got, want)
		}
	}
}

// A repeater gives a text again and again.
type repeater struct {
	text string
	at   int
}

func (r *repeater) Read(p []byte) (int, error) {
	n := copy(p, r.text[r.at:])
	r.at = (r.at + n) % len(r.text)
	return n, nil
}

func TestEndlessMboxIsRefused(t *testing.T) {
	long := strings.Repeat("x", 1<<16)
	for _, c := range []struct {
		text string
		want error
	}{{"From " + long + "\n", errEndless}, {"From " + long, errEndless}, {separator + "\n", errHeaderless}} {
		var last error
		splitMbox(Message{Line: 1}, bufio.NewReader(&repeater{text: c.text}), true, func(_ Message, err error) bool {
			last = err
			return true
		})
		if !errors.Is(last, c.want) {
			t.Errorf("%.20q: got %v, want %v", c.text, last, c.want)
		}
	}
}

func TestUnpackingIsLimited(t *testing.T) {
	for stored, want := range map[int64]error{1 << 20: errUnpacksTooFar, 2 << 20: nil} {
		u := &unpacker{content: strings.NewReader("more"), stored: &countingReader{count: stored}, count: limits.SkippedMessage}
		if _, err := io.ReadAll(u); !errors.Is(err, want) {
			t.Errorf("from %d bytes: got %v, want %v", stored, err, want)
		}
	}
}

func TestContentLength(t *testing.T) {
	withLength := func(body string, off int) string { return fmt.Sprintf("Content-Length: %d\n\n%s", len(body)+off, body) }
	forwarded := ">From here\n\n" + separator + "A: inner\n\n>From there\n"
	long := forwarded + strings.Repeat("long\n", 50000)
	for name, c := range map[string]struct{ stored, want []string }{
		"mboxcl2":   {stored: []string{withLength(forwarded, 0), withLength(long, 0), withLength(forwarded, 0)}},
		"too long":  {stored: []string{withLength("a\n", len(separator)+5), "A: the next\n", withLength("b\n", 1<<20), "A: 4\n"}},
		"too short": {stored: []string{withLength("abc\n", -2), "A: 2\n"}},
		"mboxcl":    {[]string{withLength(">From here\n", 0), "A: 2\n"}, []string{"Content-Length: 11\n\nFrom here\n", "A: 2\n"}},
	} {
		if c.want == nil {
			c.want = c.stored
		}
		var got []string
		mbox := separator + strings.Join(c.stored, "\n"+separator) + "\n"
		splitMbox(Message{Line: 1}, bufio.NewReader(strings.NewReader(mbox)), false, func(m Message, err error) bool {
			got = append(got, string(m.Data))
			return err == nil
		})
		if !cmp.Equal(got, c.want) {
			t.Errorf("%s: got %.100q", name, got)
		}
	}
}
