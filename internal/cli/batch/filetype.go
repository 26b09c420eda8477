package batch

import (
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/emailxml"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// A FileType is a sort of file that a command takes from folders. A file that has to be
// read to tell its type, and cannot be, matches, so that the command reports it.
type FileType struct {
	// Name says in a message what was looked for. It is "" for the types that settings define.
	Name    string
	Matches func(path string) bool
}

// The types of file.
var (
	Scripts   = FileType{"*.sieve, *.siv or *.sv", parse.HasScriptExtension}
	XMLSieves = FileType{"sieve in a *.xml", isXMLSieve}
	Mail      = FileType{"*.eml, *.emlx, mbox or Maildir", mailstore.IsMailFile}
	EmailXML  = FileType{"Email+XML in a *.xml or *.mime", isEmailXML}
	TestFiles = FileType{"*.sievetest.yaml", config.IsTestFile}
)

func isXMLSieve(path string) bool { return strings.EqualFold(rootName(path), "sieve") }

func isEmailXML(path string) bool {
	if !fileutil.HasExtension(path, ".xml", ".mime") || rootName(path) == "sieve" {
		return false
	}
	head, err := fileutil.Input{Path: path}.Head(1 << 20)
	if err != nil || emailxml.Is(head) {
		return true
	}
	if len(head) < 1<<20 {
		return false
	}
	head, err = fileutil.Input{Path: path}.Head(limits.FileSize) // the message may come late in the file
	return err != nil || emailxml.Is(head)
}

// rootName returns the name of the root element in a *.xml file, and reads no more than it must.
func rootName(path string) string {
	if !fileutil.HasExtension(path, ".xml") {
		return ""
	}
	head, err := source.SniffRoot(fileutil.Input{Path: path}.Head, libxml.ToUTF8)
	if err != nil {
		return "sieve"
	}
	_, name := head.RootTag()
	return name
}

// Listed returns the type of the scripts that "files" in the settings names.
func Listed(finder *config.Finder) FileType { return FileType{Matches: finder.Lists} }

// Parts returns the type of the files that a bundle is joined from.
func Parts(finder *config.Finder) FileType {
	return FileType{Matches: func(path string) bool {
		settings, _ := finder.For(path)
		return bundle.Holding(settings, path) != nil
	}}
}
