package config

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A pattern names paths as a line of a .gitignore does, and also takes {a,b}.
type pattern struct {
	glob                 string
	negated, foldersOnly bool
}

type patterns []pattern

func parsePattern(text string) (p pattern, err error) {
	text, p.negated = strings.CutPrefix(text, "!")
	text, p.foldersOnly = strings.CutSuffix(text, "/")
	switch {
	case text == "" || text == ".":
		text = "*"
	case slices.Contains(strings.Split(text, "/"), ".."):
		return p, errors.New("settings reach no path outside their own folder")
	case !strings.Contains(text, "/"):
		text = "**/" + text
	case strings.HasSuffix(text, "/**"): // all inside, but not the folder itself
		text += "/*"
	}
	p.glob = strings.TrimPrefix(strings.TrimPrefix(text, "./"), "/")
	if !doublestar.ValidatePattern(p.glob) {
		return p, errors.New(`a "[" or "{" is not closed, or a "\" ends it`)
	}
	return p, nil
}

var (
	braces = strutil.LazyRegexp(`\\.|\{[^}]*\}`) // and escaped characters
	// windowsPath has a backslash that escapes nothing which a name is likely to hold.
	windowsPath = strutil.LazyRegexp(`\\[^\[\]{}!#, ]`)
)

// patternMistake says why a pattern, though well-formed, would match nothing that was meant.
func (p *parser) patternMistake(n *yaml.Node) error {
	text, plain := n.Value, n.Style == 0
	line, _, _ := strings.Cut(p.sourceFrom(n), "\n")
	switch {
	case strings.TrimSpace(text) == "": // already reported
	case strings.Contains(text, "\n") || plain && !strings.Contains(line, text) ||
		strings.Contains(braces().ReplaceAllString(text, ""), ", "):
		return errors.New(`give each pattern its own line, starting with "- " and indented like the others`)
	case plain && text[0] == '-':
		return errors.New(`put a space after the "-", or the name in quotes`)
	case strings.Trim(text, "“”‘’") != text:
		return errors.New(`write straight quotes (") around it`)
	case text != strings.TrimSpace(text):
		return errors.New("it starts or ends with a space")
	case windowsPath().MatchString(text):
		return errors.New(`write "/" between folders, on any system`)
	case strings.HasPrefix(text, "~/") || strings.Count(p.root, "/") > 1 && strings.HasPrefix(text, p.root+"/"):
		return errors.New("write the path from the folder of this file")
	}
	return nil
}

// matchPath reports whether the patterns name a path below root, or a folder between the two.
func (ps patterns) matchPath(root, path string) bool {
	if len(ps) == 0 {
		return false
	}
	rel := strings.TrimPrefix(filepath.ToSlash(path[len(root):]), "/")
	for at, c := range rel {
		if c == '/' && ps.match(rel[:at], func() bool { return true }) {
			return true
		}
	}
	return ps.match(rel, func() bool {
		info, err := os.Stat(path)
		return err == nil && info.IsDir()
	})
}

func (ps patterns) match(rel string, isFolder func() bool) bool {
	for _, p := range slices.Backward(ps) {
		if doublestar.MatchUnvalidated(p.glob, rel) && (!p.foldersOnly || isFolder()) {
			return !p.negated
		}
	}
	return false
}
