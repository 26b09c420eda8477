package managesieve

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"syscall"
	"time"
)

// ErrTimeout is the cause of an error if the server was too slow. It may still carry the command out.
var ErrTimeout = errors.New("the server did not answer in time")

// ErrNoTLS is the cause of an error if the server offers no STARTTLS.
var ErrNoTLS = errors.New("the server does not offer STARTTLS, so the password was not sent")

// A Refusal is the server's NO: the command had no effect, and the connection is usually still usable. After any other error from a
// [Client], both are uncertain.
type Refusal struct {
	// Code is the response code in upper case (RFC 5804 §1.3), or "".
	Code string
	// Text is the server's own, and may have several lines and control characters.
	Text string
}

func (r *Refusal) Error() string {
	return cmp.Or(strings.TrimSuffix(strings.Join(strings.Fields(r.Text), " "), "."), r.Code, "no reason given")
}

// HasCode reports whether an error is a refusal with a response code, or a more detailed form of it.
func HasCode(err error, code string) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && strings.HasPrefix(refusal.Code+"/", code+"/")
}

// IsRefusal reports whether an error is a [Refusal].
func IsRefusal(err error) bool {
	_, ok := errors.AsType[*Refusal](err)
	return ok
}

// err returns nil for OK.
func (s status) err() error {
	refusal := &Refusal{Code: s.code, Text: s.text}
	switch {
	case s.word == "OK":
		return nil
	case s.code == "REFERRAL": // following it would let a server choose where the password goes
		return fmt.Errorf("the server refers to %s; if you trust that one, name it in the URL", s.codeData)
	case s.word == "BYE":
		return errors.New("the server ended the session: " + refusal.Error())
	}
	return refusal
}

// networkError puts an error of the network or of TLS in plain words.
func networkError(err error, timeout time.Duration) error {
	_, unknownAuthority := errors.AsType[x509.UnknownAuthorityError](err)
	unverified, isUnverified := errors.AsType[*tls.CertificateVerificationError](err)
	netErr, isNetErr := errors.AsType[net.Error](err)
	call, isCall := errors.AsType[*os.SyscallError](err)
	switch {
	case unknownAuthority:
		return errors.New("the server's certificate is signed by an unknown authority; if you trust that, " +
			"name its certificate with --ca-file")
	case isUnverified:
		return errors.New("the server's certificate is not valid: " + strings.TrimPrefix(unverified.Err.Error(), "x509: "))
	case isNetErr && netErr.Timeout():
		return fmt.Errorf("%w (timeout %v)", ErrTimeout, timeout)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE):
		return errors.New("the connection was closed")
	case isCall:
		return call.Err
	}
	return err
}
