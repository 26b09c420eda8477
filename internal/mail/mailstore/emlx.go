package mailstore

import (
	"bytes"
	"fmt"
	"strconv"
)

// An .emlx of Apple Mail's has a line with the length of the message, which spaces
// may pad, then the message, and then perhaps a property list in XML.

const emlxDeleted = 1 << 1 // in the property "flags"

// IsEmlx reports whether data starts as an .emlx does.
func IsEmlx(data []byte) bool {
	line, rest, _ := bytes.Cut(data, []byte("\n"))
	return len(line) < 20 && isNumber(bytes.TrimSpace(line)) && (startsField(rest) || IsFromLine(rest))
}

// unwrapEmlx takes the message out of the .emlx in m.Data.
func unwrapEmlx(m Message) (Message, error) {
	line, rest, _ := bytes.Cut(m.Data, []byte("\n"))
	length, _ := strconv.Atoi(string(bytes.TrimSpace(line)))
	end := length
	fits := end <= len(rest) && (len(bytes.TrimSpace(rest[end:])) == 0 || startsPropertyList(rest[end:]))
	if !fits || bytes.HasSuffix(line, []byte("\r")) { // saving with other line ends makes the length wrong
		if at := bytes.LastIndex(rest, []byte("<?xml")); at >= 0 && startsPropertyList(rest[at:]) {
			end = at
		} else if !fits {
			return m, fmt.Errorf("the .emlx is cut off or was edited: its first line promises %d bytes, and %d follow", length, len(rest))
		}
	}
	m.Data, m.Line = rest[:end], m.Line+1
	if IsFromLine(m.Data) {
		line, m.Data, _ = bytes.Cut(m.Data, []byte("\n"))
		m.Sender, m.fromLine, m.Line = fromLineSender(line), string(line), m.Line+1
	}
	m.Deleted = emlxFlags(rest[end:])&emlxDeleted != 0
	m.Partial = bytes.Contains(m.Data, []byte("\nX-Apple-Content-Length:")) ||
		hasExtension(trimExtension(m.File.Path, messageExtensions), []string{".partial"})
	return m, nil
}

func startsPropertyList(text []byte) bool {
	text = bytes.TrimSpace(text)
	return bytes.HasPrefix(text, []byte("<?xml")) && bytes.Contains(text[:min(len(text), 300)], []byte("<plist")) ||
		bytes.HasPrefix(text, []byte("<!DOCTYPE plist")) || bytes.HasPrefix(text, []byte("<plist"))
}

func emlxFlags(properties []byte) uint64 {
	_, value, _ := bytes.Cut(properties, []byte("<key>flags</key>"))
	value, _, _ = bytes.Cut(value, []byte("</integer>"))
	flags, err := strconv.ParseUint(string(bytes.TrimPrefix(bytes.TrimSpace(value), []byte("<integer>"))), 10, 64)
	if err != nil {
		return 0
	}
	return flags
}
