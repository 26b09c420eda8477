package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
)

// A mock is the server of one script, with the replies that the script has set for it.
type mock struct {
	*mockserver.Server
	replies sync.Map // by a command's name, or that and its first argument
}

func mockOf(ts *testscript.TestScript) *mock { return ts.Value("mock").(*mock) }

func TestServerScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/server",
		UpdateScripts: os.Getenv("UPDATE") != "",
		Setup: func(env *testscript.Env) error {
			env.Values["mock"] = &mock{}
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("SIEVEXML_PASSWORD", mockserver.Password)
			env.Setenv("XDG_STATE_HOME", filepath.Join(env.WorkDir, ".state"))
			return os.WriteFile(filepath.Join(env.WorkDir, "ca.pem"), mockserver.CertificatePEM(), 0o666)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "bytes": writeBytes, "resave": resave,
			"mock": startMock, "server": runServer, "store": store, "holds": holds, "lists": lists, "sent": sent, "reply": reply,
		},
	})
}

// mock [cyrus|stalwart] [notls] [old] starts a server, and names it in SIEVEXML_URL.
func startMock(ts *testscript.TestScript, _ bool, args []string) {
	m := mockOf(ts)
	m.Server = mockserver.Start(mockserver.Options{
		Cyrus: slices.Contains(args, "cyrus"), NoTLS: slices.Contains(args, "notls"), Old: slices.Contains(args, "old"),
		Stalwart: slices.Contains(args, "stalwart"),
		Intercept: func(command []string) string {
			for _, key := range []string{command[0], strings.Join(command[:min(2, len(command))], " ")} {
				if reply, ok := m.replies.Load(key); ok {
					if reply == "go down" {
						m.replies.Store("GREETING", mockserver.HangUp)
						return mockserver.HangUp
					}
					return reply.(string)
				}
			}
			return ""
		},
	})
	ts.Defer(m.Close)
	ts.Setenv("SIEVEXML_URL", m.URL())
	ts.Setenv("ADDRESS", m.Address())
}

// server CODE ARGS... is "exits CODE server ARGS..." with the mock's certificate trusted.
func runServer(ts *testscript.TestScript, _ bool, args []string) {
	mockOf(ts).Set(mockOf(ts).Scripts()) // forgets the commands so far
	exits(ts, false, slices.Concat(args[:1], []string{"server"}, args[1:], []string{"--ca-file", ts.Getenv("WORK") + "/ca.pem"}))
}

func unescape(text string) string {
	return strings.NewReplacer(`\e`, "\x1b", `\n`, "\r\n").Replace(text)
}

// store NAME FILE [active] puts a script on the server, as its webmail would.
func store(ts *testscript.TestScript, _ bool, args []string) {
	scripts, active := mockOf(ts).Scripts()
	scripts[unescape(args[0])] = ts.ReadFile(args[1])
	if len(args) > 2 {
		active = args[0]
	}
	mockOf(ts).Set(scripts, active)
}

// holds NAME FILE checks a script on the server, byte for byte.
func holds(ts *testscript.TestScript, _ bool, args []string) {
	scripts, _ := mockOf(ts).Scripts()
	if got, ok := scripts[args[0]]; !ok || got != ts.ReadFile(args[1]) {
		ts.Fatalf("the server has %q", scripts)
	}
}

// lists NAME... checks which scripts the server has. The active one has a star behind it.
func lists(ts *testscript.TestScript, _ bool, args []string) {
	scripts, active := mockOf(ts).Scripts()
	var names []string
	for name := range scripts {
		if name == active {
			name += "*"
		}
		names = append(names, name)
	}
	slices.Sort(names)
	if !slices.Equal(names, args) {
		ts.Fatalf("the server has %q", names)
	}
}

// [!] sent COMMAND... checks that the last "server" has sent each of them, or none.
func sent(ts *testscript.TestScript, negated bool, args []string) {
	for _, command := range args {
		if all := mockOf(ts).Commands(); slices.Contains(all, command) == negated {
			ts.Fatalf("the commands were %v", all)
		}
	}
}

// reply COMMAND [TEXT] sets the reply to a command. Without arguments it takes all such replies back.
func reply(ts *testscript.TestScript, _ bool, args []string) {
	if len(args) == 0 {
		mockOf(ts).replies.Clear()
		return
	}
	mockOf(ts).replies.Store(args[0], unescape(args[1]))
}

func TestSignalWaitsForAPush(t *testing.T) {
	folder, process, messages := t.TempDir(), make(chan *os.Process, 1), make(chan io.Reader, 1)
	server := mockserver.Start(mockserver.Options{Intercept: func(command []string) string {
		if command[0] == "PUTSCRIPT" && command[1] == "a" {
			_ = (<-process).Signal(syscall.SIGTERM)
			notice, _ := bufio.NewReader(<-messages).ReadString('\n') // or the end of a process that did not wait
			if !strings.Contains(notice, "a second signal") {
				t.Errorf("the command says %q", notice)
			}
		}
		return ""
	}})
	defer server.Close()
	for name, data := range map[string][]byte{
		"a.sieve": []byte("keep;"), "b.sieve": []byte("keep;"), "ca.pem": mockserver.CertificatePEM(),
	} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var printed strings.Builder
	command := exec.Command("sievexml", "server", "push", "--url", server.URL(), "--ca-file", "ca.pem", ".")
	command.Dir, command.Stdout, command.Env = folder, &printed, append(os.Environ(),
		"SIEVEXML_PASSWORD="+mockserver.Password, "XDG_STATE_HOME="+t.TempDir())
	stderr, err := command.StderrPipe()
	if err := errors.Join(err, command.Start()); err != nil {
		t.Fatal(err)
	}
	messages <- stderr
	process <- command.Process
	_ = command.Wait()
	if code := command.ProcessState.ExitCode(); code != 128+int(syscall.SIGTERM) {
		t.Errorf("the exit code is %d", code)
	}
	if scripts, _ := server.Scripts(); len(scripts) != 2 || printed.String() != "a: created\nb: created\n" {
		t.Errorf("the server has %q, and the command printed %q", scripts, &printed)
	}
}
