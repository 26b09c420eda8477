package config

// This file says which levels and names of policies are allowed, in a settings file and in a program's options.

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
)

var levels = []string{string(diag.Error), string(diag.Warning), string(diag.Note), Off}

// alwaysErrors are the rules of reading a file.
var alwaysErrors = []string{"syntax", "template", "encoding", "limit", "xml-syntax", "schema"}

func allowsLevel(rule, level string) bool {
	return level == string(diag.Error) || !slices.Contains(alwaysErrors, rule)
}

// CheckLevel returns an error if a rule cannot be given a level.
func CheckLevel(rule, level string) error {
	switch {
	case !slices.Contains(levels, level):
		return fmt.Errorf("unknown level %q for %s; there are %s", level, rule, strings.Join(levels, ", "))
	case !allowsLevel(rule, level):
		return fmt.Errorf("%s is always an error, since such a file cannot be checked", rule)
	}
	return nil
}

// reservedNames are the rules that are as old as version 1 of the format. The list never grows:
// a stored file may have a policy with the name of any younger rule.
var reservedNames = []string{
	"syntax", "template", "encoding", "limit", "xml-syntax", "schema", "unknown-name", "unsupported", "misplaced-command",
	"test-form", "arguments", "tags", "comparator", "invalid-value", "invalid-address", "invalid-regex", "variable-name",
	"encoded-character", "server-limit", "missing-require", "require-core", "mail-structure", "mail-address", "mail-content",
	"mail-syntax", "byte-order-mark", "conflicting-actions", "directive", "doubtful-value", "empty-key", "final-newline",
	"flag-after-delivery", "flag-backslash", "flag-name", "header-is-address", "header-name", "impossible-key", "include-cycle",
	"include-missing", "lost-backslash", "mail-guess", "negative-number", "not-utf-8", "regex-not-posix", "shadowed-branch",
	"unknown-capability", "unreachable", "variable-undefined", "wildcard-in-contains", "duplicate-key", "mail-old-draft",
	"unused-require",
}

// CheckPolicyName returns an error if a new policy cannot have a name beside these rules and policies.
func CheckPolicyName(name string, rules, policies []string) error {
	switch {
	case name == "" || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "":
		return errors.New("a policy's name is made of a-z, 0-9 and hyphens, such as no-outside-redirect")
	case slices.Contains(rules, name) && slices.Contains(reservedNames, name) || slices.Contains(policies, name):
		return fmt.Errorf("there is already a rule %q; give this policy another name", name)
	}
	return nil
}

// Lists reports whether "files" in the settings names a path as a script. The project's
// own files are no scripts, even if it names their whole folder.
func (f *Finder) Lists(path string) bool {
	settings, _ := f.For(path) // whoever needs them reports their mistakes
	own := []string{FileName, ".gitignore", ".gitattributes", ".gitkeep"}
	return settings.Listed && !IsTestFile(path) && !slices.Contains(own, filepath.Base(path))
}

// IsTestFile reports whether a path is named like a file of "sievexml test".
func IsTestFile(path string) bool {
	path = strings.ToLower(path)
	return strings.HasSuffix(path, ".sievetest.yaml") || strings.HasSuffix(path, ".sievetest.yml")
}
