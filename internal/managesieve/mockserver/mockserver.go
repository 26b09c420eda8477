// Package mockserver is for tests: a ManageSieve server on loopback that keeps its scripts
// in memory and can behave as Dovecot, Cyrus or Stalwart does, and a relay that cuts connections.
package mockserver

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"maps"
	"net"
	"slices"
	"sync"
	"time"
)

// The accounts. The administrator may act as the user, and has the same password.
const (
	User     = "alice"
	Admin    = "admin"
	Password = "correct horse"
)

// Options say how a server behaves. The zero value is much like Dovecot.
type Options struct {
	// Cyrus gives it that server's limits, names and way of logging in.
	Cyrus bool
	// Stalwart gives it names that ignore letter case, and a login that ignores whom it is meant for.
	Stalwart bool
	NoTLS    bool
	// Old leaves out VERSION and CHECKSCRIPT, as before RFC 5804.
	Old bool
	// Mechanisms, if set, is the SASL capability.
	Mechanisms string
	// Intercept, if set, sees each command first, and the greeting as the command "GREETING".
	// A reply other than "" is sent as it is, and the command is not carried out.
	Intercept func(command []string) (reply string)
}

// Replies of [Options.Intercept] with a meaning of their own.
const (
	HangUp = "hang up"
	Silent = "silent"
)

// A Server is safe for concurrent use.
type Server struct {
	*listener
	options Options

	mutex    sync.Mutex
	scripts  map[string]string
	active   string
	commands []string
}

// Start returns a server that has no scripts.
func Start(options Options) *Server {
	s := &Server{options: options, scripts: map[string]string{}}
	s.listener = listen(s.serve)
	return s
}

// Set replaces all scripts. The names are those that the server would list.
func (s *Server) Set(scripts map[string]string, active string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.scripts, s.active, s.commands = map[string]string{}, active, nil
	maps.Copy(s.scripts, scripts)
}

// Scripts returns all scripts, and the name of the active one.
func (s *Server) Scripts() (scripts map[string]string, active string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return maps.Clone(s.scripts), s.active
}

// Commands returns the names of the commands that have come since [Server.Set].
func (s *Server) Commands() []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.commands)
}

// CertificatePEM returns the certificate of every server, which is for 127.0.0.1 and signs itself.
func CertificatePEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate().Certificate[0]})
}

// Roots returns a pool that trusts the servers.
func Roots() *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(CertificatePEM())
	return pool
}

var certificate = sync.OnceValue(func() tls.Certificate {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(24 * time.Hour)}
	signed := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	return tls.Certificate{Certificate: [][]byte{signed}, PrivateKey: key}
})

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A listener serves each connection to a free port of 127.0.0.1.
type listener struct {
	socket   net.Listener
	sessions sync.WaitGroup
	open     sync.RWMutex // held for reading by each connection
}

func listen(serve func(net.Conn)) *listener {
	l := &listener{socket: must(net.Listen("tcp", "127.0.0.1:0"))}
	l.sessions.Go(func() {
		for {
			conn, err := l.socket.Accept()
			if err != nil {
				return
			}
			l.open.RLock()
			l.sessions.Go(func() {
				defer l.open.RUnlock()
				serve(conn)
				_ = conn.Close()
			})
		}
	})
	return l
}

// Address returns HOST:PORT.
func (l *listener) Address() string { return l.socket.Addr().String() }

// URL returns the URL of the user's account.
func (l *listener) URL() string { return "sieve://" + User + "@" + l.Address() }

// Close stops listening, and waits until the clients have hung up.
func (l *listener) Close() {
	_ = l.socket.Close()
	l.sessions.Wait()
}

// Wait waits until all connections so far have ended.
func (l *listener) Wait() {
	l.open.Lock()
	defer l.open.Unlock()
}
