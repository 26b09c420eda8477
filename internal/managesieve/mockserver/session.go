package mockserver

import (
	"bufio"
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"sync"

	"github.com/xdg-go/scram"
)

// A session is one connection. It shares no code with the client, so that they cannot share a mistake.
type session struct {
	*Server
	conn             net.Conn
	reader           *bufio.Reader
	secure, loggedIn bool
}

func (s *Server) serve(conn net.Conn) {
	c := &session{Server: s, conn: conn, reader: bufio.NewReader(conn)}
	for command := []string{"GREETING"}; command != nil; command = c.read() {
		s.mutex.Lock()
		s.commands = append(s.commands, command[0])
		s.mutex.Unlock()
		reply := ""
		if s.options.Intercept != nil {
			reply = s.options.Intercept(command)
		}
		if reply == "" {
			reply = c.answer(command)
		}
		if reply == HangUp {
			return
		} else if reply != Silent {
			c.write(reply)
		}
	}
}

func (c *session) write(reply string) {
	_, _ = io.WriteString(c.conn, reply+"\r\n") // the next read fails too
}

// read returns the words and strings of a line, or nil once the client has gone or has sent what it should not.
func (c *session) read() (words []string) {
	for {
		text, err := c.reader.ReadString('\n')
		if err != nil || strings.ContainsFunc(text, func(r rune) bool { return r > '~' || r == '\\' }) {
			return nil
		}
		size := -1
		for at, part := range strings.Split(strings.TrimSuffix(text, "\r\n"), `"`) {
			if at%2 == 1 {
				words = append(words, part)
				continue
			}
			for word := range strings.FieldsSeq(part) {
				if digits, isLiteral := strings.CutSuffix(word, "+}"); isLiteral {
					size = must(strconv.Atoi(digits[1:]))
				} else {
					words = append(words, word)
				}
			}
		}
		if size < 0 {
			return words
		}
		data := make([]byte, size)
		if _, err := io.ReadFull(c.reader, data); err != nil {
			return nil
		}
		words = append(words, string(data))
	}
}

// Literal returns text as a literal in a reply.
func Literal(text string) string { return fmt.Sprintf("{%d}\r\n%s", len(text), text) }

func (c *session) answer(command []string) string {
	switch command[0] {
	case "GREETING", "CAPABILITY":
		return c.capabilities()
	case "STARTTLS":
		c.write("OK")
		c.conn = tls.Server(c.conn, &tls.Config{Certificates: []tls.Certificate{certificate()}})
		c.reader, c.secure = bufio.NewReader(c.conn), true
		return c.capabilities()
	case "AUTHENTICATE":
		return c.authenticate(command[1], decode(command[2]))
	case "LOGOUT":
		return "OK"
	}
	if !c.loggedIn {
		return `NO "Log in first."`
	}
	return c.answerOnScripts(command[0], command[1:])
}

func (c *session) capabilities() string {
	lines := []string{`"IMPLEMENTATION" "Dovecot Pigeonhole"`}
	if c.options.Cyrus {
		lines[0] = `"IMPLEMENTATION" "Cyrus timsieved"`
	} else if c.options.Stalwart {
		lines[0] = `"IMPLEMENTATION" "Stalwart ManageSieve"`
	}
	lines = append(lines, `"SIEVE" "fileinto envelope imap4flags include variables"`)
	switch {
	case c.loggedIn:
		lines = append(lines, `"MAXREDIRECTS" "4"`)
	case !c.secure && !c.options.NoTLS:
		lines = append(lines, `"SASL" ""`, `"STARTTLS"`)
	case c.options.Mechanisms != "":
		lines = append(lines, `"SASL" "`+c.options.Mechanisms+`"`)
	default:
		lines = append(lines, `"SASL" "PLAIN SCRAM-SHA-1 SCRAM-SHA-256"`)
	}
	if !c.options.Old {
		lines = append(lines, `"VERSION" "1.0"`)
	}
	return strings.Join(append(lines, "OK"), "\r\n")
}

func decode(text string) string { return string(must(base64.StdEncoding.DecodeString(text))) }
func encode(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

const loginFailed = `NO "Authentication failed."`

func (c *session) authenticate(mechanism, response string) string {
	if mechanism == "PLAIN" {
		fields := strings.Split(response, "\x00")
		if fields[2] != Password {
			return loginFailed
		}
		return c.authorize(fields[1], fields[0], "OK")
	}
	conversation := scramServers()[mechanism].NewConversation()
	for {
		challenge, err := conversation.Step(response)
		switch {
		case err != nil:
			return loginFailed
		case c.options.Cyrus && conversation.Done():
			return c.authorize(conversation.Username(), conversation.AuthzID(), `OK (SASL "`+encode(challenge)+`")`)
		case c.options.Cyrus:
			c.write(Literal(encode(challenge)))
		default:
			c.write(`"` + encode(challenge) + `"`)
		}
		words := c.read()
		if len(words) != 1 {
			return HangUp
		}
		if conversation.Done() {
			return c.authorize(conversation.Username(), conversation.AuthzID(), "OK")
		}
		response = decode(words[0])
	}
}

func (c *session) authorize(user, as, success string) string {
	c.loggedIn = user == User && as == "" || user == Admin && as == User || c.options.Stalwart
	if !c.loggedIn {
		return loginFailed
	}
	return success
}

var scramServers = sync.OnceValue(func() map[string]*scram.Server {
	servers := map[string]*scram.Server{}
	for name, hash := range map[string]scram.HashGeneratorFcn{"SCRAM-SHA-1": scram.SHA1, "SCRAM-SHA-256": scram.SHA256} {
		stored := must(must(hash.NewClient(User, Password, "")).GetStoredCredentialsWithError(scram.KeyFactors{Salt: "salt", Iters: 4096}))
		servers[name] = must(hash.NewServer(func(string) (scram.StoredCredentials, error) { return stored, nil }))
	}
	return servers
})
