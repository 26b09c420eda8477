package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// A keyTest is a test that compares something with keys, read once for all the rules that judge keys.
// The pass reuses it for the next test.
type keyTest struct {
	*sema.Node
	match string
	// source names the test that supplies the text: this test, or for a string test the test whose whole match its variable holds.
	source string
	// headers names the headers, or the parts of the envelope.
	headers sema.Value
	// part is the part of an address that is compared, or "" if the test is not of addresses.
	part string
	keys []key
}

// A key is a test's key, with the known variables expanded.
type key struct {
	sieve.Arg
	// text is the key without the wildcards or anchors at its ends. It is "" for a regex that is not a plain text, and if the key has a
	// variable of unknown value.
	text string
	// openStart and openEnd say that anything may stand before and behind the text.
	openStart, openEnd bool
}

func (t *keyTest) read(p *pass, n *sema.Node, keys sema.Value) {
	*t = keyTest{Node: n, match: n.MatchType(), keys: t.keys[:0]}
	source := textSource(p, n)
	t.source, t.headers = source.Name, p.withKnownValues(headerNames(source))
	if t.source == "envelope" {
		t.headers = p.withKnownValues(source.Param(spec.EnvelopePart))
	}
	if t.source == "address" || t.source == "envelope" && containsName(t.headers, "from", "to") {
		t.part = source.TagInGroup(spec.AddressPart, "all")
	}
	for _, arg := range p.withKnownValues(keys) {
		k := t.readKey(arg)
		if !p.isConstant(arg.Value) {
			k.text = ""
		}
		t.keys = append(t.keys, k)
	}
}

// textSource returns the test whose whole text a string test compares, or else the test itself.
func textSource(p *pass, n *sema.Node) *sema.Node {
	if n.Name == "string" && len(n.Params[0]) == 1 && !p.isConstant(n.Params[0].Text()) {
		if v := p.known().valueOf(n, n.Params[0].Text()); v.isWhole {
			return v.capturedBy
		}
	}
	return n
}

func (t *keyTest) readKey(arg sieve.Arg) key {
	k := key{Arg: arg}
	switch t.match {
	case "is":
		k.text = arg.Value
	case "contains":
		k.text, k.openStart, k.openEnd = arg.Value, true, true
	case "matches":
		k.text = strings.Trim(arg.Value, "*")
		k.openStart, k.openEnd = strings.HasPrefix(arg.Value, "*"), strings.HasSuffix(arg.Value, "*")
	case "regex":
		k.text, k.openStart, k.openEnd = literalOfRegex(arg.Value)
	case "value":
		if relation := t.relation(); relation == "eq" || relation == "ne" {
			k.text = arg.Value
		}
	}
	return k
}

// literalOfRegex returns the plain text that a pattern matches, or "" if the pattern is more complex. An unescaped dot counts as a dot.
func literalOfRegex(pattern string) (text string, openStart, openEnd bool) {
	text, atStart := strings.CutPrefix(pattern, "^")
	text, atEnd := strings.CutSuffix(text, "$")
	text, anyBefore := strings.CutPrefix(text, ".*")
	text, anyBehind := strings.CutSuffix(text, ".*")
	if strings.ContainsAny(text, "^$*+?()[]{}|") || strings.Count(text, `\`) != strings.Count(text, `\.`) {
		return "", true, true
	}
	return strings.ReplaceAll(text, `\.`, "."), anyBefore || !atStart, anyBehind || !atEnd
}

// choices returns the key itself, or for a pattern such as ^(yes|true) a key for each of its alternatives.
func (t *keyTest) choices(k key) []key {
	if t.match != "regex" || !strings.Contains(k.Value, "|") || strings.Contains(k.Value, "[") || strings.Contains(k.Value, "${") {
		return []key{k}
	}
	before, list, after := "", k.Value, ""
	if open, end := strings.IndexByte(list, '('), strings.LastIndexByte(list, ')'); open >= 0 && open < end {
		before, list, after = list[:open], list[open+1:end], list[end+1:]
	}
	if strings.ContainsAny(list, "()") {
		return nil
	}
	var choices []key
	for choice := range strings.SplitSeq(list, "|") {
		k.text, k.openStart, k.openEnd = literalOfRegex(before + choice + after)
		choices = append(choices, k)
	}
	return choices
}

// regexEndsInLetter reports whether a pattern ends in a literal letter and "$", as \.org$ does.
func regexEndsInLetter(pattern string) bool {
	rest, anchored := strings.CutSuffix(pattern, "$")
	last := len(rest) - 1
	return anchored && last > 0 && rest[last]|0x20 >= 'a' && rest[last]|0x20 <= 'z' && rest[last-1] != '\\'
}

// relation returns the operator of :value or :count, in lower case.
func (t *keyTest) relation() string { return strings.ToLower(t.TagValue(t.match).Text()) }

// onlyHeaders reports whether the test reads headers, and only headers with the given names.
func (t *keyTest) onlyHeaders(names ...string) bool {
	return t.source != "envelope" && onlyNames(t.headers, names...)
}

// onlyNames reports whether value is not empty and holds only the given names.
func onlyNames(value sema.Value, names ...string) bool {
	for i := range value {
		if !containsName(value[i:i+1], names...) {
			return false
		}
	}
	return len(value) > 0
}

// hasKey reports whether one of the test's keys has the given text.
func (t *keyTest) hasKey(text string) bool {
	const longest = 1000 // bounds the cost, since rules call this once per key
	return slices.ContainsFunc(t.keys[:min(len(t.keys), longest)], func(k key) bool { return k.text == text })
}

// replaceString returns the edit that gives a string a new value, or nil unless the string is plainly written in a Sieve file.
func (p *pass) replaceString(arg sieve.Arg, value string) []textedit.Edit {
	if p.quotedSource(arg) != sieve.Quote(arg.Value) {
		return nil
	}
	return []textedit.Edit{{Pos: arg.Pos, End: arg.End, Text: sieve.Quote(value)}}
}

// replaceComparison returns the edits that give a test of one key another match type and key, or nil.
func (p *pass) replaceComparison(t *keyTest, match, value string) []textedit.Edit {
	if len(t.Param(spec.Key)) != 1 || t.match != "is" && t.match != "contains" {
		return nil
	}
	edits := p.replaceString(t.keys[0].Arg, value)
	if edits == nil || p.Variables && match == "matches" { // :matches would overwrite ${1}
		return nil
	}
	if tag := t.Tag(t.match); tag != nil {
		return append([]textedit.Edit{{Pos: tag.Arg.Pos, End: tag.Arg.End, Text: ":" + match}}, edits...)
	}
	return append([]textedit.Edit{{Pos: t.Args[0].Pos, End: t.Args[0].Pos, Text: ":" + match + " "}}, edits...)
}

// anyEffect is the fixRisk of a fix that can change which branch a message takes.
func anyEffect(risks *scriptRisks, _ problem) string { return risks.effect }
