// Package lsptest is the editor's side of the protocol, for tests and benchmarks.
// It reads strictly, so that any other output of the server is an error.
package lsptest

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/sievexml/sievexml/internal/lsp/protocol"
)

// timeout ends the wait for a message that does not come.
const timeout = time.Minute

// An Object is one of JSON.
type Object = map[string]any

// A Message is one that the server has sent.
type Message struct {
	ID     json.RawMessage
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  *jsonrpc2.Error
}

// A Client is not safe for concurrent use.
type Client struct {
	out      io.Writer
	incoming chan Message
	readErr  error // set before incoming is closed
	lastID   int
	// Backlog holds the messages that have come and were not waited for.
	Backlog []Message
}

// NewClient returns a client on the server's output and input.
func NewClient(in io.Reader, out io.Writer) *Client {
	c := &Client{out: out, incoming: make(chan Message, 1024)}
	go func() {
		defer close(c.incoming)
		for r := bufio.NewReader(in); c.readErr == nil; {
			var m Message
			m, c.readErr = read(r)
			if c.readErr == nil {
				c.incoming <- m
			}
		}
	}()
	return c
}

func read(r *bufio.Reader) (m Message, err error) {
	var length int
	if _, err := fmt.Fscanf(r, "Content-Length: %d\r\n\r\n", &length); err != nil {
		return m, fmt.Errorf("no header: %w", err)
	}
	body := make([]byte, length)
	if _, err := io.ReadFull(r, body); err != nil {
		return m, err
	}
	err = json.Unmarshal(body, &m)
	return m, err
}

// Frame puts a header in front of a message.
func Frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

// Notification returns a framed one. It panics if the params have no JSON.
func Notification(method string, params any) string {
	return encode(Object{"jsonrpc": "2.0", "method": method, "params": params})
}

func encode(message Object) string {
	body, err := json.Marshal(message)
	if err != nil {
		panic(err)
	}
	return Frame(string(body))
}

// DidOpen returns the notification that opens a document as version 1.
func DidOpen(uri, language, text string) string {
	return Notification("textDocument/didOpen", Object{
		"textDocument": Object{"uri": uri, "languageId": language, "version": 1, "text": text},
	})
}

// DidChange returns the notification of some changes.
func DidChange(uri string, version int, changes ...protocol.ContentChange) string {
	return Notification("textDocument/didChange", Object{"textDocument": Object{"uri": uri, "version": version}, "contentChanges": changes})
}

// Send writes bytes as they are.
func (c *Client) Send(data string) error {
	_, err := io.WriteString(c.out, data)
	return err
}

// Await returns the first message that matches.
func (c *Client) Await(matches func(Message) bool) (Message, error) {
	if at := slices.IndexFunc(c.Backlog, matches); at >= 0 {
		m := c.Backlog[at]
		c.Backlog = slices.Delete(c.Backlog, at, at+1)
		return m, nil
	}
	for limit := time.After(timeout); ; {
		select {
		case m, open := <-c.incoming:
			if !open {
				return m, c.readErr
			} else if matches(m) {
				return m, nil
			}
			c.Backlog = append(c.Backlog, m)
		case <-limit:
			return Message{}, errors.New("the server has not sent the message that was waited for")
		}
	}
}

// Call sends a request and decodes its result. The server's error is a [*jsonrpc2.Error].
func (c *Client) Call(method string, params, result any) error {
	c.lastID++
	if err := c.Send(encode(Object{"jsonrpc": "2.0", "id": c.lastID, "method": method, "params": params})); err != nil {
		return err
	}
	m, err := c.Await(func(m Message) bool { return m.Method == "" && string(m.ID) == fmt.Sprint(c.lastID) })
	switch {
	case err != nil:
		return err
	case m.Error != nil:
		return m.Error
	case result == nil:
		return nil
	}
	return json.Unmarshal(m.Result, result)
}

// Diagnostics returns the next that are published for a URI.
func (c *Client) Diagnostics(uri string) (params protocol.PublishDiagnosticsParams, err error) {
	_, err = c.Await(func(m Message) bool {
		params = protocol.PublishDiagnosticsParams{}
		return m.Method == "textDocument/publishDiagnostics" && json.Unmarshal(m.Params, &params) == nil && params.URI == uri
	})
	return params, err
}
