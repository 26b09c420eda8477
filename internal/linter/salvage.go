package linter

// A syntax error stops all fixes, and the rules that follow the flow of a script. For an editor,
// this file gets them back from a check of the script without its broken commands.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/sieve"
)

// Salvage adds to the findings of a text with syntax errors. Intact holds the findings of the same text with
// spaces in a gap that covers the errors. Salvage takes the findings and fixes that do not depend on the gap's content.
func Salvage(text string, findings []Diagnostic, gap sieve.Span, intact []Diagnostic) []Diagnostic {
	leftOut := strutil.LowerASCII(text[gap.Pos:gap.End])
	if changesWhatTestsSee(leftOut, text) || slices.ContainsFunc(intact, func(d Diagnostic) bool { return d.Rule == "syntax" }) {
		return findings
	}
	type key struct {
		rule string
		at   sieve.Span
	}
	known, risky := map[key]int{}, bearsOnFixes(leftOut)
	for i, d := range findings {
		known[key{d.Rule, d.Span}] = i
	}
	for _, d := range intact {
		r := ruleNamed(d.Rule)
		if r == nil { // a policy or schema may ask for just what was left out
			continue
		}
		inGap := func(e textedit.Edit) bool { return d.FixFile == nil && e.Pos < gap.End && e.End > gap.Pos }
		if risky && (r.fixRisk != nil || d.Subject == "variables") || slices.ContainsFunc(d.Fix, inGap) {
			d.Fix, d.FixFile = nil, nil
		}
		if i, ok := known[key{d.Rule, d.Span}]; ok {
			findings[i].Fix, findings[i].FixFile = d.Fix, d.FixFile
		} else if holdsDespite(gap, r, d) {
			findings = append(findings, d)
		}
	}
	slices.SortStableFunc(findings, func(a, b Diagnostic) int { return a.Span.Pos - b.Span.Pos })
	return findings
}

func holdsDespite(gap sieve.Span, r *rule, d Diagnostic) bool {
	switch r {
	case unreachable, deadRule, shadowedKey, shadowedBranch, constantTest, variableUndefined:
		return true
	case conflictingActions, discardUndone, redirectLosesCopy: // a stop between the two would end them
		return d.Related != nil && d.Related.File == nil && (d.Span.Pos < gap.Pos) == (d.Related.Span.Pos < gap.Pos)
	}
	return r.visit != nil || r.visitKeys != nil || r.visitMailbox != nil
}

// These find words also in strings and comments, since a lost quote may have turned those inside out.
var (
	changesState = strutil.LazyRegexp(`\b(?:require|include|set|let|global|extracttext|addheader|deleteheader|` +
		`replace|enclose|convert|filter|execute|process\w+)\b|sievexml:`)
	readsMatch   = strutil.LazyRegexp(`\$\{\d`)
	mayReadFlags = strutil.LazyRegexp(`(?i)hasflag|\$\{`)
	raisesRisk   = strutil.LazyRegexp(`deleted|hasflag|\$\{`)
)

// changesWhatTestsSee reports whether some commands, in lower case, may change how the rest of their script is read.
func changesWhatTestsSee(commands, script string) bool {
	return changesState().MatchString(commands) ||
		strings.Contains(commands, "flag") && mayReadFlags().MatchString(script) ||
		(strings.Contains(commands, "matches") || strings.Contains(commands, "regex")) && readsMatch().MatchString(script)
}

// bearsOnFixes reports whether some commands, in lower case, may hold what a rule's fixRisk looks for.
func bearsOnFixes(commands string) bool {
	for _, name := range spec.Actions() {
		if effectOf(spec.Command(name).Does) != "" && strings.Contains(commands, name) {
			return true
		}
	}
	return raisesRisk().MatchString(commands)
}
