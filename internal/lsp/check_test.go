package lsp

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/lsp/lsptest"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

func TestEachRuleIsReportedAndFixed(t *testing.T) {
	for _, rule := range linter.Rules() {
		if rule.Bad == "" {
			continue
		}
		t.Run(rule.Name, func(t *testing.T) {
			saved := files{"main.sieve": "keep;\n"}
			if rule.Profile != "" {
				saved[settingsYML] = "profile: " + rule.Profile + "\n"
			}
			e := start(t, saved)
			if found := codes(e.open("main.sieve", rule.Bad)); !strings.Contains(found, ":"+rule.Name) {
				t.Fatalf("got %q", found)
			}
			for _, title := range []string{"Fix: ", "Fix all"} {
				equal(t, len(e.actions("main.sieve", title)) > 0, rule.Fixable)
			}
			if rule.Fixable {
				equal(t, e.applied(e.actions("main.sieve", "Fix all")[0].Edit), files{"main.sieve": rule.Good})
				fixed := e.applied(e.actions("main.sieve", "Fix: ")[0].Edit)["main.sieve"]
				equal(t, strings.Count(codes(e.replace("main.sieve", fixed)),
					rule.Name) < strings.Count(codes(e.replace("main.sieve", rule.Bad)), rule.Name), true)
			}
		})
	}
}

func TestDiagnosticsOfEachKindOfFile(t *testing.T) {
	e := start(t, files{settingsYML: "ignore: [old.sieve]\nfiles: [listed.txt]\n", "marked.sieve": "\ufeffkeep;\n"})
	const message = `<Message xmlns="urn:ietf:params:email-xml:" xmlns:h="urn:ietf:params:rfc822:">` +
		"\n<h:subjet>é</h:subjet>\n<content/></Message>"
	for _, c := range [][3]string{
		{"a.xml", root + `<action name="fileinto"><str>A</str></action></sieve>`, "2:missing-require"},
		{"b.xml", root + "<acton/></sieve>", "2:schema"},
		{"c.xml", `<?xml version="1.0" encoding="UTF-16"?>` + root + "</sieve>", ""},
		{"mail.xml", `<?xml version="1.0" encoding="UTF-16"?>` + message, "2:mail-structure"},
		{"pom.xml", "<project><broken></project>", ""},
		{"empty.xml", "", ""},
		{"notes.txt", "no filter", ""},
		{"listed.txt", "kep;", "1:unknown-name"},
		{"old.sieve", "kep;", ""},
		{"marked.sieve", "keep;\n", "1:byte-order-mark"},
	} {
		equal(t, c[0]+" "+codes(e.open(c[0], c[1])), c[0]+" "+c[2])
	}
	for uri, language := range map[string]string{
		"untitled:Untitled-1": "sieve", "git:/a.sieve?ref=main": "", "file://host/a.siv": "plaintext",
	} {
		must(t, e.Send(lsptest.DidOpen(uri, language, "kep;")))
		published, err := e.Diagnostics(uri)
		must(t, err)
		equal(t, uri+" "+codes(published.Diagnostics), uri+" 1:unknown-name")
	}
}

func TestMarkThatTheEditorShowsEndsWithItsFix(t *testing.T) {
	e := start(t, files{"a.sieve": "\ufeffkeep;\n"})
	equal(t, codes(e.open("a.sieve", "\ufeffkeep;\n")), "1:byte-order-mark")
	equal(t, codes(e.replace("a.sieve", e.applied(e.actions("a.sieve", "Fix: ")[0].Edit)["a.sieve"])), "")
}

func TestFileThatIsOpenedUnderAnotherSpellingKeepsItsDiagnostics(t *testing.T) {
	e := start(t, files{settingsYML: oneBundle, "head.sieve": "", "rules/a@b.sieve": "kep;\n"})
	e.open("head.sieve", "")
	equal(t, codes(e.diagnostics("rules/a@b.sieve")), "1:unknown-name")
	escaped := strings.ReplaceAll(e.uri("rules/a@b.sieve"), "@", "%40")
	must(t, e.Send(lsptest.DidOpen(escaped, "sieve", "kep;\n")))
	_, err := e.Diagnostics(escaped)
	must(t, err)
	equal(t, len(e.Backlog), 1) // before those, and not after
	equal(t, codes(e.diagnostics("rules/a@b.sieve")), "")
	must(t, e.Call("shutdown", nil, nil))
	equal(t, len(e.Backlog), 0)
}

func TestChangeThatKeepsTimeAndSizeIsNoticed(t *testing.T) {
	path, now := filepath.Join(t.TempDir(), settingsYML), time.Now()
	must(t, os.WriteFile(path, nil, 0o666))
	for modified, want := range map[time.Time]bool{now: true, now.Add(-time.Hour): false} {
		must(t, os.Chtimes(path, modified, modified))
		equal(t, inputs{path: inputAt(path, now)}.changed(), want)
	}
}

func TestRelatedPlaces(t *testing.T) {
	e := start(t, files{settingsYML: oneBundle, "head.sieve": "# 😀\r\n/* 😀 */ stop;\r\n", "rules/a.sieve": ""})
	for _, c := range [][3]string{
		{"x.sieve", "/* 😀 */ stop;\r\nkeep;\r\n", "x.sieve:1:stop"},
		{"y.sieve", "if true;\n  keep;\n}\n", "y.sieve:3:}"},
		{"z.sieve", deadRule, "z.sieve:1:if"},
		{"rules/a.sieve", "keep;\n", "head.sieve:2:stop"},
	} {
		equal(t, e.place(e.open(c[0], c[1])[0].RelatedInformation[0].Location), c[2])
	}
}

func TestSettingsAreReadAgain(t *testing.T) {
	e := start(t, nil)
	equal(t, codes(e.open("sub/a.sieve", "stop;\nkeep;\n")), "2:unreachable")
	e.save(settingsYML, "rules: {unreachable: off}\n") // and the client says nothing
	equal(t, codes(e.diagnostics("sub/a.sieve")), "")

	e.save(settingsYML, "\nprofile: dovekot\n")
	must(t, e.Send(lsptest.Notification("workspace/didChangeWatchedFiles", object{"changes": []object{}})))
	broken := e.diagnostics("sub/a.sieve")
	equal(t, codes(broken), "1:config")
	equal(t, e.place(broken[0].RelatedInformation[0].Location), settingsYML+":2:dovekot")
	equal(t, codes(e.diagnostics(settingsYML)), "2:config")

	e.save(settingsYML, "rules: {unreachable: error}\n")
	equal(t, e.diagnostics("sub/a.sieve")[0].Severity, protocol.Error)
	equal(t, codes(e.diagnostics(settingsYML)), "")
}

func TestSettingsErrorEndsWhenWhatWasMissingIsBack(t *testing.T) {
	const grammar = `<grammar xmlns="http://relaxng.org/ns/structure/1.0">%s</grammar>`
	for _, c := range []struct{ settings, name, text string }{
		{"bundles: [{name: all, parts: [head/h.sieve, sub/a.sieve]}]", "head/h.sieve", "# head\n"},
		{"bundles: [{name: all, parts: ['head/**/*.sieve', sub/a.sieve]}]", "head/x/h.sieve", "# head\n"},
		{"include: {global: head/shared}", "head/shared/spam.sieve", "keep;\n"},
		{
			"schemas: [head/main.rng]", "head/part.rng",
			fmt.Sprintf(grammar, `<start><element name="a" ns="urn:u"><empty/></element></start>`),
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel() // each waits for the poll
			e := start(t, files{
				settingsYML: c.settings, "sub/a.sieve": "", "head/main.rng": fmt.Sprintf(grammar, `<include href="part.rng"/>`),
			})
			time.Sleep(2 * clockTick) // or the new files alone would have it checked again
			equal(t, codes(e.open("sub/a.sieve", "stop;\nkeep;\n")), "1:config")
			e.save(c.name, c.text)
			equal(t, codes(e.diagnostics("sub/a.sieve")), "2:unreachable")
		})
	}
}

func TestWatcherIsRegistered(t *testing.T) {
	e := startWith(t, nil, object{"workspace": object{"didChangeWatchedFiles": object{"dynamicRegistration": true}}})
	m, err := e.Await(func(m lsptest.Message) bool { return m.Method == "client/registerCapability" })
	must(t, err)
	equal(t, strings.Contains(string(m.Params), "**/"+settingsYML), true)
}

func (e *editor) close(name string) {
	must(e.t, e.Send(lsptest.Notification("textDocument/didClose", object{"textDocument": object{"uri": e.uri(name)}})))
	equal(e.t, codes(e.diagnostics(name)), "")
}

func TestUnsavedIncludedScriptCounts(t *testing.T) {
	e := start(t, files{"main.sieve": ""})
	equal(t, codes(e.open("main.sieve", "require \"include\";\ninclude \"mail\";\n")), "2:include-missing")
	e.save("mail.sieve", "keep;\n")
	equal(t, codes(e.diagnostics("main.sieve")), "")
	e.open("mail.sieve", "require \"include\";\ninclude \"main\";\n")
	equal(t, codes(e.diagnostics("main.sieve")), "2:include-cycle")
	e.close("mail.sieve")
	equal(t, codes(e.diagnostics("main.sieve")), "")
}

func TestUnsavedPartCounts(t *testing.T) {
	e := start(t, files{settingsYML: oneBundle, "head.sieve": "require \"fileinto\";\n", "rules/a.sieve": "\nfileinto \"A\";\n"})
	equal(t, codes(e.open("head.sieve", "require \"fileinto\";\n")), "")
	equal(t, codes(e.replace("head.sieve", "")), "")
	equal(t, codes(e.diagnostics("rules/a.sieve")), "2:missing-require") // though it is not open
	equal(t, codes(e.open("rules/a.sieve", "fileinto \"A\";\n")), "1:missing-require")
	e.replace("head.sieve", "require \"fileinto\";\n")
	equal(t, codes(e.diagnostics("rules/a.sieve")), "")
}

func TestOneSyntaxErrorDoesNotBlind(t *testing.T) {
	const head = "require [\"fileinto\", \"vacation\"];\n# First\nif size :over 1M {\n    "
	const tail = "\n# Second\nif header :is \"Subject:\" \"x\" {\n    fileinto \"Lists\";\n}\n# Third\nif true {\n    fileinto \"‸\";\n}\n"
	e := start(t, nil)
	for _, mistake := range []string{
		"keep\n}", "keep;", "\nkeep;", "keep;\n}}", "fileinto \"A;\n}", "fileinto [\"A\";\n}", "fileinto 'A';\n}", "/* note\n}",
		"vacation text:\nI am away.\n}", "if anyof (true, {}\n}", "if header :is\n}", "@\n}",
	} {
		t.Run(mistake, func(t *testing.T) {
			e.t = t
			var list protocol.CompletionList
			e.askAt("completion", "a.sieve", head+mistake+tail, &list)
			equal(t, strings.Contains(labels(list), "Lists"), true)
			found := codes(e.replace("a.sieve", e.text(e.uri("a.sieve"))))
			if !strings.Contains(found, ":syntax") || !strings.Contains(found, ":header-name") {
				t.Errorf("got %s", found)
			}
			var symbols []protocol.SymbolInformation
			must(t, e.ask("documentSymbol", "a.sieve", &symbols))
			var top []string
			for _, symbol := range symbols {
				if symbol.ContainerName == "" {
					top = append(top, symbol.Name)
				}
			}
			equal(t, top, []string{"First", "Second", "Third"})
		})
	}
	e.t = t
}
