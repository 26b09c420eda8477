// Package mailstore reads messages from where people keep them: .eml and .emlx files,
// standard input, mbox files, Maildirs and folders of these, compressed or not. It
// holds one message in memory at a time.
package mailstore

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"iter"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/limits"
)

// ErrTooLarge is the cause of the error for a message beyond [limits.FileSize].
var ErrTooLarge = LimitError(fmt.Sprintf("the message is larger than %d MiB", limits.FileSize>>20))

// A LimitError says which limit a message or its file is beyond.
type LimitError string

func (e LimitError) Error() string { return string(e) }

// A SkippedError says why an archive in a folder is not read. It may hold no mail at all.
type SkippedError struct{ error }

// A Message is one message as it was stored, less compression, an mbox's "From " line
// and quoting, what an .emlx adds, and a text editor's byte-order mark or UTF-16.
type Message struct {
	// Name is what reports call it: the file, and "#3" after that for the third of an mbox.
	Name string
	Data []byte
	// Sender is the envelope's sender, if a "From " line gave one.
	Sender string
	// File is where the message lies, and Line the line of that file on which Data starts.
	File fileutil.Input
	Line int
	// Number counts from 1 in an mbox of several messages, and is otherwise 0.
	Number int
	// Offset is about how many bytes of the file had been read at the message's end.
	Offset int64
	// Deleted says that a mail program has marked the message as deleted, but not yet removed it. A message whose own file the user has
	// named never counts as deleted.
	Deleted bool
	// Partial says that Apple Mail keeps the message's attachments elsewhere.
	Partial bool

	inMbox   bool
	fromLine string
}

// Messages yields the messages in files, in order. A file that is no mbox counts as one
// message, whatever it holds, and an empty mbox has none. With an error, which names
// the file, it yields a message without data, and goes on.
func Messages(inputs []fileutil.Input) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		lines := bufio.NewReaderSize(nil, 64<<10)
		for _, in := range inputs {
			more := readFile(in, lines, func(m Message, err error) bool {
				if err != nil {
					m.Data, err = nil, fmt.Errorf("cannot read %s: %w", m.Name, fileutil.Cause(err))
				}
				return yield(m, err)
			})
			if !more {
				return
			}
		}
	}
}

func readFile(in fileutil.Input, buffer *bufio.Reader, yield func(Message, error) bool) bool {
	m := Message{Name: in.Name(), File: in, Line: 1}
	file, err := in.Open()
	if err != nil {
		return yield(m, err)
	}
	defer func() { _ = file.Close() }()
	stored := &countingReader{Reader: file}
	buffer.Reset(stored)
	lines, compressed, err := decodeFile(buffer, stored)
	if err != nil {
		if in.Walked && !isNamedAsMail(in.Path) && !hasThunderbirdIndex(in.Path) {
			err = SkippedError{err}
		}
		return yield(m, err)
	}
	size := in.Size()
	m.Line += skipToFromLine(lines)
	if IsFromLine(peek(lines)) {
		if !isSingleMessage(in.Path) {
			return splitMbox(m, lines, compressed || size == 0, func(m Message, err error) bool {
				m.Offset = stored.count
				return yield(m, err)
			})
		}
		line, _ := lines.ReadSlice('\n')
		m.Sender, m.fromLine, m.Line = fromLineSender(line), string(line), m.Line+1
	}
	var data bytes.Buffer
	data.Grow(int(min(size, limits.FileSize+1)) + bytes.MinRead)
	_, err = data.ReadFrom(io.LimitReader(lines, limits.FileSize+1))
	m.Data, m.Offset = data.Bytes(), stored.count
	switch {
	case len(m.Data) > limits.FileSize:
		err = ErrTooLarge
	case err != nil:
	case len(bytes.TrimSpace(m.Data)) == 0 && mayBeEmpty(in.Path):
		return true
	case IsEmlx(m.Data):
		m, err = unwrapEmlx(m)
	}
	m.Deleted = in.Walked && (m.Deleted || isTrashed(in.Path, m.Data))
	return yield(m, err)
}

// decodeFile returns the text of a stored file, which is read through stored.
func decodeFile(buffer *bufio.Reader, stored *countingReader) (lines *bufio.Reader, compressed bool, err error) {
	lines, err = unpack(buffer, stored)
	if err != nil {
		return nil, false, err
	}
	return withLineFeeds(asUTF8(lines)), lines != buffer, nil
}

type countingReader struct {
	io.Reader
	count int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count += int64(n)
	return n, err
}
