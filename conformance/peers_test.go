//go:build conformance

package conformance

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// capabilities are those that the tests' Dovecot has switched on.
const capabilities = `body comparator-i;ascii-numeric copy date duplicate editheader encoded-character enotify envelope
environment extracttext fileinto foreverypart ihave imap4flags imapsieve include index mailbox mboxmetadata mime regex reject
relational servermetadata spamtest spamtestplus special-use subaddress vacation vacation-seconds variables virustest
vnd.dovecot.debug vnd.dovecot.environment vnd.dovecot.execute vnd.dovecot.filter vnd.dovecot.pipe vnd.dovecot.report`

var scratchDir, dovecotConfig, binary string

func TestMain(m *testing.M) {
	var err error
	scratchDir, err = os.MkdirTemp("", "sievexml-conformance")
	if err != nil {
		log.Fatal(err)
	}
	user := ""
	if os.Getuid() == 0 { // Dovecot's tools refuse to stay root
		user = "mail_uid = nobody\nmail_gid = nogroup\n"
	}
	dovecotConfig, binary = filepath.Join(scratchDir, "dovecot.conf"), filepath.Join(scratchDir, "sievexml")
	config := fmt.Sprintf("%sfirst_valid_uid = 1\nssl = no\npostmaster_address = postmaster@example.com\nmail_location = maildir:%s/mail\n"+
		"plugin {\n sieve_plugins = sieve_extprograms sieve_imapsieve\n sieve_max_script_size = 0\n sieve_extensions = %s\n}\n",
		user, scratchDir, strings.Join(strings.Fields(capabilities), " "))
	if err := errors.Join(
		os.Chmod(scratchDir, 0o777),
		os.Setenv("XDG_STATE_HOME", filepath.Join(scratchDir, "state")),
		os.WriteFile(dovecotConfig, []byte(config), 0o644),
		exec.Command("go", "build", "-o", binary, "../cmd/sievexml").Run(),
	); err != nil {
		log.Fatal(err)
	}
	m.Run()
	if err := os.RemoveAll(scratchDir); err != nil {
		log.Print(err)
	}
}

// scratch writes a file that any user can read.
func scratch(t *testing.T, suffix string, data []byte) string {
	file, err := os.CreateTemp(scratchDir, "*"+suffix)
	if err != nil {
		t.Fatal(err)
	}
	_, err = file.Write(data)
	if err := errors.Join(err, file.Chmod(0o666), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

// run returns a program's two outputs and whether it succeeded. A missing program fails the test.
func run(t *testing.T, program string, args ...string) (stdout []byte, stderr string, ok bool) {
	command, messages := exec.Command(program, args...), &bytes.Buffer{}
	command.Stderr = messages
	stdout, err := command.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return stdout, messages.String(), err == nil
}

func must(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	stdout, stderr, ok := run(t, program, args...)
	if !ok {
		t.Fatalf("%s %q failed: %s%s", program, args, stdout, stderr)
	}
	return stdout
}

var lineNumbers = regexp.MustCompile(`(?m)^([0-9a-f]{8}:) +(\d+: +)?`)

// bytecode returns what Dovecot compiles a script to, or "" and its complaint.
func bytecode(t *testing.T, script []byte) (code, complaint string) {
	dump, complaint, ok := run(t, "sievec", "-c", dovecotConfig, "-d", scratch(t, ".sieve", script), "-")
	if !ok {
		return "", complaint
	}
	_, code, _ = strings.Cut(string(dump), "* Main program")
	return lineNumbers.ReplaceAllString(code, "$1 "), ""
}

// corpus calls check, in parallel, on each of our files and the corpus's that has one of the extensions.
func corpus(t *testing.T, check func(t *testing.T, path string, data []byte), extensions ...string) {
	for _, root := range []string{"../testdata", "../examples", os.Getenv("CORPUS")} {
		if root == "" {
			continue
		}
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !slices.Contains(extensions, filepath.Ext(path)) {
				return err
			}
			data, err := os.ReadFile(path)
			t.Run(strings.TrimPrefix(path, root+"/"), func(t *testing.T) {
				t.Parallel()
				check(t, path, data)
			})
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

// generated calls check, in parallel, on texts from fixed seeds.
func generated(t *testing.T, count int, draw func(*rapid.T) string, check func(t *testing.T, data []byte)) {
	for seed := range count {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			check(t, []byte(rapid.Custom(draw).Example(seed)))
		})
	}
}
