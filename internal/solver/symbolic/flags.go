package symbolic

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// flagsIn returns the valid flags in lists, in lower case. A symbolic entry may stand for any number of flags.
func flagsIn(lists []string) (flags []string) {
	for _, flag := range interp.SplitFlags(lists) {
		if !isConstant(flag) || interp.IsFlag(flag) {
			flags = append(flags, strutil.LowerASCII(flag))
		}
	}
	return flags
}

// currentFlags lists the flags that the internal variable may hold.
func (x *run) currentFlags() (flags []option) {
	x.steps.Spend(len(x.flags.live))
	for _, c := range x.flags.live {
		if c.truth != sat.False {
			flags = append(flags, option{c.truth, c.name})
		}
	}
	return flags
}

func allConstant(options []option) bool {
	return !slices.ContainsFunc(options, func(o option) bool { return !isConstant(o.text) })
}

// changeFlags models the commands that set, add and remove flags (RFC 5232 §3).
func (x *run) changeFlags(n *sema.Node) {
	if name := n.Param(spec.VariableSet); name != nil {
		x.changeFlagVariable(n, name.Text())
		return
	}
	flags := []string{`\flagged`}
	if value := n.Param(spec.Flags); value != nil {
		flags = flagsIn(x.texts(n, value))
		for _, flag := range interp.SplitFlags(x.texts(n, value)) {
			x.mixesCase = x.isRespelled(strutil.LowerASCII(flag), flag) && x.departs(spec.OwnFlagSpelling) || x.mixesCase
		}
	}
	x.flagHistory = x.symbol("flags", x.flagHistory, x.spell(n), formulaName(x.here))
	removes := n.Does(spec.RemovesFlags)
	if removes && (!allConstant(x.currentFlags()) || slices.ContainsFunc(flags, isSymbolic) || x.mixesCase) {
		x.opaque("the flags depend on the message")
		x.replaceFlags(x.flagHistory)
	} else if n.Does(spec.ReplacesFlags) {
		x.replaceFlags(flags...)
	} else {
		for _, flag := range flags {
			x.setTruth(x.flags.cell(flag), sat.Constant(!removes))
			if x.isEmbedded { // the script around this one may have set it
				x.setTruth(x.flags.cell(withoutFlag+flag), x.And(sat.Constant(removes), x.flags.cell(givenFlags).truth))
			}
		}
	}
}

func (x *run) replaceFlags(flags ...string) {
	for _, old := range x.currentFlags() {
		x.setTruth(x.flags.cell(old.text), sat.False)
	}
	for _, flag := range flags {
		x.setTruth(x.flags.cell(flag), sat.True)
	}
}

func (x *run) changeFlagVariable(n *sema.Node, name string) {
	before := x.values.values[variableNamed(name)]
	isTidy := before == strings.Join(flagsAsWritten(before), " ")
	if x.values.isConstant() && !x.departs(spec.OwnFlagSpelling) && (isTidy || !x.departs(spec.KeepsFlagText)) {
		x.assign(name, x.literal(x.evaluate(n, false).Assigned))
	} else {
		x.assign(name, x.symbol(x.spell(n)))
	}
}

// flagsAsWritten returns the valid flags of a list, each once.
func flagsAsWritten(list string) (flags []string) {
	for flag := range strings.FieldsSeq(list) {
		if interp.IsFlag(flag) && !slices.ContainsFunc(flags, func(other string) bool { return strings.EqualFold(other, flag) }) {
			flags = append(flags, flag)
		}
	}
	return flags
}

// hasFlag models the hasflag test (RFC 5232 §4).
func (x *run) hasFlag(n *sema.Node) result {
	flags, kind, keys := x.currentFlags(), n.MatchType(), x.keys(n)
	isNoWord := func(key string) bool {
		return key == "" || strings.Contains(key, " ") || kind != "matches" && !interp.IsFlag(key)
	}
	departs := x.someKeyDeparts(n, "_") || kind != "regex" && slices.ContainsFunc(keys, isNoWord) && x.departs(spec.OwnFlagKeys)
	if n.Params[0] != nil && (departs || x.departs(spec.OwnFlagSpelling)) {
		return x.unknownOfVariables(n)
	} else if n.Params[0] != nil {
		return x.testOfVariables(n)
	}
	if kind != "regex" {
		keys = interp.SplitFlags(keys)
	}
	holds, ok := sat.False, !departs && allConstant(flags) && x.values.isConstant() && x.flags.cell(givenFlags).truth == sat.False
	if kind == "count" && ok {
		var counters []counter
		for _, flag := range flags {
			counters = append(counters, once(flag.condition))
		}
		holds, ok = x.count(n, counters, keys, x.flagHistory)
		ok = ok && !x.mixesCase
		flags = nil
	}
	ok = ok && (n.Comparator() == match.ASCIICasemap || n.Comparator() == match.ASCIINumeric) && kind != "list" // the letter case is lost
	for _, flag := range flags {
		for _, key := range keys {
			takes, known := x.matcher(n).Takes(flag.text, key)
			holds, ok = x.Or(holds, x.And(flag.condition, sat.Constant(takes))), ok && known && kind != "regex"
		}
	}
	if !ok {
		holds = x.unknown(n, "the flags are not known well enough", x.flagHistory)
	}
	return x.withCapture(n, holds, func() *choice { return x.unknownCapture(x.spell(n), x.flagHistory) })
}
