package lsp

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

func TestHover(t *testing.T) {
	e := startWith(t, files{settingsYML: "capabilities: [fileinto, copy]\n"}, object{
		"textDocument": object{"hover": object{"contentFormat": []string{"markdown"}}},
	})
	var hover *protocol.Hover
	e.askAt("hover", "a.sieve", "/* 😀 */ FILE‸INTO \"A", &hover)
	equal(t, hover.Contents, protocol.MarkupContent{Kind: "markdown", Value: "```sieve\nfileinto [:copy] <mailbox: string>;\n```\n\n" +
		"Delivers the message to a mailbox, and cancels the implicit keep.\n\nRFC 5228 §4.1; require \"fileinto\""})
	equal(t, textIn(e.text(e.uri("a.sieve")), hover.Range), "FILEINTO")
	e.askAt("hover", "a.sieve", "fileinto \"ke‸ep\";", &hover)
	equal(t, hover, nil)
}

func TestDefinition(t *testing.T) {
	e := start(t, files{
		settingsYML: oneBundle, "head.sieve": "set \"team\" \"ops\";\n", "rules/a.sieve": "",
		"lib/lists.sieve": "global \"box\";\nset \"box\" \"A\";\nset \"own\" \"B\";\ninclude \"lists\";\n",
	})
	for _, c := range [][3]string{
		{"a.sieve", `include :once "li‸sts";`, "lists.sieve:1:"},
		{"a.sieve", `inc‸lude "all";`, "head.sieve:1:"},
		{"a.sieve", `include "no‸ne";`, ""},
		{"a.sieve", "set \"A\" \"😀\";\nif { set :lower \"a\" \"\"; }\nfileinto \"😀\\\"${‸a}\";", "a.sieve:1:A a.sieve:2:a"},
		{"a.sieve", "include \"lists\";\nfileinto \"${global.b‸ox}\";", "lists.sieve:2:box"},
		{"a.sieve", "global \"own\";\ninclude \"lists\";\nfileinto \"${o‸wn}\";", "a.sieve:1:own"},
		{"a.sieve", "include \"lists\";\nfileinto \"${o‸wn}\";", ""},
		{"rules/a.sieve", "vacation text:\n${te‸am}\n.\n;", "head.sieve:1:team"},
		{"a.xml", root + `<action name="set"><str>a</str><str/></action>` + "\n" + `<action name="fileinto"><str>${‸a}</str>`, "a.xml:2:a"},
	} {
		var found []protocol.Location
		e.askAt("definition", c[0], c[1], &found)
		var places []string
		for _, location := range found {
			places = append(places, e.place(location))
		}
		equal(t, strings.Join(places, " "), c[2])
	}
}

func TestOutlineAndFolds(t *testing.T) {
	const text = "# Lists 😀\r\n# of all kinds\r\nif header :is \"a\" [\r\n  \"b\",\r\n  \"c\"\r\n] {\r\n" +
		"  if true {\r\n    keep;\r\n  }\r\n} else {\r\n  stop;\r\n}\r\n"
	e := startWith(t, nil, object{"textDocument": object{"documentSymbol": object{"hierarchicalDocumentSymbolSupport": true}}})
	e.open("a.sieve", text)
	var symbols []protocol.DocumentSymbol
	must(t, e.ask("documentSymbol", "a.sieve", &symbols))
	equal(t, len(symbols), 2)
	equal(t, symbols[0].Name+"|"+symbols[0].Detail+"|"+symbols[0].Children[0].Name, `Lists 😀|if header :is "a" ["b", "c"]|if true`)
	equal(t, textIn(text, symbols[1].Range), "else {\r\n  stop;\r\n}")
	var folds []protocol.FoldingRange
	must(t, e.ask("foldingRange", "a.sieve", &folds))
	equal(t, fmt.Sprint(folds), "[{0 1 comment} {2 8 } {6 7 } {9 10 }]")
}

func TestHoverJustBehindAWord(t *testing.T) {
	var hover protocol.Hover
	start(t, nil).askAt("hover", "a.sieve", "keep‸;", &hover)
	equal(t, strings.Contains(hover.Contents.Value, "RFC 5228 §4.3"), true)
}
