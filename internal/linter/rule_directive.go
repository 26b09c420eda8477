package linter

import (
	"slices"
	"sort"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var directive = &rule{Rule: Rule{
	Name: "directive", Severity: diag.Warning,
	Summary: "A sievexml: comment is misspelt, and switches nothing off.",
	Details: "`# sievexml: disable RULE, RULE` switches rules off for the command below it or on its line, block " +
		"included. `disable-file` does so for the whole file. A reason may follow ` -- `.",
	Bad:  "stop;\n# sievexml: disable unreachable\nkeep;\n# sievexml: disable-file emty-key\n",
	Good: "stop;\n# sievexml: disable unreachable -- paused for now\nkeep;\n",
}}

const directivePrefix = "sievexml:"

// disabledSpans holds, for each rule, the spans in which comments switch it off, sorted and disjoint.
type disabledSpans map[string][]sieve.Span

func (s disabledSpans) contains(rule string, offset int) bool {
	spans := s[rule]
	at := sort.Search(len(spans), func(i int) bool { return spans[i].End > offset })
	return at < len(spans) && spans[at].Pos <= offset
}

func (p *pass) readDirectives() {
	if !strings.Contains(p.File.Text, directivePrefix) {
		return
	}
	p.rule, p.disabled = directive, disabledSpans{}
	p.readBlockDirectives(&p.Script.Block, nil)
	for rule, spans := range p.disabled {
		slices.SortFunc(spans, func(a, b sieve.Span) int { return a.Pos - b.Pos })
		merged := spans[:1]
		for _, span := range spans[1:] {
			if last := &merged[len(merged)-1]; span.Pos <= last.End {
				last.End = max(last.End, span.End)
			} else {
				merged = append(merged, span)
			}
		}
		p.disabled[rule] = merged
	}
}

func (p *pass) readBlockDirectives(block *sieve.Block, owner *sieve.Command) {
	// A comment behind an opening brace is on the line of the block's own command.
	scope := func(comment sieve.Comment, command *sieve.Command, first bool) *sieve.Command {
		if first && owner != nil && comment.Place == sieve.Before && comment.Trailing {
			return owner
		}
		return command
	}
	for i, command := range block.Commands {
		for _, comment := range command.Comments {
			p.readDirective(comment, scope(comment, command, i == 0))
		}
		p.readInnerDirectives(command.Args, command.Tests, command)
		if command.Block != nil {
			p.readBlockDirectives(command.Block, command)
		}
	}
	for _, comment := range block.Last {
		p.readDirective(comment, scope(comment, nil, len(block.Commands) == 0))
	}
}

func (p *pass) readInnerDirectives(args []sieve.Arg, tests []*sieve.Call, command *sieve.Command) {
	for _, arg := range args {
		for _, comment := range arg.Comments {
			p.readDirective(comment, command)
		}
		p.readInnerDirectives(arg.Items, nil, command)
	}
	for _, test := range tests {
		for _, comment := range test.Comments {
			p.readDirective(comment, command)
		}
		p.readInnerDirectives(test.Args, test.Tests, command)
	}
}

func (p *pass) readDirective(comment sieve.Comment, command *sieve.Command) {
	text, ok := strings.CutPrefix(strings.TrimSpace(comment.Text), directivePrefix)
	if !ok {
		return
	}
	text, _, _ = strings.Cut(text, " -- ")
	words := strings.Fields(strings.ReplaceAll(text, ",", " "))
	span := p.fileAround(comment.Span)
	switch {
	case len(words) < 2 || words[0] != "disable" && words[0] != "disable-file":
		p.report(comment.Span, `write "sievexml: disable RULE" or "sievexml: disable-file RULE"`)
		return
	case words[0] == "disable-file":
	case command == nil:
		p.report(comment.Span, "no command follows this comment; put it above one, or write disable-file")
		return
	default:
		span = command.Span
	}
	for _, name := range words[1:] {
		p.disabled[name] = append(p.disabled[name], span)
		if !p.target.hasRule(name) {
			p.report(comment.Span, "there is no rule %q%s", textpos.Truncate(name), strutil.DidYouMean(name, RuleNames()))
		}
	}
}

// hasRule reports whether a name is that of a rule or of one of the team's policies.
func (t *target) hasRule(name string) bool {
	for _, policy := range t.settings.Policies {
		if policy.Name == name {
			return true
		}
	}
	return t.settings.Levels[name] != "" || ruleNamed(name) != nil
}
