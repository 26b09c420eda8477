//go:build !unix

package fileutil

import (
	"io"
	"io/fs"
	"os"
)

func open(path string) (io.ReadCloser, error) { return os.Open(path) }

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
