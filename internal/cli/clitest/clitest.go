// Package clitest sets up a folder and a console for the tests of commands.
package clitest

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
)

// Run gives a command a console, and returns both its streams as one text, and its exit code.
func Run(command func(*console.Console)) (printed string, exitCode int) {
	var both strings.Builder
	c := console.New(&both, &both)
	command(c)
	exitCode = c.Finish()
	return both.String(), exitCode
}

// Expect runs a command, and checks its exit code and that it prints these texts in this order.
func Expect(t *testing.T, command func(*console.Console), exitCode int, texts ...string) (printed string) {
	t.Helper()
	printed, code := Run(command)
	if code != exitCode {
		t.Errorf("exit code %d, want %d:\n%s", code, exitCode, printed)
	}
	rest := printed
	for _, text := range texts {
		_, after, found := strings.Cut(rest, text)
		if !found {
			t.Fatalf("%q is missing, or out of order:\n%s", text, printed)
		}
		rest = after
	}
	return printed
}
