package managesieve

// The library here is mellium.im/sasl, because xdg-go/scram builds its Unicode tables at the start of
// every command. It leaves SASLprep and the check of the server's first message to its caller.

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"mellium.im/sasl"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

const plain = "PLAIN"

// Mechanisms returns the SASL mechanisms that a client has, the best first.
func Mechanisms() []string { return []string{"SCRAM-SHA-256", "SCRAM-SHA-1", plain} }

// An exchange is the client's side of one login.
type exchange struct {
	client *sasl.Negotiator
	// isDone says that the server has proved all that it must.
	isDone bool
}

func newExchange(name, user, password, authorizeAs string) *exchange {
	mechanism := sasl.Plain
	if name != plain {
		mechanism = sasl.ScramSha256
		if name == sasl.ScramSha1.Name {
			mechanism = sasl.ScramSha1
		}
		// RFC 5802 §5.1. The library escapes only the user's name.
		user, password, authorizeAs = prepare(user), prepare(password),
			strings.NewReplacer("=", "=3D", ",", "=2C").Replace(prepare(authorizeAs))
	}
	return &exchange{client: sasl.NewClient(mechanism, sasl.Credentials(func() (_, _, _ []byte) {
		return []byte(user), []byte(password), []byte(authorizeAs)
	}))}
}

// respond returns the client's first message if challenge is "", and then the answer to each challenge. An error ends the exchange.
func (e *exchange) respond(challenge string) (string, error) {
	if e.isDone {
		return "", errors.New("the server sent a challenge too many")
	}
	switch e.client.State() & sasl.StepMask {
	case sasl.AuthTextSent:
		if err := checkServerFirst(challenge); err != nil {
			return "", err
		}
	case sasl.ResponseSent: // RFC 5802 §7: an error or the signature, and then any extensions
		challenge, _, _ = strings.Cut(challenge, ",")
		if cause, isError := strings.CutPrefix(challenge, "e="); isError {
			return "", fmt.Errorf("the server says %s; check the user name and the password", cause)
		}
	}
	more, response, err := e.client.Step([]byte(challenge))
	if errors.Is(err, sasl.ErrAuthn) {
		err = errNoProof
	}
	e.isDone = err == nil && !more
	return string(response), err
}

var errNoProof = errors.New("the server did not prove that it knows the password")

// serverFirst matches the server's first message (RFC 5802 §7). It rejects an extension named "i", which could pass for a second count.
var serverFirst = strutil.LazyRegexp(`^r=[^,]+,s=[^,]+,i=(\d+)(?:,[^,i]=[^,]+)*$`)

// minIterations is the least that a server should ask for (RFC 5802 §5.1).
const minIterations = 4096

// checkServerFirst keeps a server from making the client busy for hours, which no timeout would
// end: by a high count, or by an empty last field, on which the library would loop.
func checkServerFirst(challenge string) error {
	match := serverFirst().FindStringSubmatch(challenge)
	if match == nil {
		return errors.New("the server's challenge is not SCRAM")
	}
	if count, _ := strconv.Atoi(match[1]); count < minIterations || count > limits.SCRAMIterations {
		return fmt.Errorf("the server asks for %d rounds of hashing, and only %d to %d are allowed; --sasl PLAIN needs none",
			count, minIterations, limits.SCRAMIterations)
	}
	return nil
}

// prepare maps and normalizes as SASLprep does (RFC 4013 §2). What that prohibits is left for the server to refuse.
func prepare(text string) string {
	return norm.NFKC.String(strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("\u00ad\u034f\u1806\u180b\u180c\u180d\u200b\u200c\u200d\u2060\ufeff", r), r >= 0xfe00 && r <= 0xfe0f:
			return -1 // RFC 3454, table B.1
		case unicode.Is(unicode.Zs, r):
			return ' '
		}
		return r
	}, text))
}
