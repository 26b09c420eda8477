package config

// This file says where text stops being YAML, and what its writer probably meant.

import (
	"errors"
	"fmt"
	"io"
	"sort"
	"strings"

	"go.yaml.in/yaml/v3"
)

func (r *Reader) syntaxError(err error) {
	reason := strings.TrimPrefix(err.Error(), "yaml: ")
	if _, err := fmt.Sscanf(reason, "line %d: ", new(int)); err == nil {
		_, reason, _ = strings.Cut(reason, ": ")
	}
	// The library names no line, or one near the start of the block around the
	// mistake. The right one is the first with which the text gives that error.
	line := 1 + sort.Search(r.file.Line(len(r.file.Text))-1, func(i int) bool {
		next, _ := r.file.LineSpan(i + 2)
		return firstError(r.file.Text[:next]) == err.Error()
	})
	start, end := r.file.LineSpan(line)
	r.findings = append(r.findings,
		r.file.Errorf(start, end, Rule, "this is not valid YAML: %s%s", reason, syntaxHint(r.file.Text[start:end], reason)))
}

func firstError(text string) string {
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		if err := decoder.Decode(new(yaml.Node)); errors.Is(err, io.EOF) {
			return ""
		} else if err != nil {
			return err.Error()
		}
	}
}

func syntaxHint(line, reason string) string {
	_, value, _ := strings.Cut(line, ": ")
	switch {
	case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
		return "; indent with spaces, not tabs"
	case strings.Contains(line, " *") || strings.Contains(line, "[*"):
		return `; put a pattern that starts with "*" in quotes`
	case strings.HasPrefix(reason, "mapping values") && strings.Contains(value+" ", ": "):
		return `; put a value that holds ": " in single quotes`
	case strings.Contains(reason, "expected key") && strings.HasPrefix(value, `"`) && strings.Count(value, `"`) > 2,
		strings.Contains(reason, "escape character"):
		return "; put the whole value in single quotes"
	case strings.HasPrefix(reason, "mapping values") || strings.Contains(reason, "expected key") ||
		strings.Contains(reason, "'-' indicator"):
		return `; check its indentation, and the ": " of the line above`
	}
	return ""
}

// notMappingHint is for a node that should have been a mapping.
func notMappingHint(n *yaml.Node) string {
	switch {
	case n.Kind == yaml.SequenceNode:
		return `, not a list`
	case strings.Contains(n.Value, ":"):
		return "; put a space after the colon"
	}
	return ""
}
