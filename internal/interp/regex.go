package interp

import (
	"slices"
	"strconv"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/posixre"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

type patternKey struct {
	text           string
	foldCase, perl bool
}

func regexKey(script *Script, text, comparator string) patternKey {
	return patternKey{text, comparator != match.Octet, script.Server.PerlRegex || comparator == match.UnicodeCasemap}
}

func (k patternKey) options() posixre.Options {
	return posixre.Options{FoldCase: k.foldCase, Perl: k.perl}
}

func (m *Machine) matchRegex(key patternKey, value string) bool {
	if last := m.lastMatch; last == nil || last.key != key || last.value != value || last.captured != m.captures() {
		p := m.pattern(key)
		if p == nil || !m.spend(len(key.text)*len(value)) {
			return false
		}
		matched, groups, ok := p.Find(value, m.captures())
		if !ok {
			m.undecided("matching %q against a value of %d bytes takes too many steps; %s",
				textpos.Truncate(key.text), len(value), simplerPattern)
			return false
		}
		m.lastMatch = &regexMatch{key, value, m.captures(), matched, groups}
	}
	last := m.lastMatch
	if last.matched && last.captured && !m.capture(last.groups) {
		m.matches, m.costlyMatch = nil, last // which matters only if a match variable is read
	}
	return last.matched
}

const simplerPattern = "use smaller counts and fewer repetitions in the pattern"

// matchVariable returns ${0}, ${1} and so on.
func (m *Machine) matchVariable(name string) string {
	if costly := m.costlyMatch; costly != nil {
		m.undecided("finding ${%s} of %q in a value of %d bytes takes too many steps; %s",
			textpos.Truncate(name), textpos.Truncate(costly.key.text), len(costly.value), simplerPattern)
	}
	if n, err := strconv.Atoi(name); err == nil && n < len(m.matches) {
		return m.matches[n]
	}
	return ""
}

// A regexMatch is kept so that a costly test that is repeated, as in a loop, runs once.
type regexMatch struct {
	key      patternKey
	value    string
	captured bool
	matched  bool
	groups   []string
}

func (m *Machine) pattern(key patternKey) *posixre.Matcher {
	if known, ok := m.filter.patterns.Load(key); ok {
		return known.(*posixre.Matcher)
	}
	p := m.compile(key)
	// What is made from variables is not kept, or memory would grow with the mail.
	keys := m.node.Params[len(m.node.Params)-1]
	if p != nil && (!m.script.Variables || !slices.ContainsFunc(keys, func(arg sieve.Arg) bool { return syntax.HasRefs(arg.Value) })) {
		m.filter.patterns.Store(key, p)
	}
	return p
}

func (m *Machine) compile(key patternKey) *posixre.Matcher {
	m.spend(len(key.text) * bytesPerStep)
	parsed, problem := posixre.Parse(key.text, key.options())
	if problem != nil { // it was made from variables, or the check would have found it
		if m.script.Server.PerlRegex {
			m.fail("%q is no valid regular expression: %v", textpos.Truncate(key.text), problem)
		} else { // Dovecot logs it and goes on
			m.note("%q matches nothing, as it is no valid regular expression: %v", textpos.Truncate(key.text), problem)
		}
		return nil
	}
	p, err := parsed.Compile()
	if err != nil {
		m.undecided("cannot match %q: %v", textpos.Truncate(key.text), err)
		return nil
	}
	return p
}
