package main

import (
	"log"
	"os"
	"path/filepath"
	"strings"
)

// A message has two spellings too. The document is made from the message, by the program that is timed.
const (
	mail         spelling = ".eml"
	mailDocument spelling = ".eml.xml"
)

const mailHead = "From: ann@example.com\nDate: Mon, 5 Jan 2026 10:00:00 +0000\nMIME-Version: 1.0\n"

func inMail(head, unit, tail string) map[spelling]pattern {
	return map[spelling]pattern{mail: {mailHead + head, unit, tail}}
}

var (
	runOnMail    = command{runFilter.name, runFilter.args, mail}
	mailCommands = []command{
		{"mail to-xml", []string{"mail", "to-xml"}, mail},
		{"mail to-eml", []string{"mail", "to-eml"}, mailDocument},
		{"mail to-rdf", []string{"mail", "to-rdf"}, mail},
		runOnMail,
	}
	mailShapes = []shape{
		{name: "many header fields", units: 1900, patterns: inMail("", "X-Field-@@: =?UTF-8?Q?Caf=C3=A9?=\n", "\nBody\n")},
		{name: "one long address list", units: 1900,
			patterns: inMail("Cc: me@example.org", ",\n \"Name @@\" <a@@@example.com>", "\n\nBody\n")},
		{name: "one long subject", units: 5000, patterns: inMail("Subject:", " =?UTF-8?Q?Caf=C3=A9_@@?=\n", "\nBody\n")},
		{name: "many parts", units: 500, patterns: inMail("Content-Type: multipart/mixed; boundary=b\n\n", "--b\n\nPart @@\n", "--b--\n")},
		{name: "a long body", units: 20000, patterns: inMail("\n", "Line @@ of the <body> & more.\n", "")},
		{name: "a body of one line", units: 20000, patterns: inMail("\n", "Part @@ of the <line> & more. ", "\n")},
	}
)

// asMailDocument converts a message or a folder of them, and returns the result's name.
func (b *bench) asMailDocument(messages string) string {
	name := strings.TrimSuffix(messages, string(mail)) + string(mailDocument)
	if _, err := os.Stat(filepath.Join(b.dir, name)); err != nil {
		if _, err := b.runProcess([]string{b.binary, "mail", "to-xml", messages, "-o", name}, false); err != nil {
			log.Print(err) // the row that needs it fails
		}
	}
	return name
}

// mailOf returns an mbox for a command that takes messages, and else a folder of their documents.
func (b *bench) mailOf(count int, in spelling) string {
	if in == mailDocument {
		return b.asMailDocument(b.mbox(count))
	}
	return b.mbox(count)
}
