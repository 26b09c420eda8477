package cli

import (
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// urlVariable stands in for --url. The settings never do: a pull request could then send the password elsewhere.
const urlVariable = "SIEVEXML_URL"

const passwordHelp = "The server is named by --url or " + urlVariable + ". The password comes from " +
	passwordVariable + ",\nor else from a prompt."

// urlWithoutFlag does not quote the URL, as a message about a missing file would, since it may hold a password.
const urlWithoutFlag = "give the server's URL with --url, behind the command's name"

func isURL(arg string) bool { return strings.HasPrefix(strings.ToLower(arg), "sieve://") }

func connectionFlags() []cli.Flag {
	return []cli.Flag{
		// Not EnvVars, with which the help would show the value, and with it any password in a wrong URL.
		&cli.StringFlag{Name: "url", Usage: "the account, as a `URL` of the form sieve://USER@HOST[:PORT]; the default is $" + urlVariable},
		&cli.StringFlag{Name: "ca-file", TakesFile: true, Usage: "trust the authorities in the PEM `FILE`, and not the system's"},
		&cli.StringFlag{Name: "as", Usage: "log in as an administrator, and work on the scripts of `USER`"},
		&cli.StringFlag{
			Name: "sasl", Usage: "log in by `MECHANISM`: SCRAM-SHA-256, SCRAM-SHA-1 or PLAIN", DefaultText: "the first on offer",
		},
		&cli.BoolFlag{Name: "allow-plaintext", Usage: "log in even if the server offers no STARTTLS"},
		&cli.DurationFlag{Name: "timeout", Value: 30 * time.Second, Usage: "wait at most `TIME` for each reply"},
		&cli.BoolFlag{Name: "trace", Usage: "show the protocol on standard error, without password and scripts"},
	}
}

func textOrJSONFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Value: "text", Usage: "write `FORMAT`: text or json"}
}

func scriptNameFlag() cli.Flag {
	return &cli.StringFlag{Name: "name", Usage: "call the only filter `NAME` on the server"}
}

func checkFlags(failOn, levels string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "fail-on", Value: failOn, Usage: "fail for findings from `LEVEL` up: " + levels},
		&cli.BoolFlag{Name: "no-lint", Usage: "go by the server's own verdict alone"},
	}
}

// newServer reads the connection's flags. It does not connect, and asks for the password at most once.
func newServer(s *console.Console, c *cli.Context) (*remote, error) {
	url := c.String("url")
	if !c.IsSet("url") {
		url = os.Getenv(urlVariable)
	}
	account, err := managesieve.ParseURL(url)
	options := managesieve.Options{
		Account: account, AuthorizeAs: c.String("as"), Mechanism: strings.ToUpper(c.String("sasl")),
		AllowPlaintext: c.Bool("allow-plaintext"), Timeout: c.Duration("timeout"),
	}
	switch {
	case url == "":
		return nil, usageError(c, "name the server with --url sieve://USER@HOST, or in %s", urlVariable)
	case err != nil:
		return nil, err
	case account.User == "" && c.Command.Name != "capabilities":
		return nil, usageError(c, "the URL names no user; write it as sieve://USER@HOST")
	case options.Mechanism != "" && !slices.Contains(managesieve.Mechanisms(), options.Mechanism):
		return nil, usageError(c, "--sasl takes one of %s", strings.Join(managesieve.Mechanisms(), ", "))
	case options.Timeout <= 0:
		return nil, usageError(c, "--timeout takes a time above zero, such as 30s")
	}
	for _, name := range []string{"as", "name", "active", "base"} { // a variable that is not set must not choose another script or user
		if c.IsSet(name) && c.String(name) == "" {
			return nil, usageError(c, "the value of --%s is empty", name)
		}
	}
	if c.Bool("trace") {
		options.Trace = os.Stderr
	}
	if c.String("ca-file") != "" {
		options.Roots, err = readAuthorities(c.String("ca-file"))
	}
	options.Password = sync.OnceValues(func() (string, error) { return askPassword(account) })
	return &remote{console: s, options: options, settings: linter.NewSettingsFinder(xmlsupport.Libxml)}, err
}
