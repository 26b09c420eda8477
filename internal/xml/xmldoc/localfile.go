package xmldoc

// This file reads the files that a user's stylesheet or schema refers to.
// They must be plain files in the folders that the caller allows.

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"github.com/sievexml/sievexml/internal/fileutil"
)

// FileURL returns the URL against which the references in a file resolve.
func FileURL(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return (&url.URL{Scheme: "file", Path: path}).String()
}

// IsLocalURL reports whether a URL names a file on this machine.
func IsLocalURL(u *url.URL) bool {
	return (u.Scheme == "file" || u.Scheme == "") && (u.Host == "" || u.Host == "localhost")
}

// DisplayName returns a path for messages: from the current folder, if it lies there.
func DisplayName(path string) string {
	if here, err := os.Getwd(); err == nil && fileutil.Within(here, path) {
		path, _ = filepath.Rel(here, path)
	}
	return path
}

// ReadLocal returns the bytes of a plain file in or below one of the folders, whose links
// must be resolved. For a file anywhere else, the error gives outsideReason.
func ReadLocal(path string, folders []string, outsideReason string) ([]byte, error) {
	data, err := readWithin(path, folders, outsideReason)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", DisplayName(path), err)
	}
	return data, nil
}

func readWithin(path string, folders []string, outsideReason string) ([]byte, error) {
	// The folder is resolved on its own first, for a file that does not exist.
	resolved := fileutil.Resolve(filepath.Join(fileutil.Resolve(filepath.Dir(path)), filepath.Base(path)))
	if !slices.ContainsFunc(folders, func(folder string) bool { return fileutil.Within(folder, resolved) }) {
		return nil, errors.New(outsideReason)
	}
	if info, err := os.Stat(resolved); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file")
	}
	data, err := fileutil.Read(resolved)
	if err != nil {
		return nil, fileutil.Cause(err)
	}
	return data, nil
}
