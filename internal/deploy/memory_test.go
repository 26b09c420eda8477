package deploy

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
)

func TestEditsSinceAPull(t *testing.T) {
	const pulled = "# caf\xe9\nkeep;\n"
	for _, c := range []struct {
		name, pulled, backup, now string
		edits                     int
	}{
		{"not UTF-8", pulled, pulled, pulled, 0},
		{"edited", pulled, pulled, "discard;", 1},
		{"edited before a backup", pulled, "discard;", "discard;", 1},
		{"empty", "", "", "", 0},
		{"empty, then edited", "", "", "discard;", 1},
	} {
		server := startServer(t, mockserver.Options{}, map[string]string{"a": c.now}, "")
		err := Remember("me@HOST", managesieve.Listing{{Name: "a"}}, func(m *Memory) {
			m.Pulled("a", "a.sieve", c.pulled)
			m.Pulled("a", "backup/a.sieve", c.backup)
		})
		memory, _ := Recall("me@host")
		if err != nil || memory == nil {
			t.Fatalf("%s: nothing is remembered: %v", c.name, err)
		}
		if edits := newPlan(t, server, map[string]string{"a": "stop;"}).EditsSince(memory); len(edits) != c.edits {
			t.Errorf("%s: got %v", c.name, edits)
		}
	}
}

func TestMemoryOfVersion1(t *testing.T) {
	server := startServer(t, mockserver.Options{}, map[string]string{"a": "keep;", "b": "keep;", "c": "keep;", "d": "keep;"}, "")
	path, _ := memoryPath("me@host:4190")
	const text = `{"version":1,"listed":["a","b","c"],"active":"a","scripts":{
		"a":{"seen":[{"text":"a2VlcDs=","places":["/f/a"]}],"sent":null},
		"b":{"seen":[{"text":"c3RvcDs=","places":["/f/b"]}],"sent":null}}}`
	_ = os.MkdirAll(filepath.Dir(path), 0o700)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	memory, err := Recall("me@host:4190")
	if err != nil {
		t.Fatal(err)
	}
	edits := newPlan(t, server, map[string]string{"a": "stop;", "b": "stop;", "c": "stop;", "d": "stop;"}).EditsSince(memory)
	if len(edits) != 2 || string(edits[0].Earlier) != "stop;" || edits[1].Script.Name != "d" || edits[1].Earlier != nil {
		t.Errorf("got %v", edits)
	}
}

func TestWhichFilesAreBehindTheServer(t *testing.T) {
	for steps, want := range map[string]string{
		"pull a; pull b; edit; pull a; push a": "b",
		"pull a; pull b; push a":               "",
		"pull a; edit; pull b":                 "a moved",
		"push a; edit; pull a":                 "",
		"push a; edit":                         "a b moved",
	} {
		m, text := &Memory{Scripts: map[string]*remembered{}}, "keep;"
		for step := range strings.SplitSeq(steps, "; ") {
			switch verb, folder, _ := strings.Cut(step, " "); verb {
			case "edit":
				text += "stop;"
			case "pull":
				m.Pulled("x", folder+"/x.sieve", text)
			default:
				m.pushed(&Script{Name: "x", Path: folder + "/x.sieve"}, &Stored{Text: text}, text+"discard;")
				text += "discard;"
			}
		}
		var behind []string
		for _, folder := range []string{"a", "b", "moved"} {
			if string(m.earlier(&Script{Name: "x", Path: folder + "/x.sieve"}, text)) != text {
				behind = append(behind, folder)
			}
		}
		if got := strings.Join(behind, " "); got != want {
			t.Errorf("after %s, %q are behind, want %q", steps, got, want)
		}
	}
}
