package output

import (
	"io/fs"
	"syscall"
)

// A fileID is the same for every name of a file: links, and standard input too.
type fileID struct{ device, inode uint64 }

func idOf(info fs.FileInfo) fileID {
	stat := info.Sys().(*syscall.Stat_t)
	return fileID{uint64(stat.Dev), stat.Ino} //nolint:unconvert // Dev is narrower on macOS
}

// IsStdout reports whether a path names standard output, as "" and /dev/stdout do.
// Replacing that by its name would lose what the shell's >> is meant to keep.
func IsStdout(path string) bool {
	switch path {
	case "", "-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1":
		return true
	}
	return false
}
