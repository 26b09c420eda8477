// Package docs_test checks the manual: its examples, and its links.
package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// examplePages lists the pages whose examples are run. Each page works in a
// folder of its own, which starts empty or as a copy of startFrom.
var examplePages = []struct{ path, startFrom string }{
	{path: "../README.md"},
	{path: "getting-started.md"},
	{path: "diff.md"},
	{path: "import.md"},
	{path: "bundles.md"},
	{path: "run.md", startFrom: "../examples/repository"},
	{path: "test.md", startFrom: "../examples/repository"},
}

// fencedBlock matches a code block: the rest of its first line, and its text.
var fencedBlock = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")

// TestConsoleExamples follows each page from top to bottom. It saves a block marked
// file=NAME under that name, and runs each "$ " line of a console block, whose output
// must be the lines below it. UPDATE=1 writes the real output into the page.
func TestConsoleExamples(t *testing.T) {
	buildCommand(t)
	for _, page := range examplePages {
		t.Run(filepath.Base(page.path), func(t *testing.T) {
			folder := t.TempDir()
			if page.startFrom != "" {
				must(t, os.CopyFS(folder, os.DirFS(page.startFrom)))
			}
			shown := readFile(t, page.path)
			if !strings.Contains(shown, "```console\n$ ") {
				t.Fatal("the page shows no commands")
			}
			actual := fencedBlock.ReplaceAllStringFunc(shown, func(block string) string { return runBlock(t, folder, block) })
			if os.Getenv("UPDATE") != "" {
				must(t, os.WriteFile(page.path, []byte(actual), 0o666))
			} else if diff := cmp.Diff(shown, actual); diff != "" {
				t.Errorf("the page (-) differs from the real output (+); UPDATE=1 go test ./docs rewrites it\n%s", diff)
			}
		})
	}
}

// dependOnProject makes go test run a test again after any file of the project has changed.
// Its cache knows the files that the test looks at, but not those of a child process.
func dependOnProject(t *testing.T) {
	for _, path := range projectFiles(t) {
		_, err := os.Stat(path)
		must(t, err)
	}
}

// buildCommand builds sievexml and puts it first on the path.
func buildCommand(t *testing.T) {
	dependOnProject(t)
	folder := t.TempDir()
	output, err := exec.Command("go", "build", "-buildvcs=false", "-o", folder, "../cmd/sievexml").CombinedOutput()
	if err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	t.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// runBlock does what a code block shows, and returns it with the real output.
func runBlock(t *testing.T, folder, block string) string {
	match := fencedBlock.FindStringSubmatch(block)
	info, text := match[1], match[2]
	if _, name, ok := strings.Cut(info, " file="); ok {
		path := filepath.Join(folder, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o777))
		must(t, os.WriteFile(path, []byte(text), 0o666))
	}
	if info != "console" {
		return block
	}
	transcript := "```console\n"
	for line := range strings.Lines(text) {
		if script, ok := strings.CutPrefix(line, "$ "); ok {
			command := exec.Command("sh", "-c", script)
			command.Dir = folder
			output, err := command.CombinedOutput()
			// The pages show findings too, for which the exit code is 1.
			if err != nil && command.ProcessState.ExitCode() != 1 {
				t.Fatalf("%s%v\n%s", line, err, output)
			}
			transcript += line + string(output)
		}
	}
	return transcript + "```"
}

// projectFiles lists the project's files, without hidden ones and what make builds.
func projectFiles(t *testing.T) []string {
	var paths []string
	must(t, filepath.WalkDir("..", func(path string, entry os.DirEntry, err error) error {
		switch {
		case err != nil || path == "..":
			return err
		case entry.IsDir() && (entry.Name()[0] == '.' || path == "../bin" || path == "../dist"):
			return filepath.SkipDir
		case entry.Type().IsRegular():
			paths = append(paths, path)
		}
		return nil
	}))
	return paths
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
