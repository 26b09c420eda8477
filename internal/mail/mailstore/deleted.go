package mailstore

import (
	"bytes"
	"path/filepath"
	"strconv"
	"strings"
)

// The flags are those of Thunderbird's nsMsgMessageFlags.
const (
	mozillaExpunged    = 0x0008     // in X-Mozilla-Status
	mozillaIMAPDeleted = 0x00200000 // in X-Mozilla-Status2
)

// isMarkedDeleted reports whether a message is marked as deleted, and stays in its mbox only until that is compacted.
func isMarkedDeleted(message []byte) bool {
	status := firstField(message, "X-Status") // of Dovecot, Alpine and mutt: answered, deleted, flagged, draft
	return isDeletedByThunderbird(message) || strings.Contains(status, "D") && strings.Trim(status, "ADFT ") == ""
}

func isDeletedByThunderbird(message []byte) bool {
	hasFlag := func(name string, flag uint64) bool {
		flags, err := strconv.ParseUint(firstField(message, name), 16, 32)
		return err == nil && flags&flag != 0
	}
	return hasFlag("X-Mozilla-Status", mozillaExpunged) || hasFlag("X-Mozilla-Status2", mozillaIMAPDeleted)
}

// isFolderData reports the pseudo-message in which Dovecot and Alpine keep an mbox's UIDs.
func isFolderData(message []byte) bool {
	return firstField(message, "X-IMAP") != "" && strings.HasSuffix(firstField(message, "Subject"), "FOLDER INTERNAL DATA")
}

// isTrashed reports a Maildir's message with the flag T. Lower-case flags are keywords.
// Thunderbird's Maildir has its flags in the header, and none in the name.
func isTrashed(path string, message []byte) bool {
	info := maildirInfo(filepath.Base(path))
	if info == "" {
		return isDeletedByThunderbird(message) && InMaildir(path)
	}
	flags, _, _ := strings.Cut(info[len(":2,"):], ",")
	return strings.Contains(flags, "T") && InMaildir(path)
}

// maildirInfo returns the end of a name from ":2," on, or "". Where a file
// system has no colon, programs write ";" or "!" for it.
func maildirInfo(name string) string {
	for _, start := range [...]string{":2,", ";2,", "!2,"} {
		if at := strings.Index(name, start); at >= 0 {
			return name[at:]
		}
	}
	return ""
}

// firstField returns the first line of a header field's value, or "".
func firstField(message []byte, name string) string {
	for line := range bytes.Lines(message) {
		if line[0] == '\n' || line[0] == '\r' {
			break
		}
		if len(line) > len(name) && line[len(name)] == ':' && bytes.EqualFold(line[:len(name)], []byte(name)) {
			return string(bytes.TrimSpace(line[len(name)+1:]))
		}
	}
	return ""
}
