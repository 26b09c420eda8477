// Package output decides whether a file may be replaced, and then replaces it.
// Every command writes its files through a [Writer].
package output

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/project/config"
)

// ErrEmpty is the cause of a refusal to put nothing over something.
var ErrEmpty = errors.New("the result is empty")

var (
	errInput    = errors.New("it is one of the inputs")
	errChanged  = errors.New("it has changed since it was read; run the command again")
	errSettings = errors.New("it holds your settings; name another file")
)

// sampleSize is how much of an old file is read to tell its kind.
const sampleSize = 1 << 20

// A Writer writes the files of one command. The zero value is ready to use, and
// it is safe for concurrent use.
type Writer struct {
	// Force allows a file of another kind to be replaced, and a file to be emptied.
	// It never allows an input or settings to be replaced.
	Force bool
	// EmptyHint, unless "", names the likely cause of an empty result.
	EmptyHint string
	// Copied, unless nil, is told where a filter was saved that has been replaced.
	Copied func(path, copy string)

	mutex   sync.Mutex
	inputs  []string
	byID    map[fileID]bool   // of the inputs, once an output turns out to exist
	sources map[string]string // what each output was made from, by its real path
	copies  string            // the folder of the copies, once there is one
}

// Protect names files that the command reads, which [Writer.Write] then refuses to replace.
func (w *Writer) Protect(paths ...string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.inputs = append(w.inputs, paths...)
}

// Write writes a result, which was made from source, to a file of its own. It keeps a copy of a filter that it replaces.
func (w *Writer) Write(path, source string, kind Kind, data []byte) error {
	real := filepath.Join(fileutil.Resolve(filepath.Dir(path)), filepath.Base(path))
	old, err := os.Stat(path)
	if err == nil {
		real = fileutil.Resolve(path)
	}
	if err == nil && !old.Mode().IsRegular() { // a device or a pipe holds nothing that could be lost
		return fileutil.Replace(path, data)
	}
	if old != nil && (filepath.Base(path) == config.FileName || filepath.Base(real) == config.FileName) {
		return errSettings
	}
	err = w.reservePath(real, source, old)
	if err == nil && old != nil && !w.Force {
		err = w.checkReplace(path, kind, data)
	}
	copied := ""
	if err == nil && old != nil {
		copied, err = w.saveCopy(path, data)
	}
	if err == nil {
		err = fileutil.ReplaceIf(path, data, func() error { return checkUntouched(path, old) })
	}
	if copied != "" && err != nil {
		_ = os.Remove(copied) // the file itself is still there
	} else if copied != "" && w.Copied != nil {
		w.Copied(path, copied)
	}
	return err
}

// checkUntouched fails if a file has been saved, or has come into being, since it was looked at.
func checkUntouched(path string, old fs.FileInfo) error {
	now, err := os.Stat(path)
	if err != nil || old != nil && os.SameFile(old, now) && now.Size() == old.Size() && now.ModTime().Equal(old.ModTime()) {
		return nil
	}
	return errors.New("something else has saved it just now; look at it, and run the command again")
}

// reservePath reserves a path for one result. Old is nil if there is no such file.
func (w *Writer) reservePath(real, source string, old fs.FileInfo) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.sources == nil {
		w.sources, w.byID = map[string]string{}, map[fileID]bool{}
	}
	if other, taken := w.sources[real]; taken {
		return fmt.Errorf("both %s and %s would go there", other, source)
	}
	if old != nil {
		for _, path := range w.inputs {
			if info, err := (fileutil.Input{Path: path}).Stat(); err == nil {
				w.byID[idOf(info)] = true
			}
		}
		w.inputs = nil
		if w.byID[idOf(old)] {
			return errInput
		}
	}
	w.sources[real] = source
	return nil
}

func (w *Writer) checkReplace(path string, kind Kind, data []byte) error {
	old, err := fileutil.Input{Path: path}.Head(sampleSize)
	if err != nil {
		return fmt.Errorf("cannot tell what it holds (%w); --force replaces it", fileutil.Cause(err))
	}
	switch {
	case len(old) < sampleSize && IsBlank(old):
		return nil
	case IsBlank(data): // which is of no kind
		return w.emptyError(", and the file is not")
	}
	// A stylesheet's text may pass for any kind, and then so did its last.
	if oldKind := kindOf(path, old); oldKind != kind && oldKind != kindOf(path, data[:min(len(data), sampleSize)]) {
		return fmt.Errorf("it holds %s, and the result is %s; name another file, or replace it with --force", oldKind, kind)
	}
	return w.checkNotEmptied(kind, old, data)
}

func (w *Writer) checkNotEmptied(kind Kind, old, data []byte) error {
	isFilter := kind == Script || kind == XMLSieve
	switch {
	case isFilter && hasNoRules(data) && !hasNoRules(old):
		return w.emptyError(": it has no rules, and the file has some")
	case IsBlank(data) && !IsBlank(old):
		return w.emptyError(", and the file is not")
	}
	return nil
}

// emptyError names the likely cause first, since --force is seldom what the user needs.
func (w *Writer) emptyError(detail string) error {
	if w.EmptyHint == "" {
		return fmt.Errorf("%w%s; --force replaces it", ErrEmpty, detail)
	}
	return fmt.Errorf("%w%s. %s. If it is meant to be empty, --force replaces it", ErrEmpty, detail, w.EmptyHint)
}

// CheckRewrite returns why a filter's new content may not take the place of its old, or nil.
func (w *Writer) CheckRewrite(old, data []byte) error {
	if w.Force {
		return nil
	}
	return w.checkNotEmptied(Script, old, data)
}

// Rewrite changes an input in place. Old is what was read from it.
func Rewrite(path string, old, data []byte) error {
	if path == fileutil.Stdin {
		return errors.New("it is not a file")
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a file")
	}
	return fileutil.ReplaceIf(path, data, func() error {
		before, _ := os.Stat(path) // reading it gives the error
		current, err := fileutil.Read(path)
		if err == nil && (!bytes.Equal(current, old) || checkUntouched(path, before) != nil) {
			return errChanged
		}
		return err
	})
}
