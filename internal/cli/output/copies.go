package output

// This file keeps a copy of each filter that a result takes the place of. It may hold edits that exist nowhere else.

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/sievexml/sievexml/internal/fileutil"
)

// saveCopy returns the path of the copy, or "" if the file is no filter or would lose nothing.
func (w *Writer) saveCopy(path string, data []byte) (string, error) {
	old, err := fileutil.Input{Path: path}.Head(sampleSize)
	if err != nil || len(old) < sampleSize && IsBlank(old) { // only --force gets here with one that cannot be read
		return "", nil
	}
	if kind := kindOf(path, old); kind != Script && kind != XMLSieve {
		return "", nil
	}
	if len(old) == sampleSize {
		old, err = os.ReadFile(path)
	}
	if err != nil || bytes.Equal(old, data) {
		return "", err
	}
	if folder := w.copyFolder(); folder != "" {
		if saved, err := saveUnderFreeName(filepath.Join(folder, filepath.Base(path)), old); err == nil {
			return saved, nil
		}
	}
	// A container often has no home folder to write to. The file's own can be, or it could not be replaced.
	saved, err := saveUnderFreeName(path, old)
	if err != nil {
		return "", fmt.Errorf("no copy can be kept of the filter that it holds: %w", fileutil.Cause(err))
	}
	return saved, nil
}

// copyFolder returns the folder for this command's copies, or "" if none can be made.
func (w *Writer) copyFolder() string {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.copies == "" {
		if folder, err := fileutil.NewStateFolder("replaced"); err == nil {
			w.copies = folder
		}
	}
	return w.copies
}

// saveUnderFreeName writes to a path, or if that is taken to PATH.~1~ and so on, as "cp --backup=numbered" does.
func saveUnderFreeName(path string, data []byte) (string, error) {
	for name, count := path, 1; ; count++ {
		if err := fileutil.SaveCopy(name, data); !errors.Is(err, fs.ErrExist) {
			return name, err
		}
		name = fmt.Sprintf("%s.~%d~", path, count)
	}
}
