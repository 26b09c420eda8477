package config

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A Reader takes values out of YAML nodes, and reports those of the wrong shape.
type Reader struct {
	file     *textpos.File
	findings diag.List
}

// Keys maps each key that is allowed to what reads its value.
type Keys map[string]func(value *yaml.Node)

// NewReader returns a reader, and the file's top node, which is nil if the file is empty or not YAML.
func NewReader(file *textpos.File) (*Reader, *yaml.Node) {
	r := &Reader{file: file}
	return r, r.document()
}

// Findings returns what is wrong so far, in order and under a rule's name.
func (r *Reader) Findings(rule string) diag.List {
	for i := range r.findings {
		r.findings[i].Rule = rule
	}
	r.findings.Sort()
	return slices.Compact(r.findings) // an alias repeats its anchor's mistakes
}

// Errorf reports a mistake at a node.
func (r *Reader) Errorf(n *yaml.Node, format string, args ...any) {
	start := r.file.Offset(n.Line, n.Column)
	_, end := r.file.LineSpan(n.Line)
	if n.Kind == yaml.ScalarNode && n.Style == 0 {
		end = min(end, start+len(n.Value))
	}
	r.findings = append(r.findings, r.file.Errorf(start, end, Rule, format, args...))
}

// indexOfForbidden finds the first byte that is not UTF-8, or character that YAML does not allow (YAML 1.2 §5.1).
func indexOfForbidden(text string) int {
	for at, c := range text {
		isInvalid := c == utf8.RuneError && !strings.HasPrefix(text[at:], "\ufffd")
		if isInvalid || c == 0xFFFE || c == 0xFFFF || unicode.IsControl(c) && !unicode.IsSpace(c) {
			return at
		}
	}
	return -1
}

// document returns the top node, or nil if the file is empty or not YAML.
func (r *Reader) document() *yaml.Node {
	// The library gives no line for these.
	if at := indexOfForbidden(r.file.Text); at >= 0 {
		r.findings = diag.List{r.file.Errorf(at, at+1, Rule, "this is a control character, or the file is not saved as UTF-8")}
		return nil
	}
	decoder := yaml.NewDecoder(strings.NewReader(r.file.Text))
	var top *yaml.Node
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return top
		case err != nil:
			r.syntaxError(err)
			return nil
		case isNull(document.Content[0]):
		case top != nil:
			r.Errorf(&document, `this starts a second YAML document; remove the "---"`)
			return top
		default:
			top = document.Content[0]
		}
	}
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func resolveAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// Pairs visits the entries of a mapping.
func (r *Reader) Pairs(n *yaml.Node, visit func(key, value *yaml.Node)) {
	if n.Kind != yaml.MappingNode {
		if !isNull(n) {
			r.Errorf(n, `expected lines of "key: value" here%s`, notMappingHint(n))
		}
		return
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := resolveAlias(pair[0])
		if line, repeated := lines[key.Value]; repeated {
			r.Errorf(key, "%q is already set on line %d", textpos.Truncate(key.Value), line)
		} else if r.Text(key) != "" {
			lines[key.Value] = key.Line
			visit(key, resolveAlias(pair[1]))
		}
	}
}

// Fields reads a mapping whose keys are fixed.
func (r *Reader) Fields(n *yaml.Node, allowed Keys, required ...string) {
	names := slices.Sorted(maps.Keys(allowed))
	r.Pairs(n, func(key, value *yaml.Node) {
		if read := allowed[r.OneOf(key, "key", names)]; read != nil {
			read(value)
		}
		meant := strutil.Closest(key.Value, names) // a misspelt key is not missing as well
		required = slices.DeleteFunc(required, func(name string) bool { return name == meant })
	})
	if len(required) > 0 && (n.Kind == yaml.MappingNode || isNull(n)) {
		r.Errorf(n, "this entry needs %s", strings.Join(required, " and "))
	}
}

// List returns the items of a sequence. Any other value is a list of one.
func (r *Reader) List(n *yaml.Node) (items []*yaml.Node) {
	if isNull(n) {
		return nil
	}
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	for _, item := range n.Content {
		items = append(items, resolveAlias(item))
	}
	return items
}

// sourceFrom returns the file's text from a node on.
func (r *Reader) sourceFrom(n *yaml.Node) string {
	return r.file.Text[r.file.Offset(n.Line, n.Column):]
}

// Text returns a scalar, or "" after an error.
func (r *Reader) Text(n *yaml.Node) string {
	switch {
	case n.Kind != yaml.ScalarNode:
		r.Errorf(n, "expected one value here; if this is one, put it in quotes")
	case n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!str" || strings.HasPrefix(r.sourceFrom(n), "! "):
		r.Errorf(n, `put a value that starts with "!" in quotes`)
	case isNull(n) || strings.TrimSpace(n.Value) == "":
		r.Errorf(n, "a value is missing here")
	default:
		return n.Value
	}
	return ""
}

// OneOf returns a scalar that is among names, or "" after an error. Nil names allow any.
func (r *Reader) OneOf(n *yaml.Node, what string, names []string) string {
	value := r.Text(n)
	if value == "" || names == nil || slices.Contains(names, value) {
		return value
	}
	hint := strutil.DidYouMean(value, names)
	switch {
	case strings.HasPrefix(value, "\u00a0"):
		hint = "; it is indented with no-break spaces, as text from a web page can be: type plain ones"
	case hint != "":
	case what == "rule":
		hint = `; "sievexml explain" lists the rules`
	default:
		hint = "; there are " + strings.Join(names, ", ")
	}
	r.Errorf(n, "unknown %s %q%s", what, textpos.Truncate(value), hint)
	return ""
}
