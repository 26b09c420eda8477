//go:build unix

package fileutil

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

func open(path string) (io.ReadCloser, error) {
	// os.Open would offer the file to the poller, at five more system calls.
	for {
		descriptor, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if err == nil {
			return os.NewFile(uintptr(descriptor), path), nil
		} else if !errors.Is(err, syscall.EINTR) {
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}

func checkWritable(path string) error { return syscall.Access(path, unix.W_OK) }

func copyOwner(to *os.File, old fs.FileInfo) {
	// Only root may give a file away, but a member of its group may keep that.
	if owner, ok := old.Sys().(*syscall.Stat_t); ok && to.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		_ = to.Chown(-1, int(owner.Gid))
	}
}

// copyAttributes carries over those extended attributes that the user may set. On
// Linux they hold the access list and the security label that a mail server may need.
func copyAttributes(to *os.File, from string) {
	size, err := unix.Listxattr(from, nil)
	if err != nil || size == 0 {
		return
	}
	names, value := make([]byte, size), make([]byte, 64<<10) // Linux allows no larger value
	size, err = unix.Listxattr(from, names)
	if err != nil {
		return
	}
	for name := range strings.SplitSeq(strings.TrimSuffix(string(names[:size]), "\x00"), "\x00") {
		if length, err := unix.Getxattr(from, name, value); err == nil {
			_ = unix.Fsetxattr(int(to.Fd()), name, value[:length], 0)
		}
	}
}
