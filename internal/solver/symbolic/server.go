package symbolic

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A Question is a test that only the server can answer.
type Question struct {
	Holds sat.Formula
	// IsVendors marks a test whose meaning is not modelled, such as a vendor's extension.
	IsVendors bool
	// Settings returns the settings that make the interpreter give this answer for an example.
	Settings func(e *condition.Example, answer bool) []condition.Given
}

func (x *run) ask(holds sat.Formula, q Question) sat.Formula {
	known := x.questions[holds]
	if known == nil {
		q.Holds, known = holds, &q
		x.questions[holds], x.Questions = known, append(x.Questions, known)
	}
	x.Asks[known] = true
	return holds
}

// ifTrue returns a Question.Settings function for a question that is false by default, and true with givens.
func ifTrue(givens ...condition.Given) func(*condition.Example, bool) []condition.Given {
	return func(_ *condition.Example, answer bool) []condition.Given {
		if answer {
			return givens
		}
		return nil
	}
}

func (x *run) serverTest(n *sema.Node) result {
	setting := func(name, item string) condition.Subject {
		return condition.Subject{Kind: condition.Setting, Name: name, Variant: item}
	}
	first := x.text(n, append(n.Params, nil)[0])
	if n.Param(spec.Annotation) != nil && n.Param(spec.Mailbox) != nil && interp.MailboxName(first) != inbox {
		x.sideEffect(func() {
			x.fail(x.And(x.mayHave(spec.MetadataNeedsMailbox), x.AtLeast(setting("mailbox", first), 1).Not()))
		})
	}
	var of condition.Subject
	switch n.Name {
	case "duplicate":
		return x.plainResult(x.duplicate(n))
	case "mailboxexists":
		if len(n.Params[0]) > 1 && x.departs(spec.LastMailboxDecides) {
			return x.plainResult(x.unknown(n, ""))
		}
		holds := sat.True
		for _, name := range x.texts(n, n.Params[0]) {
			if isSymbolic(name) {
				if constant, when, ok := x.suppose(name, "x"); ok {
					name, holds = constant, x.And(holds, when)
				}
			}
			if interp.MailboxName(name) != inbox {
				holds = x.And(holds, x.AtLeast(setting("mailbox", name), 1))
			}
		}
		return x.plainResult(holds)
	case "mailboxidexists", "specialuse_exists", "metadataexists", "servermetadataexists", "valid_ext_list":
		return x.plainResult(x.ask(x.unknown(n, "only the server can decide "+n.Name), Question{Settings: ifTrue(x.existing(n)...)}))
	case "environment":
		of = setting(n.Name, x.itemName(first))
	case "metadata":
		of = setting(n.Name, interp.MailboxName(first)+strutil.LowerASCII(x.text(n, n.Params[1])))
	case "servermetadata":
		of = setting("metadata", strutil.LowerASCII(first))
	case "spamtest", "virustest":
		of = setting(n.Name, "")
		if x.mode == ForProof {
			of.Version, x.HidesExamples = x.editHistory, x.HidesExamples || x.editHistory != ""
		}
		if n.Tag("percent") != nil {
			of.Variant = condition.Percent
		}
	default:
		return x.vendorTest(n)
	}
	var holds sat.Formula
	if n.MatchType() == "count" {
		holds = x.countSetting(n, of)
	} else {
		holds = x.compare(x.matcher(n), of, "", x.keys(n))
	}
	return x.withCapture(n, holds, func() *choice { return x.captureOf(n, of, "", of.Version) })
}

// checkRequires models servers that run a script requiring imapsieve only for IMAP events. Examples prefer to be such events.
func (x *run) checkRequires() {
	require := x.script.RequireOf("imapsieve")
	if require == nil {
		return
	}
	x.enter(require)
	x.fail(x.And(x.follows(spec.IMAPSieveOnlyInIMAP), x.ask(x.Unknown("delivery"), Question{
		Settings: func(e *condition.Example, isDelivery bool) []condition.Given {
			isInIMAP := slices.ContainsFunc(e.Settings, func(g condition.Given) bool {
				return g.Setting == "environment" && spec.IsIMAPItem(g.Item)
			})
			return ifTrue(condition.Given{Setting: "environment", Item: "imap.cause", Value: "APPEND"})(e, !isDelivery && !isInIMAP)
		},
	})))
}

// countSetting models :count on a server setting. In examples, a rating of 0 means that the message was not tested (RFC 5235 §3).
func (x *run) countSetting(n *sema.Node, of condition.Subject) sat.Formula {
	x.HidesExamples = true
	if x.mode == ForExamples {
		exists, counts := x.AtLeast(of, 1), sat.True
		switch n.Name {
		case "spamtest", "virustest":
			exists, counts = sat.True, x.isText(of, "0").Not()
		case "environment":
			counts = x.isText(of, "").Not()
		}
		if holds, ok := x.count(n, []counter{once(counts)}, x.keys(n), of.Version); ok {
			return x.And(exists, holds)
		}
	}
	return x.unknown(n, "only the server can decide "+n.Name, of.Version)
}

// existing returns the settings that make an existence test, such as metadataexists, true.
func (x *run) existing(n *sema.Node) (givens []condition.Given) {
	mailbox := ""
	if len(n.Params) > 1 {
		mailbox = x.text(n, n.Params[0])
	}
	for _, name := range x.texts(n, n.Params[len(n.Params)-1]) {
		switch n.Name {
		case "mailboxidexists":
			givens = append(givens, condition.Given{Setting: "mailbox-id", Item: name, Value: "Folder"})
		case "specialuse_exists":
			givens = append(givens, condition.Given{Setting: "special-use", Item: name, Value: cmp.Or(mailbox, "Folder")})
		case "valid_ext_list":
			givens = append(givens, condition.Given{Setting: "list", Item: name})
		default:
			givens = append(givens, condition.Given{Setting: "metadata", Item: mailbox + name, Value: "yes"})
		}
	}
	return givens
}

// duplicate models the duplicate test (RFC 7352 §3). The server remembers the message only if the test is evaluated.
func (x *run) duplicate(n *sema.Node) sat.Formula {
	x.sideEffect(func() { x.effect(joinParts("remember", x.spell(n), x.editHistory), sat.True) })
	seen := x.unknown(n, "duplicate depends on earlier messages", x.editHistory)
	if n.Tag("uniqueid") != nil {
		return x.ask(seen, Question{Settings: ifTrue(condition.Given{Setting: "seen", Value: x.text(n, n.TagValue("uniqueid"))})})
	}
	of := condition.Subject{Kind: condition.Header, Name: "message-id", Version: x.editHistory}
	if name := n.TagValue("header"); name != nil {
		of.Name = strutil.LowerASCII(x.text(n, name))
	}
	return x.And(x.AtLeast(of, 1), x.ask(seen, Question{Settings: func(e *condition.Example, answer bool) []condition.Given {
		return ifTrue(condition.Given{Setting: "seen", Value: firstValue(e, of, "")})(e, answer)
	}}))
}

// unknownMatch is for a key that we cannot reason about, or that names a list (RFC 6134).
func (x *run) unknownMatch(m condition.Matcher, of condition.Subject, part, key string) sat.Formula {
	if m.Comparator == match.ASCIICasemap && m.Type != "regex" && m.Type != "list" {
		key = strutil.LowerASCII(key)
	}
	holds := x.Unknown(joinParts("match", fmt.Sprintf("%#v %#v", m, of), part, key))
	switch {
	case !isConstant(key):
		x.opaque("a key depends on the message")
	case m.Type != "list":
		x.opaque("a key or the comparator is not understood")
	default:
		x.ask(holds, Question{Settings: func(e *condition.Example, answer bool) []condition.Given {
			given := condition.Given{Setting: "list", Item: key}
			if answer {
				given.Value = firstValue(e, of, part)
			}
			return []condition.Given{given}
		}})
	}
	return holds
}

// firstValue returns the first value that a subject has in an example, or "".
func firstValue(e *condition.Example, of condition.Subject, part string) string {
	field := e.Header.First(of.Name)
	var mailboxes []address.Mailbox
	switch {
	case of.Kind == condition.Computed && isConstant(of.Name):
		return of.Name
	case of.Kind == condition.Envelope && of.Name == "from":
		mailboxes = address.Salvage(e.From)
	case of.Kind == condition.Envelope:
		mailboxes = address.Salvage(e.To)
	case field != nil && of.Kind == condition.Header:
		return field.Text()
	case field != nil:
		mailboxes = field.Addresses()
	}
	if len(mailboxes) == 0 {
		return ""
	}
	text, _ := interp.AddressPart(mailboxes[0], part, "+")
	return text
}

// vendorTest models a test as an unknown function of its arguments, the message, and the earlier actions that change the message.
func (x *run) vendorTest(n *sema.Node) result {
	name := x.symbol("test", x.spell(n), x.editHistory, x.collapse(x.options(x.happened.cell(expiry).text)))
	for _, inner := range n.Tests {
		name = x.symbol(name, x.spellTree(inner), x.inputsOf(inner))
	}
	if !n.IsKnown() { // it may read the flags, as hasflag does
		name = x.symbol(name, x.flagHistory)
	}
	x.opaque("only the server can decide " + n.Name)
	item, isTrue := n.Name, "true"
	if texts := x.texts(n, rawStrings(n)); len(texts) > 0 && x.values.isConstant() {
		item += " " + slices.MaxFunc(texts, func(a, b string) int { return len(a) - len(b) })
	}
	if n.IsKnown() && n.Tag("output") != nil {
		isTrue = "output:"
	}
	holds := x.ask(x.Unknown(name), Question{IsVendors: true, Settings: func(_ *condition.Example, answer bool) []condition.Given {
		if answer {
			return []condition.Given{{Setting: "answer", Item: item, Value: isTrue}}
		}
		return []condition.Given{{Setting: "answer", Item: item, Value: "false"}}
	}})
	if n.IsKnown() && spec.Known().Commands[n.Name] != nil { // it is an action too
		x.sideEffect(func() { x.otherAction(n) })
	}
	r := x.withCapture(n, holds, func() *choice { return x.unknownCapture(name, x.collapse(x.options(x.currentMatches()))) })
	if len(n.Tests) > 0 {
		r.ifFalse = r.ifTrue
	}
	return r
}
