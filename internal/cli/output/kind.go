package output

import (
	"encoding/xml"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/sieve"
)

// A Kind is a sort of content, named as a message would name it.
type Kind string

// The kinds that commands write.
const (
	Script   Kind = "a Sieve script"
	XMLSieve Kind = "an XML sieve"
	EmailXML Kind = "Email+XML"
	Message  Kind = "a message"
	RDF      Kind = "RDF/XML"
	HTML     Kind = "an HTML page"
	XML      Kind = "an XML document"
	Text     Kind = "text"
	Coverage Kind = "an lcov tracefile"
	TestFile Kind = "a test file"
)

// The kinds that only users' files have.
const (
	mailboxKind    Kind = "a mailbox"
	emlxKind       Kind = "a message of Apple Mail's"
	stylesheetKind Kind = "a stylesheet"
	schemaKind     Kind = "a schema"
	settingsKind   Kind = "settings"
	binaryKind     Kind = "binary data"
)

var kindByRoot = map[string]Kind{
	"sieve": XMLSieve, "rdf": RDF, "html": HTML, "stylesheet": stylesheetKind, "transform": stylesheetKind,
	"schema": schemaKind, "grammar": schemaKind,
}

var (
	tracefile = strutil.LazyRegexp(`\A(TN:.*\r?\n)?SF:`)
	// sieveStart also knows a script that has a syntax error further on, or that is cut short.
	sieveStart = strutil.LazyRegexp(`(?im)\A(\s|#.*\n|/\*([^*]|\*+[^*/])*\*+/)*` +
		`(require\s*[\["]|if\s[^\n]*[{(]\s*$|(fileinto|redirect)\s[^\n]*";|(keep|discard|stop)\s*;)`)
	// mailField tells a header from a report whose lines happen to read "name: value".
	mailField = strutil.LazyRegexp(`(?im)^(from|to|subject|date|received|message-id|mime-version|content-type):`)
	testKey   = strutil.LazyRegexp(`(?m)^["']?(cases|filter)["']?\s*:`)
)

// kindOf tells a kind by the content, and by the name only where that leaves a doubt.
func kindOf(path string, data []byte) Kind {
	file, _ := xmldoc.Decode(path, data, nil)
	_, root := file.RootTag()
	// RDF and other documents may hold a message, and more besides.
	if (root == "" || strings.EqualFold(root, "message")) && emailxml.Is(data) {
		return EmailXML
	}
	if file.XML {
		if kind, known := kindByRoot[strings.ToLower(root)]; known {
			return kind
		}
		if fileutil.HasExtension(path, ".html", ".htm", ".xhtml") { // a page may start with any element
			return HTML
		}
		return XML
	}
	name := strings.ToLower(filepath.Base(path))
	mail := []byte(strings.TrimLeft(textpos.LoneCRToLF(file.Text), "\r\n"))
	switch {
	case mailstore.IsMailbox(data) || mailstore.IsFromLine(mail) && mailField().Match(mail):
		return mailboxKind
	case mailstore.IsEmlx(mail):
		return emlxKind
	case strings.Contains(file.Text, "\x00"):
		return binaryKind
	case tracefile().MatchString(file.Text):
		return Coverage
	case emailxml.IsMail(mail) && mailField().Match(mail):
		return Message
	case strings.HasPrefix(name, ".sievexml."):
		return settingsKind
	case strings.Contains(name, ".sievetest.") && testKey().MatchString(file.Text):
		return TestFile
	case sieveStart().MatchString(file.Text), parse.HasScriptExtension(name):
		return Script
	}
	if script, findings := sieve.Parse(path, file.Text); findings == nil && slices.ContainsFunc(script.Commands, isKnownCommand) {
		return Script
	}
	return Text
}

// isKnownCommand tells a script from a sentence that ends in a semicolon, which the grammar takes too.
func isKnownCommand(c *sieve.Command) bool {
	return parse.NeedsBlock(c.Name) || parse.TakesNoBlock(c.Name)
}

// IsBlank reports content that is white space at most, behind an XML declaration if any.
func IsBlank(data []byte) bool {
	file, _ := xmldoc.Decode("", data, nil)
	text := file.Text
	if strings.HasPrefix(text, "<?xml ") {
		_, text, _ = strings.Cut(text, "?>")
	}
	return strings.TrimSpace(text) == ""
}

// hasNoRules reports a filter, in either spelling, that has no command but require.
func hasNoRules(data []byte) bool {
	file, _ := xmldoc.Decode("", data, nil)
	if !file.XML {
		if ruleLine().MatchString(file.Text) && !strings.Contains(file.Text, "/*") {
			return false // without the cost of a parse
		}
		script, findings := sieve.Parse("", file.Text)
		return findings == nil && !slices.ContainsFunc(script.Commands, func(c *sieve.Command) bool { return c.Name != "require" })
	}
	decoder := xml.NewDecoder(strings.NewReader(file.Text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return errors.Is(err, io.EOF) // an entity of the document's own may stand for rules
		}
		if element, ok := token.(xml.StartElement); ok && isRule(element) {
			return false
		}
	}
}

var ruleLine = strutil.LazyRegexp(`(?m)^if `)

func isRule(element xml.StartElement) bool {
	isRequire := func(a xml.Attr) bool { return a.Name.Local == "name" && strings.EqualFold(a.Value, "require") }
	return (element.Name.Local == "action" || element.Name.Local == "control") && !slices.ContainsFunc(element.Attr, isRequire)
}
