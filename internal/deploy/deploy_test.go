package deploy

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func newPlan(t *testing.T, server *mockserver.Server, texts map[string]string) *Plan {
	conn, err := connect(server.URL(), time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	plan, err := NewPlan(conn.Client, newScripts(texts), "")
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestOrderOfChanges(t *testing.T) {
	server := startServer(t, mockserver.Options{},
		map[string]string{"b": "#", "middle": `include "z";`, "same": "\ufeffkeep;\r\nstop;", "y": "#"}, "b")
	plan := newPlan(t, server, map[string]string{
		"a": "#", "b": `include "middle"; include :global "a"; include :once "b";`, "same": "keep;\nstop;\n", "y": "keep;", "z": "#",
	})
	var names []string
	for _, s := range plan.Changes {
		names = append(names, s.Name)
	}
	if want := []string{"z", "b", "y", "a"}; !slices.Equal(names, want) {
		t.Errorf("the order is %v, want %v", names, want)
	}
	if want := []string{"b", "middle", "z"}; !slices.Equal(plan.InUse(), want) {
		t.Errorf("%v are in use, want %v", plan.InUse(), want)
	}
}

func TestScriptThatIsNotListedIsSaved(t *testing.T) {
	server := startServer(t, mockserver.Options{Intercept: func(command []string) string {
		return map[string]string{"LISTSCRIPTS": "\"A\"\r\nOK"}[command[0]]
	}}, map[string]string{"a": "keep;\r\n"}, "")
	paths, err := newPlan(t, server, map[string]string{"a": "stop;"}).SaveReplaced("../me")
	if err != nil {
		t.Fatal(err)
	}
	saved, _ := os.ReadFile(paths["a"])
	info, err := os.Stat(paths["a"])
	if err != nil || string(saved) != "keep;\r\n" || info.Mode().Perm() != 0o600 ||
		!strings.HasPrefix(paths["a"], os.Getenv("XDG_STATE_HOME")+"/sievexml/saved/") {
		t.Errorf("%s holds %q: %v, %v", paths["a"], saved, info, err)
	}
	again, err := SaveCopies("../me", &Stored{Text: "#"})
	if err != nil || filepath.Dir(again[""]) == filepath.Dir(paths["a"]) {
		t.Errorf("the next copy is %v, %v", again, err)
	}
}

func TestVerdict(t *testing.T) {
	s := newScripts(map[string]string{"a": "require \"include\";\n  include \"b\";\nkeep;\n"})[0]
	for text, want := range map[string][]string{
		"line 3: error: bad.\r\nline 1: warning: odd.\r\nerror: validation failed.\r\n": {"3:1 error bad.", "1:1 warning odd."},
		"script errors:\r\nline 2: syntax error\r\n":                                    {"2:3 error syntax error"},
		"a: line 99: error: see line 1: here":                                           {"3:1 error see line 1: here"},
		"Unexpected token at Line 3, column 1.": {"3:1 error Unexpected token at Line 3, " +
			"column 1."},
		"b: line 3: error: bad.\r\nline 2: error: b is not valid": {"2:3 error b is not valid",
			"1:1 error b: line 3: error: bad."},
		"line 2: warning: included personal script 'b' does not exist\r\nno": {"1:1 error no"},
		"": {"1:1 error no reason given"},
	} {
		var got []string
		for _, f := range s.verdict(text, diag.Error, []string{"b"}) {
			got = append(got, fmt.Sprintf("%d:%d %s %s", f.Line, f.Column, f.Severity, strings.TrimPrefix(f.Message, "the server says: ")))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q:\n%s", text, diff)
		}
	}
}

// The XML form of any script matches that script, and each of its nodes is found in the document.
func TestXMLSieves(t *testing.T) {
	for seed := range 200 {
		text := rapid.Custom(testgen.Script).Example(seed)
		document, _ := transform.ToXML(source.FromText("a.sieve", text))
		if document == nil {
			continue
		}
		s, findings := NewScript("a", "a.xml", source.FromText("a.xml", string(document)))
		if s == nil || !s.Matches(text) || s.Matches(text+"\nstop;") {
			t.Fatalf("%v\n%s", findings, text)
		}
		tree, _ := parse.Filter(xmlsupport.Libxml, s.Source)
		sent, written := nodeSpans(s.tree), nodeSpans(tree)
		for at, span := range sent {
			if len(sent) != len(written) || s.spanInXML(span).Pos != written[at].Pos {
				t.Fatalf("%q is not found in\n%s", s.Text[span.Pos:span.End], document)
			}
		}
	}
}

func TestFileStem(t *testing.T) {
	for name, want := range map[string]string{"büro 1": "büro 1", "../a": "..%2Fa", "/a\x1b\xff": "%2Fa%1B%FF"} {
		if got := FileStem(name); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
	pieces := rapid.SliceOf(rapid.SampledFrom([]string{"..", "/", "\x00", "\n", "\xc3", "\u202e", "é", strings.Repeat("語", 50)}))
	for seed := range 300 {
		name := strings.Join(pieces.Example(seed), "")
		file := FileStem(name) + ".sieve"
		if filepath.Base(file) != file || len(file) > 255 || escape.Line(file) != file || FileStem(name+"x")+".sieve" == file {
			t.Fatalf("%q gives %q", name, file)
		}
	}
}

// The text is Dovecot's, for a script that includes b, which includes c.
func TestVerdictOnIncludedScripts(t *testing.T) {
	const a, text = "keep;\ninclude \"b\";",
		"c: line 1: error: unknown command\r\nb: line 3: error: failed to validate included script 'c'.\r\n" +
			"line 2: error: failed to generate code for included script 'b'.\r\nerror: code generation failed.\r\n"
	server := startServer(t, mockserver.Options{}, map[string]string{"b": `include "c";`, "c": "bogus;"}, "")
	for _, c := range []struct {
		texts   map[string]string
		refused bool
	}{
		{map[string]string{"a": a}, true},
		{map[string]string{"a": a, "b": `include "c"; stop;`}, true},
		{map[string]string{"a": a, "b": "keep;"}, false},
		{map[string]string{"a": a, "c": "keep;"}, false},
	} {
		plan := newPlan(t, server, c.texts)
		got := plan.verdict(plan.Script("a"), text, diag.Error)
		if got.HasErrors() != c.refused || strings.Contains(fmt.Sprint(got), "c: line 1: error: unknown command") != c.refused {
			t.Errorf("%v: got %v", c.texts, got)
		}
		if got := plan.verdict(plan.Script("a"), "line 1: error: its own\r\n"+text, diag.Error); !got.HasErrors() {
			t.Errorf("%v: its own error is lost", c.texts)
		}
	}
}

func TestCircleOfIncludes(t *testing.T) {
	server := startServer(t, mockserver.Options{}, map[string]string{"a": `include "b";`, "b": `include "c";`}, "a")
	for text, want := range map[string]string{
		`include "a";`: "a → b → c → a", `include "b";`: ": b → c → b",
		`include "c";`: ": c → c", `include :once "a";`: "", `include :global "a";`: "",
	} {
		plan := newPlan(t, server, map[string]string{"c": text, "unused": `include "unused";`})
		got := append(plan.CheckIncludes(plan.Script("c")), plan.CheckIncludes(plan.Script("unused"))...)
		if len(got) != min(len(want), 1) || !strings.Contains(fmt.Sprint(got), want) {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestCopiesThatWouldShareAFile(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	var scripts []*Stored
	for _, name := range []string{"a/b", "a%2Fb", "A%2fb"} {
		scripts = append(scripts, &Stored{Entry: managesieve.Entry{Name: name}, Text: "# " + name})
	}
	paths, err := SaveCopies("me", scripts...)
	for _, s := range scripts {
		if saved, _ := os.ReadFile(paths[s.Name]); err != nil || string(saved) != s.Text {
			t.Errorf("the copy of %s holds %q, %v", s.Name, saved, err)
		}
	}
}
