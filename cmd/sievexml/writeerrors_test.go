package main

// These tests run the command where writing goes wrong.

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sievexml/sievexml/internal/cli/console"
)

// untidy is a script that fmt and lint --fix both change. It is larger than a pipe or a few disk blocks hold.
var untidy = strings.Repeat("if size :over 1M {fileinto \"Large\";}\n", 3000)

// rewriters are the commands that replace a.sieve or old.xml.
var rewriters = []string{
	"fmt -w a.sieve", "lint --fix a.sieve", "to-xml a.sieve -o old.xml --force", "transform --stylesheet html a.sieve -o old.xml --force",
}

// folderWith returns a folder of files that any user may change.
func folderWith(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	err := errors.Join(os.Chmod(filepath.Dir(folder), 0o755), os.Chmod(folder, 0o777))
	for name, text := range files {
		path := filepath.Join(folder, name)
		err = errors.Join(err, os.WriteFile(path, []byte(text), 0o666), os.Chmod(path, 0o666))
	}
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func contentsOf(t *testing.T, folder string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(folder)
	files := map[string]string{}
	for _, entry := range entries {
		data, unread := os.ReadFile(filepath.Join(folder, entry.Name()))
		files[entry.Name()], err = string(data), errors.Join(err, unread)
	}
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func shellIn(folder, line string) *exec.Cmd {
	command := exec.Command("sh", "-c", line)
	command.Dir, command.Env = folder, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return command
}

// checkNothingLost runs each rewriter through a shell that prepare sets up to fail.
func checkNothingLost(t *testing.T, reason string, prepare func(folder, args string) *exec.Cmd) {
	for _, args := range rewriters {
		folder := folderWith(t, map[string]string{"a.sieve": untidy, "old.xml": "old"})
		command := prepare(folder, args)
		out, _ := command.CombinedOutput()
		if command.ProcessState.ExitCode() != console.ExitError || !strings.Contains(string(out), reason) {
			t.Errorf("%s: %v, want exit code 2 and %q in:\n%.500s", args, command.ProcessState, reason, out)
		}
		if after := contentsOf(t, folder); len(after) != 2 || after["a.sieve"] != untidy || after["old.xml"] != "old" {
			t.Errorf("%s changed the folder, which has %d files", args, len(after))
		}
	}
}

// A limit on the size of files fails a write halfway, as a full disk does.
func TestFullDiskLosesNothing(t *testing.T) {
	checkNothingLost(t, "file too large", func(folder, args string) *exec.Cmd {
		return shellIn(folder, "ulimit -f 8; exec sievexml "+args)
	})
}

func TestReadOnlyFolderLosesNothing(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	// A copy, since root may write anywhere and no other user can reach the original.
	program := filepath.Join(folderWith(t, nil), "sievexml")
	if out, err := exec.Command("install", "-m", "755", self, program).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	checkNothingLost(t, "permission denied", func(folder, args string) *exec.Cmd {
		t.Cleanup(func() { _ = os.Chmod(folder, 0o777) })
		if err := os.Chmod(folder, 0o555); err != nil {
			t.Fatal(err)
		}
		command := shellIn(folder, "exec "+program+" "+args)
		if os.Getuid() == 0 {
			const nobody = 65534
			command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
		}
		return command
	})
}

func TestInterruptLeavesWholeFiles(t *testing.T) {
	old, files := untidy[:strings.Index(untidy, "\n")+1], map[string]string{}
	for i := range 500 {
		files[fmt.Sprintf("%03d.sieve", i)] = old
	}
	for args, signal := range map[string]syscall.Signal{"fmt -w .": syscall.SIGINT, "lint --fix .": syscall.SIGTERM} {
		folder := folderWith(t, files)
		// The last input never ends, so the signal cannot come too late.
		if err := syscall.Mkfifo(filepath.Join(folder, "..", signal.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		command := shellIn(folder, "exec sievexml "+args+" ../"+signal.String())
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		rewritten := old
		for start := time.Now(); rewritten == old && time.Since(start) < time.Minute; time.Sleep(time.Millisecond) {
			data, _ := os.ReadFile(filepath.Join(folder, "000.sieve"))
			rewritten = string(data)
		}
		_ = command.Process.Signal(signal)
		_ = command.Wait()
		if command.ProcessState.ExitCode() != 128+int(signal) || !strings.Contains(rewritten, "Large") {
			t.Errorf("%s: %v, and wrote %q", args, command.ProcessState, rewritten)
		}
		for name, text := range contentsOf(t, folder) {
			if files[name] == "" || text != old && text != rewritten {
				t.Errorf("%s left %s as %q", args, name, text)
			}
		}
	}
}

func TestOutputThatCannotBeWritten(t *testing.T) {
	folder := folderWith(t, map[string]string{
		"a.sieve": untidy, "a.eml": "Subject: a\n\n" + untidy,
		"bad.xml": `<sieve xmlns="urn:ietf:params:xml:ns:sieve">` + strings.Repeat("<str/>\n", 3000) + "</sieve>",
	})
	for _, args := range []string{
		"to-xml a.sieve", "fmt a.sieve", "lint a.sieve", "validate bad.xml", "mail to-xml a.eml", "--help", "lint --help",
	} {
		closed, pipe, err := os.Pipe()
		err = errors.Join(err, closed.Close())
		if err != nil {
			t.Fatal(err)
		}
		command, messages := shellIn(folder, "exec sievexml "+args), &strings.Builder{}
		command.Stdout, command.Stderr = pipe, messages
		_ = errors.Join(command.Run(), pipe.Close())
		if command.ProcessState.ExitCode() != 128+int(syscall.SIGPIPE) || messages.Len() > 0 {
			t.Errorf("%s into a closed pipe: %v, and said %q", args, command.ProcessState, messages)
		}
		if _, err := os.Stat("/dev/full"); err != nil {
			continue
		}
		command = shellIn(folder, "exec sievexml "+args+" >/dev/full")
		if out, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != console.ExitError ||
			!strings.Contains(string(out), "no space left") {
			t.Errorf("%s onto a full disk: %v, and said %q", args, command.ProcessState, out)
		}
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	out, _ := shellIn(t.TempDir(), "yes 'keep;' | sievexml to-xml").CombinedOutput()
	if want := "<stdin>:1:1: error: this file is larger than 64 MiB [limit]\n"; string(out) != want {
		t.Errorf("got %.500q", out)
	}
}
