package symbolic

import (
	"slices"
	"strconv"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Names in state.happened for edits of the message.
const (
	anyEdit   = "edited"
	wideEdit  = "edited anywhere"
	fieldEdit = "edited field "
)

func (x *run) action(n *sema.Node) {
	switch {
	case n.Name == "keep", n.Name == "fileinto":
		x.store(n)
	case n.Name == "redirect":
		x.redirect(n)
	case n.Does(spec.ChangesFlags):
		x.changeFlags(n)
	case n.Does(spec.Discards):
		x.countAction(n.Name)
		x.cancel(sat.True)
	case n.Does(spec.SetsKeepTarget):
		x.setText(x.happened.cell(keepTarget), plain(x.mailbox(n)))
	case n.Does(spec.EditsHeader):
		x.editHeader(n)
	case n.Does(spec.Refuses): // RFC 5429 §2.4
		x.fail(x.Or(x.has(refused), x.has(delivered)))
		x.failUnless(spec.RejectsAfterVacation, x.has(answered))
		x.note(refused, sat.True)
		x.cancel(sat.True)
		x.lose(refused, sat.True)
		x.effect(x.spell(n), sat.True)
	case n.Does(spec.Replies): // RFC 5230 §4.7
		x.failUnless(spec.RepeatsVacation, x.has(answered))
		x.failUnless(spec.RejectsAfterVacation, x.has(refused))
		x.effect(x.spell(n), x.has(answered).Not())
		x.effect(joinParts("second reply", x.spell(n)), x.has(answered))
		x.note(answered, sat.True)
		x.takeEdits(answered, sat.True)
	default:
		x.otherAction(n)
	}
}

// failUnless makes the run fail under a condition, unless the server has quirk q.
func (x *run) failUnless(q spec.Quirk, when sat.Formula) {
	if x.And(x.here, when) != sat.False {
		x.fail(x.And(when, x.mayHave(q).Not()))
	}
}

// maxRepeats bounds how many repetitions of one action are modelled on one path through a filter.
const maxRepeats = 64

// otherAction models an action whose repetitions are not merged: each execution is a separate effect.
func (x *run) otherAction(n *sema.Node) {
	name, flags := x.spell(n, "copy"), x.currentFlags()
	if n.Does(spec.Delivers) {
		x.fail(x.has(refused))
		x.note(delivered, sat.True)
		x.cancel(sat.Constant(n.Tag("copy") == nil))
	}
	before := sat.True // the condition that the action has already run this many times
	for times := 0; before != sat.False; times++ {
		if times == maxRepeats {
			x.giveUp("this action may run too often to follow")
			return
		}
		nth := joinParts(name, strconv.Itoa(times))
		ran := x.has(nth)
		x.effect(nth, before)
		x.takeEdits(nth, x.And(before, ran.Not()))
		for _, flag := range flags {
			if n.Does(spec.Stores) {
				x.effect(joinParts(nth, flag.text), x.And(x.And(before, ran.Not()), flag.condition))
			}
		}
		x.note(nth, before)
		before = ran
	}
	x.afterAction(n, name)
}

// afterAction records the state that an action changes for later commands, and the order of actions where order matters.
func (x *run) afterAction(n *sema.Node, name string) {
	for param, value := range n.Values {
		if param.Holds == spec.VariableSet {
			x.assign(value.Text(), x.symbol("output", name, param.Name, value.Text(), x.editHistory))
		}
	}
	switch {
	case n.Does(spec.EditsMessage):
		x.edit(name, wideEdit)
	case n.Does(spec.SetsExpiry):
		x.setText(x.happened.cell(expiry), plain(x.symbol(name)))
		x.noteOrder("expiry " + x.symbol(name))
	case n.Name == "notify":
		if n.Spec.Capability != "enotify" { // denotify cancels earlier notifications
			x.noteOrder("denotify " + x.symbol(name))
		} else if x.filter.Server().MayHaveQuirk(spec.NotifiesOnce) {
			x.notifyOnce(n, name)
		}
	case !n.Does(spec.Forwards | spec.Sends | spec.Logs): // the order of these does not matter
		x.noteOrder(n.Name + " " + x.symbol(name))
	}
}

// notifyOnce records which notification to an address comes first, since Dovecot sends no other.
func (x *run) notifyOnce(n *sema.Node, name string) {
	method := x.text(n, n.Params[0])
	rest, _ := address.CutMailto(method)
	recipients, err := address.MailtoRecipients(rest)
	if err != nil || isSymbolic(method) { // it may be any address
		x.noteOrder("notified " + x.symbol(name))
		return
	}
	for _, mailbox := range recipients {
		notified := "notified " + strutil.LowerASCII(mailbox.String())
		isFirst := x.delivered.cell(notified).truth.Not()
		if isFirst != sat.True {
			x.opaque(spec.MeasuredWith(spec.NotifiesOnce) + " " + string(spec.NotifiesOnce))
		}
		x.effect(joinParts("first", notified, name), isFirst)
		x.noteOrder(notified)
	}
}

func (x *run) editHeader(n *sema.Node) {
	where := wideEdit
	if name := x.text(n, n.Params[0]); isConstant(name) {
		where = fieldEdit + strutil.LowerASCII(name)
	}
	x.HidesExamples = true
	if x.mode == ForExamples {
		x.followEdit(n, where)
	} else {
		x.edit(x.spell(n), where)
	}
	if !x.values.isConstant() { // it may fail, even if no action takes the message
		x.effect(joinParts("edit", x.spell(n)), sat.True)
	} else if x.evaluate(n, false).Failed {
		x.fail(sat.True)
	}
	if x.matches != nil && setsMatches(n) {
		x.setMatches(x.unknownCapture(x.editHistory, x.collapse(x.options(x.currentMatches()))))
	}
}

func (x *run) edit(name, where string) {
	x.opaque("edits of the message are only compared as they are written")
	x.editHistory = x.symbol("edit", x.editHistory, name, formulaName(x.here))
	x.note(where, sat.True)
	x.note(anyEdit, sat.True)
}

// takeEdits records that, under a condition, an action receives the message with the edits made so far (RFC 5293 §7).
func (x *run) takeEdits(action string, when sat.Formula) {
	for _, c := range slices.Concat(x.added.live, x.deletions.live) {
		x.effect(joinParts(action, "changed", c.name), x.And(when, c.truth))
	}
	if x.editHistory != "" {
		x.effect(joinParts(action, "edited", x.editHistory), x.And(when, x.has(anyEdit)))
	}
}
