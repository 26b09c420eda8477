package lsp

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/lsp/lsptest"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

func labels(list protocol.CompletionList) string {
	var all []string
	for _, item := range list.Items {
		all = append(all, item.Label)
	}
	return strings.Join(all, " ")
}

// choose returns a completion at the cursor, and the text once it is chosen.
func (e *editor) choose(name, marked, label string) (protocol.CompletionItem, string) {
	e.t.Helper()
	var list protocol.CompletionList
	e.askAt("completion", name, marked, &list)
	at := slices.IndexFunc(list.Items, func(item protocol.CompletionItem) bool { return item.Label == label })
	if at < 0 {
		e.t.Fatalf("%q offers no %s, but: %s", marked, label, labels(list))
	}
	item := list.Items[at]
	return item, apply(e.text(e.uri(name)), append(item.AdditionalTextEdits, item.TextEdit)...)
}

func TestChoosingAddsTheRequire(t *testing.T) {
	e := start(t, nil)
	for _, c := range [][3]string{
		{"fil‸", "fileinto", "require \"fileinto\";\nfileinto"},
		{"# 😀\r\nif true { /* 😀 */ fi‸le", "fileinto", "require \"fileinto\";\r\n# 😀\r\nif true { /* 😀 */ fileinto"},
		{"require \"fileinto\";\nfil‸", "fileinto", "require \"fileinto\";\nfileinto"},
		{"require \"fileinto\";\nfileinto :‸ \"A\";", ":copy", "require [\"fileinto\", \"copy\"];\nfileinto :copy \"A\";"},
		{"require \"vacation-seconds\";\n‸", "vacation", "require \"vacation-seconds\";\nvacation"},
		{
			"if header :comparator \"‸", "i;ascii-numeric",
			"require \"comparator-i;ascii-numeric\";\nif header :comparator \"i;ascii-numeric\"",
		},
		{"redirect \"${a}@example.com\";\nse‸", "set", "redirect \"${a}@example.com\";\nset"},
	} {
		_, got := e.choose("a.sieve", c[0], c[1])
		equal(t, got, c[2])
	}
	const require = `<control name="require">`
	for before, after := range map[string]string{
		"":                                      require + "<list><str>fileinto</str></list></control>\n",
		require + "<str>copy</str></control>\n": require + "<list><str>copy</str><str>fileinto</str></list></control>\n",
		require + "<list>\n <str>copy</str>\n</list></control>\n": require +
			"<list>\n <str>copy</str>\n <str>fileinto</str>\n</list></control>\n",
	} {
		_, got := e.choose("a.xml", root+before+`<action name="‸"`, "fileinto")
		equal(t, got, root+after+`<action name="fileinto"`)
	}
}

func TestCompletionInABundle(t *testing.T) {
	saved := files{
		settingsYML: "profile: proton\n" + oneBundle, "head.sieve": "require \"fileinto\";\n",
		"rules/a.sieve": "fileinto \"Work\";\n", "rules/b.sieve": "",
	}
	e := startWith(t, saved, object{"workspace": object{"applyEdit": true}})
	item, got := e.choose("rules/b.sieve", "fileinto \"‸\";", "Work")
	equal(t, got, `fileinto "Work";`)
	equal(t, item.Command, nil)

	item, got = e.choose("rules/b.sieve", "‸", "expire")
	equal(t, got, "expire")
	must(t, e.Call("workspace/executeCommand", item.Command, nil))
	m, err := e.Await(func(m lsptest.Message) bool { return m.Method == "workspace/applyEdit" })
	must(t, err)
	var params struct{ Edit protocol.WorkspaceEdit }
	must(t, json.Unmarshal(m.Params, &params))
	equal(t, e.applied(params.Edit), files{"head.sieve": "require [\"fileinto\", \"vnd.proton.expire\"];\n"})
}

func TestUndeclaredPartGetsNoRequire(t *testing.T) {
	e := start(t, files{"00-header.sieve": "require [\"fileinto\"];\n", "10-work.sieve": "if true { fileinto \"A\"; }\n"})
	_, got := e.choose("10-work.sieve", "vac‸", "vacation")
	equal(t, got, "vacation")
}

func TestFolderIsOfferedBeforeItsQuote(t *testing.T) {
	var list protocol.CompletionList
	start(t, nil).askAt("completion", "a.sieve", "fileinto \"Lists\";\nfileinto ‸", &list)
	equal(t, list.Items[0].TextEdit.NewText, `"Lists"`)
}
