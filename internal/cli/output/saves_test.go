package output

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// saveDuring saves a file once a write has made its temporary one, and reports whether that was in time.
func saveDuring(t *testing.T, path string, write func() error) (inTime bool, err error) {
	done := make(chan error, 1)
	go func() { done <- write() }()
	for len(done) == 0 {
		temporary, _ := filepath.Glob(filepath.Join(filepath.Dir(path), ".sievexml-*.tmp"))
		if temporary == nil {
			time.Sleep(100 * time.Microsecond) // a busy loop would starve the write on a loaded machine
			continue
		}
		if err := os.WriteFile(path, []byte("# saved\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		info, err := os.Stat(temporary[0]) // the last check comes after all of it is written
		return err == nil && info.Size() < int64(len(large)), <-done
	}
	return false, <-done
}

var large = []byte(strings.Repeat("keep;\n", 4<<20))

func TestSaveDuringAWriteIsKept(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	const old = "stop;\n"
	for _, c := range []struct {
		name   string
		exists bool
		write  func(path string) error
	}{
		{"in place", true, func(path string) error { return Rewrite(path, []byte(old), large) }},
		{"over a file", true, func(path string) error { return new(Writer).Write(path, "", Script, large) }},
		{"to a new file", false, func(path string) error { return new(Writer).Write(path, "", Script, large) }},
	} {
		inTime := false
		for try := 0; try < 200 && !inTime; try++ {
			folder := t.TempDir()
			path := filepath.Join(folder, "a.sieve")
			if c.exists {
				if err := os.WriteFile(path, []byte(old), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			var err error
			inTime, err = saveDuring(t, path, func() error { return c.write(path) })
			now, _ := os.ReadFile(path)
			if left, _ := os.ReadDir(folder); inTime && (err == nil || string(now) != "# saved\n" || len(left) != 1) {
				t.Errorf("%s: the file has %.20q among %d, and the error is %v", c.name, now, len(left), err)
			}
			_ = os.RemoveAll(folder)
		}
		if !inTime {
			t.Skipf("%s: no save came in time on this machine", c.name)
		}
	}
}
