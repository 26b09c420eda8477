package cli

import (
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// reconnectPause is [deploy.Connection.Pause].
const reconnectPause = 250 * time.Millisecond

// A remote is an account that commands work on. Each command connects only once its local input is known to be good.
type remote struct {
	console  *console.Console
	options  managesieve.Options
	settings *config.Finder
}

// readAuthorities returns the certificates in a PEM file.
func readAuthorities(path string) (*x509.CertPool, error) {
	data, err := fileutil.Read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, fileutil.Cause(err))
	}
	file, _ := source.Decode(path, data, nil, nil) // a file that cannot be decoded holds no certificate either
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM([]byte(file.Text)) {
		return nil, fmt.Errorf(`%s holds no certificate in PEM form, which starts with "-----BEGIN CERTIFICATE-----"`, path)
	}
	return pool, nil
}

// session connects, calls work, and hangs up.
func (s *remote) session(work func(*deploy.Connection) error) error {
	dial := func() (*managesieve.Client, error) { return managesieve.Dial(s.options) }
	client, err := dial()
	if errors.Is(err, managesieve.ErrNoTLS) {
		return fmt.Errorf("%w; on a network that you trust, --allow-plaintext does without", err)
	} else if err != nil {
		return err
	}
	owner := cmp.Or(s.options.AuthorizeAs, s.options.User)
	conn := &deploy.Connection{Client: client, Account: owner + "@" + s.options.Address(), Dial: dial, Pause: reconnectPause}
	defer func() { conn.Close() }() // a push may put another client there
	return work(conn)
}

// printLine writes a line of results, in which nothing from the server can act on a terminal.
func (s *remote) printLine(format string, args ...any) {
	s.console.Print(escape.Line(fmt.Sprintf(format, args...)) + "\n")
}

// refuse says why something was not done, and makes the exit code 1.
func (s *remote) refuse(format string, args ...any) {
	s.console.PrintMessage("sievexml: "+format, args...)
	s.console.Fail(console.ExitFindings)
}

func errNoScript(name string, listing managesieve.Listing) error {
	hint := cmp.Or(strutil.DidYouMean(name, listing.Names()), "; it has "+cmp.Or(strings.Join(listing.Names(), ", "), "none"))
	return fmt.Errorf("the server has no script %q%s", name, hint)
}
