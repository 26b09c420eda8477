package linter

// This file finds the fixes that could start to delete, discard, reject or
// send mail. Those are only suggested.

import (
	"cmp"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
)

const deletesMail = "delete mail"

// effectOf says what a command does that cannot be taken back, or returns "".
func effectOf(does spec.Trait) string {
	switch {
	case does.Has(spec.Discards):
		return "discard mail"
	case does.Has(spec.Refuses):
		return "reject mail"
	case does.Has(spec.Deletes):
		return deletesMail
	case does.Has(spec.RunsProgram):
		return "hand mail to a program"
	case does.Has(spec.Sends | spec.Forwards):
		return "send mail"
	case does.Has(spec.RemovesParts):
		return "delete parts of mail"
	}
	return ""
}

// scriptRisks is what a rule's fixRisk knows of the script.
type scriptRisks struct {
	*pass
	// effect is one that the script has on some path, or "".
	effect     string
	readsFlags bool
	// hasReferences says that "${" stands somewhere in the text.
	hasReferences bool
}

// withholdUnsafeFixes turns the fixes that could set off one of the effects into advice.
func (p *pass) withholdUnsafeFixes() {
	var risks *scriptRisks
	for i, problem := range p.problems {
		if problem.Fix == nil {
			continue
		}
		fixRisk := ruleNamed(problem.Rule).fixRisk
		if fixRisk == nil {
			continue
		}
		if risks == nil {
			risks = p.risks()
		}
		if effect := fixRisk(risks, problem); effect != "" {
			p.problems[i].Fix = nil
			p.problems[i].Message += " (--fix leaves this to you: the script could start to " + effect + ")"
		}
	}
}

func (p *pass) risks() *scriptRisks {
	risks := &scriptRisks{pass: p, effect: p.firstEffect(), readsFlags: p.readsFlags(), hasReferences: strings.Contains(p.File.Text, "${")}
	if risks.effect == "" && p.Used["include"] {
		risks.effect = "run an included script that discards or sends mail"
	}
	return risks
}

// firstEffect returns the effect of the first command that has one and can run, or "".
func (p *pass) firstEffect() (first string) {
	namesDeleted := strings.Contains(strings.ToLower(p.File.Text), "deleted")
	sema.Walk(p.Commands, func(n *sema.Node) {
		if n.Dead || n.Spec == nil {
			return
		}
		effect := effectOf(n.Spec.Does)
		if isResolved(n) && !n.Does(spec.RemovesFlags) && n.Name != "hasflag" {
			for arg, at := range flagsOf(n) {
				word := wordAt(arg.Value, at)
				if strings.HasPrefix(word, `\`) && isDeleted(word[1:]) || namesDeleted && syntax.HasRefs(word) {
					effect = deletesMail
				}
			}
		}
		first = cmp.Or(first, effect)
	})
	return first
}

func isDeleted(word string) bool { return strings.EqualFold(word, "Deleted") }

// readsFlags reports whether the script tests its flags, or keeps them in a variable.
func (p *pass) readsFlags() bool {
	return sema.Contains(p.Commands, func(n *sema.Node) bool { return n.Name == "hasflag" || n.Does(spec.ChangesFlags) && len(n.Args) > 1 })
}
