package protocol

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// maxMessage leaves room for the largest file with JSON's escapes.
const maxMessage = 4 * limits.FileSize

// A Stream frames the messages of a [jsonrpc2.Conn]. The library's own would end the connection
// at a malformed message, and at the end of the input drop the replies that are still due.
type Stream struct {
	in          *bufio.Reader
	params      json.RawMessage
	waiting     atomic.Bool
	onMalformed func(id any, failure *jsonrpc2.Error)

	mutex sync.Mutex
	out   io.Writer

	ended, closed chan struct{}
}

// NewStream returns a stream on the two directions of a connection. For each malformed message it
// calls onMalformed, which should pass its arguments to [Stream.Respond] when that message's turn has come.
func NewStream(in io.Reader, out io.Writer, onMalformed func(id any, failure *jsonrpc2.Error)) *Stream {
	return &Stream{
		in: bufio.NewReaderSize(in, 64<<10), out: out, onMalformed: onMalformed, ended: make(chan struct{}), closed: make(chan struct{}),
	}
}

// Idle reports whether all input so far has been handed over.
func (s *Stream) Idle() bool { return s.waiting.Load() }

// Ended is closed at the end of the input, once every message has been handed over.
func (s *Stream) Ended() <-chan struct{} { return s.ended }

// Close lets the connection end. It leaves the input and output open.
func (s *Stream) Close() error {
	close(s.closed)
	return nil
}

// ReadObject reads the next well-formed message.
func (s *Stream) ReadObject(v any) error {
	for {
		body, err := s.readBody()
		var malformed *jsonrpc2.Error
		if err == nil {
			malformed = s.decode(body, v)
		} else if !errors.As(err, &malformed) {
			close(s.ended)
			<-s.closed
			return io.EOF
		}
		if malformed == nil {
			return nil
		}
		s.onMalformed(idOf(body), malformed)
	}
}

// Params returns those of the request that was read last, or nil. The library does not get
// them: it would decode and encode them again, which takes longer than to check a whole text.
func (s *Stream) Params() json.RawMessage { return s.params }

func (s *Stream) decode(body []byte, v any) *jsonrpc2.Error {
	var members map[string]json.RawMessage
	err := json.Unmarshal(body, &members)
	if _, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
		return &jsonrpc2.Error{Code: jsonrpc2.CodeParseError, Message: "the message is not JSON: " + err.Error()}
	}
	s.params = members["params"]
	delete(members, "params")
	rest, _ := json.Marshal(members)
	reflect.ValueOf(v).Elem().SetZero() // of what a malformed message has left there
	if members == nil || members["method"] != nil && string(members["id"]) == "null" || json.Unmarshal(rest, v) != nil {
		return &jsonrpc2.Error{
			Code:    jsonrpc2.CodeInvalidRequest,
			Message: "a request is one object, whose method is a string and whose id is an integer or a string",
		}
	}
	return nil
}

// idOf returns the id of a malformed request, or nil if it has none of a right type (JSON-RPC 2.0 §5).
func idOf(body []byte) any {
	var request struct{ ID any }
	_ = json.Unmarshal(body, &request)
	switch request.ID.(type) {
	case string, float64:
		return request.ID
	}
	return nil
}

func (s *Stream) readBody() ([]byte, error) {
	length, err := s.readHeader()
	if err != nil {
		return nil, err
	}
	if length > maxMessage { // and may well be wrong, so the next header is searched for
		return nil, &jsonrpc2.Error{
			Code: jsonrpc2.CodeInvalidRequest, Message: fmt.Sprintf("the message is larger than %d MiB", maxMessage>>20),
		}
	}
	body := make([]byte, length)
	_, err = io.ReadFull(s.in, body)
	return body, err
}

// readHeader returns the Content-Length. It takes that field anywhere in a line, which finds
// the next message behind a body whose length was wrong or missing.
func (s *Stream) readHeader() (length int, err error) {
	const field = "content-length:"
	length = -1
	for sawField := false; ; {
		if !sawField && s.in.Buffered() == 0 {
			s.waiting.Store(true)
			_, _ = s.in.Peek(1) // an error comes again below
			s.waiting.Store(false)
		}
		line, err := s.readLineEnd()
		if err != nil {
			return 0, err
		}
		line = strutil.LowerASCII(strings.TrimSpace(line))
		switch at := strings.LastIndex(line, field); {
		case at >= 0:
			length, err = strconv.Atoi(strings.TrimSpace(line[at+len(field):]))
			if err != nil {
				length = -1
			}
		case line == "" && length >= 0:
			return length, nil
		case line == "" && sawField:
			return 0, &jsonrpc2.Error{Code: jsonrpc2.CodeParseError, Message: "the header has no valid Content-Length"}
		}
		sawField = sawField || line != ""
	}
}

// readLineEnd returns a line, but of a long one only the end, where the next header would be.
func (s *Stream) readLineEnd() (string, error) {
	const enough = 100
	for end := ""; ; {
		piece, err := s.in.ReadSlice('\n')
		if !errors.Is(err, bufio.ErrBufferFull) {
			return end + string(piece), err
		}
		end = string(piece[len(piece)-enough:])
	}
}

// Respond writes a response under an id that the library has no form for: null, or a negative number.
func (s *Stream) Respond(id, result any, failure *jsonrpc2.Error) error {
	if failure != nil {
		return s.WriteObject(map[string]any{"jsonrpc": "2.0", "id": id, "error": failure})
	}
	return s.WriteObject(map[string]any{"jsonrpc": "2.0", "id": id, "result": result})
}

// WriteObject writes a message in one piece.
func (s *Stream) WriteObject(message any) error {
	var frame bytes.Buffer
	if err := (jsonrpc2.VSCodeObjectCodec{}).WriteObject(&frame, message); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	_, err := s.out.Write(frame.Bytes())
	return err
}
