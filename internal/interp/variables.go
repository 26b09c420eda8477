package interp

import (
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// text returns what a string argument stands for now, or "" if it is left out.
func (m *Machine) text(value sema.Value) string {
	if len(value) == 0 {
		return ""
	}
	return m.expanded(&value[0], 0)
}

// Strings returns what the strings of an argument stand for now.
func (m *Machine) Strings(value sema.Value) []string {
	texts, size := make([]string, len(value)), 0
	for i := range value {
		texts[i] = m.expanded(&value[i], size)
		size += len(texts[i])
	}
	m.spend(size)
	return texts
}

// expanded expands the variables in a string. Size is the total length of the earlier strings in its list, which counts towards the limit.
func (m *Machine) expanded(arg *sieve.Arg, size int) string {
	text := arg.Value
	if strings.Contains(text, "\n") {
		m.spend(len(text))
		text = m.place().Literal(arg)
	}
	if !m.script.Variables || !strings.Contains(text, "${") {
		return text
	}
	var out strings.Builder
	from := 0
	for ref := range syntax.Refs(text) {
		out.WriteString(text[from:ref.Start])
		out.WriteString(m.variable(ref))
		from = ref.End
		if size+out.Len() > max(maxString, len(m.script.File.Text)) {
			m.undecided("with its variables filled in, this argument is longer than %d MiB", maxString>>20)
			return ""
		}
	}
	m.spend(out.Len() + len(text))
	return out.String() + text[from:]
}

// Literal returns one of a node's strings with the CR LF that ends each line (RFC 5228 §2.4.2),
// which the tree holds as LF. An LF that was written as an encoded character stays.
func (p Place) Literal(arg *sieve.Arg) string {
	if !strings.Contains(arg.Value, "\n") {
		return arg.Value
	}
	if !p.Script.Used["encoded-character"] {
		return message.CRLF(arg.Value)
	}
	for _, written := range p.Node.Args {
		if at, found := slices.BinarySearchFunc(written.Items, arg.Pos,
			func(item sieve.Arg, pos int) int { return item.Pos - pos }); found {
			written = written.Items[at]
		}
		if written.Kind == sieve.String && written.Pos == arg.Pos {
			text, _ := syntax.DecodeCharacters(message.CRLF(written.Value)) // package sema has reported any error
			return text
		}
	}
	return arg.Value
}

func (m *Machine) variable(ref syntax.Ref) string {
	switch {
	case m.given != nil:
		return m.given.Variable(ref)
	case ref.IsMatch():
		return m.matchVariable(ref.Name)
	case ref.Namespace == "global" || ref.Namespace == "" && m.declared[ref.Name]:
		return m.globals[ref.Name]
	case ref.Namespace == "":
		return m.variables[ref.Name]
	case ref.Namespace == "env" && m.script.Enabled("vnd.dovecot.environment"):
		value, _ := m.environmentItem(strings.ReplaceAll(ref.Name, "_", "-"))
		return value
	case m.script.UsesUnknownExtension:
		m.undecided("cannot tell the value of a variable in the namespace %q", ref.Namespace)
	}
	return ""
}

func (m *Machine) assign(name, value string) {
	ref, _ := syntax.ParseName(name)
	scope := &m.variables
	if ref.Namespace == "global" || m.declared[ref.Name] {
		scope = &m.globals
	}
	value = m.truncateValue(value)
	m.lastAssigned = value
	put(scope, ref.Name, value)
	if len(*scope) > maxVariables {
		m.undecided("the script sets more than %d variables", maxVariables)
	}
	if m.currentStep() != nil {
		m.traceDetail("${" + name + "} is " + quoteAll(abbreviate([]string{value})))
	}
}

// truncateValue cuts a value to the size of a variable.
func (m *Machine) truncateValue(value string) string {
	if size := m.limits().VariableSize; len(value) > size {
		if m.node.Spec.Name == "set" {
			m.note("the value is cut to %d bytes, the most that a variable holds", size)
		}
		return strings.Clone(truncate(value, size))
	}
	return value
}

// truncate returns at most size bytes of a text, and no part of a character.
func truncate(text string, size int) string {
	if len(text) <= size {
		return text
	}
	for least := max(0, size-utf8.UTFMax+1); size > least && !utf8.RuneStart(text[size]); {
		size--
	}
	return text[:size]
}

// declare is the global command (RFC 6609 §3.4.1).
func (m *Machine) declare(n *sema.Node) {
	for _, item := range n.Params[0] {
		put(&m.declared, strutil.LowerASCII(item.Value), true)
	}
}

// set stores a value after the node's modifiers, in their order of precedence (RFC 5229 §4.1).
func (m *Machine) set(n *sema.Node, name sema.Value, value string) {
	has := func(tag string) bool { return n.Tag(tag) != nil }
	if has("eval") {
		value = m.evaluateArithmetic(value)
	}
	if has("lower") {
		value = strutil.LowerASCII(value)
	} else if has("upper") {
		value = strutil.UpperASCII(value)
	}
	if first := min(1, len(value)); has("lowerfirst") {
		value = strutil.LowerASCII(value[:first]) + value[first:]
	} else if has("upperfirst") {
		value = strutil.UpperASCII(value[:first]) + value[first:]
	}
	if has("quotewildcard") {
		value = m.escaped(value, strings.NewReplacer(`\`, `\\`, `*`, `\*`, `?`, `\?`).Replace)
	} else if has("quoteregex") {
		value = m.escaped(value, regexp.QuoteMeta)
	}
	if has("encodeurl") {
		value = m.escaped(value, func(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") })
	}
	if has("length") {
		value = strconv.Itoa(utf8.RuneCountInString(value))
	}
	m.assign(name.Text(), value)
}

// escaped escapes as many whole characters as a variable has room for.
func (m *Machine) escaped(value string, escape func(string) string) string {
	room := m.limits().VariableSize
	if all := escape(value); len(all) <= room {
		return all
	}
	end := 0
	for end < len(value) {
		_, size := utf8.DecodeRuneInString(value[end:])
		room -= len(escape(value[end : end+size]))
		if room < 0 {
			break
		}
		end += size
	}
	return escape(value[:end])
}

// extractText runs the extracttext command (RFC 5703 §7).
func (m *Machine) extractText(n *sema.Node) {
	text, _ := m.currentPart().Text()
	text = truncate(text, m.limits().VariableSize)
	if first := n.TagValue("first"); first != nil {
		left := first.Number()
		for at := range text {
			if left == 0 {
				text = text[:at]
				break
			}
			left--
		}
	}
	m.spend(len(text))
	m.set(n, n.Params[0], text)
}
