package linter

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

var redirectToSelf = &rule{
	Rule: Rule{
		Name: "redirect-to-self", Severity: diag.Warning,
		Summary: "A message is redirected to the address that it came to.",
		Details: "It comes back to the same rule, until a server sees the loop and drops or bounces it. The rule knows the address " +
			"from the nearest test of the envelope, Delivered-To, X-Original-To or To. It is quiet if the block first adds a header, " +
			"by which the script can know the message again.",
		Bad:  "require \"envelope\";\nif envelope :is \"to\" \"me@example.com\" {\n    redirect \"me@example.com\";\n}\n",
		Good: "require \"envelope\";\nif envelope :is \"to\" \"me@example.com\" {\n    keep;\n}\n",
	},
	run: func(p *pass) { findLoops(p, p.Commands, &branches{}) },
}

// A branch is a step on the way to a command.
type branch struct {
	// taken is the command whose block was entered, or nil, and passed are those whose tests were false.
	taken  *sema.Node
	passed []*sema.Node
}

// branches holds the way to the block that is being searched, the outermost step first.
type branches []branch

func findLoops(p *pass, commands []*sema.Node, around *branches) {
	depth, chainStart, marked := len(*around), 0, false
	for i, n := range commands {
		if !n.ContinuesChain() {
			chainStart = i
		}
		switch {
		case n.Dead || !isResolved(n):
		case len(n.Block) > 0:
			*around = append(*around, branch{taken: n, passed: commands[chainStart:i]})
			findLoops(p, n.Block, around)
			*around = (*around)[:len(*around)-1]
			if n.Name == "if" && n.Block[len(n.Block)-1].IsExit() && negatedRecipientTest(n) != nil {
				*around = append((*around)[:depth], branch{passed: commands[i : i+1]})
			}
		case n.Name == "addheader": // the script may use this header to break the loop
			marked = true
		case n.Name == "redirect" && !marked:
			if test := ownAddressTest(p, n, *around); test != nil {
				p.reportRelated(n.Params[0][0].Span, test, "by the test on line %d the message came to this very address, "+
					"so this makes a loop; to deliver it here, write keep", p.line(test))
			}
		}
	}
	*around = (*around)[:depth]
}

// negatedRecipientTest returns the test of a branch such as: if not envelope "to" "me@example.com". Otherwise it returns nil.
func negatedRecipientTest(command *sema.Node) *sema.Node {
	if len(command.Tests) == 1 && command.Tests[0].Name == "not" &&
		len(command.Tests[0].Tests) == 1 && testsRecipient(command.Tests[0].Tests[0]) {
		return command.Tests[0].Tests[0]
	}
	return nil
}

func decidesByRecipient(command *sema.Node) (decides bool) {
	sema.Walk(command.Tests, func(test *sema.Node) { decides = decides || testsRecipient(test) })
	return decides
}

// ownAddressTest returns the test that shows a redirect's address to be the recipient's own, or nil.
func ownAddressTest(p *pass, redirect *sema.Node, around branches) *sema.Node {
	to := p.withKnownValues(redirect.Params[0]).Text()
	if !p.isConstant(to) {
		if v := p.known().valueOf(redirect, to); v.isWhole && testsRecipient(v.capturedBy) &&
			v.capturedBy.TagInGroup(spec.AddressPart, "all") == "all" &&
			!containsName(v.capturedBy.Param(spec.AddressHeader), "to") && !containsName(v.capturedBy.Param(spec.HeaderName), "to") {
			return v.capturedBy
		}
		return nil
	}
	const longestChain = 100 // avoids quadratic time on a long chain
	for _, step := range slices.Backward(around) {
		if step.taken != nil && decidesByRecipient(step.taken) {
			return provesRecipient(p, step.taken.Tests[0], recipient(to))
		}
		if len(step.passed) > longestChain {
			break
		}
		for _, earlier := range slices.Backward(step.passed) {
			if test := negatedRecipientTest(earlier); test != nil {
				return provesRecipient(p, test, recipient(to))
			}
			if decidesByRecipient(earlier) { // that branch may have handled this recipient
				return nil
			}
		}
	}
	return nil
}

func testsRecipient(test *sema.Node) bool {
	if !isResolved(test) || test.Param(spec.Key) == nil {
		return false
	}
	return onlyNames(test.Param(spec.EnvelopePart), "to") ||
		onlyNames(headerNames(test), "delivered-to", "x-original-to", "x-delivered-to", "envelope-to", "x-envelope-to", "to", "cc")
}

// provesRecipient returns the part of a test that is true because the message came to an address, or nil.
func provesRecipient(p *pass, test *sema.Node, to string) *sema.Node {
	if test.Name != "anyof" && test.Name != "allof" {
		if seeksRecipient(p, test, "all", to) {
			return test
		}
		return nil
	}
	local, domain, _ := strings.Cut(to, "@")
	var found, ofLocal, ofDomain *sema.Node
	for _, member := range test.Tests {
		switch {
		case test.Name == "allof" && member.Name == "not" && len(member.Tests) == 1 && testsRecipient(member.Tests[0]):
			return nil
		case seeksRecipient(p, member, "localpart", local):
			ofLocal = member
		case seeksRecipient(p, member, "domain", domain):
			ofDomain = member
		default:
			found = cmp.Or(found, provesRecipient(p, member, to))
		}
	}
	if test.Name == "allof" && ofDomain != nil {
		return cmp.Or(found, ofLocal)
	}
	return found
}

func seeksRecipient(p *pass, test *sema.Node, part, text string) bool {
	if !testsRecipient(test) || test.TagInGroup(spec.AddressPart, "all") != part {
		return false
	}
	if onlyNames(headerNames(test), "cc") { // Cc is usually someone else
		return false
	}
	t := keyTest{Node: test, match: test.MatchType()}
	return t.match != "value" && slices.ContainsFunc(p.withKnownValues(test.Param(spec.Key)), func(arg sieve.Arg) bool {
		return strings.EqualFold(t.readKey(arg).text, text)
	})
}
