package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/text/escape"
)

// passwordVariable is the environment variable that holds the password.
const passwordVariable = "SIEVEXML_PASSWORD"

// askPassword is a variable so that a test can count the prompts.
var askPassword = readPassword

// readPassword returns the password from the environment, or else asks for it.
func readPassword(account managesieve.Account) (string, error) {
	// A secret that was pasted or read from a file often ends in a line break, which SASL allows in no password.
	if text := strings.TrimRight(os.Getenv(passwordVariable), "\r\n"); text != "" {
		return text, nil
	}
	noPrompt := errors.New("there is no password: set " + passwordVariable + ", or run the command in a terminal")
	if !console.IsTerminal(os.Stdin) && !console.IsTerminal(os.Stderr) { // nobody would see the prompt
		return "", noPrompt
	}
	tty, err := os.OpenFile("/dev/tty", os.O_RDWR, 0)
	if err == nil {
		defer func() { _ = tty.Close() }()
	} else {
		tty = os.Stdin
	}
	// In raw mode Ctrl-C is a key, and no signal that would leave the terminal without its echo.
	state, err := term.MakeRaw(int(tty.Fd()))
	if err != nil {
		return "", noPrompt
	}
	defer func() { _ = term.Restore(int(tty.Fd()), state) }()
	prompt := fmt.Sprintf("Password for %s at %s: ", account.User, account.Host)
	text, err := term.NewTerminal(tty, "").ReadPassword(escape.Line(prompt))
	if err != nil {
		_, _ = tty.WriteString("\r\n")
	}
	if text == "" {
		return "", errors.New("no password was given")
	}
	return text, nil
}
