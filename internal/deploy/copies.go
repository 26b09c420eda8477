package deploy

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/text/escape"
)

const copiesFolder = "saved"

// SaveCopies writes scripts into a new folder under $XDG_STATE_HOME that only the user can read. It returns their paths by name, once they
// are on the disk. A script whose file name collides with another's goes into a further folder.
func SaveCopies(account string, scripts ...*Stored) (paths map[string]string, err error) {
	if len(scripts) == 0 {
		return nil, nil
	}
	folder, err := fileutil.NewStateFolder(copiesFolder, accountStem(account))
	if err != nil {
		return nil, fmt.Errorf("cannot save a copy of %q: %w; set XDG_STATE_HOME to a folder that can be written", scripts[0].Name, err)
	}
	paths = map[string]string{}
	var rest []*Stored
	for _, s := range scripts {
		path := filepath.Join(folder, FileStem(s.Name)+".sieve")
		err := fileutil.SaveCopy(path, []byte(s.Text))
		if errors.Is(err, fs.ErrExist) && len(paths) > 0 { // a file system may take "Main" for "main"
			rest = append(rest, s)
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("cannot save a copy of %q as %s: %w", s.Name, path, fileutil.Cause(err))
		}
		paths[s.Name] = path
	}
	others, err := SaveCopies(account, rest...)
	maps.Copy(paths, others)
	return paths, err
}

// IsAmongCopies reports whether a path lies where [SaveCopies] writes.
func IsAmongCopies(path string) bool {
	folder, err := fileutil.StatePath(copiesFolder)
	return err == nil && fileutil.Within(fileutil.Resolve(folder), fileutil.Resolve(path))
}

// accountStem has no colon, since CI systems refuse to keep a file with one in its path.
func accountStem(account string) string { return strings.ReplaceAll(FileStem(account), ":", "_") }

// maxStem leaves room for a suffix in the 255 bytes of a file's name.
const maxStem = 240

// FileStem turns a script's name into a safe file name, to which the caller adds a suffix. Slashes, control characters and invalid UTF-8
// become %XX, and an overlong name is truncated and ends in a hash.
func FileStem(name string) string {
	var stem strings.Builder
	for rest := name; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if r == '/' || escape.IsControl(r) || r == utf8.RuneError && size == 1 {
			for _, b := range []byte(rest[:size]) {
				fmt.Fprintf(&stem, "%%%02X", b)
			}
		} else {
			stem.WriteRune(r)
		}
		rest = rest[size:]
	}
	if stem.Len() <= maxStem {
		return stem.String()
	}
	hash := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%s-%x", strings.ToValidUTF8(stem.String()[:maxStem-17], ""), hash[:8])
}
