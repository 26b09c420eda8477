// Package managesieve is a client for ManageSieve (RFC 5804), with what Dovecot and Cyrus need beyond it.
package managesieve

import (
	"bufio"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"
)

// Options say how to reach a server and log in.
type Options struct {
	Account
	// Password is called only once the connection is ready to carry the password.
	Password func() (string, error)
	// AuthorizeAs, if set, is the user whose scripts an administrator works on.
	AuthorizeAs string
	// Mechanism is one of [Mechanisms], or "" for the best that the server offers.
	Mechanism string
	// Roots are the authorities to trust, or nil for the system's.
	Roots *x509.CertPool
	// AllowPlaintext allows a server that offers no STARTTLS. One that offers it is still verified.
	AllowPlaintext bool
	// Timeout bounds connecting, and each command with its whole reply.
	Timeout time.Duration
	// Trace, if set, receives each line that is sent or received, without secrets and scripts.
	Trace io.Writer
}

// A Client is one session. It is not safe for concurrent use.
type Client struct {
	Capabilities Capabilities

	options Options
	conn    net.Conn
	reader  *bufio.Reader
	secrets []string // texts to redact if the server echoes them
	broken  error    // why no more can be sent
}

// Dial connects, starts TLS and, if the account has a user, logs in.
func Dial(options Options) (*Client, error) {
	c := &Client{options: options}
	err := c.connect()
	if err != nil {
		err = fmt.Errorf("cannot connect to %s: %w", options.Address(), err)
	} else if options.User != "" {
		err = c.logIn()
	}
	if err != nil {
		if c.conn != nil {
			_ = c.conn.Close() // the first error is the one to tell
		}
		return nil, err
	}
	return c, nil
}

func (c *Client) connect() error {
	conn, err := net.DialTimeout("tcp", c.options.Address(), c.options.Timeout)
	if err != nil {
		return networkError(err, c.options.Timeout)
	}
	c.use(conn)
	if err := c.readCapabilities(); err != nil {
		return err
	}
	switch {
	case c.Capabilities.Has("STARTTLS"):
		return c.startTLS()
	case c.options.AllowPlaintext:
		return nil
	}
	return ErrNoTLS
}

// use switches the session to conn, and restarts the timeout for the server's greeting.
func (c *Client) use(conn net.Conn) {
	c.conn, c.reader = conn, bufio.NewReader(conn)
	c.restartTimer()
}

func (c *Client) restartTimer() {
	_ = c.conn.SetDeadline(time.Now().Add(c.options.Timeout)) // fails only if it is closed, and so will the next read
}

func (c *Client) startTLS() error {
	if _, _, err := c.command("STARTTLS"); err != nil {
		return fmt.Errorf("STARTTLS failed: %w", err)
	}
	if c.reader.Buffered() > 0 { // an attacker could have injected this plaintext
		return errors.New("the server sent more after its answer to STARTTLS, outside of TLS")
	}
	conn := tls.Client(c.conn, &tls.Config{ServerName: c.options.Host, RootCAs: c.options.Roots, MinVersion: tls.VersionTLS12})
	c.use(conn)
	if err := conn.Handshake(); err != nil {
		return networkError(err, c.options.Timeout)
	}
	c.trace("--", tls.VersionName(conn.ConnectionState().Version)+", certificate verified")
	return c.readCapabilities() // RFC 5804 §2.2
}

// Close logs out and closes the connection. It returns no error, since the earlier commands have already taken effect.
func (c *Client) Close() {
	c.options.Timeout = min(c.options.Timeout, time.Second)
	_, _, _ = c.command("LOGOUT")
	_ = c.fail(net.ErrClosed)
}

// fail closes a session whose replies can no longer be matched to commands, and returns the first such error.
func (c *Client) fail(err error) error {
	if c.broken == nil {
		c.broken = networkError(err, c.options.Timeout)
		_ = c.conn.Close()
	}
	return c.broken
}

// An argument is a part of a command: as it is sent, and as a trace shows it.
type argument struct{ sent, shown string }

func literal(text string) string { return fmt.Sprintf("{%d+}\r\n%s", len(text), text) }

// stringArgument quotes only the plainest text: Cyrus answers a quoted non-ASCII name with two NOs.
func stringArgument(text string) argument {
	needsLiteral := func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }
	if len(text) > 1024 || strings.ContainsFunc(text, needsLiteral) {
		return argument{literal(text), fmt.Sprintf("{%d+} %s", len(text), text)}
	}
	return argument{`"` + text + `"`, `"` + text + `"`}
}

func scriptArgument(text string) argument {
	return argument{literal(text), fmt.Sprintf("{%d+} <script>", len(text))}
}

func word(text string) argument { return argument{text, text} }

func (c *Client) send(arguments ...argument) error {
	if c.broken != nil {
		return c.broken
	}
	var sent, shown []string
	for _, a := range arguments {
		sent, shown = append(sent, a.sent), append(shown, a.shown)
	}
	c.trace("C:", strings.Join(shown, " "))
	c.restartTimer()
	if _, err := io.WriteString(c.conn, strings.Join(sent, " ")+"\r\n"); err != nil {
		return c.fail(err)
	}
	return nil
}

// command sends a command, and returns the lines and the status of its reply.
func (c *Client) command(name string, arguments ...argument) ([]line, status, error) {
	if err := c.send(append([]argument{word(name)}, arguments...)...); err != nil {
		return nil, status{}, err
	}
	return c.readReply(name == "GETSCRIPT")
}

func (c *Client) readReply(isScript bool) (lines []line, s status, err error) {
	reader := replyReader{from: c.reader}
	for {
		l, err := reader.readLine()
		if err != nil {
			return nil, status{}, c.fail(err)
		}
		s, isLast := l.status()
		switch {
		case isLast:
			c.traceLine(l)
			return lines, s, c.check(s)
		case isScript:
			c.trace("S:", "<script>")
		default:
			c.traceLine(l)
		}
		if !strings.HasPrefix(l.raw, `"`) && !strings.HasPrefix(l.raw, "{") { // such as IMAP, on the wrong port
			return nil, status{}, c.fail(c.unexpected(l))
		}
		lines = append(lines, l)
	}
}

// check returns the error that a status stands for.
func (c *Client) check(s status) error {
	s.text, s.codeData = c.redact(s.text), c.redact(s.codeData)
	err := s.err()
	if err != nil && !IsRefusal(err) {
		return c.fail(err)
	}
	if err != nil && strings.HasPrefix(s.text, "Fatal error:") { // Cyrus is quitting, and may send garbage next
		_ = c.fail(fmt.Errorf("the server ended the session: %s", err.Error()))
	}
	return err
}

// IsBroken reports whether the session has ended, which can happen even after a [Refusal].
func (c *Client) IsBroken() bool { return c.broken != nil }

func (c *Client) unexpected(l line) error {
	l.raw = c.redact(l.raw)
	return errUnexpected(l)
}
