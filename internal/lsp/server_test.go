package lsp

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/sievexml/sievexml/internal/lsp/lsptest"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

func codeOf(err error) int64 {
	var failure *jsonrpc2.Error
	if errors.As(err, &failure) {
		return failure.Code
	}
	return 0
}

func TestLifecycle(t *testing.T) {
	e := connect(t)
	must(t, e.Send(lsptest.DidOpen(e.uri("early.sieve"), "sieve", "kep;")))
	equal(t, codeOf(e.Call("shutdown", nil, nil)), protocol.CodeServerNotInitialized)
	must(t, e.Call("initialize", object{"capabilities": object{}}, nil))
	equal(t, codeOf(e.Call("initialize", object{"capabilities": object{}}, nil)), jsonrpc2.CodeInvalidRequest)
	must(t, e.Call("shutdown", nil, nil))
	equal(t, codeOf(e.ask("hover", "a.sieve", nil)), jsonrpc2.CodeInvalidRequest)
	must(t, e.Send(lsptest.Notification("exit", nil)))
	must(t, <-e.ended)
	equal(t, len(e.Backlog), 0)
}

func TestInitializeTakesWhatItCan(t *testing.T) {
	for params, want := range map[string]string{
		``: "utf-16", `,"params":null`: "utf-16", `,"params":{"rootUri":null,"capabilities":[]}`: "utf-16",
		`,"params":{"capabilities":{"workspace":[],"general":{"positionEncodings":["utf-8"]}}}`: "utf-8",
	} {
		e := connect(t)
		must(t, e.Send(lsptest.Frame(`{"jsonrpc":"2.0","id":0,"method":"initialize"`+params+`}`)))
		m, err := e.Await(func(m lsptest.Message) bool { return string(m.ID) == "0" })
		must(t, err)
		if !strings.Contains(string(m.Result), `"positionEncoding":"`+want) {
			t.Errorf("%s: got %s %v", params, m.Result, m.Error)
		}
	}
}

func TestBadNotificationChangesNothing(t *testing.T) {
	e := start(t, nil)
	e.open("a.sieve", "keep ;\n")
	must(t, e.Send(lsptest.Notification("shutdown", nil)+lsptest.DidChange(e.uri("a.sieve"), 2, protocol.ContentChange{})))
	var edits []protocol.TextEdit
	must(t, e.ask("formatting", "a.sieve", &edits))
	equal(t, apply("keep ;\n", edits...), "keep;\n")
}

func TestEndWithoutShutdownFails(t *testing.T) {
	e := start(t, nil)
	must(t, e.Send(lsptest.Notification("exit", nil)))
	equal(t, errors.Is(<-e.ended, ErrNoShutdown), true)
}

func TestAllIsAnsweredAtTheEndOfInput(t *testing.T) {
	e := start(t, nil)
	must(t, e.Send(lsptest.DidOpen(e.uri("a.sieve"), "sieve", "kep;")+lsptest.Frame(`{"jsonrpc":"2.0","id":"last","method":"no/such"}`)))
	must(t, e.input.Close())
	_, err := e.Await(func(m lsptest.Message) bool { return string(m.ID) == `"last"` })
	must(t, err)
	equal(t, codes(e.diagnostics("a.sieve")), "1:unknown-name")
}

func TestMalformedRequestGetsAnError(t *testing.T) {
	e := start(t, nil)
	e.open("a.sieve", "keep;")
	hover := func(params string) string {
		return lsptest.Frame(`{"jsonrpc":"2.0","id":77,"method":"textDocument/hover","params":` + params + `}`)
	}
	document := fmt.Sprintf(`{"textDocument":{"uri":%q}`, e.uri("a.sieve"))
	for sent, want := range map[string]string{
		lsptest.Frame(`{"id":77,"method":`):                                  "null -32700",
		lsptest.Frame(``):                                                    "null -32700",
		"Content-Length: many\r\n\r\n{}":                                     "null -32700",
		"Content-Type: text/plain\r\n\r\n":                                   "null -32700",
		lsptest.Frame(`[{"id":77,"method":"shutdown"}]`):                     "null -32600",
		lsptest.Frame(`null`):                                                "null -32600",
		lsptest.Frame(`{"id":{},"method":"shutdown"}`):                       "null -32600",
		lsptest.Frame(`{"id":null,"method":"shutdown"}`):                     "null -32600",
		"Content-Length: 99999999999\r\n\r\n" + strings.Repeat("x", 200<<10): "null -32600",
		lsptest.Frame(`{"id":77}`):                                           "77 -32600",
		lsptest.Frame(`{"id":"x","method":5}`):                               `"x" -32600`,
		lsptest.Frame(`{"id":-5,"method":"$/unknown"}`):                      "-5 -32601",
		"content-length:22\n\n" + `{"id":77,"method":"x"}`:                   "77 -32601",
		hover(`null`):         "77 -32602",
		hover(`[1]`):          "77 -32602",
		hover(document + `}`): "77 -32602",
		hover(document + `,"position":{"line":-1,"character":0}}`):                             "77 -32602",
		hover(`{"textDocument":{"uri":"file:///closed"},"position":{"line":0,"character":0}}`): "77 -32602",
	} {
		must(t, e.Send(sent))
		m, err := e.Await(func(m lsptest.Message) bool { return m.Error != nil })
		must(t, err)
		if got := fmt.Sprintf("%s %d", m.ID, m.Error.Code); got != want {
			t.Errorf("%q: got %s, want %s", sent, got, want)
		}
		must(t, e.ask("hover", "a.sieve", nil, "position", object{"line": 99, "character": 99}))
	}
	equal(t, len(e.Backlog), 0)
}

func TestBadNotificationGetsNoReply(t *testing.T) {
	e := start(t, nil)
	must(t, e.Send(lsptest.Notification("$/cancelRequest", object{"id": 1})+lsptest.Notification("textDocument/didOpen", 5)))
	must(t, e.Call("shutdown", nil, nil))
	if len(e.Backlog) != 1 || e.Backlog[0].Method != "window/logMessage" {
		t.Errorf("got %+v, want one message for the log", e.Backlog)
	}
}

func TestBurstOfEditsIsCheckedOnce(t *testing.T) {
	e := start(t, nil)
	e.open("a.sieve", "\n")
	var burst strings.Builder
	const typed = `fileinto "a";`
	for i, r := range typed {
		at := protocol.Position{Character: uint32(i)}
		burst.WriteString(lsptest.DidChange(e.uri("a.sieve"), i+2, protocol.ContentChange{
			Range: &protocol.Range{Start: at, End: at}, Text: new(string(r)),
		}))
	}
	must(t, e.Send(burst.String())) // small enough for a pipe to take in one piece
	published, err := e.Diagnostics(e.uri("a.sieve"))
	must(t, err)
	equal(t, int(*published.Version), len(typed)+1)
	equal(t, codes(published.Diagnostics), "1:missing-require")
	must(t, e.Call("shutdown", nil, nil))
	equal(t, len(e.Backlog), 0)
}

func TestPositionEncodings(t *testing.T) {
	for offered, want := range map[string]string{
		"": "utf-16 11", "utf-8 utf-16": "utf-8 15", "utf-7 utf-32": "utf-32 10", "utf-7": "utf-16 11",
	} {
		e := connect(t)
		var result struct {
			Capabilities struct{ PositionEncoding string }
		}
		must(t, e.Call("initialize", object{
			"capabilities": object{"general": object{"positionEncodings": strings.Fields(offered)}},
		}, &result))
		at := e.open("a.sieve", "keep;\r\n/* 😀é é */ kep;\r\n")[0].Range.Start
		equal(t, at.Line, 1)
		equal(t, fmt.Sprint(result.Capabilities.PositionEncoding, " ", at.Character-1), want)
	}
}
