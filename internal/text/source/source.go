// Package source decodes files as people save them into UTF-8 text. It is the
// one place that knows of byte-order marks and encodings.
package source

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

const byteOrderMark = "\ufeff"

// A File is decoded text, without a byte-order mark.
type File struct {
	*textpos.File
	// Saved holds the bytes that it was decoded from, if any.
	Saved []byte
	// XML says that the text starts with "<", which no Sieve script does.
	XML bool
	// BOM says that the file started with a byte-order mark.
	BOM bool
	// Wide names the file's encoding if that is UTF-16 or UTF-32.
	Wide string

	encoding           encoding.Encoding // nil for UTF-8
	unwritableEncoding string            // an encoding that we can read but not write
}

// FromText wraps text that is already decoded.
func FromText(name, text string) *File {
	return &File{File: textpos.NewFile(name, text), XML: textpos.IsXML(text)}
}

// Decode reads a file's bytes. A byte-order mark decides the encoding, then an
// XML declaration. A script that is not plainly UTF-8 is in fallback, unless that
// is nil. It always returns a file, so that the findings can show their line.
//
// A Sieve script that should be UTF-8 and is not stays as it is: see [File.NotUTF8].
func Decode(name string, data []byte, fallback encoding.Encoding, declared Converter) (*File, diag.List) {
	file, findings := decode(name, data, fallback, declared)
	file.Saved = data
	return file, findings
}

// A Converter reads text in the encoding that an XML declaration names. If it
// fails, it returns as much as it could read. With a nil one, Go's decoders serve.
type Converter func(label, data string) (text string, ok bool)

func decode(name string, data []byte, fallback encoding.Encoding, declared Converter) (*File, diag.List) {
	if len(data) > limits.FileSize {
		file := FromText(name, "")
		return file, diag.List{file.Errorf(0, 0, "limit", "this file is larger than %d MiB", limits.FileSize>>20)}
	}
	if wide, bomSize := DetectWide(data); wide != nil {
		file, findings := decodeAs(name, data[bomSize:], wide.Encoding, wide.name)
		file.BOM, file.Wide = bomSize > 0, wide.name
		return file, findings
	}
	if bytes.HasPrefix(data, []byte("\x4c\x6f\xa7\x94")) { // "<?xm" in EBCDIC
		head, _ := charmap.CodePage037.NewDecoder().Bytes(data[:min(len(data), 200)])
		return decodeDeclared(FromText(name, string(head)), data, declared)
	}
	rest, marked := bytes.CutPrefix(data, []byte(byteOrderMark))
	file := FromText(name, string(rest))
	file.BOM = marked
	switch {
	case marked:
	case file.XML && !strings.HasPrefix(file.Text, usualDeclaration) && declaration().MatchString(file.head()):
		return decodeDeclared(file, data, declared)
	case fallback != nil && !file.XML && !isUTF8BeyondASCII(file.Text):
		return decodeAs(name, data, fallback, "the encoding given")
	}
	return file, file.checkXMLBytes()
}

// isUTF8BeyondASCII reports text that hardly any other encoding would give.
func isUTF8BeyondASCII(text string) bool {
	return utf8.ValidString(text) && utf8.RuneCountInString(text) < len(text)
}

// usualDeclaration spares most documents the regular expression.
const usualDeclaration = `<?xml version="1.0" encoding="UTF-8"`

var declaration = strutil.LazyRegexp(`^<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']`)

func (f *File) head() string { return f.Text[:min(len(f.Text), 200)] }

func decodeDeclared(raw *File, data []byte, convert Converter) (*File, diag.List) {
	match := declaration().FindStringSubmatchIndex(raw.head())
	if match == nil {
		return raw, diag.List{raw.Errorf(0, 0, "encoding", "the XML declaration must name the file's encoding")}
	}
	label := raw.Text[match[2]:match[3]]
	switch plain := strings.ToUpper(strings.ReplaceAll(label, "-", "")); {
	case plain == "UTF8":
		return raw, raw.checkXMLBytes()
	case strings.HasPrefix(plain, "UTF16") || strings.HasPrefix(plain, "UTF32"):
		return raw, wrongDeclarationError(raw, match[2], match[3])
	}
	// The converter decides. Go's decoder differs in places, but shows a broken file's lines and writes a file back.
	text, ok := "", false
	if convert != nil {
		text, ok = convert(label, string(data))
	}
	file, decodedByGo, findings := FromText(raw.Name, text), raw, diag.List(nil)
	known, _ := LookupEncoding(label)
	if known != nil {
		decodedByGo, findings = decodeAs(raw.Name, data, known, label)
	}
	switch {
	case (ok || text != "") && !file.XML:
		return raw, wrongDeclarationError(raw, match[2], match[3])
	case known != nil && (text == "" || ok && findings == nil && decodedByGo.Text == text):
		return decodedByGo, findings
	case ok:
		file.unwritableEncoding = label
		return file, nil
	case text == "":
		return raw, diag.List{raw.Errorf(match[2], match[3], "encoding", "cannot read the file as %q; save it as UTF-8", label)}
	}
	return decodedByGo, diag.List{file.Errorf(len(text), len(text), "encoding", "the bytes here are not valid in %s", label)}
}

func wrongDeclarationError(raw *File, start, end int) diag.List {
	return diag.List{raw.Errorf(start, end,
		"encoding", `the file declares %s but is not saved so; write encoding="UTF-8"`, raw.Text[start:end])}
}

// LookupEncoding finds an encoding by one of its usual names. UTF-8 is nil.
func LookupEncoding(name string) (encoding.Encoding, error) {
	found, _ := ianaindex.IANA.Encoding(strings.Replace(strings.ToLower(name), "latin-", "latin", 1))
	if found == nil {
		found, _ = htmlindex.Get(name)
	}
	switch found {
	case nil, encoding.Replacement:
		return nil, fmt.Errorf("unknown encoding %q; try a name such as windows-1252, iso-8859-15 or shift_jis", name)
	case unicode.UTF8:
		return nil, nil
	}
	return found, nil
}

func decodeAs(name string, data []byte, from encoding.Encoding, label string) (*File, diag.List) {
	decoded, err := from.NewDecoder().Bytes(data)
	file := FromText(name, string(decoded))
	file.encoding = from
	// Decoders put U+FFFD for what they cannot read. A real one survives the way back.
	at := strings.IndexRune(file.Text, utf8.RuneError)
	if at >= 0 && err == nil {
		if back, err := from.NewEncoder().Bytes(decoded); err == nil && bytes.Equal(back, data) {
			at = -1
		}
	}
	if at >= 0 || err != nil {
		at = max(at, 0)
		return file, diag.List{file.Errorf(at, at+3, "encoding", "the bytes here are not valid in %s", label)}
	}
	return file, nil
}

func (f *File) checkXMLBytes() diag.List {
	if !f.XML {
		return nil
	}
	return f.NotUTF8()
}

// NotUTF8 returns an error at the first byte that is not UTF-8, if there is one.
// RFC 5228 §2.4.2 lets a script have such bytes, but XML cannot.
func (f *File) NotUTF8() diag.List {
	if utf8.ValidString(f.Text) {
		return nil
	}
	if at := strings.IndexByte(f.Text, 0); at >= 0 {
		return diag.List{f.Errorf(at, at+1, "encoding", "this is a binary file, not text")}
	}
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(f.Text[at:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	if f.BOM { // the mark outranks --encoding and a declaration
		return diag.List{f.Errorf(at, at+1, "encoding",
			"the file starts with UTF-8's byte-order mark, but is not valid UTF-8 (byte 0x%02X); type this character again", f.Text[at])}
	}
	advice := "name its encoding with --encoding (such as --encoding windows-1252)"
	if f.XML {
		advice = `declare its encoding (such as <?xml version="1.0" encoding="windows-1252"?>)`
	}
	return diag.List{f.Errorf(at, at+1, "encoding",
		"the file is not valid UTF-8 (byte 0x%02X); save it as UTF-8, or %s", f.Text[at], advice)}
}

// Encode gives new text for the file in the file's own encoding, with its byte-order mark.
func (f *File) Encode(text string) ([]byte, error) {
	if f.unwritableEncoding != "" {
		return nil, fmt.Errorf("cannot write %s; save the file as UTF-8", f.unwritableEncoding)
	}
	if f.BOM {
		text = byteOrderMark + text
	}
	if f.encoding == nil {
		return []byte(text), nil
	}
	data, err := f.encoding.NewEncoder().Bytes([]byte(text))
	if err != nil {
		return nil, errors.New("the file's encoding cannot hold the new text; save the file as UTF-8")
	}
	return data, nil
}

// Unmarked returns the file as servers want it: without a byte-order mark, and
// in UTF-8 if it was in a wide encoding.
func (f *File) Unmarked() *File {
	plain := *f
	plain.BOM = false
	if plain.Wide != "" {
		plain.Wide, plain.encoding = "", nil
	}
	return &plain
}

// Legacy reports whether the file is a script in the fallback encoding.
func (f *File) Legacy() bool { return f.encoding != nil && f.Wide == "" && !f.XML }
