package fileutil

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// writing is held for reading by each write in progress.
var writing sync.RWMutex

// StopWriting waits for the writes in progress, and holds back all later ones.
// A process that then exits leaves no temporary file behind.
func StopWriting() { writing.Lock() }

// Replace writes a file so that it is, at every moment, whole: the old or the new.
// It keeps who may read the file, and writes through a symbolic link.
func Replace(path string, data []byte) error {
	return ReplaceIf(path, data, func() error { return nil })
}

// ReplaceIf is [Replace] with a last check, whose error keeps the old file. It comes right before
// the rename, since writing and flushing the new content takes long enough for an editor to save.
func ReplaceIf(path string, data []byte, check func() error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !old.Mode().IsRegular(): // such as /dev/stdout
		return os.WriteFile(path, data, 0o666)
	default:
		// A rename would succeed on a read-only file, against its owner's wish.
		if err := checkWritable(path); err != nil {
			return err
		}
	}
	path = linkTarget(path)

	writing.RLock()
	defer writing.RUnlock()
	name := filepath.Join(filepath.Dir(path), fmt.Sprintf(".sievexml-%016x.tmp", rand.Uint64()))
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	temporary, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	err = writeTemporary(temporary, data, path, old)
	if closed := temporary.Close(); err == nil {
		err = closed
	}
	if err == nil {
		err = check()
	}
	if err == nil {
		err = os.Rename(name, path)
	}
	if err != nil {
		_ = os.Remove(name) // the first error is the one to tell
	}
	return err
}

// linkTarget follows links, also to a file that does not exist yet.
func linkTarget(path string) string {
	for range 40 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Join(Resolve(filepath.Dir(path)), target)
		}
		path = target
	}
	return path
}

func writeTemporary(file *os.File, data []byte, path string, old fs.FileInfo) error {
	if _, err := file.Write(data); err != nil || old == nil {
		return err
	}
	copyOwner(file, old)
	copyAttributes(file, path)
	if err := file.Chmod(old.Mode()); err != nil {
		return err
	}
	// The old content is about to go, so the new must survive a power cut.
	return file.Sync()
}
