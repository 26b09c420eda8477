package symbolic

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

const inbox = "INBOX"

// A target is one of these prefixes, followed by a mailbox name or an address.
const (
	toMailbox = "store "
	toAddress = "redirect "
)

// Names in state.happened.
const (
	cancelled    = "cancelled" // the implicit keep is cancelled
	delivered    = "delivered"
	copied       = "copied"
	refused      = "refused"
	answered     = "vacation"
	keepTarget   = "keep target"
	expiry       = "expiry"
	includedMark = "included " // followed by a script's path
)

// mailbox returns the target of an action that names one.
func (x *run) mailbox(n *sema.Node) string {
	switch {
	case n.Name == "keep":
		return toMailbox + inbox
	case n.Tag("specialuse") != nil || n.Tag("mailboxid") != nil: // the server may pick any
		return toMailbox + x.symbol("mailbox", x.spellTags(n, "copy", "flags", "create"), x.text(n, n.Params[0]))
	}
	name := interp.MailboxName(x.text(n, n.Params[0]))
	mayShow := x.editsHeader || n.Tag("copy") != nil && x.script.Used["imap4flags"]
	if name == inbox && (mayShow && x.departs(spec.KeepIsNoFileinto) || !x.assumes(KeepsInInbox)) {
		name += x.symbol("by its name") // "INBOX" may differ from the mailbox that keep uses
	}
	return toMailbox + name
}

func (x *run) store(n *sema.Node) {
	target, flags := x.mailbox(n), x.currentFlags()
	if value := n.TagValue("flags"); value != nil {
		flags = nil
		for _, flag := range interp.SplitFlags(x.texts(n, value)) {
			if flag[0] != '\\' || !isConstant(flag) || interp.IsFlag(flag) { // one bad keyword makes Dovecot drop the good ones too
				flags = append(flags, option{sat.True, strutil.LowerASCII(flag)})
			}
		}
		if !allConstant(flags) && x.departs(spec.BadKeywordDropsAll) {
			flags = append(flags, option{sat.True, x.symbol("all or none")})
		}
	}
	if target == toMailbox+inbox {
		x.countAction(target)
	}
	if n.Tag("create") != nil { // Dovecot heeds :create only on the first action for a mailbox
		x.effect(joinParts(target, "create"), sat.True)
		x.effect(joinParts(target, "create first"), x.delivered.cell(target).truth.Not())
	}
	x.storeFlags(target, flags)
	x.deliver(n, target, x.spellTags(n, "copy", "flags", "create"))
}

// storeFlags sets the flags for a target, replacing those of an earlier action for it (RFC 5232 §3).
func (x *run) storeFlags(target string, flags []option) {
	if x.delivered.cell(target).truth != sat.False {
		for _, flag := range x.targetFlags[target] {
			x.overrideEffect(joinParts(target, "flag", flag), sat.False)
		}
	}
	for _, flag := range flags {
		name := joinParts(target, "flag", flag.text)
		if _, known := x.Effects[name]; !known {
			x.targetFlags[target] = append(x.targetFlags[target], flag.text)
			x.setEffect(name, sat.False)
		}
		x.effect(name, flag.condition)
	}
}

func (x *run) redirect(n *sema.Node) {
	to := x.text(n, n.Params[0])
	mailbox, err := address.ParseOutbound(to)
	if err == nil && isConstant(to) && n.Tag("list") == nil {
		written := to
		to = interp.Recipient(mailbox)
		if (written != mailbox.String() || x.isRespelled(toAddress+to, written)) && x.departs(spec.VerbatimRecipient) {
			to += x.symbol("written", written)
		}
	} else {
		to = x.symbol("recipients", to, x.spellTags(n, "copy"))
	}
	if limit := x.filter.ServerLimits().Redirects; limit < maxRepeats && isConstant(to) {
		x.fail(x.countUp("redirects", x.delivered.cell(toAddress+to).truth.Not(), limit))
	}
	hasRecipients := sat.True
	if n.Tag("list") != nil {
		x.effect(joinParts("look up", to), sat.True) // which fails if there is no such list
		hasRecipients = x.hasMembers(x.text(n, n.Params[0]))
	}
	x.when(hasRecipients, func() {
		x.lose(toAddress+to, sat.True)
		x.deliver(n, toAddress+to, x.spellTags(n, "copy"))
	})
}

// hasMembers returns the condition that a list is not empty. A redirect to an empty one does nothing.
func (x *run) hasMembers(list string) sat.Formula {
	return x.ask(x.Unknown(joinParts("empty", list)), Question{Settings: func(_ *condition.Example, isEmpty bool) []condition.Given {
		if isEmpty {
			return []condition.Given{{Setting: "list", Item: list}}
		}
		return []condition.Given{{Setting: "list", Item: list, Value: "member@example.net"}}
	}}).Not()
}

// countUp adds one to a counter if a condition holds, and returns the condition that this takes it beyond a limit.
func (x *run) countUp(name string, when sat.Formula, limit int) sat.Formula {
	for reached := 0; reached < limit && when != sat.False; reached++ {
		nth := joinParts(name, strconv.Itoa(reached))
		before := x.has(nth)
		x.note(nth, when)
		when = x.And(when, before)
	}
	return when
}

// deliver does the work common to keep, fileinto and redirect. The first action for a target sets its details (RFC 5228 §2.10.3).
func (x *run) deliver(n *sema.Node, target, details string) {
	earlier, cancels := x.delivered.cell(target).truth, sat.Constant(n.Tag("copy") == nil)
	if cancels == sat.False {
		x.note(copied, sat.True)
	} else if x.has(copied) != sat.False && target != toMailbox+inbox {
		if !isConstant(target) {
			earlier = x.And(earlier, x.Unknown(joinParts("merges", target)))
		}
		for _, other := range x.aliases(target) {
			earlier = x.Or(earlier, x.And(other.truth, x.Unknown(joinParts("merges", target, other.name))))
		}
		if earlier != sat.False {
			cancels = x.And(earlier, x.follows(spec.FirstCopyStands)).Not()
		}
	}
	x.repeat(n, target)
	x.note(cancelled, cancels)
	x.fail(x.has(refused))
	x.note(delivered, sat.True)
	x.arrive(target, details)
}

// cancel cancels the implicit keep under a condition. Stores and redirects use deliver instead.
func (x *run) cancel(when sat.Formula) {
	x.note(cancelled, when)
	x.setTruth(x.cancelling.cell(""), x.Or(x.cancelling.cell("").truth, when))
}

// repeat models servers on which a repeated action for a target replaces the earlier action.
func (x *run) repeat(n *sema.Node, target string) {
	own, isCopy := x.cancelling.cell(target), n.Tag("copy") != nil
	earlier, hadCancelled := x.delivered.cell(target).truth, own.truth
	x.setTruth(own, sat.Constant(!isCopy))
	if isCopy && hadCancelled != sat.False {
		others := sat.False
		x.steps.Spend(len(x.cancelling.live))
		for _, c := range x.cancelling.live {
			others = x.Or(others, c.truth)
		}
		x.setTruth(x.happened.cell(cancelled), x.If(x.mayHave(spec.LastActionWins), others, x.has(cancelled)))
	}
	creates, edited := x.Effects[joinParts(target, "create")], sat.False
	if history, known := x.firstHistory[target]; !known {
		x.firstHistory[target] = x.editHistory
	} else if history != x.editHistory {
		edited = x.And(earlier, x.has(anyEdit))
	}
	if (edited != sat.False || x.And(earlier, creates) != sat.False) && x.departs(spec.LastActionWins) {
		x.effect(joinParts(target, "again", x.editHistory), edited)
		x.overrideEffect(joinParts(target, "create undone"), x.And(creates, sat.Constant(n.Tag("create") == nil)))
	}
}

func (x *run) arrive(target, details string) {
	isFirst := x.delivered.cell(target).truth.Not()
	x.effect(target, sat.True)
	if details != "" {
		x.effect(joinParts(target, "with", details), isFirst)
	}
	x.takeEdits(target, isFirst)
	x.noteOrder(target)
}

// noteOrder marks a target as delivered to, and records its order relative to the targets that may turn out to be the same.
func (x *run) noteOrder(target string) {
	own := x.delivered.cell(target)
	for _, other := range x.aliases(target) {
		x.effect(joinParts("first", other.name, target), x.And(other.truth, own.truth.Not()))
		x.overrideEffect(joinParts("last", other.name, target), other.truth)
		x.overrideEffect(joinParts("last", target, other.name), sat.False)
	}
	x.setTruth(own, sat.True)
	if !isConstant(target) {
		x.setTruth(x.uncertain.cell(target), sat.True)
	}
}

// aliases returns the earlier targets that are spelled differently from target, but may equal it once variables are expanded.
func (x *run) aliases(target string) (aliases []*cell) {
	candidates := x.uncertain.live
	if !isConstant(target) {
		candidates = x.delivered.live
	}
	x.steps.Spend(len(candidates))
	for _, c := range candidates {
		if other := x.delivered.cell(c.name); other.name != target && other.truth != sat.False && mayBeEqual(target, other.name) {
			aliases = append(aliases, other)
		}
	}
	return slices.Clip(aliases)
}

func mayBeEqual(a, b string) bool {
	a, _, aGoesOn := strings.Cut(strutil.LowerASCII(a), symbolStart)
	b, _, bGoesOn := strings.Cut(strutil.LowerASCII(b), symbolStart)
	return aGoesOn && strings.HasPrefix(b, a) || bGoesOn && strings.HasPrefix(a, b)
}

func (x *run) lose(how string, when sat.Formula) {
	x.Losses[how] = x.Or(x.Losses[how], x.And(x.here, when))
}

// finish ends the run, with the implicit keep (RFC 5228 §2.10.2). How is "stop" or "end".
func (x *run) finish(how string) {
	if x.here == sat.False {
		return
	}
	x.lose("no copy", x.And(x.has(cancelled), x.has(delivered).Not()))
	x.when(x.has(cancelled).Not(), func() {
		if x.isEmbedded {
			x.effect("implicit keep", sat.True)
		}
		for _, o := range x.options(x.happened.cell(keepTarget).text) {
			x.when(o.condition, func() { x.implicitKeep(strings.Replace(o.text, initial, toMailbox+inbox, 1), how) })
		}
		x.here = sat.False
	})
	x.stops, x.here = x.stops+1, sat.False
}

// implicitKeep stores the message in target, unless an earlier action has already stored it there.
func (x *run) implicitKeep(target, how string) {
	// Cyrus stores that copy again, with the later flags and edits, but not after a stop.
	isStored, changes := x.delivered.cell(target).truth, x.editHistory+x.flagHistory
	for _, other := range x.aliases(target) {
		isStored = x.Or(isStored, other.truth)
	}
	if changes != "" && x.And(x.here, isStored) != sat.False && x.departs(spec.LastActionWins) {
		x.effect(joinParts(target, "kept again", how, changes), isStored)
	}
	x.when(x.delivered.cell(target).truth.Not(), func() {
		for _, other := range x.aliases(target) {
			x.effect(joinParts("implicit keep beside", other.name), other.truth)
		}
		x.storeFlags(target, x.currentFlags())
		x.arrive(target, "")
	})
}
