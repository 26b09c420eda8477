package fileutil

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/sievexml/sievexml/internal/limits"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// An Input is one file to work on, or the reason why a path gave none.
type Input struct {
	Path string
	// Rel is the path below the folder that was walked, or else the file's own name.
	Rel string
	// Walked says that the file was found in a folder, and not named by the user.
	Walked bool
	Err    error
}

// Name returns the input's name in findings.
func (in Input) Name() string {
	if in.Path == Stdin {
		return "<stdin>"
	}
	return in.Path
}

// Open opens the input for reading.
func (in Input) Open() (io.ReadCloser, error) {
	switch {
	case in.Err != nil:
		return nil, in.Err
	case in.Path == Stdin:
		return io.NopCloser(os.Stdin), nil
	}
	return open(in.Path)
}

// Stat describes the file, which for standard input is what the shell has put there.
func (in Input) Stat() (fs.FileInfo, error) {
	if in.Path == Stdin {
		return os.Stdin.Stat()
	}
	return os.Stat(in.Path)
}

// Size returns the input's size, or 0 if that is not known.
func (in Input) Size() int64 {
	info, err := in.Stat()
	if err != nil {
		return 0
	}
	return info.Size()
}

// Read returns the input's bytes. It stops just past the limit on a file's
// size, which the decoder then reports.
func (in Input) Read() ([]byte, error) { return in.Head(limits.FileSize + 1) }

// Head returns at most size bytes from the start of the input.
func (in Input) Head(size int) ([]byte, error) {
	file, err := in.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	const small = 4 << 10
	room := small
	if file, ok := file.(*os.File); ok && size > small {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			room = int(min(info.Size(), int64(size))) + 1 // the last read finds the end
		}
	}
	data := make([]byte, 0, min(room, size))
	for len(data) < size {
		if len(data) == cap(data) {
			// Few steps and none past size, so that an endless stream leaves little garbage.
			data = append(make([]byte, 0, min(size, small+12*len(data))), data...)
		}
		n, err := file.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return data, err
		}
	}
	return data, nil
}

// Read returns the bytes of a file, like [Input.Read].
func Read(path string) ([]byte, error) { return Input{Path: path}.Read() }
