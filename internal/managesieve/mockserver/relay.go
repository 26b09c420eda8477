package mockserver

import (
	"net"
	"sync"
)

// A Cut says where a relay ends its first connection.
type Cut struct {
	// Replies places the cut in the server's output instead of the client's.
	Replies bool
	// Turn is the number of that side's turns to let through whole, and Bytes the number of bytes to let through of the next.
	Turn, Bytes int
	// StayDown refuses all later connections.
	StayDown bool
}

// A Relay passes bytes between clients and a server, and cuts the first connection.
type Relay struct {
	*listener
	target string
	cut    Cut

	mutex       sync.Mutex
	connections int
	turns       map[bool]int // by side: how many have begun
	speaker     bool
	passed      int // bytes, in this turn
	isCut       bool
}

// StartRelay returns a relay to HOST:PORT.
func StartRelay(target string, cut Cut) *Relay {
	r := &Relay{target: target, cut: cut, turns: map[bool]int{}}
	r.listener = listen(r.serve)
	return r
}

// HasCut reports whether the first connection came as far as the cut.
func (r *Relay) HasCut() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.isCut
}

func (r *Relay) serve(client net.Conn) {
	r.mutex.Lock()
	r.connections++
	first := r.connections == 1
	r.mutex.Unlock()
	if !first && r.cut.StayDown {
		return
	}
	server, err := net.Dial("tcp", r.target)
	if err != nil {
		return
	}
	var sides sync.WaitGroup
	sides.Go(func() { r.pass(client, server, false, first) })
	r.pass(server, client, true, first)
	sides.Wait()
}

func (r *Relay) pass(from, to net.Conn, replies, first bool) {
	defer func() { _, _ = from.Close(), to.Close() }()
	buffer := make([]byte, 64<<10)
	for {
		size, err := from.Read(buffer)
		allowed := size
		if first && size > 0 {
			allowed = r.allow(replies, size)
		}
		_, writeErr := to.Write(buffer[:allowed])
		if err != nil || writeErr != nil || allowed < size {
			return
		}
	}
}

// allow returns how many of the next bytes from a side get through.
func (r *Relay) allow(replies bool, size int) int {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.speaker != replies || r.turns[replies] == 0 {
		r.speaker, r.passed = replies, 0
		r.turns[replies]++
	}
	if replies == r.cut.Replies && r.turns[replies] == r.cut.Turn+1 && r.passed+size > r.cut.Bytes {
		size, r.isCut = r.cut.Bytes-r.passed, true
	}
	r.passed += size
	return size
}
