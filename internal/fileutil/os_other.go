//go:build !unix

package fileutil

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"
)

func open(path string) (io.ReadCloser, error) { return os.Open(path) }

// IsNotFolder reports whether an error says that a path leads through a file.
func IsNotFolder(err error) bool { return errors.Is(err, syscall.ENOTDIR) }

func checkWritable(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return Cause(err)
	}
	return file.Close()
}

// Owners and extended attributes are kept only on Unix.

func copyOwner(*os.File, fs.FileInfo) {}

func copyAttributes(*os.File, string) {}
