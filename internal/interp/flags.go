package interp

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// validFlags splits lists of flags, and leaves out repeats and what IMAP would refuse (RFC 5232 §2).
func (m *Machine) validFlags(lists ...string) (flags []string) {
	have := map[string]bool{}
	for _, flag := range SplitFlags(lists) {
		if !IsFlag(flag) {
			m.note("%q is not a flag that a filter can set, and is ignored", textpos.Truncate(flag))
		} else if !have[strutil.LowerASCII(flag)] {
			have[strutil.LowerASCII(flag)], flags = true, append(flags, flag)
		}
	}
	return flags
}

// IsFlag reports whether a filter can set a flag of this name.
func IsFlag(name string) bool { return sema.IsAtom(name) || spec.SystemFlag(name) != "" }

// SplitFlags returns the words of lists of flags.
func SplitFlags(lists []string) (flags []string) {
	for _, list := range lists {
		flags = slices.AppendSeq(flags, strings.FieldsFuncSeq(list, func(r rune) bool { return r == ' ' }))
	}
	return flags
}

// storedFlags is like validFlags, but gives system flags their standard spelling, for storing with a message.
func (m *Machine) storedFlags(lists ...string) []string {
	flags := m.validFlags(lists...)
	for i, flag := range flags {
		if name := spec.SystemFlag(flag); name != "" {
			flags[i] = name
		}
	}
	return flags
}

// flagLists returns the variables that an argument names, or without one the internal variable.
func (m *Machine) flagLists(names sema.Value) (lists []string) {
	if names == nil {
		return []string{m.flags}
	}
	for _, name := range names {
		ref, _ := syntax.ParseName(name.Value)
		lists = append(lists, m.variable(ref))
	}
	return lists
}

func (m *Machine) changeFlags(n *sema.Node) {
	name, given := n.Param(spec.VariableSet), []string{`\Flagged`}
	if value := n.Param(spec.Flags); value != nil {
		given = m.Strings(value)
	}
	var flags []string
	switch {
	case n.Does(spec.ReplacesFlags):
		flags = m.validFlags(given...)
	case n.Does(spec.AddsFlags):
		flags = m.validFlags(append(m.flagLists(name), given...)...)
	default:
		unwanted := map[string]bool{}
		for _, flag := range SplitFlags(given) {
			unwanted[strutil.LowerASCII(flag)] = true
		}
		flags = slices.DeleteFunc(m.validFlags(m.flagLists(name)...), func(flag string) bool { return unwanted[strutil.LowerASCII(flag)] })
	}
	list := strings.Join(flags, " ")
	m.spend(len(list))
	if name != nil {
		m.assign(name.Text(), list)
		return
	}
	m.flags = m.truncateValue(list)
	if m.currentStep() != nil {
		m.traceDetail("the flags are " + Quote(m.flags))
	}
}

func (m *Machine) hasFlag(n *sema.Node) bool {
	var flags []string
	for _, list := range m.flagLists(n.Params[0]) {
		flags = append(flags, m.validFlags(list)...)
	}
	keys := m.Strings(n.Params[1])
	if kind := n.MatchType(); kind != "regex" && kind != "list" {
		keys = SplitFlags(keys)
	}
	return m.compareKeys(n, flags, len(flags), keys, nil)
}
