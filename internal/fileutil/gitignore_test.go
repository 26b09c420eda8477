package fileutil

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var ignoring = []struct {
	lines, path string // a folder's path ends in a slash
	ignored     bool
}{
	{"*.sieve", "a/b.sieve", true},
	{"\ufeff*.sieve  \r\n", "b.sieve", true},
	{"# a\n", "# a", false},
	{`\#a`, "#a", true},
	{`a\ `, "a ", true},
	{`a\   `, "a ", true},
	{`a\\ `, `a\`, true},
	{"*.sieve\n!b.sieve", "b.sieve", false},
	{"/b", "a/b", false},
	{"a/b", "x/a/b", false},
	{"a/*", "a/b/c", false},
	{"a/", "a", false},
	{"a/", "x/a/", true},
	{"a/**", "a/", false},
	{"a/**", "a/b/c", true},
	{"a/**/b", "a/b", true},
	{"{a,b}", "a", false},
	{"{a,b}", "{a,b}", true},
	{`\{a`, "{a", true},
	{"[!a]", "b", true},
	{"[[:upper:]_]*", "Old", true},
	{"[[:upper:]_]*", "new", false},
	{"[a", "a", false},
	{"/", "a/", false},
	{"!", "a", false},
}

func ignores(t *testing.T, lines, path string) bool {
	t.Helper()
	path, isFolder := strings.CutSuffix(path, "/")
	return isIgnored(parseIgnores(nil, "/top", lines), "/top/"+path, isFolder)
}

func TestGitignore(t *testing.T) {
	for _, c := range ignoring {
		if ignores(t, c.lines, c.path) != c.ignored {
			t.Errorf("%q on %q: want ignored=%t", c.lines, c.path, c.ignored)
		}
	}
}

func TestFolderThatIsNamedThoughIgnored(t *testing.T) {
	for lines, want := range map[string]int{"*": 2, "a/**": 2, "a/\n*.old": 1, "*\n!*/\n!*.sieve": 1, "a/b/*": 0} {
		root := t.TempDir()
		err := errors.Join(os.MkdirAll(root+"/a/b", 0o777), os.Mkdir(root+"/.git", 0o777),
			os.WriteFile(root+"/.gitignore", []byte(lines), 0o666),
			os.WriteFile(root+"/a/b/c.sieve", nil, 0o666), os.WriteFile(root+"/a/b/c.old", nil, 0o666))
		if found := (Finder{Matches: func(string) bool { return true }}).Find([]string{root + "/a/b"}); err != nil || len(found) != want {
			t.Errorf("%q: found %v, %v", lines, found, err)
		}
	}
}

func TestGitignoreThatIsNoPlainFile(t *testing.T) {
	folder := t.TempDir()
	if err := os.Symlink("/dev/zero", filepath.Join(folder, ".gitignore")); err != nil {
		t.Fatal(err)
	}
	if rules := readIgnores(nil, folder, filepath.Join(folder, ".gitignore")); rules != nil {
		t.Errorf("got %d rules", len(rules))
	}
}

func FuzzGitignore(f *testing.F) {
	for _, c := range ignoring {
		f.Add(c.lines, c.path)
	}
	f.Fuzz(func(t *testing.T, lines, path string) {
		if len(path) > 20 || strings.Count(lines, "**") > 5 { // each ** multiplies the matcher's work
			return
		}
		if isIgnored(parseIgnores(nil, "/top", lines), "/topmost/"+path, true) {
			t.Fatal("a path outside the folder is ignored")
		}
		_ = ignores(t, lines, path)
		if name := "a" + strings.Map(plainLetter, path); !ignores(t, lines+"\n"+name, name) || ignores(t, lines+"\n!"+name, name) {
			t.Fatalf("the last line does not decide on %q", name)
		}
	})
}

func plainLetter(r rune) rune { return 'a' + r%26 }
