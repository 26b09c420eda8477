package sievetest

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
)

// Updated returns the file's text with the actual results of the outdated cases.
// It edits lines, since writing the YAML anew would lose its layout, and it reads
// the result back before it trusts it.
func (f *File) Updated(verdicts []*Verdict) (string, error) {
	var edits []textedit.Edit
	for _, v := range verdicts {
		if !v.Outdated() {
			continue
		}
		if c := v.Case; c.node.Style&yaml.FlowStyle != 0 || c.node.Anchor != "" || c.expect != nil && c.expect.Anchor != "" {
			return "", fmt.Errorf("the case on line %d is in braces or has an anchor; change it by hand", c.node.Line)
		}
		edits = append(edits, f.editsFor(v)...)
	}
	text := textedit.Apply(f.Text, edits)
	updated, _ := Parse(source.FromText(f.Name, text), "")
	if updated == nil || len(updated.Cases) != len(f.Cases) {
		return "", errors.New("its YAML is written in a way that cannot be edited safely; change it by hand")
	}
	for _, v := range verdicts {
		if c := updated.Cases[slices.Index(f.Cases, v.Case)]; v.Outdated() {
			if missing, extra := matchActions(c.expected, actualActions(v.Result)); len(missing)+len(extra) > 0 || c.text != v.Case.text {
				return "", fmt.Errorf("the case on line %d cannot be edited safely; change it by hand", v.Case.node.Line)
			}
		}
	}
	return text, nil
}

func (f *File) editsFor(v *Verdict) (edits []textedit.Edit) {
	c, extra := v.Case, v.extra
	margin := strings.Repeat(" ", c.node.Column-1)
	switch {
	case c.expect == nil:
		last := f.lastLine(c.node.Content[len(c.node.Content)-2].Line, len(margin), true)
		return []textedit.Edit{f.insertAfter(last, margin+"expect:\n"+formatActions(margin+"  ", extra))}
	case c.expect.Kind != yaml.SequenceNode || c.expect.Style&yaml.FlowStyle != 0:
		start := f.Offset(c.expectKey.Line, c.expectKey.Column)
		return []textedit.Edit{f.replace(start, f.lastLine(c.expectKey.Line, len(margin), true), margin,
			"expect:\n"+formatActions(margin+"  ", actualActions(v.Result)))}
	}
	margin = strings.Repeat(" ", c.expect.Column-1)
	last := 0
	for i, e := range c.expected {
		first := c.expect.Content[i].Line
		for !strings.HasPrefix(f.line(first), margin+"-") && first > c.expect.Line {
			first--
		}
		last = f.lastLine(first, len(margin), false)
		if slices.Contains(v.missing, e) {
			next := min(1, len(extra))
			edits = append(edits,
				f.replace(f.Offset(first, len(margin)+1), last, margin, strings.TrimPrefix(formatActions(margin, extra[:next]), margin)))
			extra = extra[next:]
		}
	}
	if len(extra) > 0 {
		edits = append(edits, f.insertAfter(last, formatActions(margin, extra)))
	}
	return edits
}

func (f *File) line(number int) string {
	start, end := f.LineSpan(number)
	return f.Text[start:end]
}

// lastLine returns the last line of the YAML entry that starts on line first. The entry includes the lines indented beyond margin and, if
// it starts with a key, list items at the margin.
func (f *File) lastLine(first, margin int, isKey bool) (last int) {
	last = first
	for number, end := first+1, f.Line(len(f.Text)); number <= end; number++ {
		line := f.line(number)
		content := strings.TrimLeft(line, " ")
		switch indent := len(line) - len(content); {
		case strings.TrimSpace(content) == "" || indent <= margin && content[0] == '#':
		case indent > margin || indent == margin && (isKey && content[0] == '-' || content[0] == ']'):
			last = number
		default:
			return last
		}
	}
	return last
}

// insertAfter adds lines behind a line.
func (f *File) insertAfter(line int, text string) textedit.Edit {
	_, end := f.LineSpan(line)
	return textedit.Edit{Pos: end, End: end, Text: f.withEndings("\n" + strings.TrimSuffix(text, "\n"))}
}

func (f *File) withEndings(text string) string {
	return strings.ReplaceAll(text, "\n", textedit.LineEnding(f.Text[:min(len(f.Text), 4<<10)]))
}

// replace returns the edit that puts text in place of everything from offset start to the end of line last, keeping any comments.
func (f *File) replace(start, last int, margin, text string) textedit.Edit {
	_, end := f.LineSpan(last)
	comments := commentsIn(margin + f.Text[start:end])
	switch head, rest, _ := strings.Cut(text, "\n"); {
	case text == "" && comments == nil:
		return textedit.Remove(f.Text, start, end)
	case text == "":
		text = strings.Join(comments, "\n"+margin)
	case comments != nil: // the first stays beside the entry
		text = strings.Join(append(comments[1:], head+"  "+comments[0]), "\n"+margin) + "\n" + rest
	}
	return textedit.Edit{Pos: start, End: end, Text: f.withEndings(strings.TrimSuffix(text, "\n"))}
}

// commentsIn finds the comments in a piece of YAML: a "#" starts one if the piece means the same without it.
func commentsIn(piece string) (comments []string) {
	meaning := func(text string) (value any) {
		_ = yaml.Unmarshal([]byte(text), &value) // if it has an alias, every "#" counts, and none is lost
		return value
	}
	whole := meaning(piece)
	for at := 1; at < len(piece); at++ {
		if piece[at] != '#' {
			continue
		}
		comment, _, _ := strings.Cut(piece[at:], "\n")
		comment = strings.TrimSuffix(comment, "\r")
		if reflect.DeepEqual(whole, meaning(piece[:at]+piece[at+len(comment):])) {
			comments, at = append(comments, comment), at+len(comment)
		}
	}
	return comments
}

// formatActions writes actions as the lines of a list.
func formatActions(margin string, actions []*interp.Action) string {
	var out strings.Builder
	for _, a := range actions {
		names, main, _ := arguments(a.Name)
		var lines []string
		for _, arg := range a.Args {
			if slices.Contains(names, arg.Name) && arg.Name != "copy" && (arg.Name != "send" || arg.Value == false) {
				lines = append(lines, arg.Name+": "+formatValue(arg.Value))
			}
		}
		head := a.Name
		if value := a.Get(main); value != nil && a.Name != errorAction { // omit an error's text, since its wording may change
			head += ": " + formatValue(value)
		} else if lines != nil {
			head += ":"
		}
		out.WriteString(margin + "- " + strings.Join(append([]string{head}, lines...), "\n  "+margin) + "\n")
	}
	return out.String()
}

// formatValue writes a value as YAML on one line.
func formatValue(value any) string {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(value)}
	switch value := value.(type) {
	case string:
		n = stringNode(value)
	case []string:
		n = &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
		for _, item := range value {
			n.Content = append(n.Content, stringNode(item))
		}
	}
	text, _ := yaml.Marshal(n) // if it fails, reading the file back does too
	return strings.TrimSuffix(string(text), "\n")
}

func stringNode(text string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}
