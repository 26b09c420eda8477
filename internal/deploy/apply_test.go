package deploy

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
	"github.com/sievexml/sievexml/internal/text/source"
)

func startServer(t *testing.T, options mockserver.Options, scripts map[string]string, active string) *mockserver.Server {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	options.NoTLS, options.Mechanisms = true, "PLAIN" // so that a cut can fall on any byte of a command
	server := mockserver.Start(options)
	t.Cleanup(server.Close)
	server.Set(scripts, active)
	return server
}

func connect(url string, timeout time.Duration) (*Connection, error) {
	account, _ := managesieve.ParseURL(url)
	conn := &Connection{Account: "test", Dial: func() (*managesieve.Client, error) {
		return managesieve.Dial(managesieve.Options{
			Account: account, AllowPlaintext: true, Timeout: timeout, Password: func() (string, error) { return mockserver.Password, nil },
		})
	}}
	var err error
	conn.Client, err = conn.Dial()
	return conn, err
}

func newScripts(texts map[string]string) (scripts []*Script) {
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		s, _ := NewScript(name, name+".sieve", source.FromText(name+".sieve", texts[name]))
		scripts = append(scripts, s)
	}
	return scripts
}

// pushTo returns an error if it could not get as far as the first change.
func pushTo(url string, timeout time.Duration, texts map[string]string, active string) (*Failure, error) {
	conn, err := connect(url, timeout)
	if err != nil {
		return nil, err
	}
	defer func() { conn.Close() }()
	plan, err := NewPlan(conn.Client, newScripts(texts), active)
	if err != nil {
		return nil, err
	}
	return plan.Apply(conn), nil
}

func mustFail(t *testing.T, server *mockserver.Server, texts map[string]string, active string) *Failure {
	t.Helper()
	failure, err := pushTo(server.URL(), time.Minute, texts, active)
	if err != nil || failure == nil {
		t.Fatalf("got %v and %v, want a failure", failure, err)
	}
	return failure
}

func wantScripts(t *testing.T, server *mockserver.Server, want map[string]string, wantActive string) {
	t.Helper()
	got, active := server.Scripts()
	if diff := cmp.Diff(want, got); diff != "" || active != wantActive {
		t.Errorf("%q is active, want %q\n%s", active, wantActive, diff)
	}
}

func TestCutAtEveryByte(t *testing.T) {
	before := map[string]string{"a": "keep;\r\n", "b": "stop;"}
	after := map[string]string{"a": "stop;\n", "b": "keep;\n", "c": "discard;\n"}
	server := startServer(t, mockserver.Options{}, nil, "")
	outcomes := map[string]int{}
	try := func(cut mockserver.Cut) (hasCut bool) {
		server.Set(before, "a")
		relay := mockserver.StartRelay(server.Address(), cut)
		failure, err := pushTo(relay.URL(), time.Minute, after, "c")
		relay.Close()
		server.Wait()
		switch got, active := server.Scripts(); {
		case err != nil, failure != nil && failure.IsUndone():
			outcomes["old"]++
			wantScripts(t, server, before, "a")
		case failure == nil:
			outcomes["new"]++
			wantScripts(t, server, after, "c")
		case !cut.StayDown:
			t.Errorf("the push was not undone: %+v", failure)
		default:
			outcomes["told"]++
			unknown := 0
			check := func(version Version, got, old, updated string) {
				if version == Unknown {
					unknown++
				}
				if (got != old || version == New) && (got != updated || version == Old) || unknown > 1 {
					t.Errorf("the server has %q, and the failure is %+v", got, failure)
				}
			}
			for name := range after {
				check(failure.Versions[name], got[name], before[name], after[name])
			}
			check(failure.Activation, active, "a", "c")
		}
		if t.Failed() {
			t.Fatalf("at the cut %+v", cut)
		}
		return relay.HasCut()
	}
	for _, cut := range []mockserver.Cut{{}, {StayDown: true}, {Replies: true}, {Replies: true, StayDown: true}} {
		for cut.Turn = 0; ; cut.Turn++ {
			for cut.Bytes = 0; try(cut); {
				cut.Bytes++
			}
			if cut.Bytes == 0 {
				break
			}
		}
	}
	if len(outcomes) != 3 {
		t.Errorf("the cuts led only to %v", outcomes)
	}
	t.Log(outcomes)
}

// failing returns a server's options by which the nth PUTSCRIPT, from 1, gets a reply.
func failing(replies map[int32]string) mockserver.Options {
	var puts atomic.Int32
	return mockserver.Options{Intercept: func(command []string) string {
		if command[0] == "PUTSCRIPT" {
			return replies[puts.Add(1)]
		}
		return ""
	}}
}

func TestUndoGoesOnAfterARefusal(t *testing.T) {
	server := startServer(t, failing(map[int32]string{3: `NO "full"`, 4: `NO "not valid now"`}),
		map[string]string{"a": "#1", "b": "#2"}, "")
	f := mustFail(t, server, map[string]string{"a": "#3", "b": "#4", "c": "#5"}, "")
	wantScripts(t, server, map[string]string{"a": "#1", "b": "#4"}, "")
	if !maps.Equal(f.Versions, map[string]Version{"a": Old, "b": New, "c": Old}) ||
		!strings.Contains(fmt.Sprint(f.UndoError), "not valid now") {
		t.Errorf("the failure is %+v", f)
	}
}

func TestUndoSurvivesASecondCut(t *testing.T) {
	before := map[string]string{"a": "#1"}
	server := startServer(t, failing(map[int32]string{2: mockserver.HangUp, 3: `BYE "restarting"`}), before, "a")
	if f := mustFail(t, server, map[string]string{"a": "#2", "b": "#3"}, ""); !f.IsUndone() {
		t.Errorf("the failure is %+v", f)
	}
	wantScripts(t, server, before, "a")
}

func TestUnansweredCommandStaysUnknown(t *testing.T) {
	server := startServer(t, failing(map[int32]string{2: mockserver.Silent}), map[string]string{"a": "#1"}, "")
	f, err := pushTo(server.URL(), 5*time.Second, map[string]string{"a": "#2", "b": "#3"}, "")
	if err != nil || f == nil || !errors.Is(f.Cause, managesieve.ErrTimeout) ||
		!maps.Equal(f.Versions, map[string]Version{"a": Old, "b": Unknown}) {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestEditDuringAPushIsSaved(t *testing.T) {
	var server atomic.Pointer[mockserver.Server]
	server.Store(startServer(t, mockserver.Options{Intercept: func(command []string) string {
		if command[0] != "SETACTIVE" {
			return ""
		}
		server.Load().Set(map[string]string{"a": "# from the webmail"}, "")
		return "NO"
	}}, map[string]string{"a": "#1"}, ""))
	f := mustFail(t, server.Load(), map[string]string{"a": "#2"}, "a")
	wantScripts(t, server.Load(), map[string]string{"a": "#1"}, "")
	if saved, err := os.ReadFile(f.Strays["a"]); err != nil || string(saved) != "# from the webmail" {
		t.Errorf("the copy holds %q, %v", saved, err)
	}
}

func TestEditBeforeItsReplacementStopsThePush(t *testing.T) {
	for _, before := range []map[string]string{{"a": "#1", "b": "#2"}, {"a": "#1"}} {
		var server atomic.Pointer[mockserver.Server]
		server.Store(startServer(t, mockserver.Options{Intercept: func(command []string) string {
			if command[0] == "PUTSCRIPT" && command[2] == "#3" {
				server.Load().Set(map[string]string{"a": "#1", "b": "# from the webmail"}, "")
			}
			return ""
		}}, before, ""))
		f := mustFail(t, server.Load(), map[string]string{"a": "#3", "b": "#4"}, "")
		wantScripts(t, server.Load(), map[string]string{"a": "#1", "b": "# from the webmail"}, "")
		if !errors.Is(f.Cause, errEdited) || !f.IsRefused() || !f.IsUndone() {
			t.Errorf("the failure is %+v", f)
		}
	}
}

func TestUndoAfterACrash(t *testing.T) {
	before := map[string]string{"a": "#1"}
	server := startServer(t, failing(map[int32]string{2: "NO Fatal error: stub function called\r\nOK"}), before, "a")
	if f := mustFail(t, server, map[string]string{"a": "#2", "b": "#3"}, ""); !f.IsUndone() || !f.IsRefused() {
		t.Errorf("the failure is %+v", f)
	}
	wantScripts(t, server, before, "a")
}

func TestCyrusAtItsLimit(t *testing.T) {
	before := map[string]string{"w": "#1", "x": "#1", "y": "#1", "z": "#1"}
	server := startServer(t, mockserver.Options{Cyrus: true}, before, "w")
	f := mustFail(t, server, map[string]string{"ä": "#2", "ö": "#2", "z": "#2"}, "")
	wantScripts(t, server, before, "w")
	if !managesieve.HasCode(f.Cause, "QUOTA") || !f.IsUndone() {
		t.Errorf("the failure is %+v", f)
	}
	if f, err := pushTo(server.URL(), time.Minute, map[string]string{"ä": "#2", "z": "#2"}, "ä"); f != nil || err != nil {
		t.Fatalf("got %+v, %v", f, err)
	}
	const id = "=?UTF-8?q?=C3=A4?="
	wantScripts(t, server, map[string]string{"w": "#1", "x": "#1", "y": "#1", "z": "#2", id: "#2"}, id)
}
