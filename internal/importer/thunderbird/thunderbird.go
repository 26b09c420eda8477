// Package thunderbird translates Thunderbird's msgFilterRules.dat.
package thunderbird

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// The bits of a rule's type that make it run on arriving mail (nsMsgFilterCore.idl).
const (
	beforeJunkCheck = 0x01
	afterJunkCheck  = 0x20
)

// A translator takes the rules of one file in the order in which they run.
type translator struct {
	rule.Options
	file    *source.File
	account string
	set     *rule.Set
	// current is the rule being translated, and said holds the remarks already made about it.
	current *rule.Rule
	said    map[rule.Remark]bool
	// marked says that a rule so far, or the junk check, may have marked a new message.
	marked bool
	// shields says that the current rule keeps its mail from a later rule that deletes or forwards mail. It is then worth a longer test
	// that also matches unusual messages.
	shields bool
	// leak is the first switched-off rule that kept some mail from the later rules, where no Sieve test can identify that mail.
	leak *leak
}

type leak struct {
	name string
	// stops says that the rule had no other purpose than to shield mail from those after it.
	stops bool
}

// Translate reads a list of filters. It returns either a set or errors.
func Translate(file *source.File, options rule.Options) (*rule.Set, diag.List) {
	if findings := file.NotUTF8(); findings != nil {
		return nil, findings
	}
	filters, findings := parseFile(file)
	if findings != nil {
		return nil, findings
	}
	r := translator{Options: options, file: file, account: mainAccount(filters), set: &rule.Set{Origins: map[*sieve.Command]*rule.Rule{}}}
	ordered := inRunningOrder(filters)
	lastToRun, lastRisky := -1, -1
	for i, f := range ordered {
		if f.isEnabled() && f.runsOnArrival() {
			lastToRun = i
			if r.isRisky(f) {
				lastRisky = i
			}
		}
	}
	for i, f := range ordered {
		r.filter(f, i < lastToRun, i < lastRisky)
	}
	return r.set, nil
}

// isRisky reports whether a filter deletes or forwards mail. It works on a copy of the translator, so that no remarks are recorded.
func (r translator) isRisky(f filter) bool {
	r.current, r.said = &rule.Rule{}, map[rule.Remark]bool{}
	return r.effects(f).risky
}

func (f filter) isEnabled() bool {
	enabled, _ := f.find("enabled")
	return enabled.key == "enabled" && enabled.value == "yes"
}

func (f filter) kind() int {
	line, found := f.find("type")
	if !found {
		return beforeJunkCheck
	}
	kind, _ := strconv.Atoi(strings.TrimSpace(line.value))
	return kind
}

func (f filter) runsOnArrival() bool { return f.kind()&(beforeJunkCheck|afterJunkCheck) != 0 }

func (f filter) waitsForJunkCheck() bool { return f.runsOnArrival() && f.kind()&beforeJunkCheck == 0 }

// inRunningOrder puts the rules that wait for the junk check behind the last that does not.
func inRunningOrder(filters []filter) []filter {
	end := 0
	for i, f := range filters {
		if f.kind()&beforeJunkCheck != 0 {
			end = i + 1
		}
	}
	var early, late []filter
	for _, f := range filters[:end] {
		if f.waitsForJunkCheck() {
			late = append(late, f)
		} else {
			early = append(early, f)
		}
	}
	return slices.Concat(early, late, filters[end:])
}

func (r *translator) remark(kind rule.Kind, at attribute, text string) {
	remark := rule.Remark{Span: at.Span, Kind: kind, Text: text}
	if !r.said[remark] {
		r.said[remark] = true
		r.current.Remarks = append(r.current.Remarks, remark)
	}
}

// filter adds the commands for one rule. Followed says that a later rule runs on arriving mail, and beforeRisky that some such rule is
// risky.
func (r *translator) filter(f filter, followed, beforeRisky bool) {
	r.current, r.said = &rule.Rule{Span: f[0].Span, Disabled: !f.isEnabled()}, map[rule.Remark]bool{}
	r.set.Rules = append(r.set.Rules, r.current)
	r.checkAttributes(f)
	e := r.effects(f)
	ran := !r.current.Disabled && !r.current.Has(rule.SwitchedOff) // in Thunderbird, on arrival
	line, found := f.find("condition")
	if !found {
		line.value = ""
	}
	r.marked = r.marked || f.waitsForJunkCheck()
	r.shields = beforeRisky && e.ends
	test, bound := r.condition(line)
	r.marked = r.marked || ran && len(e.marks) > 0 && !e.ends
	if ran && test != nil {
		r.checkLeak(f[0], test, e)
	}
	command := &sieve.Command{Call: sieve.Call{Name: "if", Tests: []*sieve.Call{test}}, Block: r.block(e, f[0])}
	off := r.current.Disabled || r.current.Has(rule.SwitchedOff)
	var guard *sieve.Command
	if ran && off && e.ends && followed {
		guard = r.guard(f[0], bound, e)
	}
	command.Comments = r.comments(f)
	if off {
		command.Tests[0] = rule.Constant(false)
	}
	if off && test != nil { // Roundcube's form of a rule that is switched off
		condition := rule.Comment(rule.Text(test))
		condition.Place, condition.Trailing = sieve.Closing, true
		command.Comments = append(command.Comments, condition)
	}
	r.addFlat(command, f[0])
	if guard != nil {
		r.addFlat(guard, f[0])
	}
}

// addFlat adds a rule in a form that Roundcube's editor preserves, as an if and elsif chain if one flat list of tests is not enough.
func (r *translator) addFlat(command *sieve.Command, name attribute) {
	alternatives, ok := rule.Flatten(command.Tests[0])
	if !ok {
		r.remark(rule.Changed, name,
			"this rule has nested tests, which Roundcube's filter editor changes when it saves; edit the filter as text")
	}
	command.Tests = alternatives[:1]
	r.add(command)
	for _, test := range alternatives[1:] {
		branch := rule.Command("elsif")
		branch.Tests, branch.Block = []*sieve.Call{test}, command.Block
		r.set.Commands = append(r.set.Commands, branch)
		r.set.Origins[branch] = r.current
	}
}

func (r *translator) add(command *sieve.Command) {
	command.Comments[0].BlankBefore = true
	r.set.Commands = append(r.set.Commands, command)
	r.set.Origins[command] = r.current
}

func (r *translator) checkAttributes(f filter) {
	for _, a := range f {
		if !slices.Contains([]string{"name", "enabled", "description", "type", "action", "actionvalue", "customid", "condition"}, a.key) {
			r.remark(rule.SwitchedOff, a, fmt.Sprintf("the attribute %q is not known", textpos.Truncate(a.key)))
		}
	}
	if last, _ := f.find("condition"); slices.ContainsFunc(f, func(a attribute) bool { return a.key == "condition" && a != last }) {
		r.remark(rule.SwitchedOff, last, `this is the rule's second condition; a line name="..." may be missing above it`)
	}
	line, _ := f.find("type")
	if !f.runsOnArrival() {
		r.remark(rule.SwitchedOff, line,
			"the rule does not run on arrival, but only by hand, on a timer, or on mail that is sent or archived")
	} else if f.waitsForJunkCheck() {
		r.remark(rule.Approximated, line,
			"a rule that waited for Thunderbird's junk check comes after those that did not, and sees junk too")
	}
}

// guard returns a rule that stops for the mail that a switched-off rule used to take, so that later rules still do not see it. It returns
// nil if there is no such mail, or no test can identify it.
func (r *translator) guard(name attribute, bound *sieve.Call, e effects) *sieve.Command {
	switch bound.Name {
	case "false":
		return nil
	case "true":
		stops := e.stops && e.move == nil
		if r.leak == nil || stops && !r.leak.stops {
			r.leak = &leak{textpos.Truncate(name.value), stops}
		}
		return nil
	}
	r.remark(rule.Changed, name,
		"this rule ended the run, so mail that it may have taken stays in the inbox, out of reach of the later rules")
	guard := rule.Command("if")
	guard.Tests, guard.Block = []*sieve.Call{bound}, &sieve.Block{Commands: []*sieve.Command{rule.Command("stop")}}
	guard.Comments = []sieve.Comment{rule.Comment("The later rules never saw this mail. " +
		"Remove this block when the rule above is switched on.")}
	return guard
}

// checkLeak handles a rule that now sees mail which a switched-off rule used to keep from it: it switches the rule off or adds a remark.
func (r *translator) checkLeak(name attribute, test *sieve.Call, e effects) {
	switch {
	case r.leak == nil:
	case r.leak.stops || e.risky || isCatchAll(test):
		r.remark(rule.SwitchedOff, name,
			fmt.Sprintf("it would take the mail that the rule %q kept from it, and that rule is switched off", r.leak.name))
	default:
		r.remark(rule.Changed, name,
			fmt.Sprintf("this rule now also sees the mail that the rule %q kept from it, as that rule is switched off", r.leak.name))
	}
}

// isCatchAll reports whether a test can hold without finding anything in the message.
func isCatchAll(test *sieve.Call) bool {
	switch test.Name {
	case "true", "not", "size", "date":
		return true
	case "anyof":
		return slices.ContainsFunc(test.Tests, isCatchAll)
	case "allof":
		return !slices.ContainsFunc(test.Tests, func(member *sieve.Call) bool { return !isCatchAll(member) })
	}
	return false
}

func (r *translator) comments(f filter) []sieve.Comment {
	comments := []sieve.Comment{rule.Comment("rule:[" + f[0].value + "]")}
	if description, found := f.find("description"); found {
		comments = append(comments, rule.Comment("Description: "+description.value))
	}
	if r.current.Disabled {
		comments = append(comments, rule.Comment("Switched off: it was disabled in Thunderbird."))
	}
	for _, remark := range r.current.Remarks {
		switch remark.Kind {
		case rule.SwitchedOff:
			comments = append(comments, rule.Comment("Switched off: "+remark.Text+"."))
		case rule.Changed:
			comments = append(comments, rule.Comment("Note: "+remark.Text+"."))
		}
	}
	if r.current.Has(rule.SwitchedOff) {
		for _, a := range f[1:] {
			if a.key != "enabled" && a.key != "description" {
				comments = append(comments, rule.Comment("Thunderbird: "+r.file.Text[a.Pos:a.End]))
			}
		}
	}
	return comments
}
