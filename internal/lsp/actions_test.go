package lsp

import (
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

// actions returns a document's code actions whose titles start with some words.
func (e *editor) actions(name, title string, only ...string) (all []protocol.CodeAction) {
	e.t.Helper()
	must(e.t, e.ask("codeAction", name, &all, "range", protocol.Range{End: protocol.Position{Line: 1000}}, "context", object{"only": only}))
	return slices.DeleteFunc(all, func(a protocol.CodeAction) bool { return !strings.HasPrefix(a.Title, title) })
}

func TestFixKeepsEmojiAndLineEndings(t *testing.T) {
	e := start(t, nil)
	e.open("a.sieve", "/* 😀 */ require \"copy\";\r\nfileinto :copy \"😀\";\r\n")
	equal(t, e.applied(e.actions("a.sieve", "Fix: ")[0].Edit), files{
		"a.sieve": "/* 😀 */ require [\"copy\", \"fileinto\"];\r\nfileinto :copy \"😀\";\r\n",
	})
	equal(t, len(e.actions("a.sieve", "", "source")), 1)
	equal(t, len(e.actions("a.sieve", "", "quickfix")), 3)
	equal(t, len(e.actions("a.sieve", "", "refactor")), 0)

	e.open("b.sieve", "\ufefffileinto \"A\";\n")
	equal(t, e.applied(e.actions("b.sieve", "Fix all")[0].Edit), files{"b.sieve": "require \"fileinto\";\nfileinto \"A\";\n"})
}

func TestRequireIsAddedInXML(t *testing.T) {
	e := start(t, nil)
	equal(t, codes(e.open("a.xml", root+`<action name="fileinto"><str>A</str></action></sieve>`)), "2:missing-require")
	equal(t, codes(e.replace("a.xml", e.applied(e.actions("a.xml", "Fix: ")[0].Edit)["a.xml"])), "")

	equal(t, codes(e.open("b.xml", root+`<action name="set"><str>a</str><str>${b}</str></action></sieve>`)), "2:missing-require")
	equal(t, len(e.actions("b.xml", "Fix")), 0)
}

func TestEditNamesItsVersion(t *testing.T) {
	e := startWith(t, nil, object{"workspace": object{"workspaceEdit": object{"documentChanges": true}}})
	e.open("a.sieve", "")
	e.replace("a.sieve", "fileinto \"A\";\n")
	equal(t, *e.actions("a.sieve", "Fix: ")[0].Edit.DocumentChanges[0].TextDocument.Version, 2)
}

func TestFixInAnotherPart(t *testing.T) {
	e := start(t, files{settingsYML: oneBundle, "head.sieve": "require \"copy\";\n", "rules/a.sieve": ""})
	e.open("rules/a.sieve", "fileinto :copy \"A\";\n")
	for _, title := range []string{"Fix: ", "Fix all"} {
		equal(t, e.applied(e.actions("rules/a.sieve", title)[0].Edit), files{"head.sieve": "require [\"copy\", \"fileinto\"];\n"})
	}
	equal(t, e.text(e.uri("head.sieve")), "require \"copy\";\n") // the server writes nothing
}

func TestSwitchOff(t *testing.T) {
	const stop = `  <control name="stop"/>` + "\n"
	const directive = "<comment> sievexml: disable unreachable</comment>"
	e := start(t, nil)
	for _, c := range [][3]string{
		{
			"a.sieve", "if true {\r\n\tstop;\r\n\tkeep;\r\n}\r\n",
			"if true {\r\n\tstop;\r\n\t# sievexml: disable unreachable\r\n\tkeep;\r\n}\r\n",
		},
		{"a.sieve", "stop; keep;\n", "stop; keep /* sievexml: disable unreachable */;\n"},
		{"a.sieve", "stop; # why\n      keep;\n", "stop; # why\n      keep /* sievexml: disable unreachable */;\n"},
		{
			"a.xml", root + stop + `<action name="keep"/></sieve>`,
			root + stop + `<action name="keep"><preamble>` + directive + `</preamble></action></sieve>`,
		},
		{
			"a.xml", root + stop + `<action name="keep"><preamble></preamble></action></sieve>`,
			root + stop + `<action name="keep"><preamble>` + directive + `</preamble></action></sieve>`,
		},
	} {
		e.open(c[0], c[1])
		forFile := e.applied(e.actions(c[0], "Switch unreachable off in this file")[0].Edit)[c[0]]
		here := e.actions(c[0], "Switch unreachable off here")
		if len(here) != 1 {
			t.Fatalf("%q has %d actions", c[1], len(here))
		}
		equal(t, e.applied(here[0].Edit)[c[0]], c[2])
		equal(t, codes(e.replace(c[0], c[2])), "")
		equal(t, codes(e.replace(c[0], forFile)), "")
	}
	equal(t, codes(e.open("b.sieve", "keep \"a;\n")), "1:syntax")
	equal(t, len(e.actions("b.sieve", "")), 0)
}

func TestFormatting(t *testing.T) {
	e := start(t, nil)
	for _, c := range [][3]string{
		{"a.sieve", "# 😀\r\nIF true{keep ;}", "# 😀\r\nif true {\r\n    keep;\r\n}\r\n"},
		{"a.sieve", "\ufeffkeep ;\n", "\ufeffkeep;\n"},
		{"a.sieve", "keep;\n", "keep;\n"},
		{"a.xml", root + `<action name="keep"/></sieve>`, root + "  <action name=\"keep\"/>\n</sieve>\n"},
		{"pom.xml", "<a>  <b/></a>", "<a>  <b/></a>"},
	} {
		var edits []protocol.TextEdit
		e.open(c[0], c[1])
		must(t, e.ask("formatting", c[0], &edits))
		equal(t, apply(c[1], edits...), c[2])
	}
	e.open("a.sieve", "keep ;\nif true {")
	if err := e.ask("formatting", "a.sieve", nil); codeOf(err) != protocol.CodeRequestFailed || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("got %v, want an error that names the line", err)
	}
}

func TestPartThatSharesACommandIsNotFormatted(t *testing.T) {
	e := start(t, files{settingsYML: oneBundle, "head.sieve": "vacation text:\n", "rules/a.sieve": "", "rules/b.sieve": ".\n;\n"})
	e.open("rules/a.sieve", "Keep  calm;\n")
	equal(t, codeOf(e.ask("formatting", "rules/a.sieve", nil)), protocol.CodeRequestFailed)
	e.open("head.sieve", "")
	e.open("rules/b.sieve", "")
	must(t, e.ask("formatting", "rules/a.sieve", nil))
}
