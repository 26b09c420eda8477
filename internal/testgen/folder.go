package testgen

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Chdir makes a new folder with these files the current one, until the test ends.
func Chdir(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("XDG_STATE_HOME", t.TempDir()) // for the copies of what is replaced
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

// ExpectFile checks what a file holds.
func ExpectFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

// ExpectInOrder checks that a command's output has these texts in this order.
func ExpectInOrder(t *testing.T, printed string, texts ...string) {
	t.Helper()
	rest := printed
	for _, text := range texts {
		_, after, found := strings.Cut(rest, text)
		if !found {
			t.Fatalf("%q is missing, or out of order:\n%s", text, printed)
		}
		rest = after
	}
}
