package fileutil

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// An ignoreRule is one line of a .gitignore, as gitignore(5) describes it.
type ignoreRule struct {
	base        string // the absolute folder that it applies below, ending in a slash
	glob        string
	negated     bool
	foldersOnly bool
}

// In git a brace is an ordinary character, and brackets may hold a named class.
var toDoublestar = strings.NewReplacer(`\\`, `\\`, `\{`, `\{`, `\}`, `\}`, "{", `\{`, "}", `\}`,
	"[:alnum:]", "a-zA-Z0-9", "[:alpha:]", "a-zA-Z", "[:digit:]", "0-9", "[:lower:]", "a-z", "[:upper:]", "A-Z",
	"[:xdigit:]", "0-9a-fA-F", "[:blank:]", " \t", "[:space:]", " \t\r\n")

// readIgnores returns the rules with those of one more file, if it exists.
func readIgnores(rules []ignoreRule, folder, file string) []ignoreRule {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
		return rules
	}
	data, _ := Read(file) // git also goes on without a file that it cannot read
	return parseIgnores(rules, folder, string(data))
}

func parseIgnores(rules []ignoreRule, folder, text string) []ignoreRule {
	rules = slices.Clip(rules)
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		line = trimSpaces(strings.TrimRight(line, "\r\n"))
		if line == "" || line[0] == '#' {
			continue
		}
		rule := ignoreRule{base: strings.TrimSuffix(folder, "/") + "/"}
		line, rule.negated = strings.CutPrefix(line, "!")
		line, rule.foldersOnly = strings.CutSuffix(line, "/")
		if line == "" {
			continue
		}
		if !strings.Contains(line, "/") {
			line = "**/" + line
		}
		if strings.HasSuffix(line, "/**") { // all inside, but not the folder itself
			line += "/*"
		}
		rule.glob = toDoublestar.Replace(strings.TrimPrefix(line, "/"))
		rules = append(rules, rule)
	}
	return rules
}

// trimSpaces drops the spaces at the end of a line, but for one that a backslash keeps.
func trimSpaces(line string) string {
	trimmed := strings.TrimRight(line, " ")
	if backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`)); backslashes%2 == 1 {
		return line[:min(len(trimmed)+1, len(line))]
	}
	return trimmed
}

// ignoresAbove returns the rules that the repository around a folder has for it. The folder was asked for,
// so those that ignore the folder itself are left out: "*" would also hide all that it holds.
func ignoresAbove(folder string) []ignoreRule {
	root, ok := RepositoryRoot(folder)
	if !ok {
		return nil
	}
	var above []string
	for at := folder; at != root; {
		at = filepath.Dir(at)
		above = append(above, at)
	}
	rules := readIgnores(nil, root, filepath.Join(root, ".git", "info", "exclude"))
	for _, at := range slices.Backward(above) {
		rules = readIgnores(rules, at, filepath.Join(at, ".gitignore"))
	}
	if slices.ContainsFunc(append(above, folder), func(at string) bool { return isIgnored(rules, at, true) }) {
		rules = slices.DeleteFunc(rules, func(rule ignoreRule) bool { return !rule.negated && rule.matches(folder, true) })
	}
	return rules
}

// RepositoryRoot returns the nearest folder, from an absolute one upwards, that has a .git.
func RepositoryRoot(folder string) (root string, ok bool) {
	for {
		if _, err := os.Lstat(filepath.Join(folder, ".git")); err == nil {
			return folder, true
		}
		if folder == filepath.Dir(folder) {
			return "", false
		}
		folder = filepath.Dir(folder)
	}
}

func isIgnored(rules []ignoreRule, path string, isFolder bool) bool {
	for _, rule := range slices.Backward(rules) {
		if rule.matches(path, isFolder) {
			return !rule.negated
		}
	}
	return false
}

func (r ignoreRule) matches(path string, isFolder bool) bool {
	rel, below := strings.CutPrefix(path, r.base)
	return below && (isFolder || !r.foldersOnly) && doublestar.MatchUnvalidated(r.glob, rel)
}
