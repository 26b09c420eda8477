package mailstore

import (
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// InMailbox reports whether the message lies in an mbox or a Maildir.
func (m Message) InMailbox() bool { return m.inMbox || InMaildir(m.File.Path) }

// StoredAt returns the time that a "From " line or a Maildir's name for the file gives, or else the zero time.
func (m Message) StoredAt() (stored time.Time) {
	if words := strings.Fields(m.fromLine); len(words) > 2 {
		for _, layout := range []string{time.ANSIC, time.RubyDate} { // the first is in UTC (RFC 4155 §2)
			if parsed, err := time.Parse(layout, strings.Join(words[2:], " ")); err == nil {
				stored = parsed
			}
		}
	} else if InMaildir(m.File.Path) {
		digits, _, _ := strings.Cut(filepath.Base(m.File.Path), ".")
		seconds, _ := strconv.ParseInt(digits, 10, 64)
		stored = time.Unix(seconds, 0)
	}
	if stored.Year() <= 1970 { // a placeholder
		return time.Time{}
	}
	return stored
}
