package linter

import (
	"fmt"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// A pass is one run of the rules over a checked script. It holds what all rules share, and no rule's own state.
type pass struct {
	*sema.Program
	target          *target
	hasSyntaxErrors bool
	problems        []problem // those of Program, then those of the rules
	disabled        disabledSpans

	rule *rule // the one that is running
	// ancestors holds, while a test is visited, its command and then the tests around it. It is empty for a command.
	ancestors []*sema.Node

	keyRules, mailboxRules []*rule
	keyTest                keyTest
	values                 *knownValues // see known
}

func (t *target) newPass(a analysis) *pass {
	p := &pass{Program: sema.Check(a.file, a.script, t.server), target: t, hasSyntaxErrors: len(a.readErrors) > 0}
	p.problems = make([]problem, len(p.Problems))
	for i, found := range p.Problems {
		p.problems[i].Problem = found
	}
	return p
}

// A problem is a finding located by a span, before that is converted to a line and column.
type problem struct {
	sema.Problem
	Related *Related
}

func (p problem) finding(file *source.File) diag.Finding {
	return file.Finding(p.Pos, p.End, p.Severity, p.Rule, p.Message)
}

// A visitor is a rule's function for each command and test of one script.
type visitor struct {
	rule  *rule
	visit func(*pass, *sema.Node)
}

func (p *pass) runRules() {
	solve := p.startSolver()
	visitors := make([]visitor, 0, len(rules))
	for _, r := range rules {
		p.rule = r
		switch {
		case r == unusedRequire && p.target.joined != nil:
			p.runWithSharedUses(r)
		case r.run != nil:
			r.run(p)
		case r.visit != nil:
			visitors = append(visitors, visitor{r, r.visit})
		case r.newVisitor != nil:
			visitors = append(visitors, visitor{r, r.newVisitor()})
		}
		if r.visitKeys != nil {
			p.keyRules = append(p.keyRules, r)
		}
		if r.visitMailbox != nil {
			p.mailboxRules = append(p.mailboxRules, r)
		}
	}
	p.visitAll(p.Commands, visitors)
	p.runSolverRules(solve)
}

func (p *pass) visitAll(nodes []*sema.Node, visitors []visitor) {
	for _, n := range nodes {
		if n.Dead { // switched off, so it misroutes nothing
			continue
		}
		if isResolved(n) && len(n.Args) > 0 {
			for _, v := range visitors {
				p.rule = v.rule
				v.visit(p, n)
			}
			p.visitValues(n)
		}
		p.ancestors = append(p.ancestors, n)
		p.visitAll(n.Tests, visitors)
		p.ancestors = p.ancestors[:len(p.ancestors)-1]
		p.visitAll(n.Block, visitors)
	}
}

func (p *pass) visitValues(n *sema.Node) {
	for param, value := range n.Values {
		switch param.Holds {
		case spec.Key:
			p.keyTest.read(p, n, value)
			for _, r := range p.keyRules {
				p.rule = r
				r.visitKeys(p, &p.keyTest)
			}
		case spec.Mailbox:
			for _, name := range p.withKnownValues(value) {
				for _, r := range p.mailboxRules {
					p.rule = r
					r.visitMailbox(p, n, name)
				}
			}
		}
	}
}

// negated reports whether the test that is visited stands under an odd number of nots.
func (p *pass) negated() (odd bool) {
	for _, n := range p.ancestors {
		odd = odd != (n.Name == "not")
	}
	return odd
}

// report adds a finding of the running rule. The returned pointer is valid until the next call.
func (p *pass) report(at sieve.Span, format string, args ...any) *problem {
	p.problems = append(p.problems, problem{Problem: sema.Problem{Span: at, Severity: p.rule.Severity, Rule: p.rule.Name, Message: fmt.Sprintf(format, args...)}})
	return &p.problems[len(p.problems)-1]
}

// reportRelated is report for a message that speaks of another command or test.
func (p *pass) reportRelated(at sieve.Span, other *sema.Node, format string, args ...any) {
	p.report(at, format, args...).Related = &Related{Span: p.NameSpan(other), Message: "the " + other.Name + " in question"}
}

// isConstant reports whether a string has the same value on every run.
func (p *pass) isConstant(text string) bool { return !p.HasRefs(text) }

// quotedSource returns the source of a string, if it is a quoted one in a Sieve file.
func (p *pass) quotedSource(arg sieve.Arg) string {
	if p.File.XML || arg.Multiline {
		return ""
	}
	return p.File.Text[arg.Pos:arg.End]
}

func (p *pass) line(n *sema.Node) int { return p.File.Line(n.Pos) }

// asWritten returns a value as it is written in the file's spelling.
func (p *pass) asWritten(value string) string {
	if p.File.XML {
		return value
	}
	return sieve.Quote(value)
}
