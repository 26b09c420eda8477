package mailstore

import (
	"bufio"
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
)

var (
	mboxExtensions       = []string{".mbox", ".mbx"}
	messageExtensions    = []string{".eml", ".emlx"}
	compressedExtensions = []string{".gz", ".bz2", ".xz", ".zst", ".lz4"}
	// These may hold mail, in a form that has to be unpacked or converted first.
	archiveExtensions = []string{".zip", ".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".7z", ".rar", ".pst", ".ost", ".msg", ".mmdf", ".babyl"}
	// These may start as an mbox does: git's patches, the copies that Thunderbird
	// makes for desktop search, and attachments that Apple Mail has split off.
	lookalikeExtensions = []string{".patch", ".diff", ".wdseml", ".mozeml", ".emlxpart"}
)

// trimExtension returns the path without its extension, if that is one of those given.
func trimExtension(path string, extensions []string) string {
	if extension := filepath.Ext(path); slices.Contains(extensions, strings.ToLower(extension)) {
		return strings.TrimSuffix(path, extension)
	}
	return path
}

// hasExtension reports whether path has one of the extensions, ignoring a compression suffix such as ".gz".
func hasExtension(path string, extensions []string) bool {
	path = trimExtension(path, compressedExtensions)
	return trimExtension(path, extensions) != path
}

// IsMailFile reports whether a file found in a folder holds mail: it has the extension of a message or an mbox, lies in a Maildir, or
// starts as an mbox does. An archive counts too, and [Messages] gives a [SkippedError] for it.
func IsMailFile(path string) bool {
	switch {
	case strings.HasPrefix(filepath.Base(path), "._") || isAppleAttachment(path): // "._" has macOS's file attributes
		return false
	case isNamedAsMail(path):
		return true
	case hasExtension(path, lookalikeExtensions) && !hasThunderbirdIndex(path) || isBeingDelivered(path):
		return false
	}
	return mayHoldMail(path)
}

func isNamedAsMail(path string) bool {
	return hasExtension(path, mboxExtensions) || isSingleMessage(path)
}

// mayBeArchive reports whether a file's name suggests an archive, as opposed to a document or add-on that is also a zip file.
func mayBeArchive(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == "" || slices.Contains(compressedExtensions, extension) || slices.Contains(archiveExtensions, extension)
}

func mayHoldMail(path string) bool {
	file, err := fileutil.Input{Path: path}.Open()
	if err != nil {
		return hasThunderbirdIndex(path) // so that it is reported
	}
	defer func() { _ = file.Close() }()
	stored := &countingReader{Reader: file}
	lines, _, err := decodeFile(bufio.NewReader(stored), stored)
	if err != nil {
		return mayBeArchive(path) || hasThunderbirdIndex(path)
	}
	return startsAsMbox(lines) || IsFromLine(peek(lines)) && hasThunderbirdIndex(path)
}

// startsAsMbox passes over empty lines, and looks at the first other one.
func startsAsMbox(lines *bufio.Reader) bool {
	skipToFromLine(lines)
	head, _ := lines.Peek(1 << 10)
	line, rest, _ := bytes.Cut(head, []byte("\n"))
	return isSeparator(line, rest, true)
}

// IsMailbox reports whether the start of a file is that of an mbox or an MMDF mailbox, however it was saved.
func IsMailbox(head []byte) bool {
	return bytes.HasPrefix(head, []byte(mmdfDelimiter)) || startsAsMbox(withLineFeeds(asUTF8(bufio.NewReader(bytes.NewReader(head)))))
}

// isSingleMessage reports whether a file holds just one message, so that a later "From " line in it is only text.
func isSingleMessage(path string) bool {
	return InMaildir(path) || hasExtension(path, messageExtensions) && !hasThunderbirdIndex(path)
}

// mayBeEmpty reports whether a file without content is an mbox, rather than a lost message.
func mayBeEmpty(path string) bool {
	namedAsMbox := filepath.Ext(trimExtension(path, compressedExtensions)) == "" ||
		hasExtension(path, mboxExtensions) || hasThunderbirdIndex(path)
	if !namedAsMbox || path == fileutil.Stdin || isSingleMessage(path) {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// hasThunderbirdIndex reports whether a file has an .msf index, and so is a Thunderbird mbox, whatever its name looks like.
func hasThunderbirdIndex(path string) bool { return exists(path + ".msf") }

// isAppleAttachment reports a file at *.mbox/…/Attachments/MESSAGE/PART/NAME.
func isAppleAttachment(path string) bool {
	message := filepath.Dir(filepath.Dir(path))
	return filepath.Base(filepath.Dir(message)) == "Attachments" && isNumber([]byte(filepath.Base(message))) &&
		exists(filepath.Join(message, "..", "..", "Messages"))
}

// isBeingDelivered reports a file in a Maildir's tmp.
func isBeingDelivered(path string) bool {
	folder := filepath.Dir(path)
	return filepath.Base(folder) == "tmp" && (exists(filepath.Join(folder, "..", "cur")) || exists(filepath.Join(folder, "..", "new")))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Stem returns the file's [fileutil.Input.Rel] without its extensions. A dot in the name of a Maildir's message, or of a mail folder such
// as "example.com", does not start an extension.
func (m Message) Stem() string {
	name := trimExtension(m.File.Rel, compressedExtensions)
	if stem := trimExtension(name, slices.Concat(mboxExtensions, messageExtensions)); stem != name {
		return stem
	}
	if InMaildir(m.File.Path) || m.inMbox && (m.File.Walked || m.Number > 0) && !strings.EqualFold(filepath.Ext(name), ".txt") {
		return name
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// InMaildir reports whether a file is a delivered message of a Maildir. Git keeps no
// empty folder, so a Maildir may lack two of cur, new and tmp; then the name decides.
func InMaildir(path string) bool {
	folder, name := filepath.Split(path)
	base := filepath.Base(folder)
	if base == "." {
		base = filepath.Base(fileutil.Resolve(folder))
	}
	if base != "cur" && base != "new" || name == "" || name[0] == '.' {
		return false
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".xml", ".mime", ".rdf", ".sieve", ".yaml", ".yml", ".mbox", ".mbx":
		return false
	}
	if '0' <= name[0] && name[0] <= '9' || maildirInfo(name) != "" {
		return true
	}
	for _, sibling := range []string{"cur", "new", "tmp"} {
		if sibling != base && exists(filepath.Join(folder, "..", sibling)) {
			return true
		}
	}
	return false
}
