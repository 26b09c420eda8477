package fileutil

// This file stores state that must outlast a command, under $XDG_STATE_HOME.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// StatePath returns a path below our folder in $XDG_STATE_HOME.
func StatePath(names ...string) (string, error) {
	state := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(state) { // the XDG Base Directory Specification has a relative path ignored
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		state = filepath.Join(home, ".local", "state")
	}
	return filepath.Join(state, "sievexml", filepath.Join(names...)), nil
}

// NewStateFolder makes a folder below a [StatePath] that is named by the time, and that only the user can read.
func NewStateFolder(names ...string) (string, error) {
	parent, err := StatePath(names...)
	if err == nil {
		err = os.MkdirAll(parent, 0o700)
	}
	if err != nil {
		return "", err
	}
	now := time.Now().UTC().Format("20060102T150405Z")
	for count := 1; ; count++ {
		folder := filepath.Join(parent, now)
		if count > 1 {
			folder += fmt.Sprint("-", count)
		}
		if err := os.Mkdir(folder, 0o700); !errors.Is(err, fs.ErrExist) {
			return folder, err
		}
	}
}

// SaveCopy writes a new file that only the user can read, and waits until it is on the disk.
// If there is a file of that name, the error is [fs.ErrExist].
func SaveCopy(path string, data []byte) error {
	writing.RLock()
	defer writing.RUnlock()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if closed := file.Close(); err == nil {
		err = closed
	}
	if err != nil {
		_ = os.Remove(path) // half a copy would pass for a whole one
		return err
	}
	flushFolder(filepath.Dir(path))
	flushFolder(filepath.Dir(filepath.Dir(path))) // the folder is as new as the file
	return nil
}

// flushFolder does what it can, since not every file system can flush a folder.
func flushFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}
