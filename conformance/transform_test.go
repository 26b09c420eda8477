//go:build conformance

package conformance

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/sieve"
)

const examples = "../examples/stylesheets/"

// rewritten runs transform -w on a copy of a script.
func rewritten(t *testing.T, script []byte, stylesheet string, params ...string) []byte {
	path := scratch(t, ".sieve", script)
	if _, stderr, ok := run(t, binary, append([]string{"transform", "-w", path, "--stylesheet", examples + stylesheet},
		params...)...); !ok || strings.Contains(stderr, "layout-lost") {
		t.Fatal(stderr)
	}
	after, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return after
}

// filters calls check on each script that XML can carry.
func filters(t *testing.T, check func(t *testing.T, script, document []byte)) {
	corpus(t, func(t *testing.T, _ string, script []byte) {
		document, findings := convert.ToXML("", script)
		if document == nil {
			t.Skip(findings[0].Message)
		}
		check(t, script, document)
	}, ".sieve", ".svtest", ".means")
}

func TestIdentityChangesNoByte(t *testing.T) {
	filters(t, func(t *testing.T, script, _ []byte) {
		if after := rewritten(t, script, "identity.xsl"); !bytes.Equal(after, script) {
			t.Errorf("got\n%s", after)
		}
	})
}

func TestRenamingChangesOnlyTheFolder(t *testing.T) {
	filters(t, func(t *testing.T, script, _ []byte) {
		tree, _ := sieve.Parse("", string(script))
		folders := map[string]bool{}
		tree.Walk(func(c *sieve.Command) {
			if last := len(c.Args) - 1; c.Name == "fileinto" && last >= 0 && c.Args[last].Kind == sieve.String && c.Args[last].Value != "" {
				folders[c.Args[last].Value] = true
			}
		})
		if len(folders) == 0 {
			t.Skip("no folder")
		}
		code, _ := bytecode(t, script)
		for folder := range folders {
			after := rewritten(t, script, "rename-folder.xsl", "--param", "from="+folder, "--param", "to=RENAMED")
			quoted := sieve.Quote(folder)
			if back := strings.ReplaceAll(string(after), `"RENAMED`, quoted[:len(quoted)-1]); back != string(script) ||
				bytes.Equal(after, script) {
				t.Errorf("renaming %s gives\n%s", folder, after)
			}
			if code == "" {
				continue
			}
			if renamed, complaint := bytecode(t, after); !strings.Contains(renamed, "RENAMED") && strings.Contains(code, quoted) {
				t.Errorf("Dovecot does not see the new name of %s: %s", folder, complaint)
			}
		}
	})
}

func TestPageIsXsltprocs(t *testing.T) {
	filters(t, func(t *testing.T, _, document []byte) {
		path := scratch(t, ".xml", document)
		want := must(t, "xsltproc", "--stringparam", "title", "t", "../stylesheets/html.xsl", path)
		if got := must(t, binary, "transform", "--stylesheet", "html", "--param", "title=t", path); !bytes.Equal(got, want) {
			t.Errorf("xsltproc gives\n%s\nwe give\n%s", want, got)
		}
	})
}

func TestADoublingRecursionStopsBeforeMemoryEnds(t *testing.T) {
	for _, twice := range []string{`select="concat($p, $p)">`, `><copy-of select="$p"/><copy-of select="$p"/>`} {
		style := scratch(t, ".xsl", []byte(`<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
			<template match="/" name="again"><param name="p"><element name="a">a</element></param>
			<call-template name="again"><with-param name="p" `+twice+`</with-param></call-template></template></stylesheet>`))
		capped(t, "echo 'keep;' | "+binary+" transform --stylesheet "+style, "does the stylesheet recurse without end?")
	}
}

func TestDovecotLoadsTheGeneratedFilter(t *testing.T) {
	script := must(t, binary, "transform", "--stylesheet", examples+"mailing-lists.xsl", "--to", "sieve", examples+"mailing-lists.xml")
	if code, complaint := bytecode(t, script); !strings.Contains(code, "Lists/Development") {
		t.Errorf("%s\n%s", complaint, script)
	}
}
