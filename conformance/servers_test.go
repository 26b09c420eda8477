//go:build conformance

package conformance

// This file runs Dovecot and Cyrus for the tests of "sievexml server", and reads their scripts with sieve-connect.

import (
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/internal/managesieve"
)

// An account is the user's on one of the servers.
type account struct {
	server, port string
	env          map[string]string // as scripts/servers gives it
}

// startServers runs both servers until the test ends.
func startServers(t *testing.T) []account {
	folder, err := os.MkdirTemp("/tmp", "sieve") // its path must be short
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		must(t, "../scripts/servers", "stop", folder)
		_ = os.RemoveAll(folder)
	})
	must(t, "../scripts/servers", "start", folder)
	env := map[string]string{}
	for line := range strings.FieldsSeq(textOf(t, folder+"/env")) {
		name, value, _ := strings.Cut(line, "=")
		env[name] = value
	}
	return []account{{"Dovecot", env["DOVECOT_PORT"], env}, {"Cyrus", env["CYRUS_PORT"], env}}
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// A deployment is an empty account, and a folder to run commands in.
type deployment struct {
	*testing.T
	account
	folder string
}

func (a account) deployment(t *testing.T) deployment {
	d := deployment{t, a, t.TempDir()}
	d.reset(nil, "")
	return d
}

func (d deployment) check(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d deployment) dial() *managesieve.Client {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(textOf(d.T, d.env["CA_FILE"])))
	client, err := managesieve.Dial(managesieve.Options{
		Account: managesieve.Account{User: d.env["SIEVE_USER"], Host: "127.0.0.1", Port: d.port}, Mechanism: "PLAIN",
		Password: func() (string, error) { return d.env["SIEVE_PASSWORD"], nil }, Roots: roots, Timeout: time.Minute,
	})
	d.check(err)
	return client
}

// reset gives the account just these scripts.
func (d deployment) reset(scripts map[string]string, active string) {
	client := d.dial()
	defer client.Close()
	listing, err := client.List()
	d.check(errors.Join(err, client.SetActive("")))
	for _, entry := range listing {
		d.check(client.Delete(entry.ID))
	}
	for name, text := range scripts {
		_, err := client.Put(name, text)
		d.check(err)
	}
	d.check(client.SetActive(active))
}

func (d deployment) write(files map[string]string) {
	for name, text := range files {
		d.check(os.WriteFile(filepath.Join(d.folder, name), []byte(text), 0o666))
	}
}

// sievexml runs a command under "server", and returns all that it prints.
func (d deployment) sievexml(args ...string) (printed string, exitCode int) {
	d.Helper()
	command := exec.Command(binary, append([]string{"server", args[0], "--ca-file", d.env["CA_FILE"]}, args[1:]...)...)
	command.Dir, command.Env = d.folder, append(os.Environ(), "SIEVEXML_PASSWORD="+d.env["SIEVE_PASSWORD"],
		"SIEVEXML_URL=sieve://"+d.env["SIEVE_USER"]+"@127.0.0.1:"+d.port, "XDG_STATE_HOME="+d.folder+"/.state")
	output, err := command.CombinedOutput()
	if command.ProcessState == nil {
		d.Fatal(err)
	}
	if strings.Contains(string(output), d.env["SIEVE_PASSWORD"]) {
		d.Errorf("%q printed the password", args)
	}
	return string(output), command.ProcessState.ExitCode()
}

// expect runs a command, and checks its exit code and that it prints a text.
func (d deployment) expect(exitCode int, text string, args ...string) (printed string) {
	d.Helper()
	printed, code := d.sievexml(args...)
	if code != exitCode || !strings.Contains(printed, text) {
		d.Fatalf("%q: want exit code %d and %q, got %d and\n%s", args, exitCode, text, code, printed)
	}
	return printed
}

// readBack returns what sieve-connect finds under some plain names, and all the lines of its list.
func (d deployment) readBack(names ...string) (scripts map[string]string, listed []string) {
	d.Helper()
	folder, commands := d.TempDir(), "ls\n"
	for _, name := range names {
		commands += fmt.Sprintf("get %s %[1]s\n", name)
	}
	d.check(os.WriteFile(folder+"/.commands", []byte(commands), 0o666))
	command := exec.Command("sieve-connect", "-4", "--nosrv", "--server", "localhost", "--port", d.port, "--user", d.env["SIEVE_USER"],
		"--passwordfd", "0", "--authmech", "PLAIN", "--tlscafile", d.env["CA_FILE"], "--exec", ".commands")
	command.Dir, command.Stdin = folder, strings.NewReader(d.env["SIEVE_PASSWORD"]+"\n")
	output, err := command.Output() // it fails for a script that does not exist
	scripts = map[string]string{}
	for line := range strings.Lines(string(output)) {
		if strings.HasPrefix(line, `"`) {
			listed = append(listed, strings.TrimSpace(line))
		}
	}
	for _, name := range names {
		if strings.Contains("\n"+string(output), "\n\""+name+`"`) {
			scripts[name] = textOf(d.T, filepath.Join(folder, name))
		}
	}
	if len(listed) == 0 { // no test expects an empty account
		d.Fatalf("sieve-connect lists nothing: %v", err)
	}
	return scripts, listed
}

func activeIn(listed []string) string {
	for _, line := range listed {
		if name, ok := strings.CutSuffix(line, `" ACTIVE`); ok {
			return name[1:]
		}
	}
	return ""
}

// holds checks with sieve-connect that the account has just these scripts.
func (d deployment) holds(want map[string]string, active string) {
	d.Helper()
	var names []string
	for name := range want {
		names = append(names, name)
	}
	got, listed := d.readBack(names...)
	if diff := cmp.Diff(want, got); diff != "" || len(listed) != len(want) || activeIn(listed) != active {
		d.Fatalf("the server lists %q, and %q should be active\n%s", listed, active, diff)
	}
}
