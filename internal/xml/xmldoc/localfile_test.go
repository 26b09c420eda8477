package xmldoc

import (
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"testing"
)

func TestReadStaysInItsFolders(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(top)
	if err := errors.Join(
		os.MkdirAll("in/sub", 0o700), os.Mkdir("inner", 0o700),
		os.WriteFile("in/sub/a", []byte("content"), 0o600), os.WriteFile("inner/b", nil, 0o600),
		os.Symlink("../inner/b", "in/link"), os.Symlink("../inner", "in/linked"),
	); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"in/sub/a":          "content",
		"inner/b":           "cannot read inner/b: outside",
		"in/link":           "cannot read in/link: outside",
		"in/linked/missing": "cannot read in/linked/missing: outside",
		"in/sub":            "cannot read in/sub: it is not a plain file",
		"in/missing":        "cannot read in/missing: no such file or directory",
	} {
		data, err := ReadLocal(filepath.Join(top, path), []string{filepath.Join(top, "in")}, "outside")
		got := string(data)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestURLLeadsBackToThePath(t *testing.T) {
	const path = "/a b/100%#?.xsl"
	parsed, err := url.Parse(FileURL(path))
	if err != nil || parsed.Path != path || !IsLocalURL(parsed) {
		t.Errorf("got %v, %v", parsed, err)
	}
	if IsLocalURL(&url.URL{Scheme: "https"}) || IsLocalURL(&url.URL{Scheme: "file", Host: "example.org"}) {
		t.Error("a remote URL counts as local")
	}
}
