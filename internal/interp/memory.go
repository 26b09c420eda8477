package interp

import (
	"crypto/sha256"
	"math"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
)

// A Memory is what a server keeps between messages: the identifiers that the duplicate test
// has seen, and whom vacation has answered. The zero value is empty; it is not safe for concurrent use.
type Memory struct{ expiries map[idHash]int64 } // in Unix time

// A memo is one entry of a [Memory].
type memo struct {
	id     idHash
	expiry int64
}

// forever is the period, in seconds, of a memo whose script names none and whose server chooses.
const forever = math.MaxInt64 / 2

// An idHash is a hash, so that it does not keep a message's text alive.
type idHash [16]byte

func hashID(parts ...string) idHash {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return idHash(sum[:])
}

func (m *Memory) add(memos []memo) {
	for _, one := range memos {
		if m != nil {
			put(&m.expiries, one.id, one.expiry)
		}
	}
}

// seenBefore reports whether an earlier message left an unexpired memo for parts. If not, or if renew is set, it records a memo that lasts
// for the given seconds.
func (m *Machine) seenBefore(seconds uint64, renew bool, parts ...string) (seen bool) {
	id, now := hashID(parts...), m.settings.Time.Unix()
	if m.options.Memory != nil {
		expiry, known := m.options.Memory.expiries[id]
		seen = known && now < expiry
	}
	if !seen || renew {
		m.seen = append(m.seen, memo{id, now + int64(min(seconds, forever))})
	}
	return seen
}

// duplicate runs the duplicate test (RFC 7352 §3).
func (m *Machine) duplicate(n *sema.Node) bool {
	id := m.text(n.TagValue("uniqueid"))
	if n.Tag("uniqueid") == nil {
		name := "message-id"
		if given := n.TagValue("header"); given != nil {
			name = m.text(given)
		}
		f := m.header.First(name)
		if f == nil {
			m.traceDetail("there is no " + name)
			return false
		}
		id = f.Text()
	}
	m.traceDetail("the identifier is " + quoteAll(abbreviate([]string{id})))
	seconds := uint64(forever)
	if given := n.TagValue("seconds"); given != nil {
		seconds = given.Number()
	}
	return seconds > 0 && m.spend(len(id)) &&
		(m.seenBefore(seconds, n.Tag("last") != nil, "duplicate", m.text(n.TagValue("handle")), id) || slices.Contains(m.settings.Seen, id))
}
