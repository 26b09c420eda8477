package lsp

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/internal/lsp/lsptest"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

// An editor drives a server in a folder of its own. It counts in UTF-16, with code of its own.
type editor struct {
	*lsptest.Client
	t        *testing.T
	folder   string
	texts    map[string]string // by URI
	versions map[string]int
	input    io.Closer
	ended    chan error
}

type files = map[string]string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

// connect starts a server, and sends it nothing.
func connect(t *testing.T) *editor {
	serverIn, clientOut, err := os.Pipe()
	must(t, err)
	clientIn, serverOut := io.Pipe()
	e := &editor{
		Client: lsptest.NewClient(clientIn, clientOut), t: t, folder: filepath.Join(t.TempDir(), "my filters #1 100% é"),
		texts: files{}, versions: map[string]int{}, input: clientOut, ended: make(chan error, 1),
	}
	must(t, os.MkdirAll(filepath.Join(e.folder, ".git"), 0o777))
	var messages strings.Builder
	done := make(chan struct{})
	go func() {
		e.ended <- Serve(serverIn, serverOut, &messages, "test")
		close(done)
	}()
	t.Cleanup(func() {
		_ = clientOut.Close()
		<-done
		_, _ = serverOut.Close(), serverIn.Close()
		equal(t, messages.String(), "")
	})
	return e
}

func start(t *testing.T, saved files) *editor { return startWith(t, saved, object{}) }

func startWith(t *testing.T, saved files, capabilities object) *editor {
	e := connect(t)
	for name, text := range saved {
		e.save(name, text)
	}
	must(t, e.Call("initialize", object{"capabilities": capabilities}, nil))
	must(t, e.Send(lsptest.Notification("initialized", object{})))
	return e
}

func (e *editor) uri(name string) string { return protocol.URIOf(filepath.Join(e.folder, name)) }

func (e *editor) save(name, text string) {
	path := filepath.Join(e.folder, name)
	must(e.t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(e.t, os.WriteFile(path+".new", []byte(text), 0o666))
	must(e.t, os.Rename(path+".new", path))
}

func (e *editor) open(name, text string) []protocol.Diagnostic {
	e.t.Helper()
	e.texts[e.uri(name)], e.versions[e.uri(name)] = text, 1
	must(e.t, e.Send(lsptest.DidOpen(e.uri(name), strings.TrimPrefix(filepath.Ext(name), "."), text)))
	return e.diagnostics(name)
}

// replace gives an open document a new text, and returns the diagnostics for that.
func (e *editor) replace(name, text string) []protocol.Diagnostic {
	e.t.Helper()
	uri := e.uri(name)
	e.texts[uri] = text
	e.versions[uri]++
	must(e.t, e.Send(lsptest.DidChange(uri, e.versions[uri], protocol.ContentChange{Text: &text})))
	for {
		published, err := e.Diagnostics(uri)
		must(e.t, err)
		if int(*published.Version) == e.versions[uri] {
			return published.Diagnostics
		}
	}
}

func (e *editor) diagnostics(name string) []protocol.Diagnostic {
	e.t.Helper()
	published, err := e.Diagnostics(e.uri(name))
	must(e.t, err)
	return published.Diagnostics
}

// ask sends a request about a document, with further params in pairs.
func (e *editor) ask(method, name string, result any, more ...any) error {
	params := object{"textDocument": object{"uri": e.uri(name)}}
	for pair := range slices.Chunk(more, 2) {
		params[pair[0].(string)] = pair[1]
	}
	return e.Call("textDocument/"+method, params, result)
}

// askAt opens a text in which "‸" marks the cursor, and sends a request about that place.
func (e *editor) askAt(method, name, marked string, result any) {
	e.t.Helper()
	before, after, _ := strings.Cut(marked, "‸")
	e.open(name, before+after)
	line := before[strings.LastIndexByte(before, '\n')+1:]
	must(e.t, e.ask(method, name, result, "position", object{
		"line": strings.Count(before, "\n"), "character": len(utf16.Encode([]rune(line))),
	}))
}

// text returns the text at a URI: the editor's, or else the saved one.
func (e *editor) text(uri string) string {
	if text, open := e.texts[uri]; open {
		return text
	}
	data, err := os.ReadFile(protocol.PathOf(uri))
	must(e.t, err)
	return string(data)
}

func offsetIn(text string, p protocol.Position) int {
	lines := strings.SplitAfter(text, "\n")
	units := utf16.Encode([]rune(lines[p.Line]))
	return len(strings.Join(lines[:p.Line], "")) + len(string(utf16.Decode(units[:p.Character])))
}

func textIn(text string, r protocol.Range) string {
	return text[offsetIn(text, r.Start):offsetIn(text, r.End)]
}

func apply(text string, edits ...protocol.TextEdit) string {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b protocol.TextEdit) int { return offsetIn(text, a.Range.Start) - offsetIn(text, b.Range.Start) })
	result := text
	for _, edit := range slices.Backward(edits) {
		result = result[:offsetIn(text, edit.Range.Start)] + edit.NewText + result[offsetIn(text, edit.Range.End):]
	}
	return result
}

// applied returns the texts that an edit would give, by file name.
func (e *editor) applied(edit protocol.WorkspaceEdit) files {
	texts := files{}
	for uri, edits := range edit.Changes {
		texts[filepath.Base(uri)] = apply(e.text(uri), edits...)
	}
	return texts
}

// codes gives each diagnostic as "line:rule", with lines from 1.
func codes(diagnostics []protocol.Diagnostic) string {
	var all []string
	for _, d := range diagnostics {
		all = append(all, fmt.Sprintf("%d:%s", d.Range.Start.Line+1, d.Code))
	}
	return strings.Join(all, " ")
}

// place gives a location as "file:line:text".
func (e *editor) place(l protocol.Location) string {
	return fmt.Sprintf("%s:%d:%s", filepath.Base(l.URI), l.Range.Start.Line+1, textIn(e.text(l.URI), l.Range))
}

const (
	root        = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">` + "\n"
	oneBundle   = "bundles:\n  - name: all\n    parts: [head.sieve, 'rules/*.sieve']\n"
	settingsYML = ".sievexml.yaml"
)
