package mailstore

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/sievexml/sievexml/internal/limits"
)

// mmdfDelimiter is the line before and after each message of an MMDF mailbox.
const mmdfDelimiter = "\x01\x01\x01\x01"

// unsupportedFormats lists what people take for mail and this package cannot read, by its first bytes.
var unsupportedFormats = []struct{ magic, reason string }{
	{"\x28\xb5\x2f\xfd", `it is compressed with Zstandard; unpack it with "zstd -dc"`},
	{"\xfd7zXZ\x00", `it is compressed with xz; unpack it with "xz -dc"`},
	{"\x04\x22\x4d\x18", `it is compressed with LZ4; unpack it with "lz4 -dc"`},
	{"Dovecot-LZ4\x0d\x2a\x9b\xc5", `it is compressed with Dovecot's LZ4; make a plain copy with "doveadm backup"`},
	{"CRYPTED\x03\x07", `it is encrypted by Dovecot's mail-crypt; make a plain copy with "doveadm backup"`},
	{"PK\x03\x04", "it is a zip archive; unpack it first"},
	{"7z\xbc\xaf\x27\x1c", "it is a 7z archive; unpack it first"},
	{"Rar!\x1a\x07", "it is a RAR archive; unpack it first"},
	{mmdfDelimiter, "it is an MMDF mailbox; convert it to mbox first"},
	{"BABYL OPTIONS:", "it is a Babyl mailbox of Emacs; convert it to mbox with M-x unrmail"},
	{"!BDN", "it is an Outlook data file; convert it to mbox first"},
	{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "it is an Outlook message or another Office file; save the message as .eml"},
	{"// <!-- <mdb:mork", `it is an index of Thunderbird's; the mail is in the file without ".msf"`},
}

var errUnpacksTooFar = LimitError(fmt.Sprintf("the file unpacks to more than %d times its size; if it is mail, unpack it first",
	limits.UnpackRatio))

// unpack returns the content of a gzip or bzip2 file, and any other file as it is. It
// goes by the first bytes, as Dovecot does, since a Maildir's names tell nothing.
func unpack(file *bufio.Reader, stored *countingReader) (*bufio.Reader, error) {
	content := file
	switch head, _ := file.Peek(10); {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")): // RFC 1952 §2.3.1
		unzipped, err := gzip.NewReader(file)
		if err != nil {
			return nil, corruptDataError("gzip", err)
		}
		content = bufio.NewReader(&unpacker{format: "gzip", content: unzipped, stored: stored})
	case len(head) == 10 && string(head[:3]) == "BZh" && (string(head[4:]) == "1AY&SY" || string(head[4:]) == "\x17rE8P\x90"):
		// a block, or the end
		content = bufio.NewReader(&unpacker{format: "bzip2", content: bzip2.NewReader(file), stored: stored})
	}
	head, err := content.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) && !IsFromLine(head) { // an mbox still gives the messages before the damage
		return nil, err
	}
	for _, format := range unsupportedFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return nil, errors.New(format.reason)
		}
	}
	if len(head) == 512 && (string(head[257:263]) == "ustar\x00" || string(head[257:265]) == "ustar  \x00") {
		return nil, errors.New("it is a tar archive; unpack it first")
	}
	return content, nil
}

// An unpacker wraps a decompressor to enforce [limits.UnpackRatio] and to explain its errors.
type unpacker struct {
	format  string
	content io.Reader
	stored  *countingReader
	count   int64
	err     error // kept, since a bufio.Reader forgets an error that Peek has met
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	n, u.err = u.content.Read(p)
	u.count += int64(n)
	if u.err != nil && !errors.Is(u.err, io.EOF) {
		u.err = corruptDataError(u.format, u.err)
	} else if u.count > max(limits.SkippedMessage, limits.UnpackRatio*u.stored.count) {
		u.err = errUnpacksTooFar
	}
	return n, u.err
}

func corruptDataError(format string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("its %s data is cut off", format)
	}
	return fmt.Errorf("its %s data is damaged (%w)", format, err)
}
